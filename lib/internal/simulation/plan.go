// Package simulation draws paths of any affine model. Every step has the exact
// conditional mean and covariance of the factors and of ∫r, and square-root
// factors follow their noncentral χ² law.
//
// A [Plan] holds the steps, and each goroutine takes a [Walker] from it. A path
// depends on the plan, the [Draws] and its own number alone. Times are on the
// model's own clock.
package simulation

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Limits on a plan. Beyond them the error is [affine.ErrLimit], at once.
const (
	maxSteps = 250_000 // along one path
	maxTimes = 100_000
	maxWork  = 2e10 // paths × (steps × factors + times + outputs)
	maxSetUp = 2e8  // distinct steps × (factors + 2)⁴
)

// A Size is the extent of a simulation.
type Size struct {
	Paths, StepsPerYear int
	Outputs             int // values worked out on each path
}

// A Plan is all that the paths of one simulation share.
type Plan struct {
	start   []float64
	legs    []leg
	normals int // the most that any step needs
}

// A leg leads from one observation to the next.
type leg struct {
	time  float64
	shift float64 // the integral of the model's shift up to time
	runs  []run
}

// A run is one transition, repeated.
type run struct {
	*transition
	count int
}

// NewPlan lays out paths that are observed at times which [CheckTimes] accepts,
// up to the model's horizon.
func NewPlan(model *compiled.Model, times []float64, size Size) (plan *Plan, err error) {
	line := model.Timeline()
	spans := divide(line, times, float64(size.StepsPerYear))
	if err := checkSize(spans, line.Factors(), size.Paths, len(times)+size.Outputs); err != nil {
		return nil, err
	}

	plan = &Plan{start: model.State(), legs: make([]leg, len(times))}
	for i, t := range times {
		plan.legs[i].time = t
		if plan.legs[i].shift, err = model.ShiftIntegral(model.Now(), t); err != nil {
			return nil, err
		}
	}
	known := map[stepKey]*transition{}
	for _, s := range spans {
		count, leg := s.steps/s.distinct(), &plan.legs[s.leg]
		for n := range int(s.distinct()) {
			key := s.key(n)
			if known[key] == nil {
				known[key] = newTransition(line, s.from+float64(n)*s.step(), s.step())
				plan.normals = max(plan.normals, known[key].normals)
			}
			leg.runs = append(leg.runs, run{known[key], int(count)})
		}
	}
	return plan, nil
}

// CheckTimes checks that times do not fall, nor precede the valuation time.
func CheckTimes(now float64, times []float64) error {
	switch {
	case len(times) == 0:
		return fmt.Errorf("%w: times is empty, but a path needs at least one", affine.ErrShape)
	case len(times) > maxTimes:
		return fmt.Errorf("%w: there are %d times, and the most is %d", affine.ErrLimit, len(times), maxTimes)
	}
	previous, name := now, "the valuation time"
	for i, t := range times {
		switch {
		case !numeric.Finite(t - now):
			return fmt.Errorf("%w: times[%d] is %v", affine.ErrValue, i, t)
		case t < previous:
			return fmt.Errorf("%w: times[%d] is %v, before %s %v", affine.ErrDates, i, t, name, previous)
		}
		previous, name = t, "the previous time"
	}
	return nil
}

func checkSize(spans []span, factors, paths, readings int) error {
	var steps, distinct float64
	seen := map[stepKey]bool{}
	for _, s := range spans {
		if steps += s.steps; !seen[s.key(0)] {
			distinct, seen[s.key(0)] = distinct+s.distinct(), true
		}
	}
	d := float64(factors)
	switch work, most := float64(paths)*(steps*d+float64(readings)), maxSetUp/math.Pow(d+2, 4); {
	case !(steps <= maxSteps):
		return fmt.Errorf("%w: a path needs %v steps, and the most is %d", affine.ErrLimit, steps, maxSteps)
	case distinct > most:
		return fmt.Errorf("%w: a path needs %v distinct steps, and the most for %d factors is %d", affine.ErrLimit, distinct, factors, int(most))
	case work > maxWork:
		return fmt.Errorf("%w: %d paths of %v steps are %.3g units of work, and the most is %v", affine.ErrLimit, paths, steps, work, maxWork)
	}
	return nil
}
