package caplet

import (
	"fmt"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Pricer gives a model's exact time value of each caplet. It is safe for concurrent use.
type Pricer struct {
	Periods Periods
	laws    []exactprice.Law
}

// New prepares caplets of one kind of rate, to a tolerance that is relative to
// each standard deviation. The model gives only their smiles. Their forwards
// are the periods' own, so it need not be shifted to the curve that gave those.
func New(model *compiled.Model, periods Periods, tolerance float64) (p *Pricer, err error) {
	now, dates := model.Now(), make([]cashflow.Period, len(periods))
	for j, period := range periods {
		dates[j] = cashflow.Period{Fixing: now + period.Fixing, Start: now + period.Start, End: now + period.End}
	}
	var exponents []compiled.Exponent
	if periods[0].Compounded {
		exponents = model.Accruals(dates)
	} else if exponents, err = model.ForwardBonds(dates); err != nil {
		return nil, err
	}
	laws, err := exactprice.Laws(model, exponents, tolerance)
	if err != nil {
		return nil, err
	}
	return &Pricer{periods, laws}, nil
}

// A Value is a time value and an estimate of its error.
type Value struct{ Price, Bound float64 }

// Plus adds two values.
func (v Value) Plus(w Value) Value { return Value{v.Price + w.Price, v.Bound + w.Bound} }

// Unresolved returns an error if the value is too rough to imply a volatility from.
func (v Value) Unresolved(accuracy float64) error {
	if exactprice.Resolved(v.Price, v.Bound, accuracy) {
		return nil
	}
	return fmt.Errorf("%w: the time value, about %.1e, is too small to resolve (%w)", exactprice.ErrNoVol, v.Price, numeric.ErrNoConvergence)
}

// TimeValues fills out for the first periods. It aims at a relative accuracy in
// every cap of at least shortest periods.
func (p *Pricer) TimeValues(strike float64, out []Value, shortest int, accuracy float64) error {
	terms := make([]exactprice.Term, len(out))
	for j := range terms {
		terms[j].Law = &p.laws[j]
		terms[j].LogMoneyness, terms[j].Number = p.Periods[j].Option(strike)
	}
	err := exactprice.PriceTerms(terms, shortest, accuracy)
	for j, t := range terms {
		out[j] = Value{t.Price, t.Bound}
	}
	return err
}
