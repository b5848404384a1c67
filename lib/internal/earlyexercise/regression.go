package earlyexercise

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/simulation"
)

// Regression Monte Carlo fits each date's value V̂ₖ, from the last back, with a
// basis whose expectations are known. That gives the value of waiting Ĉₖ₋₁ with no
// second regression, and with D the discount factor along a path,
//
//	Mₖ = Mₖ₋₁ + Dₖ·V̂ₖ − Dₖ₋₁·Ĉₖ₋₁
//
// is a martingale, however poor the fit (Glasserman and Yu, Simulation for
// American options: regression now or regression later?, 2004). On new paths, the
// discounted payoff less M has the same mean as the payoff under any strategy, and
// little variance. If one party follows Ĉ and the other picks its best date with
// hindsight, that mean bounds the true value (Rogers, Mathematical Finance 12,
// 2002). So there is no simulation within the simulation.

// A regression values an option that is exercised on certain dates. Its fitting
// paths are fixed, and so is each basis once the first fit has chosen it.
type regression struct {
	*option
	effort effort
	stages []stage
	paths  *simulation.Plan
	// room for work on a block
	offers    blockOffers
	functions []float64
}

// A stage is a date, and the functions of the state that are fitted for it.
type stage struct {
	*date
	time float64
	// unshift takes the shift out of a path's discount factor.
	unshift float64
	states  sample
	// weights of value give V̂ at this date, and weights of expected give Ĉ at the
	// one before, or today. There are some for each spread of the last fit.
	value, expected basis
	weights         [][]float64
	gram            *mat.Cholesky // of value on the sample
	chances         []float64     // of each payoff, on the last pricing paths
}

const (
	// Few steps are enough: Ĉ takes exact expectations, so an error in the paths' law
	// only weighs what the fit has missed a little differently.
	stepsPerYear = 4
	// maxPathNumbers limits fitting paths × dates × (factors + 1), which are all kept.
	maxPathNumbers = 25_000_000
	// The fitting and the pricing paths are independent.
	fittingSeed, pricingSeed = 1, 2
)

// newRegression allows exercise at those of the times after 0 at which a right is open.
func (o *option) newRegression(times []float64, e effort) (*regression, error) {
	if err := o.load(times); err != nil {
		return nil, err
	}
	times = slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return t == 0 || o.dates[t] == nil })
	if most := maxPathNumbers / e.fittingPaths / (o.line.Factors() + 1); len(times) > most {
		return nil, fmt.Errorf("%w: Monte Carlo needs %d exercise dates, and the most for %d factors is %d", affine.ErrLimit, len(times), o.line.Factors(), most)
	}
	r := &regression{option: o, effort: e}
	for k, t := range times {
		times[k] += o.model.Now()
		shift, err := o.model.ShiftIntegral(o.model.Now(), times[k])
		if err != nil {
			return nil, err
		}
		r.stages = append(r.stages, stage{date: o.dates[t], time: t, unshift: math.Exp(shift)})
	}
	var err error
	if r.paths, err = simulation.NewPlan(o.model, times, simulation.Size{Paths: e.fittingPaths + e.pricingPaths, StepsPerYear: stepsPerYear}); err != nil {
		return nil, err
	}
	err = r.walk(e.fittingPaths, fittingSeed, func(states []block, _ []float64) {
		for k, b := range states {
			r.stages[k].states = append(r.stages[k].states, slices.Clone(b))
		}
	})
	if err != nil {
		return nil, err
	}
	for _, s := range r.stages {
		s.states.widen(e.widenEvery, o.line.Positive())
	}
	return r, nil
}

// walk visits paths a block at a time, with their states and a row of discount
// factors for each stage. Each path has its own random numbers, so that a change of
// parameters which alters one leaves the others alone.
func (r *regression) walk(paths int, seed uint64, visit func(states []block, discounts []float64)) error {
	states, discounts := make([]block, len(r.stages)), make([]float64, len(r.stages)*blockSize)
	for k := range states {
		states[k] = newBlock(r.line.Factors())
	}
	walker := r.paths.Walker(simulation.Draws{Seed: seed})
	for first := 1; first <= paths; first += blockSize {
		if err := r.ctx.Err(); err != nil {
			return err
		}
		for n := range blockSize {
			path, err := walker.Path(first + n)
			if err != nil {
				return err
			}
			for k, point := range path {
				states[k].set(n, point.State)
				row(discounts, k)[n] = point.Discount * r.stages[k].unshift
			}
		}
		visit(states, discounts)
	}
	return nil
}

// after returns the basis of Ĉ at stage k on a block, and its weights for each
// spread. Stage −1 is today. After the last stage there are no functions.
func (r *regression) after(k int, states block) (functions []float64, weights [][]float64) {
	if k == len(r.stages)-1 {
		return nil, make([][]float64, len(r.stages[k].weights))
	}
	return r.stages[k+1].expected.at(states, &r.functions), r.stages[k+1].weights
}

// expectedToday returns the basis of Ĉ in today's state.
func (r *regression) expectedToday() []float64 {
	today := newBlock(r.line.Factors())
	today.set(0, r.line.Model.State)
	functions, _ := r.after(-1, today)
	return mat.Col(nil, 0, mat.NewDense(len(functions)/blockSize, blockSize, functions))
}

// fit fits every stage for some spreads side by side, and returns Ĉ today for each.
func (r *regression) fit(spreads ...float64) ([]float64, error) {
	values, exercised := numeric.Matrix(len(spreads), r.effort.fittingPaths), make([]float64, r.effort.fittingPaths)
	for k := len(r.stages) - 1; k >= 0; k-- {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		s := &r.stages[k]
		s.weights = make([][]float64, len(spreads))
		for b, states := range s.states {
			functions, weights := r.after(k, states)
			r.offers.load(s.date, states)
			for z, spread := range spreads {
				r.offers.evaluate(spread)
				value, marks := row(values[z], b), row(exercised, b)
				combine(value, weights[z], functions)
				for n, waiting := range value {
					waiting = r.clamp(waiting)
					if value[n], _ = r.offers.choose(n, waiting); z == 0 {
						marks[n] = float64(cmp.Compare(value[n], waiting))
					}
				}
			}
		}
		if s.value == nil {
			s.value = r.basisFor(s.date, s.states.matrix(), exercised, r.effort.harmonics)
		}
		if err := r.project(k, values); err != nil {
			return nil, err
		}
	}
	waiting, functions := make([]float64, len(spreads)), r.expectedToday()
	for z, weights := range r.stages[0].weights {
		waiting[z] = floats.Dot(weights, functions)
	}
	return waiting, nil
}
