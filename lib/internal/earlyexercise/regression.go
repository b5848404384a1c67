package earlyexercise

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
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

// An effort is the size of a regression.
type effort struct{ fittingPaths, pricingPaths, harmonics int }

// The first effort is the default. A tolerance may call on the others.
var efforts = []effort{{8_000, 16_000, 10}, {24_000, 80_000, 16}, {60_000, 400_000, 24}}

const (
	stepsPerYear = 12
	// maxPathNumbers limits fitting paths × dates × (factors + 1), which are all kept.
	maxPathNumbers = 25_000_000
	// standardErrors widen each bound.
	standardErrors = 3
	// An event of probability 3/paths may well be on none of them, and then adds
	// nothing to the standard error. It is taken to pay this share of the notional.
	rarePayoff = 0.01
	// americanParts times as many dates as the coarsest steps stand in for a right
	// that is always open.
	americanParts = 4
)

func priceByRegression(c *contract, settings Settings) (best Result, err error) {
	for n, e := range efforts {
		result, err := c.bound(e)
		if err != nil && n == 0 {
			return Result{}, err
		} else if err != nil { // the caller refuses the best so far, and quotes its error
			break
		}
		unseen := standardErrors / float64(e.pricingPaths) * rarePayoff * settings.Notional
		result.Lower, result.Upper = result.Lower-unseen, result.Upper+unseen
		best = result
		if estimate := best.ErrorEstimate(); settings.Tolerance == 0 || estimate <= settings.acceptable() || settings.hopeless(estimate, len(efforts)-1-n) {
			break
		}
	}
	return best, nil
}

// bound values the contract at one effort. For a right that is always open, the
// loss from exercising only on some dates halves with their distance. So it is
// about the gain from half as many, which widens the bounds too.
func (c *contract) bound(e effort) (Result, error) {
	if !c.american {
		return c.regress(c.knots, e)
	}
	times, _ := c.coarseTimes()
	fine, err := c.regress(c.subdivide(times, americanParts), e)
	if err != nil {
		return Result{}, err
	}
	coarse, err := c.regress(c.subdivide(times, americanParts/2), e)
	gain := fine.Value - coarse.Value
	return Result{Value: fine.Value + gain, Lower: fine.Lower + gain - math.Abs(gain), Upper: fine.Upper + gain + math.Abs(gain)}, err
}

// A regression values a contract that is exercised on certain dates.
type regression struct {
	*contract
	stages []stage
	paths  *simulation.Plan
}

// A stage is a date, and the functions of the state that were fitted for it.
type stage struct {
	*date
	time float64
	// unshift takes the shift out of a path's discount factor.
	unshift float64
	// weights of value give V̂ at this date, and weights of expected give Ĉ at the
	// one before, or today.
	value, expected *basis
	weights         []float64
}

// regress allows exercise at those of the times after 0 at which a right is open.
func (c *contract) regress(times []float64, e effort) (Result, error) {
	if err := c.load(times); err != nil {
		return Result{}, err
	}
	times = slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return t == 0 || c.dates[t] == nil })
	if most := maxPathNumbers / e.fittingPaths / (c.line.Factors() + 1); len(times) > most {
		return Result{}, fmt.Errorf("%w: Monte Carlo needs %d exercise dates, and the most for %d factors is %d", affine.ErrLimit, len(times), c.line.Factors(), most)
	}
	r := regression{contract: c}
	for k, t := range times {
		times[k] += c.model.Now()
		shift, err := c.model.ShiftIntegral(c.model.Now(), times[k])
		if err != nil {
			return Result{}, err
		}
		r.stages = append(r.stages, stage{date: c.dates[t], time: t, unshift: math.Exp(shift)})
	}
	var err error
	if r.paths, err = simulation.NewPlan(c.model, times, simulation.Size{Paths: e.fittingPaths + e.pricingPaths, StepsPerYear: stepsPerYear}); err != nil {
		return Result{}, err
	}
	if err := r.fit(e); err != nil {
		return Result{}, err
	}
	return r.price(e.pricingPaths)
}

// walk visits a number of paths. Each has its own stream of random numbers, so
// that a change of parameters which alters one path leaves the others alone.
func (r *regression) walk(count int, seed uint64, visit func(n int, path []simulation.Point)) error {
	walker := r.paths.Walker(simulation.Draws{Seed: seed})
	for n := range count {
		path, err := walker.Path(n + 1)
		if err != nil {
			return err
		}
		visit(n, path)
	}
	return nil
}

// waiting is Ĉ at stage k, where −1 is today.
func (r *regression) waiting(k int, y []float64) float64 {
	if k == len(r.stages)-1 {
		return 0
	}
	next := &r.stages[k+1]
	return numeric.Dot(next.weights, next.expected.at(y))
}

func (r *regression) fit(e effort) error {
	samples := make([]*mat.Dense, len(r.stages))
	for k := range samples {
		samples[k] = mat.NewDense(e.fittingPaths, r.line.Factors(), nil)
	}
	err := r.walk(e.fittingPaths, 1, func(n int, path []simulation.Point) {
		for k, point := range path {
			samples[k].SetRow(n, point.State)
		}
	})
	if err != nil {
		return err
	}
	var solver riccatiode.Solver[complex128]
	solver.Reset(r.line)
	values, exercised := make([]float64, e.fittingPaths), make([]float64, e.fittingPaths)
	for k := len(r.stages) - 1; k >= 0; k-- {
		s := &r.stages[k]
		r.widen(samples[k])
		for n := range values {
			y := samples[k].RawRowView(n)
			waiting := r.clamp(r.waiting(k, y))
			holder, counterparty := s.offers(y)
			values[n], exercised[n] = max(holder, min(counterparty, waiting)), 0
			if values[n] != waiting {
				exercised[n] = math.Copysign(1, values[n]-waiting)
			}
		}
		span := s.time
		if k > 0 {
			span -= r.stages[k-1].time
		}
		s.value = r.basisFor(s.date, samples[k], exercised, e.harmonics)
		if s.weights, err = s.value.fit(samples[k], values); err != nil {
			return err
		}
		if s.expected, err = s.value.expected(&solver, r.model.Now()+s.time, span); err != nil {
			return err
		}
	}
	return nil
}

// widen moves one state in eight further from the mean. The fit needs no
// particular law, but must hold in tails that the pricing paths reach.
func (r *regression) widen(states *mat.Dense) {
	const widening = 1.6 // takes the sample's three deviations to five
	paths, factors := states.Dims()
	for i := range factors {
		mean, least := stat.Mean(mat.Col(nil, i, states), nil), math.Inf(-1)
		if r.line.Positive().Has(i) {
			least = 0
		}
		for n := 0; n < paths; n += 8 {
			states.Set(n, i, max(mean+widening*(states.At(n, i)-mean), least))
		}
	}
}
