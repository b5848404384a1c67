package contract

import (
	"cmp"
	"context"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/exerciseplane"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// analyseEuropean serves a contract with at most one right, on one date to come.
func (p *Pricer) analyseEuropean(ctx context.Context, c Contract, q Query) (a Analysis, err error) {
	if q.MarketValue > 0 {
		if c.Spread, err = p.spreadFor(c, q.MarketValue); err != nil {
			return a, err
		}
	}
	if a, err = p.parts(&c, q.Gradient, q.Chances); err != nil {
		return a, err
	}
	value := a.Total().Value
	if q.Duration {
		if a.Duration, a.Convexity, err = p.duration(&c, value); err != nil {
			return a, err
		}
	}
	for _, scenario := range q.Scenarios {
		moved, err := scenario.Value(ctx, &c)
		if err != nil {
			return a, err
		}
		a.Changes = append(a.Changes, moved.Total().Value-value)
	}
	return a, nil
}

// parts prices the legs, the strips and the right, with their gradient and the chance of exercise if asked.
func (p *Pricer) parts(c *Contract, gradient, chance bool) (a Analysis, err error) {
	amounts, err := c.Amounts(p.Curves)
	if a.Spread = c.Spread; err != nil {
		return a, err
	}
	var g *Gradient
	if gradient {
		g = &a.Gradient
		g.Discount = make([]cashflow.Payment, 0, len(amounts.Legs)+len(c.Floating)+1)
	}
	if !c.Optional {
		if a.Legs, err = p.Present(amounts.Legs); err == nil && gradient {
			err = g.addAmounts(p.Curves, amounts.Legs, certain)
		}
	}
	for _, s := range c.Strips() {
		strip, stripErr := p.strip(s, g)
		a.Strips, err = a.Strips.Plus(1, strip), cmp.Or(err, stripErr)
	}
	if err != nil || len(c.Rights) == 0 {
		return a, err
	}

	r := c.Rights[0]
	gain, sign := amounts.Exercise(r, r.From), 1.0
	exercise, err := p.exercise(c, r, gain)
	if err != nil {
		return a, err
	}
	if r.Counterparty { // who owns the put on the gain
		sign = -1
	}
	if a.Rights = (Estimate{sign * exercise.Price, exercise.Error}); gradient {
		err = g.addAmounts(p.Curves, gain, exercise.Chances())
	}
	if err == nil && chance {
		a.Chances = []Chance{{Time: r.From}}
		a.Chances[0].Probability, err = exercise.RiskNeutralChance()
	}
	return a, err
}

// exercise prices a right to a gain, for whoever has the right.
func (p *Pricer) exercise(c *Contract, r Right, gain []Amount) (*exerciseplane.Exercise, error) {
	// The gain has the strike in it. What a higher one would add only says where the
	// money is, which sets the accuracy.
	perStrike := []cashflow.Payment{{Time: r.Cash.Time, Amount: 1}}
	if r.Cash.Amount == 0 {
		perStrike = annuity(c.Fixed[r.Fixed:])
	}
	model, err := compiled.NewFor(p.Model, c.Horizon())
	if err != nil {
		return nil, err
	}
	basket, err := exerciseplane.NewBasket(model, r.From, Payments(gain), perStrike)
	if err != nil {
		return nil, err
	}
	option, err := exerciseplane.New(basket, 0)
	if err != nil {
		return nil, err
	}
	return option.Exercise(0, r.Counterparty)
}

// strip prices caplets or floorlets, and adds to a gradient that is not nil.
func (p *Pricer) strip(s Strip, g *Gradient) (sum Estimate, err error) {
	periods, err := caplet.Strip{Periods: s.Periods, BackwardLooking: s.Index == Overnight, Projection: p.Projection}.Forwards(p.Discount.Discount)
	model, modelErr := compiled.NewFor(p.Model, cashflow.Horizon(s.Periods))
	if err := cmp.Or(err, modelErr, caplet.CheckStrike(s.Strike)); err != nil {
		return sum, err
	}
	pricer, err := caplet.New(model, periods, exactprice.FullAccuracy)
	if err != nil {
		return sum, err
	}
	timeValues, sign := make([]caplet.Value, len(periods)), 1.0
	if err := pricer.TimeValues(s.Strike, timeValues, len(periods), exactprice.RelativeAccuracy); err != nil {
		return sum, err
	}
	if s.Short {
		sign = -1
	}
	for j, timeValue := range timeValues {
		cap, floor := periods[j : j+1].Intrinsic(s.Strike)
		price := s.pick(cap, floor) + timeValue.Price
		// Each forward rate is a difference of discount factors near 1.
		sum = sum.Plus(sign, Estimate{price, timeValue.Bound + 4*numeric.Epsilon})
		if period := &periods[j]; g != nil {
			g.add(Amount{Paid: period.Payment}, sign*price)
			g.addGrowth(period.Start, period.End, sign*s.pick(pricer.Slopes(j, s.Strike, cap+timeValue.Price)))
		}
	}
	return sum, nil
}

func (s StripTerms) pick(cap, floor float64) float64 {
	if s.Floor {
		return floor
	}
	return cap
}
