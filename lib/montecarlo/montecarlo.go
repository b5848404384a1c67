// Package montecarlo simulates any affine model under the risk-neutral measure,
// as a check on the pricers. Its paths use no transform and no expansion. It does
// take from the Riccati solver the shift to a curve, and a bond's price at an
// option's expiry. Times are on the model's own clock.
//
// Every step has the exact conditional mean and covariance of the factors and of
// ∫r, and square-root factors follow their noncentral χ² law. So no path leaves
// the state space, and neither a broken Feller condition nor fast mean reversion
// calls for tiny steps. The moments are of second order in the step, and not
// exact, where coefficients vary smoothly or one square-root factor drives another.
//
// Paths run on all cores. A result depends on the [Settings] alone, and not on
// the number of cores. Bad input gives the errors of package affine. More than
// 250,000 steps a path, or 2×10¹⁰ for paths × steps × factors, gives
// [affine.ErrLimit] at once.
package montecarlo

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/internal/simulation"
)

// Limits on a simulation. Beyond them the error is [affine.ErrLimit], at once.
const (
	maxPaths   = 100_000_000
	maxOutputs = 20_000
)

// Settings control a simulation. Nil, and a zero field, mean the default.
type Settings struct {
	// Paths is the number of paths, from 2 to 10⁸. The default is 100,000.
	Paths int
	// StepsPerYear sets the time step, and is 32 by default. Short horizons,
	// fast mean reversion and coefficients that vary smoothly get a multiple of
	// it. Gaussian models with constant coefficients need no steps.
	StepsPerYear int
	// Seed selects the random numbers.
	Seed uint64
}

func (s *Settings) withDefaults() (Settings, error) {
	given := *cmp.Or(s, &Settings{})
	full := Settings{cmp.Or(given.Paths, 100_000), cmp.Or(given.StepsPerYear, 32), given.Seed}
	switch {
	case full.Paths < 2:
		return full, fmt.Errorf("%w: Paths is %d, but a standard error needs at least 2", affine.ErrValue, full.Paths)
	case full.Paths > maxPaths:
		return full, fmt.Errorf("%w: Paths is %d, and the most is %d", affine.ErrLimit, full.Paths, maxPaths)
	case full.StepsPerYear < 0:
		return full, fmt.Errorf("%w: StepsPerYear is %d, but cannot be negative", affine.ErrValue, full.StepsPerYear)
	}
	return full, nil
}

// An Estimate is a mean over paths, and the standard error of that mean.
type Estimate struct{ Mean, StdErr float64 }

// A Point is a path at one time.
type Point struct {
	State []float64
	// Discount is exp(−∫r) since the valuation time, with the model's shift.
	Discount float64
}

// A Payoff is a function of a path, which holds one point for each of the times
// given to [Expect]. It is called concurrently, and must neither change nor keep
// the path.
type Payoff func(path []Point) float64

// Expect estimates the risk-neutral expectation of each payoff, all on the same
// paths. Nothing is discounted: a price is the expectation of an amount times
// the Discount at which it is paid.
//
// The times must not fall, nor precede the model's valuation time. A standard
// error means something only if the payoff has a finite variance.
func Expect(model affine.Model, times []float64, settings *Settings, payoffs ...Payoff) ([]Estimate, error) {
	if i := slices.IndexFunc(payoffs, func(p Payoff) bool { return p == nil }); i >= 0 {
		return nil, fmt.Errorf("%w: payoffs[%d] is nil", affine.ErrValue, i)
	}
	return simulate(model, times, settings, len(payoffs), func(path []Point, values []float64) {
		for i, payoff := range payoffs {
			values[i] = payoff(path)
		}
	})
}

// batches is how many jobs share the paths. It is fixed so that the number of
// cores cannot change the rounding of a sum.
const batches = 128

// simulate estimates the expectations of the values that evaluate writes.
func simulate(model affine.Model, times []float64, given *Settings, outputs int, evaluate func([]Point, []float64)) ([]Estimate, error) {
	settings, err := given.withDefaults()
	if err != nil {
		return nil, err
	}
	if outputs > maxOutputs {
		return nil, fmt.Errorf("%w: %d values are asked of each path, and the most is %d", affine.ErrLimit, outputs, maxOutputs)
	}
	plan, err := newPlan(model, times, simulation.Size{Paths: settings.Paths, StepsPerYear: settings.StepsPerYear, Outputs: outputs})
	if err != nil {
		return nil, err
	}

	results, err := parallel.Map(min(batches, settings.Paths), func(batch int) ([]simulation.Tally, error) {
		walker := plan.Walker(simulation.Draws{Seed: settings.Seed})
		path, values, tallies := make([]Point, len(times)), make([]float64, outputs), make([]simulation.Tally, outputs)
		for n := batch + 1; n <= settings.Paths; n += batches {
			points, err := walker.Path(n)
			if err != nil {
				return nil, err
			}
			for i, point := range points {
				path[i] = Point(point)
			}
			evaluate(path, values)
			for i, value := range values {
				if !numeric.Finite(value) {
					return nil, fmt.Errorf("%w: payoff %d is %v on a path that ends at %+v", affine.ErrValue, i, value, path[len(path)-1])
				}
				tallies[i].Add(value)
			}
		}
		return tallies, nil
	})
	if err != nil {
		return nil, err
	}
	return summarise(results)
}

func newPlan(model affine.Model, times []float64, size simulation.Size) (*simulation.Plan, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	if err := simulation.CheckTimes(prepared.Now(), times); err != nil {
		return nil, err
	}
	m, err := prepared.Until(times[len(times)-1])
	if err != nil {
		return nil, err
	}
	return simulation.NewPlan(m, times, size)
}

func summarise(batches [][]simulation.Tally) ([]Estimate, error) {
	estimates := make([]Estimate, len(batches[0]))
	for i := range estimates {
		var total simulation.Tally
		for _, batch := range batches {
			total.Merge(batch[i])
		}
		if !numeric.Finite(total.StdErr()) {
			return nil, fmt.Errorf("%w: the variance of payoff %d overflows, around a mean of %v", affine.ErrValue, i, total.Mean)
		}
		estimates[i] = Estimate{total.Mean, total.StdErr()}
	}
	return estimates, nil
}
