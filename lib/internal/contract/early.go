package contract

import (
	"cmp"
	"context"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// analyseEarly serves a contract with many dates of exercise, or one today.
func (p *Pricer) analyseEarly(ctx context.Context, c Contract, q Query) (Analysis, error) {
	base, bare, err := p.restate(c)
	if err != nil {
		return Analysis{}, err
	}
	query := earlyexercise.Query{MarketValue: q.MarketValue, Duration: q.Duration, Derivatives: q.Gradient, Chances: q.Chances, Precise: q.Precise}
	for _, s := range q.Scenarios {
		scenario, _, err := s.restate(c)
		if err != nil {
			return Analysis{}, err
		}
		query.Scenarios = append(query.Scenarios, scenario)
	}
	settings := earlyexercise.Settings{Notional: c.Notional(), Tolerance: p.Tolerance, MonteCarlo: p.MonteCarlo}
	found, err := earlyexercise.Analyse(ctx, base.Model, base.Contract, query, settings)
	if err != nil {
		return Analysis{}, err
	}

	c.Spread, c.Rights = found.Spread, nil
	a, err := p.parts(&c, q.Gradient, false)
	a.Rights = Estimate{found.Value - found.Straight, found.ErrorEstimate()}
	a.UpperEnd, a.LowerEnd, a.Changes = found.UpperEnd, found.LowerEnd, found.Scenarios
	a.Duration, a.Convexity, a.Simulated = found.Duration, found.Convexity, found.Simulated
	for _, e := range found.Exercises {
		if q.Chances {
			a.Chances = append(a.Chances, Chance{e.Right, e.Time, e.Chance})
		}
		if q.Gradient {
			for i, amount := range bare.Exercise(bare.contract.Rights[e.Right], e.Time) {
				a.Gradient.add(amount, amount.Amount*e.Prices[i])
			}
		}
	}
	return a, err
}

// restate returns a contract as package earlyexercise takes it, and its amounts. They
// are without the spread, which that package applies.
func (p *Pricer) restate(c Contract) (s earlyexercise.Scenario, bare *Amounts, err error) {
	s.Contract.Spread, s.Contract.Settlement, c.Spread = c.Spread, c.Settlement, 0
	bare, amountsErr := c.Amounts(p.Curves)
	s.Model, err = compiled.NewFor(p.Model, c.Horizon())
	if err := cmp.Or(amountsErr, err); err != nil {
		return s, nil, err
	}
	if s.Contract.Rights = bare.Rights(); !c.Optional {
		s.Contract.Payments = Payments(bare.Legs)
	}
	return s, bare, nil
}
