package contract

import (
	"context"

	"github.com/bondsmile/bondsmile/lib/cashflow"
)

// A Query asks for more than a contract's value.
type Query struct {
	// MarketValue, if positive, is a present value. The spread that gives it then
	// takes the place of the contract's own.
	MarketValue                 float64
	Gradient, Duration, Chances bool
	// Scenarios are other curves or models, in which the spread stays the same.
	Scenarios []*Pricer
	// Precise keeps early exercise at the accuracy of a value alone, which is more than
	// spreads and derivatives need.
	Precise bool
}

// An Analysis answers a [Query].
type Analysis struct {
	Value
	Spread float64
	// UpperEnd and LowerEnd say that a range of spreads gives the MarketValue, since the
	// contract ends today, and which end of it the Spread is.
	UpperEnd, LowerEnd bool
	Gradient           Gradient
	// Duration and Convexity are −V′/V and V″/V, for a parallel shift of both curves.
	Duration, Convexity float64
	Chances             []Chance  // in order of time
	Changes             []float64 // in value, by scenario
	// Simulated says that the rule of exercise was fitted by regression on paths.
	Simulated bool
}

// A Chance is the risk-neutral probability that a right is exercised at a time.
type Chance struct {
	Right             int
	Time, Probability float64
}

// Analyse values a contract, and answers a query about it. If no spread gives the
// MarketValue, the error is an *earlyexercise.NoSpreadError.
func (p *Pricer) Analyse(ctx context.Context, c *Contract, q Query) (Analysis, error) {
	if err := ctx.Err(); err != nil {
		return Analysis{}, err
	}
	if len(c.Rights) == 0 || c.European() && c.Rights[0].From > 0 {
		return p.analyseEuropean(ctx, *c, q)
	}
	return p.analyseEarly(ctx, *c, q)
}

// A Gradient is a value's derivatives in the log discount factors of each curve, as
// amounts at times, which may repeat. With one curve, both lists apply to it.
//
// Curves reach a value only through its amounts' present values, and a rule of exercise
// that is optimal may be held fixed. So an amount's part in the gradient is its worth
// on the paths that receive it, by the chain rule through [Amount]'s formula.
type Gradient struct{ Discount, Projection []cashflow.Payment }

func (g *Gradient) add(a Amount, worth float64) {
	g.Discount = append(g.Discount, cashflow.Payment{Time: a.Paid, Amount: worth})
	g.addGrowth(a.Start, a.End, worth)
}

// addGrowth adds a derivative in log(F(start)/F(end)).
func (g *Gradient) addGrowth(start, end, slope float64) {
	if start != end {
		g.Projection = append(g.Projection, cashflow.Payment{Time: start, Amount: slope}, cashflow.Payment{Time: end, Amount: -slope})
	}
}

// addAmounts adds amounts that are each received with a chance, under their own measure.
func (g *Gradient) addAmounts(curves Curves, amounts []Amount, chance func(time float64) float64) error {
	for _, a := range amounts {
		discount, err := curves.Discount.Discount(a.Time)
		if err != nil {
			return err
		}
		g.add(a, a.Amount*discount*chance(a.Time))
	}
	return nil
}

func certain(float64) float64 { return 1 }

// spreadSlope returns the derivative in a spread that discounts back to a settlement.
func (g *Gradient) spreadSlope(settlement float64) (sum float64) {
	for _, d := range g.Discount {
		sum -= d.Amount * (d.Time - settlement)
	}
	return sum
}
