package calibrate

import (
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"gonum.org/v1/gonum/floats"
)

const (
	// resolution is the distance in the parameters to which a minimum is found.
	resolution = 0.01
	// maxRounds bounds each of the two methods below. They usually take three.
	maxRounds = 20
	// leeway is the share of the objective within which a small defect's slopes may mislead.
	leeway = 1e-3
)

// A fit's size is its parameters times its instruments. Above these sizes, as on a whole
// cube, the defect's slopes would take seconds, and then each round would too. Such a
// fit does without slopes, and then settles within their leeway.
const largestWithSlopes, largestResolved = 2000, 3000

func (o *objective) size() int {
	lower, _ := o.box()
	return len(lower) * len(o.targets.groups)
}

// A solution is a point with its exact residuals.
type solution struct {
	*objective
	leastsq.Point
	converged bool
	// withSlopes means that the surrogate's slopes had to be corrected, and not only its level.
	withSlopes bool
	// smaller is the fit of a contained space that this one fell back to, or nil.
	smaller *solution
}

// refine minimises the exact objective, with few exact prices. Both of its methods
// repeat one round: correct the surrogate at a point, minimise it, and price the result
// exactly. Both stop, without moving, where a round brings nothing. A fit that starts
// from there makes the same round, and so stays put.
func (o *objective) refine(ctx context.Context, start leastsq.Point) (*solution, error) {
	last, settled, err := o.correctDefects(ctx, start)
	if err != nil {
		return nil, err
	}
	withSlopes := (!settled || !o.isSmall(last.correction, last.at)) && o.size() <= largestWithSlopes
	if withSlopes {
		if last, settled, err = o.followTrustRegion(ctx, last.at); err != nil {
			return nil, err
		}
	}
	return &solution{objective: o, Point: last.at, converged: settled && last.proposal.Converged, withSlopes: withSlopes}, nil
}

// A round is the minimum of the surrogate, corrected at a point.
type round struct {
	at         leastsq.Point // with exact residuals
	correction *correction
	proposal   leastsq.Result
}

// promise is the gain that the surrogate expects.
func (r *round) promise() float64 { return r.at.Sum - r.proposal.Sum }

// newRound corrects the surrogate at a point, and minimises it within a radius.
func (o *objective) newRound(ctx context.Context, at leastsq.Point, withSlopes bool, radius float64, memory *leastsq.Memory) (r *round, err error) {
	r = &round{at: at}
	if r.correction, err = o.correct(ctx, at, withSlopes); err != nil {
		return nil, err
	}
	return r, o.propose(ctx, r, radius, memory)
}

func (o *objective) propose(ctx context.Context, r *round, radius float64, memory *leastsq.Memory) (err error) {
	local := o.problem(o.corrected(r.correction))
	local.Tolerance, local.Memory, local.Report = o.leastGain(r.at)/(4*r.at.Sum), memory, o.reporter("finish")
	for i, x := range r.at.X {
		local.Lower[i], local.Upper[i] = max(local.Lower[i], x-radius), min(local.Upper[i], x+radius)
	}
	r.proposal, err = local.Minimise(ctx, r.at)
	return err
}

// leastGain is the fall in the objective that is worth another round. The prior curves
// the objective by at least λ, so a point within λ·d² of the minimum is within d of it,
// even in a direction that no quote sees. Without a prior, the misfit sets the scale.
func (o *objective) leastGain(at leastsq.Point) float64 {
	if o.size() > largestResolved {
		return leeway*at.Sum + o.floor()
	}
	curvature := o.targets.priorWeight(o.misfit(at))
	if o.settings.NoPrior {
		curvature = at.Sum / mostErrors
	}
	return curvature*resolution*resolution + o.floor()
}

// correctDefects is the iteration of defect correction (Stetter, Numerische Mathematik
// 29, 1978), with one exact pricing a round. At its fixed point the exact errors are
// orthogonal to the surrogate's slopes, which is as good as the exact minimum while the
// defect is small. Unless it has settled, the next method must go on from its last round.
func (o *objective) correctDefects(ctx context.Context, start leastsq.Point) (last *round, settled bool, err error) {
	var memory leastsq.Memory
	if last, err = o.newRound(ctx, start, false, math.Inf(1), &memory); err != nil {
		return nil, false, err
	}
	for range min(maxRounds, o.settings.MaxIterations) {
		if last.promise() <= o.leastGain(last.at) {
			return last, true, nil
		}
		trial := o.backtrack(last)
		if trial.Residuals == nil {
			break
		}
		if trial.Sum >= (1+leeway)*last.at.Sum {
			return last, o.mayRest(last), nil
		}
		next, err := o.newRound(ctx, trial, false, math.Inf(1), &memory)
		if err != nil {
			return nil, false, err
		}
		// The fixed point lies a little to the side of the minimum, so a round may
		// go uphill, but only if the iteration then contracts.
		if trial.Sum >= last.at.Sum && next.promise() > last.promise()/2 {
			return last, o.mayRest(last), nil
		}
		if last = next; !o.isSmall(last.correction, last.at) && o.size() <= largestWithSlopes {
			break
		}
	}
	return last, false, nil
}

// mayRest reports whether a round whose promise exact prices did not bear out ends the
// fit: when the defect's slopes are dear, and too little of the error is the defect's.
func (o *objective) mayRest(r *round) bool {
	const fewParameters = 15
	defect := floats.Dot(r.correction.defect, r.correction.defect)
	return o.size() > largestWithSlopes || len(r.at.X) > fewParameters && defect <= smallShare*smallShare*o.misfit(r.at)
}

// backtrack prices a round's proposal exactly. If that breaks a large promise, it tries
// a third of the way there.
func (o *objective) backtrack(r *round) leastsq.Point {
	exact := o.problem(o.exact)
	trial, _ := exact.At(r.proposal.X)
	if trial.Sum < r.at.Sum || r.promise() < leeway*r.at.Sum {
		return trial
	}
	x := slices.Clone(r.at.X)
	for i := range x {
		x[i] += (r.proposal.X[i] - x[i]) / 3
	}
	trial, _ = exact.At(x)
	return trial
}

// followTrustRegion corrects the slopes too. The surrogate then has the exact gradient,
// so the search ends at the exact minimum however poor it is (Alexandrov, Dennis, Lewis
// and Torczon, Structural Optimization 15, 1998).
func (o *objective) followTrustRegion(ctx context.Context, start leastsq.Point) (last *round, settled bool, err error) {
	var memory leastsq.Memory
	radius, blocked := math.Inf(1), false
	last, err = o.newRound(ctx, start, true, radius, &memory)
	for count := 0; err == nil && count < min(maxRounds, o.settings.MaxIterations); count++ {
		if last.promise() <= o.leastGain(last.at) {
			return last, !blocked, nil
		}
		trial, _ := o.problem(o.exact).At(last.proposal.X)
		gain, length := last.at.Sum-trial.Sum, floats.Distance(last.at.X, last.proposal.X, math.Inf(1))
		if gain > last.promise()/4 {
			radius = max(radius, 2*length)
		} else {
			radius = length / 4
		}
		if blocked = trial.Residuals == nil; gain > 0 {
			last, err = o.newRound(ctx, trial, true, radius, &memory)
		} else {
			err = o.propose(ctx, last, radius, &memory)
		}
	}
	return last, false, err
}
