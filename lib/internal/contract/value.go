package contract

import (
	"cmp"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
	"github.com/bondsmile/bondsmile/lib/internal/exerciseplane"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Pricer values contracts. It is safe for concurrent use.
type Pricer struct {
	Curves
	Model affine.Model // fitted to the Discount curve
	// Tolerance and MonteCarlo are for early exercise, as in [earlyexercise.Settings].
	Tolerance  float64
	MonteCarlo bool
}

// An Estimate is a present value, and its likely absolute error.
type Estimate struct{ Value, Error float64 }

// Plus adds a multiple of another estimate.
func (e Estimate) Plus(weight float64, f Estimate) Estimate {
	return Estimate{e.Value + weight*f.Value, e.Error + math.Abs(weight)*f.Error}
}

// A Value is a contract's, in its parts.
type Value struct{ Legs, Strips, Rights Estimate }

// Total adds up the parts.
func (v Value) Total() Estimate { return v.Legs.Plus(1, v.Strips).Plus(1, v.Rights) }

// Value prices a contract. One without options needs no model.
func (p *Pricer) Value(c *Contract) (v Value, err error) {
	amounts, err := c.Amounts(p.Curves)
	if err != nil {
		return v, err
	}
	if !c.Optional {
		if v.Legs, err = p.Present(amounts.Legs); err != nil {
			return v, err
		}
	}
	for _, s := range c.Strips() {
		strip, err := p.strip(s)
		if err != nil {
			return v, err
		}
		v.Strips = v.Strips.Plus(1, strip)
	}
	switch {
	case c.European():
		v.Rights, err = p.european(c, amounts)
	case len(c.Rights) > 0:
		v.Rights, err = p.early(c, amounts)
	}
	return v, err
}

// Present returns the present value of amounts, whose only error is of rounding.
func (c Curves) Present(amounts []Amount) (sum Estimate, err error) {
	for _, a := range amounts {
		discount, err := c.Discount.Discount(a.Time)
		if err != nil {
			return sum, err
		}
		sum = sum.Plus(a.Amount, Estimate{discount, 4 * numeric.Epsilon * discount})
	}
	return sum, nil
}

// ParRate returns the one fixed rate at which a contract's legs would be worth nothing.
func (c Curves) ParRate(contract *Contract) (float64, error) {
	amounts, err := (&Contract{Floating: contract.Floating}).Amounts(c)
	if err != nil {
		return 0, err
	}
	floating, floatingErr := c.Present(amounts.Legs)
	annuity, annuityErr := cashflow.Value(annuity(contract.Fixed), c.Discount.Discount)
	return -floating.Value / annuity, cmp.Or(floatingErr, annuityErr)
}

// annuity returns what a leg pays for each unit of rate.
func annuity(leg []Period) []cashflow.Payment {
	payments := make([]cashflow.Payment, len(leg))
	for i := range leg {
		payments[i] = cashflow.Payment{Time: leg[i].Payment, Amount: leg[i].Notional * leg[i].Accrual}
	}
	return payments
}

func (p *Pricer) strip(s Strip) (Estimate, error) {
	pricer, err := caps.NewStrip(p.Model, caps.Strip{Periods: s.Periods, BackwardLooking: s.Index == Overnight, Projection: p.Projection})
	if err != nil {
		return Estimate{}, err
	}
	value, floor, err := pricer.Prices(s.Strike)
	bound, boundErr := pricer.ErrorEstimate(s.Strike)
	if s.Floor {
		value = floor
	}
	if s.Short {
		value = -value
	}
	// Each forward rate is a difference of discount factors near 1.
	rounding := 4 * numeric.Epsilon * float64(len(s.Periods))
	return Estimate{value, bound + rounding}, cmp.Or(err, boundErr)
}

// european values a contract's only right.
func (p *Pricer) european(c *Contract, amounts *Amounts) (Estimate, error) {
	r := c.Rights[0]
	gain := amounts.Exercise(r, r.From)
	if r.From == 0 {
		now, err := p.Present(gain)
		if r.Counterparty {
			return Estimate{min(now.Value, 0), now.Error}, err
		}
		return Estimate{max(now.Value, 0), now.Error}, err
	}
	// The gain has the strike in it. What a higher one would add only says where the
	// money is, which sets the accuracy.
	perStrike := []cashflow.Payment{{Time: r.Cash.Time, Amount: 1}}
	if r.Cash.Amount == 0 {
		perStrike = annuity(c.Fixed[r.Fixed:])
	}
	model, err := compiled.NewFor(p.Model, c.Horizon())
	if err != nil {
		return Estimate{}, err
	}
	basket, err := exerciseplane.NewBasket(model, r.From, Payments(gain), perStrike)
	if err != nil {
		return Estimate{}, err
	}
	option, err := exerciseplane.New(basket, 0)
	if err != nil {
		return Estimate{}, err
	}
	value, put, err := option.Prices(0)
	if r.Counterparty {
		value = -put
	}
	detail, detailErr := option.Value(0)
	return Estimate{value, detail.Error}, cmp.Or(err, detailErr)
}

func (p *Pricer) early(c *Contract, amounts *Amounts) (Estimate, error) {
	model, err := compiled.NewFor(p.Model, c.Horizon())
	if err != nil {
		return Estimate{}, err
	}
	result, err := earlyexercise.Price(model, amounts.Rights(), earlyexercise.Settings{Notional: c.Notional(), Tolerance: p.Tolerance, MonteCarlo: p.MonteCarlo})
	return Estimate{result.Value, result.ErrorEstimate()}, err
}
