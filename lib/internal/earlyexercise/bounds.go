package earlyexercise

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/simulation"
)

// standardErrors widen each bound.
const standardErrors = 3

// bounds returns the value of waiting if both parties follow Ĉ, and its bounds.
func (r *regression) bounds(spread float64) (Result, error) {
	today, err := r.fit(spread)
	if err != nil {
		return Result{}, err
	}
	for k := range r.stages {
		r.stages[k].chances = make([]float64, len(r.stages[k].payoffs))
	}
	var values, lowers, uppers simulation.Tally
	paths, choices := float64(r.effort.pricingPaths), make([]choice, blockSize*len(r.stages))
	err = r.walk(r.effort.pricingPaths, pricingSeed, func(states []block, discounts []float64) {
		for n, martingale := range r.follow(choices, states, discounts, today[0], spread) {
			path := choices[n*len(r.stages):][:len(r.stages)]
			value, lower, upper := outcomes(path, -martingale)
			values.Add(value)
			lowers.Add(lower)
			uppers.Add(upper)
			if k := slices.IndexFunc(path, func(c choice) bool { return c.taken >= 0 }); k >= 0 {
				r.stages[k].chances[path[k].taken] += 1 / paths
			}
		}
	})
	return Result{Value: values.Mean, Lower: lowers.Mean - standardErrors*lowers.StdErr(), Upper: uppers.Mean + standardErrors*uppers.StdErr()}, err
}

// follow sets the choices of a block, path after path, and returns the martingale's end on each.
func (r *regression) follow(choices []choice, states []block, discounts []float64, today, spread float64) (martingale [blockSize]float64) {
	var fitted, waiting, expected [blockSize]float64
	for n := range expected {
		expected[n] = today
	}
	for k := range r.stages {
		s := &r.stages[k]
		combine(fitted[:], s.weights[0], s.value.at(states[k], &r.functions))
		functions, weights := r.after(k, states[k])
		combine(waiting[:], weights[0], functions)
		r.offers.load(s.date, states[k])
		r.offers.evaluate(spread)
		for n, discount := range row(discounts, k) {
			martingale[n] += discount*fitted[n] - expected[n]
			expected[n] = discount * waiting[n]
			holder, counterparty := math.Inf(-1), math.Inf(1)
			for p := range s.payoffs {
				if x := row(r.offers.values, p)[n]; p < s.holder {
					counterparty = min(counterparty, x)
				} else {
					holder = max(holder, x)
				}
			}
			waiting := r.clamp(waiting[n])
			_, taken := r.offers.choose(n, waiting)
			choices[n*len(r.stages)+k] = choice{
				holder: discount*holder - martingale[n], holderExercises: taken >= s.holder,
				counterparty: discount*counterparty - martingale[n], counterpartyExercises: counterparty < waiting,
				taken: taken,
			}
		}
	}
	return martingale
}

// A choice is what exercise at one date of a path would give, discounted and less
// the martingale, and whether each party would exercise by Ĉ.
type choice struct {
	holder, counterparty                   float64
	holderExercises, counterpartyExercises bool
	taken                                  int // the payoff that then follows, or −1
}

// outcomes returns a path's result if both parties follow Ĉ, if the counterparty
// has hindsight, and if the holder has. never is the result if neither exercises.
func outcomes(choices []choice, never float64) (value, lower, upper float64) {
	value, lower, upper = never, never, never
	for _, c := range slices.Backward(choices) {
		if c.counterpartyExercises {
			value, upper = c.counterparty, c.counterparty
		}
		lower, upper = min(lower, c.counterparty), max(upper, c.holder)
		if c.holderExercises {
			value, lower = c.holder, c.holder
		}
	}
	return value, lower, upper
}
