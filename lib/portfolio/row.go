package portfolio

import (
	"cmp"
	"math"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A row turns the cells of one line into a trade's terms.
type row struct {
	cells
	*fileReader
	holding holding // in a list of bonds
}

// assume notes what the row leaves out, and doubtf warns of how it is read.
func (r *row) assume(what string) { r.remark(what, message.Notef("%s", what)) }

func (r *row) doubtf(format string, args ...any) {
	r.remark(format, message.Warnf(format, args...).At(message.Place{Line: r.Line}))
}

func (r *row) trade() Trade {
	t := Trade{ID: cmp.Or(r.Text("id"), r.Place()), Line: r.Line, Notional: 1}
	if r.isBondList {
		t.ID = label(r.Record, "id", "security_name")
	}
	r.keep(r.Err)
	t.Type = r.tradeType()
	t.Schedule = r.schedule(t.Type.kind())
	_, inYears := t.Schedule.(Plain)
	if r.face.column != "" {
		t.Notional, t.Terms.Notionals = r.changing(r.face.column, inYears, func(name string) float64 { return r.face.unit * r.number(name) })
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
	if t.Type.kind().isQuoted() {
		t.MarketPrice = r.listedPrice()
	} else if price, err := r.Price("market_price"); err == nil {
		t.MarketPrice = math.Abs(price) // only to be noted as unused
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
	switch coupon, listed := r.listedCoupon(); {
	case listed:
		t.Rate = coupon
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
