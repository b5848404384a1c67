package calibrate

import (
	"context"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Sensitivity says how a fit moves when its quotes do, without fitting again.
// It is safe for concurrent use.
//
// The prior and the other penalties move with the quotes, as they would in a new fit.
// A parameter on a bound stays there, and a fit that fell back to a smaller family
// stays in it.
type Sensitivity struct {
	market Market
	asked  *solution // in the family that was asked for
	fit    *solution // the same, or in the family that it fell back to
	result *Result
	// response is nil if every parameter is on a bound.
	response *response
}

// A Bump is a rise in each quote's normal volatility, whatever kind it was quoted
// in. Each list follows the [Result]'s of the same name, or is nil for no change.
type Bump struct{ Caps, BondOptions, Swaptions []float64 }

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
	s := &Sensitivity{market: market.withOwnQuotes(), asked: fit, fit: fit}
	if s.result, err = fit.report(ctx); err != nil {
		return nil, err
	}
	for s.fit.smaller != nil {
		s.fit = s.fit.smaller
	}
	if s.response, err = s.fit.differentiate(ctx); err != nil {
		return nil, fmt.Errorf("the fit cannot be differentiated: %w", err)
	}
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
// entry for each parameter that was fitted, in a coordinate in which 1 is a large change.
func (s *Sensitivity) Move(b Bump) ([]float64, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	normal, err := s.normalRises(b)
	move := make([]float64, len(s.fit.X))
	if err != nil || s.response == nil {
		return move, err
	}
	t := s.fit.targets
	weighted := make([]float64, t.count())
	for i, q := range t.quotes {
		weighted[i] = t.weight(i) * q.rise(normal[i], q.measure)
	}
	for k, change := range s.response.to(weighted, floats.Sum(normal)/float64(len(normal))/t.scales.vol) {
		move[s.response.inside[k]] = change
	}
	return move, nil
}

// quoteResolution is the normal volatility to which a quote is taken to be known.
const quoteResolution = 0.1e-4

// Leeway says how far the quotes leave a value open, given its derivatives in the
// coordinates of [Sensitivity.Move]. It is the most that the value changes, to first
// order, over the moves of size up to 1 that change the quotes' volatilities by under
// 0.1 bp in root mean square.
//
// Those are about the ellipsoid dxᵀM dx ≤ 1 with M = I + JᵀJ/(W·0.1 bp²), where J is the
// weighted errors' Jacobian and W the sum of the weights. So the answer is √(gᵀM⁻¹g).
func (s *Sensitivity) Leeway(derivatives []float64) (float64, error) {
	if err := s.checkVector("list of derivatives", derivatives); err != nil || s.response == nil {
		return 0, err
	}
	g := mat.NewVecDense(len(s.response.inside), nil)
	for k, j := range s.response.inside {
		g.SetVec(k, derivatives[j])
	}
	return math.Sqrt(max(mat.Inner(g, s.response.unseen, g), 0)), nil
}

// normalRises lists a bump by quote.
func (s *Sensitivity) normalRises(b Bump) (normal []float64, err error) {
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
	return normal, nil
}

// rise restates a small rise in normal volatility in another measure.
func (q *quote) rise(normal float64, in measure) float64 {
	if normal == 0 || in == q.normal {
		return normal
	}
	return normal * q.vega(q.normal) / q.vega(in)
}

// Moved returns the fitted model, without a shift, after a move as [Sensitivity.Move]
// gives them. A price's derivative along one is its sensitivity to that bump.
func (s *Sensitivity) Moved(move []float64) (affine.Model, error) {
	if err := s.checkVector("move", move); err != nil {
		return nil, err
	}
	return s.fit.whole(s.fit.history(floats.AddTo(make([]float64, len(move)), s.fit.X, move)))
}

func (s *Sensitivity) checkVector(name string, x []float64) error {
	switch err := s.check(); {
	case err != nil:
		return err
	case len(x) != len(s.fit.X):
		return fmt.Errorf("%w: the %s has %d entries for %d fitted parameters", affine.ErrShape, name, len(x), len(s.fit.X))
	case !numeric.Finite(floats.Norm(x, 1)):
		return fmt.Errorf("%w: the %s is not finite", affine.ErrValue, name)
	}
	return nil
}
