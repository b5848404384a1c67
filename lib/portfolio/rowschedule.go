package portfolio

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

func (r *row) schedule(k *kind) Schedule {
	expiry := "expiry"
	if k.name == Callable && !r.has(expiry) && !r.has("calls") && r.has("callable_from") {
		expiry = "callable_from"
	}
	seasoned := r.isBondList && k.isQuoted() && !r.has("start")
	if seasoned {
		r.assume("took a bond with no start to be past its first coupon, on the dates that roll back from its maturity")
	}
	if strings.EqualFold(r.conventionName(), "plain") {
		return r.plain(k, expiry, seasoned)
	}

	c, err := r.lookUpConvention()
	r.keep(err)
	d := Dated{Convention: c}
	if !seasoned {
		d.Start = r.date("start")
	}
	// A later date with a year of two digits lies ahead, unless it has just passed.
	const recent, usualFirst = 10, 2000
	if r.firstYear = usualFirst; cmp.Or(d.Start, r.options.Today) != 0 {
		r.firstYear = cmp.Or(d.Start, r.options.Today).Time().Year() - recent
	}
	if d.End = r.date("end"); r.has(expiry) {
		d.Expiry = r.date(expiry)
	}
	if months := r.couponMonths(); months != 0 {
		k.legs.setMonths(&d.Convention, months)
	}
	if r.has("month_end") {
		d.Convention.MonthEnd = map[bool]dates.MonthEnd{true: dates.MonthEndOn, false: dates.MonthEndOff}[r.boolean("month_end")]
	}
	if r.has("ex_coupon") {
		d.Convention.ExCoupon = r.days("ex_coupon", true)
	}
	return d
}

func (r *row) plain(k *kind, expiry string, seasoned bool) (p Plain) {
	if !seasoned {
		p.Start = r.years("start")
	}
	if p.End = r.years("end"); r.has("coupons_a_year") && !r.has("period") {
		p.Period = float64(r.couponMonths()) / 12
	} else {
		p.Period = r.years("period")
	}
	if seasoned && p.Period > 0 {
		p.Start = p.End - p.Period*max(math.Ceil(p.End/p.Period-sameTime), 1)
	}
	if r.has(expiry) || k.redeems() && !r.has("calls") && !r.has("puts") {
		p.Expiry = r.years(expiry)
	}
	if r.has("month_end") && r.boolean("month_end") {
		r.refuse("month_end", "needs real dates")
	}
	if r.has("ex_coupon") && r.days("ex_coupon", true) != 0 {
		r.refuse("ex_coupon", "needs real dates")
	}
	return p
}

func (r *row) conventionName() string {
	if r.has("convention") || r.options.Convention == "" {
		return r.Text("convention")
	}
	return r.options.Convention
}

func (r *row) lookUpConvention() (dates.Convention, error) {
	name := r.conventionName()
	for _, c := range slices.Backward(r.options.Conventions) {
		if name != "" && strings.EqualFold(c.Name, name) {
			return c, nil
		}
	}
	c, err := dates.Named(hyphenated(name))
	if err == nil {
		return c, nil
	}
	names := append(dates.Names(), "plain")
	for _, own := range r.options.Conventions {
		if !slices.Contains(names, own.Name) {
			names = append(names, own.Name)
		}
	}
	if name == "" {
		return c, table.Fault(table.ErrFormat, "convention is missing; fill it in, or %v, one of %s", message.Option("ReadOptions.Convention").To(""), strings.Join(names, ", "))
	}
	return c, table.Fault(table.ErrFormat, "convention %s is none of %s", table.Quoted(name), strings.Join(names, ", "))
}

// frequencies are the months between coupons, by the words for them.
var frequencies = table.Synonyms(map[int]string{
	12: "annual annually yearly a", 6: "semi semi-annual semi-annually semiannual semiannually half-yearly s sa s/a", 3: "quarterly q", 1: "monthly m",
	-1: "0 zero none at-maturity",
})

var countPattern = regexp.MustCompile(`^([12346]|12)([.,]0*)?$`)

func isFrequency(cell string) bool {
	return frequencies[hyphenated(cell)] != 0 || countPattern.MatchString(cell) || table.IsTenor(cell)
}

// countsMonths tells a column of bare frequencies that are months, such as 3 and 6,
// from one of times a year, such as 2 and 4. It is in doubt if it has both.
func (f *fileReader) countsMonths() (months, doubt bool) {
	has := func(a, b float64) bool {
		return f.Headings["coupons_a_year"] != "" && slices.ContainsFunc(f.Records, func(r table.Record) bool {
			size := table.Size(r.Text("coupons_a_year"))
			return size == a || size == b
		})
	}
	return has(3, 6), has(3, 6) && has(2, 4)
}

// couponMonths returns the months in a period that the row gives, or 0.
func (r *row) couponMonths() int {
	const name = "coupons_a_year"
	switch text := r.Text(name); {
	case r.has("period"):
		return r.months("period")
	case !r.has(name):
	case table.IsTenor(text):
		return r.months(name)
	case frequencies[hyphenated(text)] != 0:
		return max(frequencies[hyphenated(text)], 0)
	case !isFrequency(text) || r.frequencyInDoubt:
		r.refuse(name, "may be months or times a year, or is neither; write it as 6M or as semiannual")
	case r.frequencyInMonths:
		r.assume("read a bare frequency as the months between coupons")
		return int(table.Size(text))
	default:
		return 12 / int(table.Size(text))
	}
	return 0
}
