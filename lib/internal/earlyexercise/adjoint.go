package earlyexercise

import "gonum.org/v1/gonum/floats"

// The value today is linear in the values at any later time, once the decisions
// are fixed, and they are optimal, so to first order they may be. Its weights are
// the state prices, which the transposed steps carry forward from today. At each
// date, those that meet a positive gain stop, and price the payoff's bonds. So one
// sweep gives the derivative in every amount, and it is that of the grid's own
// value, to rounding. With no discounting, the same sweep gives probabilities.

// forward carries a weight from today's state through the decisions of a run,
// under one of its equations. It shows each payoff's table what stops for it.
func (in *induction) forward(r *run, spread, weight float64, equation func(n int) equation, stop func(t *bondTable, stopped []float64)) error {
	prices, start, share := in.lattice.newField(), r.start(), make([]float64, in.lattice.size)
	in.lattice.neighbourhood(&start, func(i int, w float64) { prices.values[i] = weight * w })
	for n := 1; n < len(r.times); n++ {
		if err := in.ctx.Err(); err != nil {
			return err
		}
		in.stepper.prepare(equation(n-1), n-1)
		in.stepper.forward(prices)
		d := in.dates[r.times[n]]
		if d == nil {
			continue
		}
		in.offers.load(d, r, n)
		if len(d.payoffs) > 1 {
			in.offers.evaluate(spread)
		}
		parties, stopped := d.parties(), in.gains
		for k := range parties {
			in.kink.stopped(stopped[k], prices.values, in.decisions[n][k])
		}
		for k, p := range parties {
			addScaled(prices.values, -1, stopped[k])
			for payoff := p.first; payoff < len(d.payoffs); payoff++ {
				for i, x := range stopped[k] {
					if share[i] = 0; x != 0 && in.offers.taken(p, i) == payoff {
						share[i] = x
					}
				}
				stop(&in.offers.tables[payoff], share)
			}
		}
	}
	return nil
}

// tally extrapolates the runs' prices as it does their values, and their chances
// too unless a right is always open. Then the runs have different dates, and only
// the finest has a chance at each that is not negative.
func (g *grid) tally(spread float64, prices, chances bool) (tally, error) {
	sums := tally{}
	defer func() { g.decisions = nil }()
	for k, r := range g.runs {
		weight, chanceWeight := g.weights[k], g.weights[k]
		if g.american {
			chanceWeight = float64((k + 1) / len(g.runs))
		}
		withChances := chances && chanceWeight != 0
		if !prices && !withChances {
			continue
		}
		g.decisions = make([][2][]float64, len(r.times))
		_, err := g.back(r, []float64{spread})
		if err == nil && prices {
			err = g.forward(r, spread, weight, r.pricing, func(t *bondTable, stopped []float64) {
				t.addPrices(sums.of(t.payoff).prices, stopped, spread)
			})
		}
		if err == nil && withChances {
			err = g.forward(r, spread, chanceWeight, r.chance, func(t *bondTable, stopped []float64) {
				sums.of(t.payoff).chance += floats.Sum(stopped)
			})
		}
		if err != nil {
			return nil, err
		}
	}
	return sums, nil
}
