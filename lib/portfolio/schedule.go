package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Schedule holds a trade's dates. It is a [Dated] or a [Plain].
type Schedule interface {
	layOut(t *Trade, today dates.Date) (*timetable, error)
}

// Dated is a schedule on real dates.
type Dated struct {
	Convention dates.Convention
	// Start and End are the first and last accrual dates, unadjusted. A bond may
	// leave out its Start, and then has only regular periods before today.
	Start, End dates.Date
	// Expiry is a bond option's expiry, taken as given, or a bond's first call or
	// put date. A swaption needs none: it is exercised the spot lag before its
	// swap starts. If it has one, a European is exercised on that day, and a
	// Bermudan only into periods that start on it or later, adjusted or not.
	Expiry dates.Date
}

// Plain is a schedule in years from today, with the fields of a [Dated]. Periods
// of the given length roll back from End, and accrue their length in years. A
// floating rate is a term rate, set at its period's start. Only a swaption takes
// an Expiry of 0 to mean none.
type Plain struct{ Start, End, Expiry, Period float64 }

// A Period is one period of a trade.
type Period struct {
	Floating bool
	Dates    dates.Period    // zero under a [Plain] schedule
	Times    cashflow.Period // in years from today, with a notional of 1
}

// Periods returns the periods that are paid after today, the fixed ones first.
// Its error is a [*TradeError].
func (t Trade) Periods(today dates.Date) ([]Period, error) {
	table, err := t.timetable(today)
	if err != nil {
		return nil, t.blame(err)
	}
	var periods []Period
	for _, p := range slices.Concat(unpaid(table.fixed), unpaid(table.floating)) {
		periods = append(periods, p.Period)
	}
	return periods, nil
}

func (d Dated) layOut(t *Trade, today dates.Date) (*timetable, error) {
	if today == 0 {
		return nil, invalid("the trade is on real dates, but today's date is not known")
	}
	c, span := d.Convention, dates.Span{Start: d.Start, End: d.End, FirstCoupon: t.Terms.FirstCoupon, LastCoupon: t.Terms.LastCoupon}
	legs := t.Type.kind().legs
	own := legs.own(&c)
	if d.Start == 0 && d.End != 0 && t.Type.kind().isQuoted() {
		span.Start = regularStart(span, own.Months, c.MonthEnd == dates.MonthEndOn || c.MonthEnd == "" && legs == bondLeg, today)
	}
	if own.Months != 0 { // or else the convention lacks that leg
		own.DayCount = cmp.Or(t.Terms.DayCount, own.DayCount)
	}

	var fixed, floating []dates.Coupon
	var err error
	switch legs {
	case bondLeg:
		fixed, err = c.BondCoupons(span)
	case swapLegs:
		fixed, floating, err = c.SwapCoupons(span)
	case capLeg:
		floating, err = c.CapCoupons(span)
	case noteLeg:
		c.CapMonths = 0
		floating, err = c.CapCoupons(span)
	}
	leg := func(coupons []dates.Coupon, floating bool) []period {
		periods := make([]period, len(coupons))
		for i, c := range coupons {
			periods[i] = period{Period{floating, c.Period, dates.Times(today, []dates.Period{c.Period})[0]}, c.Unadjusted.YearsSince(today), &coupons[i]}
		}
		return periods
	}
	return &timetable{
		today: today, convention: &d.Convention, fixed: leg(fixed, false), floating: leg(floating, true),
		end: d.End.YearsSince(today), frequency: 12 / float64(own.Months), expiry: d.Expiry.YearsSince(today), hasExpiry: d.Expiry != 0,
	}, err
}

// regularStart returns a start that leaves the first period regular. Unless the first
// coupon is given, that period is paid by today.
func regularStart(s dates.Span, months int, monthEnds bool, today dates.Date) dates.Date {
	anchor := cmp.Or(s.FirstCoupon, s.LastCoupon, s.End)
	back := months
	if s.FirstCoupon == 0 && months > 0 {
		back *= 3 + max(int(12*anchor.YearsSince(today))/months, 0)
	}
	if monthEnds && isMonthEnd(anchor) {
		return laterMonthEnd(anchor, -back)
	}
	return anchor.AddMonths(-back)
}

func (p Plain) layOut(t *Trade, _ dates.Date) (*timetable, error) {
	if t.Terms.FirstCoupon != 0 || t.Terms.LastCoupon != 0 || t.Terms.DayCount != "" {
		return nil, invalid("a schedule in years has no first or last coupon date, and no day count")
	}
	times, err := p.periods()
	leg := func(floating bool) []period {
		periods := make([]period, len(times))
		for i := range times {
			periods[i] = period{Period: Period{Floating: floating, Times: times[i]}, unadjusted: times[i].Start}
		}
		return periods
	}
	k := t.Type.kind()
	table := &timetable{
		end: p.End, frequency: 1 / p.length(),
		expiry: p.Expiry, hasExpiry: p.Expiry != 0 || k.redeems() && len(k.ownPrices(&t.Terms)) == 0,
	}
	if k.legs == bondLeg || k.legs == swapLegs {
		table.fixed = leg(false)
	}
	if k.legs != bondLeg {
		table.floating = leg(true)
	}
	return table, err
}

// sameTime is the distance in years, about an hour, within which two times of a
// plain schedule are one. It lets a month be typed as 0.0833.
const sameTime = 1e-4

func (p Plain) length() float64 {
	if months := math.Round(12 * p.Period); months > 0 && math.Abs(p.Period-months/12) < sameTime {
		return months / 12
	}
	return p.Period
}

func (p Plain) periods() ([]cashflow.Period, error) {
	length := p.length()
	count := math.Ceil((p.End - p.Start - sameTime) / length)
	switch {
	case !numeric.Finite(p.Start + p.End + p.Expiry):
		return nil, fmt.Errorf("%w: the start is %v, the end %v and the expiry %v", affine.ErrValue, p.Start, p.End, p.Expiry)
	case !(length > 2*sameTime) || !numeric.Finite(length):
		return nil, fmt.Errorf("%w: the period is %v years, but must be positive, and at least two hours", affine.ErrValue, p.Period)
	case !(count >= 1):
		return nil, fmt.Errorf("%w: the end, %v, is not after the start, %v", affine.ErrDates, p.End, p.Start)
	case count > cashflow.MaxPeriods:
		return nil, fmt.Errorf("%w: there are %.6g periods, and the most is %d", affine.ErrLimit, count, cashflow.MaxPeriods)
	}
	periods, start := make([]cashflow.Period, int(count)), p.Start
	for i := range periods {
		end := p.End - float64(len(periods)-1-i)*length
		// Rounding must not decide whether a coupon is paid before today or the expiry.
		for _, mark := range []float64{0, p.Expiry} {
			if math.Abs(end-mark) < sameTime && mark > start {
				end = mark
			}
		}
		periods[i] = cashflow.Period{Fixing: start, Start: start, End: end, Payment: end, Accrual: end - start, Notional: 1}
		start = end
	}
	return periods, cashflow.Check(periods)
}
