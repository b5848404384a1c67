package portfolio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// A row turns the cells of one line into a trade's terms.
type row struct {
	cells
	options *ReadOptions
}

func (r *row) trade(hasNotional bool) Trade {
	t := Trade{ID: cmp.Or(r.Text("id"), fmt.Sprint("line ", r.Line)), Line: r.Line, Notional: 1}
	r.keep(r.Err)
	if t.Type = typeNamed(r.Text("type")); t.Type.kind().name == "" {
		r.refuse("type", "is none of %v", typeNames())
	}
	t.Schedule = r.schedule(t.Type.kind())
	_, inYears := t.Schedule.(Plain)
	if hasNotional {
		t.Notional, t.Terms.Notionals = r.changing("notional", inYears, r.number)
	}
	if r.has("side") {
		t.Notional = r.signed(t.Notional)
		for i, step := range t.Terms.Notionals {
			t.Terms.Notionals[i].Value = r.signed(step.Value)
		}
	}
	r.setRate(&t, inYears)
	if r.has("exercise") {
		t.Exercise = Exercise(hyphenated(r.Text("exercise")))
	}
	if name := r.orStrike("strike_price", !t.Type.Floats()); r.has(name) {
		t.StrikePrice = r.price(name)
	}
	if r.has("spread") {
		t.Spread = r.rate("spread")
	}
	if r.has("market_price") && t.Type.kind().isQuoted() {
		t.MarketPrice = r.price("market_price")
	} else if r.has("market_price") {
		t.MarketPrice = math.Abs(r.number("market_price")) // only to be noted as unused
	}
	if r.has("fixing") || r.has("next_fixing") {
		t.Fixings = []float64{r.rate("fixing")}
	}
	if r.has("next_fixing") {
		t.Fixings = append(t.Fixings, r.rate("next_fixing"))
	}
	r.setTerms(&t, inYears)
	t.Err = r.fault
	t.Err = t.check()
	return t
}

// typeSynonyms are what blotters call the types, besides their own names.
var typeSynonyms = table.Synonyms(map[Type]string{
	Payer: "payer-swaption", Receiver: "receiver-swaption", Callable: "callable-bond", Puttable: "puttable-bond putable putable-bond",
	PayerSwap: "pay-fixed pay-fixed-swap", ReceiverSwap: "receive-fixed receive-fixed-swap", Floater: "frn floating-rate-note",
})

func typeNamed(text string) Type {
	return cmp.Or(typeSynonyms[hyphenated(text)], Type(hyphenated(text)))
}

var sides = table.Synonyms(map[float64]string{1: "buy b bought long", -1: "sell s sold short"})

// signed gives a notional the sign of the row's side. A sale's may have it already.
func (r *row) signed(notional float64) float64 {
	sign := sides[strings.ToLower(r.Text("side"))]
	if sign == 0 {
		r.refuse("side", "is none of buy, sell, long and short")
	} else if sign > 0 && notional < 0 {
		r.refuse("side", "contradicts the negative notional")
	}
	return math.Copysign(notional, sign)
}

// setRate reads the strike or the coupon. A trade that is said to float needs none,
// and is refused later if its type cannot.
func (r *row) setRate(t *Trade, inYears bool) {
	name, takes := r.orStrike("rate", t.Type.Floats()), t.Type.kind().takes
	switch {
	case strings.EqualFold(r.Text(name), "atm"):
		t.Terms.AtTheMoney = true
	case r.has(name), takes.has(rateTerm) && (takes.has(marginTerm) || !r.has("margin")):
		t.Rate, t.Terms.Rates = r.changing(name, inYears, r.rate)
	}
}

// orStrike returns the column to read in place of the named one. A blotter's one
// "strike" column holds a rate for a cap or a swaption, and a price for a bond.
func (r *row) orStrike(name string, isStrike bool) string {
	if !isStrike || !r.has("strike") {
		return name
	}
	if r.has(name) && r.Text(name) != r.Text("strike") {
		r.refuse("strike", "and the %s, %s, both give the strike; leave one empty", name, table.Quoted(r.Text(name)))
	}
	return "strike"
}

func (r *row) schedule(k *kind) Schedule {
	name := r.options.Convention
	if r.has("convention") || name == "" {
		name = r.Text("convention")
	}
	if strings.EqualFold(name, "plain") {
		p := Plain{Start: r.years("start"), End: r.years("end"), Period: r.years("period")}
		if r.has("expiry") || k.redeems() && !r.has("calls") && !r.has("puts") {
			p.Expiry = r.years("expiry")
		}
		if r.has("month_end") && r.boolean("month_end") {
			r.refuse("month_end", "needs real dates")
		}
		if r.has("ex_coupon") && r.days("ex_coupon", true) != 0 {
			r.refuse("ex_coupon", "needs real dates")
		}
		return p
	}
	d := Dated{Convention: r.convention(name), Start: r.date("start"), End: r.date("end")}
	if r.has("expiry") {
		d.Expiry = r.date("expiry")
	}
	if r.has("period") {
		k.legs.setMonths(&d.Convention, r.months("period"))
	}
	if r.has("month_end") {
		d.Convention.MonthEnd = map[bool]dates.MonthEnd{true: dates.MonthEndOn, false: dates.MonthEndOff}[r.boolean("month_end")]
	}
	if r.has("ex_coupon") {
		d.Convention.ExCoupon = r.days("ex_coupon", true)
	}
	return d
}

func (r *row) convention(name string) dates.Convention {
	for _, c := range slices.Backward(r.options.Conventions) {
		if name != "" && strings.EqualFold(c.Name, name) {
			return c
		}
	}
	c, err := dates.Named(hyphenated(name))
	if err != nil {
		names := append(dates.Names(), "plain")
		for _, own := range r.options.Conventions {
			if !slices.Contains(names, own.Name) {
				names = append(names, own.Name)
			}
		}
		r.refuse("convention", "is none of %s", strings.Join(names, ", "))
	}
	return c
}
