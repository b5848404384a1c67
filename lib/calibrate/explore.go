package calibrate

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
)

const (
	// spareStarts is how many draws may replace starts that cannot be priced.
	spareStarts = 30
	// roughTolerance ends the search from each start, when a step gains less than this share.
	roughTolerance = 1e-2
)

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
		// On a large cube a search with steps is dear, so it is not spent on a start that is far behind.
		dear := len(smaller.times) > 0 && o.sample != o.targets
		behind := func(end leastsq.Result) bool { return dear && smaller.ends[0].Sum > 1.5*end.Sum }
		if len(smaller.ends) > 0 && !slices.ContainsFunc(c.ends, behind) {
			follow(o.started(o.point(smaller.apply(smaller.history(smaller.ends[0].X), false)), 1))
		}
	}
	slices.SortStableFunc(c.ends, func(a, b leastsq.Result) int { return cmp.Compare(a.Sum, b.Sum) })
	return c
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
