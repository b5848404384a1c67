package calibrate

import (
	"context"
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Sensitivity says how a fit moves when its quotes do, without fitting again.
// It is safe for concurrent use.
//
// At the minimum x the objective's gradient g is zero, and it stays zero as the
// quotes q move, so H dx = −(∂g/∂q) dq, where H is the Hessian. Both include the
// prior and the other penalties. A parameter on a bound stays there.
type Sensitivity struct {
	fit    *solution
	result *Result
	// inside lists the coordinates that are not on a bound, and neighbours has the
	// fit moved down and up by the probe in each.
	inside     []int
	neighbours [][2]leastsq.Point
	inverse    *mat.Dense // of H
}

// A Bump is a rise in each quote's normal volatility, whatever kind it was quoted
// in. Each list follows the [Result]'s of the same name, or is nil for no change.
type Bump struct{ Caps, BondOptions, Swaptions []float64 }

// probe is the step of the objective's second differences. Their rounding error is
// 1e-10/probe² and their truncation error probe², so they are good to about 1e-4.
const probe = 1e-3

// NewSensitivity fits as [Fit] does, and then differentiates the fit.
func NewSensitivity(ctx context.Context, family string, market Market, settings *Settings) (*Sensitivity, error) {
	o, err := newObjective(family, market, settings)
	if err != nil {
		return nil, err
	}
	fit, err := o.solve(ctx)
	if err != nil {
		return nil, err
	}
	s := &Sensitivity{fit: fit}
	if s.result, err = fit.report(ctx); err != nil {
		return nil, err
	}
	// The corrected surrogate has the exact Jacobian, and its own curvature.
	c, err := fit.correct(ctx, fit.Point, true)
	if err != nil {
		return nil, err
	}
	problem := fit.problem(fit.corrected(c))
	for j, x := range fit.X {
		if x-problem.Lower[j] > probe && problem.Upper[j]-x > probe {
			s.inside = append(s.inside, j)
		}
	}
	if len(s.inside) == 0 {
		return s, nil
	}
	hessian, neighbours, err := problem.Hessian(ctx, fit.Point, s.inside, probe)
	if err != nil {
		return nil, fmt.Errorf("the fit cannot be differentiated: %w", err)
	}
	s.neighbours, s.inverse = neighbours, leastsq.PseudoInverse(hessian)
	return s, nil
}

// Result returns the fit.
func (s *Sensitivity) Result() *Result {
	if s == nil {
		return nil
	}
	return s.result
}

func (s *Sensitivity) check() error {
	if s == nil || s.fit == nil {
		return fmt.Errorf("%w: the sensitivity did not come from NewSensitivity", affine.ErrValue)
	}
	return nil
}

// Move returns the change that a bump makes in the fit, to first order. It has an
// entry for each of the result's parameters that is not fixed, in a coordinate in
// which 1 is a large change.
func (s *Sensitivity) Move(b Bump) ([]float64, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	rises, err := s.weightedRises(b)
	move, size := make([]float64, len(s.fit.X)), floats.Norm(rises, 2)
	if err != nil || size == 0 || len(s.inside) == 0 {
		return move, err
	}
	// The objective is quadratic in the errors, so a central difference along the
	// bump is exact, however long. It is taken as long as a typical volatility.
	length := s.fit.targets.meanVol / size
	change := func(at leastsq.Point) float64 {
		h, sums := s.fit.history(at.X), [2]float64{}
		for i, sign := range [...]float64{1, -1} {
			errs := slices.Clone(at.Residuals[:len(rises)])
			floats.AddScaled(errs, sign*length, rises)
			residuals := s.fit.penalise(errs, floats.Dot(errs, errs), h)
			sums[i] = floats.Dot(residuals, residuals)
		}
		return (sums[0] - sums[1]) / (2 * length)
	}
	// An error is the model less the market, so this is −(∂g/∂q) dq.
	pull := mat.NewVecDense(len(s.inside), nil)
	for k, pair := range s.neighbours {
		pull.SetVec(k, (change(pair[1])-change(pair[0]))/(2*probe))
	}
	for k, j := range s.inside {
		move[j] = mat.Dot(s.inverse.RowView(k), pull)
	}
	return move, nil
}

// weightedRises restates a bump in the terms of the weighted errors.
func (s *Sensitivity) weightedRises(b Bump) ([]float64, error) {
	var normal []float64
	for _, list := range []struct {
		name  string
		rises []float64
		count int
	}{{"Caps", b.Caps, len(s.result.Caps)}, {"BondOptions", b.BondOptions, len(s.result.BondOptions)}, {"Swaptions", b.Swaptions, len(s.result.Swaptions)}} {
		switch {
		case list.rises == nil:
			list.rises = make([]float64, list.count)
		case len(list.rises) != list.count:
			return nil, fmt.Errorf("%w: Bump.%s has %d entries for %d quotes", affine.ErrShape, list.name, len(list.rises), list.count)
		case !numeric.Finite(floats.Norm(list.rises, 1)):
			return nil, fmt.Errorf("%w: Bump.%s is not finite", affine.ErrValue, list.name)
		}
		normal = append(normal, list.rises...)
	}
	t := s.fit.targets
	rises := make([]float64, t.count())
	for i, q := range t.quotes {
		if rises[i] = t.weight(i) * normal[i]; normal[i] != 0 && q.measure != q.normal {
			rises[i] *= q.vega(q.normal) / q.vega(q.measure)
		}
	}
	return rises, nil
}

// Moved returns the fitted model, without a shift, after a move as [Sensitivity.Move]
// gives them. A price's derivative along one is its sensitivity to that bump.
func (s *Sensitivity) Moved(move []float64) (affine.Model, error) {
	switch err := s.check(); {
	case err != nil:
		return nil, err
	case len(move) != len(s.fit.X):
		return nil, fmt.Errorf("%w: the move has %d entries for %d fitted parameters", affine.ErrShape, len(move), len(s.fit.X))
	case !numeric.Finite(floats.Norm(move, 1)):
		return nil, fmt.Errorf("%w: the move is not finite", affine.ErrValue)
	}
	return s.fit.model(s.fit.history(floats.AddTo(make([]float64, len(move)), s.fit.X, move)))
}
