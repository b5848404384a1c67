package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
)

const (
	// spareStarts is how many draws may replace starts that cannot be priced.
	spareStarts = 30
	// roughTolerance ends the search from each start, when a step gains less than this share.
	roughTolerance = 1e-2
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

// explore searches roughly from first guesses, and from the best points of the smaller
// spaces. A fit from an earlier model keeps to that instead. The caller looks at the context.
func (o *objective) explore(ctx context.Context) *candidate {
	c := &candidate{objective: o}
	onSample := *o
	onSample.targets = o.sample
	rough := onSample.problem(onSample.rough)
	rough.Tolerance, rough.Report = roughTolerance, onSample.reporter("search")
	follow := func(x []float64) {
		start, err := rough.At(x)
		if c.failure = cmp.Or(c.failure, err); start.Residuals != nil {
			end, _ := rough.Minimise(ctx, start)
			c.ends = append(c.ends, end)
		}
	}

	guesses, drawn := o.settings.Starts, 0
	switch {
	case o.anchor != nil && o.canPrice(o.fromAnchor()): // the first guess, which goes straight to refine
		guesses--
	case o.anchor != nil: // as when it blows up before a new horizon
		guesses = max(guesses, 1)
		follow(o.fromAnchor())
	case len(o.times) > 0: // the space without steps follows the guesses
		c.contains, guesses = o.exploreSmaller(ctx), 0
		if v := o.steppedGuess(); len(v) > 0 {
			follow(o.started(o.point(history{v}), 0))
		}
	default:
		c.contains = o.exploreSmaller(ctx)
		follow(o.started(o.point(history{nil}), 0))
	}
	for random := rand.New(rand.NewPCG(1, 2)); len(c.ends) < guesses && drawn < guesses+spareStarts && ctx.Err() == nil; drawn++ {
		follow(o.scatter(random))
	}
	for _, smaller := range c.contains {
		// Steps make a search dear, so it is not spent on a start that is far behind.
		behind := func(end leastsq.Result) bool { return len(smaller.times) > 0 && smaller.ends[0].Sum > 1.5*end.Sum }
		if len(smaller.ends) > 0 && !slices.ContainsFunc(c.ends, behind) {
			follow(o.started(o.point(smaller.apply(smaller.history(smaller.ends[0].X), false)), 1))
		}
	}
	slices.SortStableFunc(c.ends, func(a, b leastsq.Result) int { return cmp.Compare(a.Sum, b.Sum) })
	return c
}

func (c *candidate) solve(ctx context.Context) (best *solution, err error) {
	if c.solved != nil {
		return c.solved, nil
	}
	if start := c.bestStart(ctx); start.Residuals != nil {
		if best, err = c.refine(ctx, start); err != nil {
			return nil, err
		}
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

// bestStart judges the earlier fit and the ends of the rough searches on exact prices.
// Its point has no residuals if none could be priced.
func (c *candidate) bestStart(ctx context.Context) leastsq.Point {
	best, exact := leastsq.Point{Sum: math.Inf(1)}, c.problem(c.exact)
	consider := func(x []float64) {
		p, err := exact.At(x)
		if c.failure = cmp.Or(err, c.failure); p.Sum < best.Sum {
			best = p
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
	slices.SortStableFunc(ends, func(a, b leastsq.Point) int { return cmp.Compare(a.Sum, b.Sum) })
	for _, end := range ends {
		if end.Sum > 0.98*best.Sum || ctx.Err() != nil {
			break // the surrogate would have to be unfair to it by more than it matters
		}
		consider(end.X)
	}
	return best
}

// fromAnchor is the earlier fit, with the user's starts put in.
func (o *objective) fromAnchor() []float64 { return o.started(o.point(o.anchor), 0) }

// canPrice reports whether a point has rough prices, and finite bonds up to the horizon.
func (o *objective) canPrice(x []float64) bool {
	model, err := o.model(o.history(x))
	if err == nil {
		_, err = o.rough(x, model)
	}
	return err == nil && checkHorizon(model, o.settings.Horizon) == nil
}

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
