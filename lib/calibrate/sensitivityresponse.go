package calibrate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A response is the derivative of a minimum x in the quotes q.
//
// With e the weighted errors, S = |e|², and σ the average volatility, the objective is
// S + P(x, S, σ), and the penalty P is linear in S with a slope c(x). Its gradient stays
// zero as the quotes move, so with J = ∂e/∂x
//
//	H dx = 2(1 + c) Jᵀdq + 2(e·dq) ∇c − (∂∇P/∂log σ) d log σ,
//	H = 2(1 + c) (JᵀJ + Σ eᵢ∇²eᵢ) + ∇²P + ∇S ∇cᵀ + ∇c ∇Sᵀ.
//
// Each term is differenced by itself. Where few quotes leave the prior to decide, its
// curvature is a hundred-thousandth of S's, and the error in S's own second differences
// would swamp it.
type response struct {
	inside                []int // the coordinates that are not on a bound
	errs                  []float64
	jacobian              *mat.Dense
	gain                  float64 // 1 + c
	gainSlope, levelSlope mat.Vector
	inverse               *mat.Dense // of H
	unseen                *mat.Dense // M⁻¹ of [Sensitivity.Leeway]
}

// probe is the step of the differences. In a second difference the rounding error is
// 1e-10/probe² and the truncation error probe², so it is good to about 1e-4.
const probe = 1e-3

// to returns the move for a rise in each weighted quote, and in the log of their average.
func (r *response) to(rises []float64, level float64) []float64 {
	var pull, move mat.VecDense
	pull.MulVec(r.jacobian.T(), mat.NewVecDense(len(rises), rises))
	pull.ScaleVec(2*r.gain, &pull)
	pull.AddScaledVec(&pull, 2*floats.Dot(r.errs, rises), r.gainSlope)
	pull.AddScaledVec(&pull, -level, r.levelSlope)
	move.MulVec(r.inverse, &pull)
	return move.RawVector().Data
}

func (s *solution) differentiate(ctx context.Context) (*response, error) {
	t, stencil := s.targets, leastsq.Stencil{X: s.X, Step: probe}
	lower, upper := s.box()
	for j, x := range s.X {
		if x-lower[j] > probe && upper[j]-x > probe {
			stencil.Coordinates = append(stencil.Coordinates, j)
		}
	}
	if len(stencil.Coordinates) == 0 {
		return nil, nil
	}
	// The corrected surrogate has the exact Jacobian, and its own curvature.
	c, err := s.correct(ctx, s.Point, true)
	if err != nil {
		return nil, err
	}
	errs := func(x []float64) ([]float64, error) {
		model, err := s.model(s.history(x))
		if err != nil {
			return nil, err
		}
		return s.corrected(c)(x, model)
	}
	penalties := s.penaltiesNear()
	atFit, fitErr := penalties(s.X)
	jacobian, jacobianErr := stencil.Jacobian(ctx, errs)
	slopes, slopesErr := stencil.Jacobian(ctx, penalties)
	hessian, hessianErr := stencil.Hessian(ctx, func(x []float64) (float64, error) {
		p, err := penalties(x)
		return p[0], err
	})
	if err := cmp.Or(fitErr, jacobianErr, slopesErr, hessianErr); err != nil {
		return nil, err
	}
	r := &response{inside: stencil.Coordinates, errs: slices.Clone(s.Residuals[:t.count()]), jacobian: jacobian,
		gain: 1 + atFit[1], gainSlope: slopes.RowView(1), levelSlope: slopes.RowView(2)}
	r.unseen = leastsq.Unseen(jacobian, math.Sqrt(t.totalWeight)*quoteResolution*t.meanVol/t.scales.vol)
	hessian.SymRankK(hessian, 2*r.gain, jacobian.T())

	// A close fit's errors are mostly what the search left. One Gauss-Newton step takes
	// that out, and leaves the part that balances the prior.
	e := mat.NewVecDense(len(r.errs), r.errs)
	var gradient, step, left, misfitSlope mat.VecDense
	gradient.MulVec(jacobian.T(), e)
	gradient.AddScaledVec(slopes.RowView(0), 2*r.gain, &gradient)
	step.MulVec(leastsq.PseudoInverse(hessian), &gradient)
	left.MulVec(jacobian, &step)
	e.SubVec(e, &left)

	bending, err := stencil.Hessian(ctx, func(x []float64) (float64, error) {
		near, err := errs(x)
		if err != nil {
			return 0, err
		}
		return 2 * r.gain * floats.Dot(r.errs, near), nil
	})
	if err != nil {
		return nil, err
	}
	hessian.AddSym(hessian, bending)
	misfitSlope.MulVec(jacobian.T(), e)
	hessian.RankTwo(hessian, 2, &misfitSlope, r.gainSlope)
	r.inverse = leastsq.PseudoInverse(hessian)
	return r, nil
}

// penaltiesNear returns P at the solution's S as a function of x, with ∂P/∂S and ∂P/∂log σ.
func (s *solution) penaltiesNear() func(x []float64) ([]float64, error) {
	const rise = 1e-4 // of the average volatility
	raised, misfit := s.withVolsTimes(1+rise), s.misfit(s.Point)
	more := s.targets.priorWeight(misfit) // of S, in which P is linear
	return func(x []float64) ([]float64, error) {
		h := s.history(x)
		penalty := func(o *objective, misfit float64) float64 {
			residuals := o.penalise(nil, misfit, h)
			return floats.Dot(residuals, residuals)
		}
		p := penalty(s.objective, misfit)
		values := []float64{p, (penalty(s.objective, misfit+more) - p) / more, (penalty(raised, misfit) - p) / rise}
		model, err := s.model(h)
		if err == nil {
			values[0] += math.Pow(s.barrier(model), 2)
		}
		return values, err
	}
}

// withVolsTimes returns the objective with the penalties of a market whose volatilities
// are all higher by a factor. That moves the usual values, which the prior draws toward.
func (o *objective) withVolsTimes(factor float64) *objective {
	raised, t, sp := *o, *o.targets, *o.space
	t.meanVol, t.scales.vol = factor*t.meanVol, factor*t.scales.vol
	before, after := o.family.parameters(o.targets.scales), o.family.parameters(t.scales)
	sp.stages = slices.Clone(sp.stages)
	for stage := range sp.stages {
		sp.stages[stage] = slices.Clone(sp.stages[stage])
	}
	follow := func(value *float64, from, to float64) {
		if from != 0 {
			*value *= to / from
		}
	}
	for _, p := range sp.free {
		if i := slices.Index(names(before), p.key); i >= 0 {
			follow(&p.usual, before[i].usual, after[i].usual)
			follow(&p.smallest, before[i].smallest, after[i].smallest)
			follow(&p.largest, before[i].largest, after[i].largest)
			p.usual = p.clamp(p.usual)
		}
	}
	raised.targets, raised.space = &t, &sp
	return &raised
}
