package leastsq

import (
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// linearised is the problem near a point.
type linearised struct {
	Point
	jacobian *mat.Dense
	normal   mat.SymDense // JᵀJ
	// secondOrder is added to JᵀJ, or nil.
	secondOrder *mat.SymDense
}

func newLinearised(at Point, jacobian *mat.Dense) *linearised {
	l := &linearised{Point: at, jacobian: jacobian}
	l.normal.SymOuterK(1, jacobian.T())
	return l
}

// change is J times the step to x.
func (l *linearised) change(x []float64) []float64 {
	var change mat.VecDense
	change.MulVec(l.jacobian, mat.NewVecDense(len(x), floats.SubTo(make([]float64, len(x)), x, l.X)))
	return change.RawVector().Data
}

// gradient is Jᵀ times some residuals.
func (l *linearised) gradient(residuals []float64) *mat.VecDense {
	var gradient mat.VecDense
	gradient.MulVec(l.jacobian.T(), mat.NewVecDense(len(residuals), residuals))
	return &gradient
}

// descend raises the damping until a step lowers the sum. It tries two at a
// time, whatever the number of cores, so that the result does not depend on it.
// Blocked means that even the shortest steps could not be evaluated.
func (p *Problem) descend(ctx context.Context, from *linearised, damping *float64) (best Point, blocked bool, err error) {
	const ratio = 8
	for ; *damping < greatestDamping; *damping *= ratio * ratio {
		dampings := [...]float64{*damping / ratio, *damping}
		trials, err := parallel.Map(len(dampings), func(i int) (Point, error) {
			return p.try(from, dampings[i]), ctx.Err()
		})
		if err != nil {
			return from.Point, false, err
		}
		i := 0
		if trials[1].Sum < trials[0].Sum {
			i = 1
		}
		if trials[i].Sum < from.Sum {
			*damping = max(dampings[i], leastDamping)
			return trials[i], false, nil
		}
		blocked = trials[1].Residuals == nil
	}
	return from.Point, blocked, nil
}

// try takes one step, and bends it along a curved valley if it falls short of
// its promise. What the linear model missed at the end of a step s is the second-
// order term e = r(x + s) − r − Js, so the step is solved for again with r + e in
// place of r. This is the geodesic acceleration of Transtrum and Sethna
// (arXiv:1201.5885), with the step itself as its difference.
func (p *Problem) try(from *linearised, damping float64) Point {
	const bends = 3
	best, _ := p.At(p.step(from, from.Residuals, damping))
	promised := floats.AddTo(make([]float64, len(from.Residuals)), from.Residuals, from.change(best.X))
	enough := from.Sum - 0.75*(from.Sum-floats.Dot(promised, promised))
	for i := 0; i < bends && best.Residuals != nil && best.Sum > enough; i++ {
		residuals := from.change(best.X)
		bent, _ := p.At(p.step(from, floats.SubTo(residuals, best.Residuals, residuals), damping))
		if !(bent.Sum < best.Sum) {
			break
		}
		best = bent
	}
	return best
}

// step solves the damped normal equations. A coordinate that would leave the box
// is held at its side, and the others are solved for again.
func (p *Problem) step(from *linearised, residuals []float64, damping float64) []float64 {
	n := len(from.X)
	gradient := from.gradient(residuals)
	damping *= max(mat.Trace(&from.normal)/float64(n), 1e-300)
	hessian := &from.normal
	if from.secondOrder != nil {
		hessian = new(mat.SymDense)
		hessian.AddSym(&from.normal, from.secondOrder)
	}
	x, held := slices.Clone(from.X), make([]bool, n)
	for crossed := true; crossed; {
		system, right := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
		for i := range n {
			if held[i] { // the row says that its move is known, on the scale of the others
				system.Set(i, i, damping)
				right.SetVec(i, damping*(x[i]-from.X[i]))
				continue
			}
			for j := range n {
				system.Set(i, j, hessian.At(i, j))
			}
			system.Set(i, i, hessian.At(i, i)+damping)
			right.SetVec(i, -gradient.AtVec(i))
		}
		move := mat.NewVecDense(n, nil)
		_ = move.SolveVec(system, right) // an ill-conditioned step is only a poor trial
		shrink := min(1, maxStep/mat.Norm(move, math.Inf(1)))
		crossed = false
		for i := range n {
			if free := from.X[i] + shrink*move.AtVec(i); !held[i] {
				x[i] = min(max(free, p.Lower[i]), p.Upper[i])
				held[i] = x[i] != free
				crossed = crossed || held[i]
			}
		}
	}
	return x
}
