package calibrate

import (
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
)

// An embedding says how a family contains a smaller one.
type embedding struct {
	family string
	// translate restates the smaller family's parameters as the larger's.
	translate func(values) values
	// off are values of the other parameters with which they have no effect.
	off values
}

// apply restates a smaller family's history. With the rest switched off it is
// the same model; otherwise the rest takes its usual values, as a search's start.
func (e *embedding) apply(h history, off bool) (larger history) {
	for _, v := range h {
		translated := e.translate(v).with(scaleName, v[scaleName])
		if off {
			maps.Copy(translated, e.off)
		}
		larger = append(larger, translated)
	}
	return larger
}

// steppable returns the smaller family's parameters that move only the given
// ones of the larger.
func (e *embedding) steppable(smaller *family, larger []string) (kept []string) {
	usual := smaller.usual().with(scaleName, 1)
	before := e.apply(history{usual}, false)[0]
	for _, name := range slices.Sorted(maps.Keys(usual)) {
		moved := e.apply(history{maps.Clone(usual).with(name, usual[name]+0.1)}, false)[0]
		maps.DeleteFunc(moved, func(name string, value float64) bool { return value == before[name] })
		moves := len(moved) > 0
		maps.DeleteFunc(moved, func(name string, _ float64) bool { return slices.Contains(larger, name) })
		if moves && len(moved) == 0 {
			kept = append(kept, name)
		}
	}
	return kept
}

// isSwitchedOff reports whether a history is that of a smaller family.
func (sp *space) isSwitchedOff(h history) bool {
	return slices.ContainsFunc(sp.family.contains, func(e embedding) bool {
		off := false
		for stage, p := range sp.free {
			if least, ok := e.off[p.key]; ok && p.role == sizeRole {
				if off = math.Abs(h[stage][p.key]) <= 1.001*least; !off {
					break
				}
			}
		}
		return off
	})
}

// A contained space is a smaller one, with its place in a larger.
type contained struct {
	*candidate
	apply func(h history, off bool) history
}

type smallerKey struct{ family, stepped string }

// exploreSmaller explores the space without its steps, and the families that it contains.
// A space that several larger ones contain is explored once.
func (o *objective) exploreSmaller(ctx context.Context) (all []contained) {
	add := func(sp *space, apply func(history, bool) history) {
		key := smallerKey{sp.family.name, strings.Join(sp.stepped, ",")}
		if o.smaller[key] == nil {
			whole := func(h history) (affine.Model, error) { return o.whole(o.history(o.point(apply(h, true)))) }
			o.smaller[key] = (&objective{search: o.search, space: sp, targets: o.targets, whole: whole}).explore(ctx)
		}
		all = append(all, contained{o.smaller[key], apply})
	}
	if len(o.times) > 0 {
		add(o.constant(), func(h history, _ bool) history { return h })
	}
	for i, e := range o.family.contains {
		// The two places of a repeated part are two starts, but one is enough to add steps to.
		repeated := slices.ContainsFunc(o.family.contains[:i], func(earlier embedding) bool { return earlier.family == e.family })
		if !repeated || len(o.times) == 0 {
			add(o.smallerSpace(e), e.apply)
		}
	}
	return all
}

// smallerSpace is that of a contained family, with as many of its parameters
// stepping as this space can follow. Names mean other things there, so it takes
// none of the settings that name a parameter.
func (o *objective) smallerSpace(e embedding) *space {
	f, _ := findFamily(e.family)
	settings := Settings{Joint: o.settings.Joint}
	if settings.Stepped = e.steppable(f, o.stepped); settings.Stepped != nil {
		settings.VolSteps = o.times
	}
	sp, _ := newSpace(f, o.targets.scales, &settings) // the steps have been checked
	return sp
}

// These are root-mean-square errors, over the average volatility.
const (
	// tie is by how much a smaller family must fit better to be preferred. None is if the
	// error is already perfect, where the prior alone would flip the choice.
	tie, perfect = 5e-6, 1e-4
	// embeddingError is the most by which parameters that are switched off still matter.
	embeddingError = 5e-4
)

// betterOf returns the best fit so far, which may be nil, or what a smaller space makes of it.
func (c *candidate) betterOf(ctx context.Context, best *solution, smaller contained) (*solution, error) {
	errorOf := func(p leastsq.Point) float64 { return c.targets.relativeError(c.misfit(p)) }
	if best != nil && (errorOf(best.Point) <= perfect || !best.withSlopes && !smaller.mayReach(errorOf(best.Point))) {
		return best, nil
	}
	s, err := smaller.solve(ctx)
	if err != nil || best != nil && errorOf(best.Point) <= errorOf(s.Point)+tie {
		return best, ctx.Err() // a family that cannot price this market may have a larger one that can
	}
	// The settings may shut part of the smaller space out, so its fit is priced again.
	p, _ := c.problem(c.exact).At(c.point(smaller.apply(s.history(s.X), true)))
	if p.Residuals == nil {
		return best, nil
	}
	if best == nil || p.Sum < best.Sum { // the search has missed a better valley
		if best, err = c.refine(ctx, p); err != nil {
			return nil, err
		}
	}
	if errorOf(p) <= errorOf(s.Point)+embeddingError && errorOf(p)+tie/2 < errorOf(best.Point) {
		return &solution{objective: c.objective, Point: p, converged: s.converged, withSlopes: s.withSlopes, smaller: s}, nil
	}
	return best, nil
}

// mayReach reports whether solving a candidate could bring its relative error down to
// a mark. Refining takes a few percent off the error at which a rough search has
// converged, and the surrogate's defect; this allows for a fifth.
func (c *candidate) mayReach(mark float64) bool {
	if len(c.ends) == 0 || !c.ends[0].Converged {
		return true
	}
	p, _ := c.problem(c.rough).At(c.ends[0].X)
	return p.Residuals == nil || 0.8*c.targets.relativeError(c.misfit(p))-smallDefect <= mark ||
		slices.ContainsFunc(c.contains, func(smaller contained) bool { return smaller.mayReach(mark) })
}
