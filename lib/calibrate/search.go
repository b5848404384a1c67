package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"gonum.org/v1/gonum/floats"
)

// A search is one call of Fit, with the fits of the smaller families that it makes on the way.
type search struct {
	settings Settings
	// sample is the quotes on which starts are followed: all, or some of a large cube's.
	sample *targets
	// noSurrogate is for a family that the surrogate cannot price. Exact prices stand in.
	noSurrogate bool
	smaller     map[smallerKey]*candidate

	evaluations atomic.Int64
	leastError  float64 // of any point that Settings.Checkpoint has had
}

// A candidate is a space in which the best fit may lie: the one asked for, or one that
// it contains. Each is explored roughly, but solved only if it could hold the best fit.
type candidate struct {
	*objective
	contains []contained
	ends     []leastsq.Result // of the rough searches, best first
	failure  error            // why a start could not be priced
	solved   *solution
}

// solve follows each start roughly on the surrogate, and the best of them to the
// end. It never does worse than the fit of a smaller space that this one contains.
func (o *objective) solve(ctx context.Context) (*solution, error) {
	c := o.explore(ctx)
	o.leastError = math.Inf(1) // errors on the sample do not compare with those to come
	return c.solve(ctx)
}

func (c *candidate) solve(ctx context.Context) (best *solution, err error) {
	if c.solved != nil {
		return c.solved, nil
	}
	if best, err = c.refineBest(ctx, c.starts(ctx)); err != nil {
		return nil, err
	}
	for _, smaller := range c.contains {
		if best, err = c.betterOf(ctx, best, smaller); err != nil {
			return nil, err
		}
	}
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case best == nil:
		return nil, fmt.Errorf("no starting point could be priced: %w", cmp.Or(c.failure, ErrSetting))
	}
	c.solved = best
	return best, nil
}

// refineBest refines the first start, and gives nil if there is none. A poor surrogate may
// have misplaced the others, so then the next in another valley has its turn too.
func (c *candidate) refineBest(ctx context.Context, starts []leastsq.Point) (*solution, error) {
	if len(starts) == 0 {
		return nil, nil
	}
	best, err := c.refine(ctx, starts[0])
	next := slices.IndexFunc(starts, func(p leastsq.Point) bool { return floats.Distance(p.X, starts[0].X, math.Inf(1)) > 0.5 })
	if err != nil || !best.withSlopes || next < 0 {
		return best, err
	}
	other, err := c.refine(ctx, starts[next])
	if err != nil || other.Sum < best.Sum {
		return other, err
	}
	return best, nil
}

// starts returns the earlier fit and the promising ends of the rough searches, with
// exact residuals and best first.
func (c *candidate) starts(ctx context.Context) (priced []leastsq.Point) {
	consider := func(x []float64) {
		p, err := c.problem(c.exact).At(x)
		if c.failure = cmp.Or(err, c.failure); p.Residuals != nil {
			priced = append(priced, p)
			slices.SortStableFunc(priced, bySum)
		}
	}
	if c.anchor != nil {
		consider(c.fromAnchor())
	}
	var ends []leastsq.Point
	for _, end := range c.ends {
		p, _ := c.problem(c.rough).At(end.X) // on all the quotes
		ends = append(ends, p)
	}
	slices.SortStableFunc(ends, bySum)
	for _, end := range ends {
		if len(priced) > 0 && end.Sum > 0.98*priced[0].Sum || ctx.Err() != nil {
			break // the surrogate would have to be unfair to it by more than it matters
		}
		consider(end.X)
	}
	return priced
}

func bySum(a, b leastsq.Point) int { return cmp.Compare(a.Sum, b.Sum) }

// reporter passes a stage's steps on to Settings.Progress and Settings.Checkpoint.
func (o *objective) reporter(stage string) func(*leastsq.Point) {
	return func(p *leastsq.Point) {
		if size := o.targets.relativeError(o.misfit(*p)); o.settings.Checkpoint != nil && size < o.leastError {
			if model, err := o.whole(o.history(p.X)); err == nil {
				o.leastError = size
				o.settings.Checkpoint(model)
			}
		}
		if o.settings.Progress != nil {
			o.settings.Progress(Progress{Stage: stage, Family: o.family.name, Evaluations: int(o.evaluations.Load()),
				RMSE: math.Sqrt(o.misfit(*p) / float64(o.targets.count()))})
		}
	}
}
