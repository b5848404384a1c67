package calibrate

import (
	"context"
	"math"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"gonum.org/v1/gonum/floats"
)

const (
	// resolution is the distance in the parameters to which a minimum is found.
	resolution = 0.01
	// maxRounds bounds each of the two methods below. They usually take three.
	maxRounds = 20
)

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
// repeat one round: correct the surrogate at the current point, minimise it, and price
// the result exactly. Both stop, without moving, where a round promises no gain. A fit
// that starts from there gets the same promise, and so stays put.
func (o *objective) refine(ctx context.Context, at leastsq.Point) (*solution, error) {
	s := &solution{objective: o, Point: at}
	err := s.correctDefects(ctx)
	if err == nil && s.withSlopes {
		err = s.followTrustRegion(ctx)
	}
	return s, err
}

// correctDefects is the iteration of defect correction (Stetter, Numerische Mathematik
// 29, 1978), with one exact pricing a round. At its fixed point the exact errors are
// orthogonal to the surrogate's slopes, which is as good as the exact minimum while the
// defect is small. Where it is not, or the iteration fails, it sets withSlopes.
func (s *solution) correctDefects(ctx context.Context) error {
	// leeway is the share by which a round may raise the objective, since the fixed
	// point lies a little to the side of the minimum.
	const leeway = 1e-3
	var memory leastsq.Memory
	for round := range s.rounds() {
		c, err := s.correct(ctx, s.Point, false)
		if err != nil {
			return err
		}
		if round > 0 && !s.isSmall(c) { // the first round has far to go, and any correction serves
			break
		}
		proposal, err := s.propose(ctx, c, math.Inf(1), &memory)
		if err != nil {
			return err
		}
		if s.isSettled(proposal) {
			s.converged, s.withSlopes = proposal.Converged, !s.isSmall(c)
			return nil
		}
		trial, _ := s.problem(s.exact).At(proposal.X)
		if trial.Sum < (1+leeway)*s.Sum {
			s.Point = trial
			continue
		}
		if s.Sum-proposal.Sum < leeway*s.Sum && trial.Residuals != nil { // too little to pay for slopes
			s.converged, s.withSlopes = proposal.Converged, !s.isSmall(c)
			return nil
		}
		break
	}
	s.withSlopes = true
	return nil
}

// followTrustRegion corrects the slopes too. The surrogate then has the exact gradient,
// so the search ends at the exact minimum however poor it is (Alexandrov, Dennis, Lewis
// and Torczon, Structural Optimization 15, 1998).
func (s *solution) followTrustRegion(ctx context.Context) error {
	var memory leastsq.Memory
	radius, blocked := math.Inf(1), false
	c, err := s.correct(ctx, s.Point, true)
	for round := 0; err == nil && round < s.rounds(); round++ {
		var proposal leastsq.Result
		if proposal, err = s.propose(ctx, c, radius, &memory); err != nil {
			break
		}
		if s.isSettled(proposal) {
			s.converged = proposal.Converged && !blocked
			return nil
		}
		trial, _ := s.problem(s.exact).At(proposal.X)
		gained, promised := s.Sum-trial.Sum, s.Sum-proposal.Sum
		if length := floats.Distance(s.X, proposal.X, math.Inf(1)); gained > promised/4 {
			radius = max(radius, 2*length)
		} else {
			radius = length / 4
		}
		if blocked = trial.Residuals == nil; gained > 0 {
			s.Point = trial
			c, err = s.correct(ctx, s.Point, true)
		}
	}
	s.converged = false
	return err
}

func (s *solution) rounds() int { return min(maxRounds, s.settings.MaxIterations) }

// propose minimises the corrected surrogate within a radius of the current point.
func (s *solution) propose(ctx context.Context, c *correction, radius float64, memory *leastsq.Memory) (leastsq.Result, error) {
	local := s.problem(s.corrected(c))
	local.Tolerance, local.Memory, local.Report = s.leastGain()/(4*s.Sum), memory, s.reporter("finish")
	for i, x := range s.X {
		local.Lower[i], local.Upper[i] = max(local.Lower[i], x-radius), min(local.Upper[i], x+radius)
	}
	return local.Minimise(ctx, s.Point)
}

func (s *solution) isSettled(proposal leastsq.Result) bool {
	return s.Sum-proposal.Sum <= s.leastGain()
}

// leastGain is the fall in the objective that is worth another round. The prior curves
// the objective by at least λ, so a point within λ·d² of the minimum is within d of it,
// even in a direction that no quote sees. Without a prior, the misfit sets the scale.
func (s *solution) leastGain() float64 {
	curvature := s.targets.priorWeight(s.misfit(s.Point))
	if s.settings.NoPrior {
		curvature = s.Sum / mostQuotes
	}
	return curvature*resolution*resolution + s.floor()
}
