package earlyexercise

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Surface gives the value of some rights, and the decision to exercise, in any
// state at some times. It is safe for concurrent use.
//
// A right that is always open can be exercised at those times alone. So along paths
// that follow the decisions, the discounted value is a martingale.
type Surface struct {
	times           []float64
	sections        []section
	least, greatest float64
}

// A section is the surface at one time. Its functions are in the unshifted model.
type section struct {
	growth  float64       // turns their values into money of that time
	waiting stateFunction // or nil, after the last exercise
	date    *date         // or nil
	payoffs []exponentials
	rights  []int // of the payoffs
}

type stateFunction interface{ at(y []float64) float64 }

// A right that is always open has dates at most so many years apart. Monthly ones
// lose a callable bond about 1e-4 of its notional, and the loss is in proportion.
const gridDateSpacing, simulatedDateSpacing = 1.0 / 12, 1.0 / 4

// NewSurface solves for the rights at the given times, and at those of exercise. Of
// the settings it reads MonteCarlo alone.
func NewSurface(ctx context.Context, model *compiled.Model, rights []Right, times []float64, settings Settings) (*Surface, error) {
	if i := slices.IndexFunc(times, func(t float64) bool { return !(t >= 0) || !numeric.Finite(t) }); i >= 0 {
		return nil, fmt.Errorf("%w: a value is asked for at the time %v", affine.ErrDates, times[i])
	}
	solve, spacing := (*option).sectionsOnGrid, gridDateSpacing
	if settings.simulates(model) {
		solve, spacing = (*option).sectionsByRegression, simulatedDateSpacing
	}
	times = rising(times)
	dated, origins := onDates(rights, times, spacing)
	o, err := newOption(ctx, model, model.Timeline(), dated) // paths have the factors' levels
	if err != nil {
		return nil, err
	}
	for _, r := range dated {
		times = append(times, r.From)
	}
	s := &Surface{times: rising(times), least: o.least, greatest: o.greatest}
	s.sections = make([]section, len(s.times))
	live, _ := slices.BinarySearch(s.times, o.lastExercise)
	if live > 0 {
		waiting, err := solve(o, s.times[:live])
		if err != nil {
			return nil, err
		}
		for k := range waiting {
			s.sections[k].waiting = waiting[k]
		}
	}
	for k, t := range s.times {
		if t > o.lastExercise {
			break
		}
		shift, err := model.ShiftIntegral(model.Now(), model.Now()+t)
		if err != nil {
			return nil, err
		}
		c := &s.sections[k]
		if c.growth, c.date = math.Exp(shift), o.dates[t]; c.date != nil {
			for _, p := range c.date.payoffs {
				c.payoffs, c.rights = append(c.payoffs, p.exponentials(model.Factors())), append(c.rights, origins[p.right])
			}
		}
	}
	return s, nil
}

// rising returns a sorted copy of some times, each once.
func rising(times []float64) []float64 { return slices.Compact(slices.Sorted(slices.Values(times))) }

// onDates restates rights on single dates that have not passed, and returns the
// index of the right that each comes from. One that is always open gets its ends,
// the rising times between them, and more where those are further apart than the spacing.
func onDates(rights []Right, times []float64, spacing float64) (dated []Right, origins []int) {
	for index, r := range rights {
		add := func(t float64) {
			dated, origins = append(dated, Right{t, t, r.Counterparty, r.Payments}), append(origins, index)
		}
		if r.To < 0 {
			continue
		}
		for from := max(r.From, 0); from < r.To && len(dated) <= MaxRights; {
			to := r.To
			if next, _ := slices.BinarySearch(times, math.Nextafter(from, to)); next < len(times) {
				to = min(to, times[next])
			}
			parts := max(math.Round((to-from)/spacing), 1)
			for n := range int(parts) {
				add(from + (to-from)*float64(n)/parts)
			}
			from = to
		}
		add(r.To)
	}
	return dated, origins
}

// Times returns the rising times of the surface, which the caller must not change.
func (s *Surface) Times() []float64 { return s.times }

// At returns, for a state of the model at time k, the value then of the rights that
// come later. It also returns the index of the right that is exercised then, or −1.
func (s *Surface) At(k int, state []float64) (waiting float64, right int) {
	c := &s.sections[k]
	if c.waiting != nil {
		waiting = min(max(c.waiting.at(state), s.least), s.greatest)
	}
	if c.date != nil {
		if _, taken := c.date.choose(waiting, func(p int) float64 { return c.payoffs[p].at(state) }); taken >= 0 {
			return c.growth * waiting, c.rights[taken]
		}
	}
	return c.growth * waiting, -1
}

// sectionsByRegression returns Ĉ at rising times before the last exercise. That needs
// no more regressions, since the next stage's functions have known expectations.
func (o *option) sectionsByRegression(times []float64) ([]stateFunction, error) {
	r, err := o.newRegression(o.knots, surfaceEffort)
	if err != nil {
		return nil, err
	}
	if _, err := r.fit(0); err != nil {
		return nil, err
	}
	functions, next := make([]stateFunction, len(times)), 0
	for k, t := range times {
		for r.stages[next].time <= t {
			next++
		}
		expected, err := r.expectedAt(next, t)
		if err != nil {
			return nil, err
		}
		functions[k] = new(expected.exponentials(r.stages[next].weights[0]))
	}
	return functions, nil
}
