package contract

import (
	"cmp"
	"context"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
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
func (p *Pricer) Value(ctx context.Context, c *Contract) (Value, error) {
	a, err := p.Analyse(ctx, c, Query{})
	return a.Value, err
}

// Shifted returns the pricer with every continuous zero rate of both curves higher by a size.
func (p Pricer) Shifted(size float64) (_ *Pricer, err error) {
	if p.Discount, err = shifted(p.Discount, size); err == nil && p.Projection != nil {
		p.Projection, err = shifted(p.Projection, size)
	}
	if err != nil {
		return nil, err
	}
	return p.In(p.Model)
}

// In returns the pricer with another model, which it fits to the Discount curve.
func (p Pricer) In(model affine.Model) (*Pricer, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	p.Model, err = p.Discount.Fit(prepared)
	return &p, err
}

// shifted is exact between the curve's points and beyond, since the move is linear in log D too.
func shifted(c *curve.Curve, size float64) (*curve.Curve, error) {
	maturities := c.Maturities()
	factors := make([]float64, len(maturities))
	for i, maturity := range maturities {
		factor, err := c.Discount(maturity)
		if err != nil {
			return nil, err
		}
		factors[i] = factor * math.Exp(-size*maturity)
	}
	return curve.FromDiscountFactors(maturities, factors)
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
