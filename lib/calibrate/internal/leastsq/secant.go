package leastsq

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Memory estimates A = Σ rᵢ∇²rᵢ, the part of the Hessian that JᵀJ leaves out. Without
// it the search converges only linearly where the residuals stay large, and slowest in
// the directions that they see least. The zero value knows nothing.
type Memory struct {
	estimate *mat.SymDense
	helps    bool // it predicted the last step's gain better than JᵀJ alone
}

// secondOrder returns A, or nil if the next step is better off without it.
func (m *Memory) secondOrder() *mat.SymDense {
	if !m.helps {
		return nil
	}
	return m.estimate
}

// learn is the secant update of Dennis, Gay and Welsch (Nocedal and Wright, 10.43).
// After a step s, with y the change in the gradient Jᵀr and y♯ = (J₊ − J)ᵀr₊,
//
//	A ← τA + (zyᵀ + yzᵀ)/yᵀs − (zᵀs) yyᵀ/(yᵀs)²,   z = y♯ − τAs,
//
// so that As = y♯. The factor τ = min(1, |sᵀy♯/sᵀAs|) lets A shrink with the residuals.
func (m *Memory) learn(from, to *linearised) {
	if from == nil {
		return
	}
	n := len(from.X)
	if m.estimate == nil {
		m.estimate = mat.NewSymDense(n, nil)
	}
	s := mat.NewVecDense(n, floats.SubTo(make([]float64, n), to.X, from.X))
	sAs := mat.Inner(s, m.estimate, s)
	linear := floats.AddTo(make([]float64, len(from.Residuals)), from.Residuals, from.change(to.X))
	missed := to.Sum - floats.Dot(linear, linear)
	m.helps = math.Abs(missed-sAs) < math.Abs(missed)

	var y, sharp, z mat.VecDense
	gradient := to.gradient(to.Residuals)
	y.SubVec(gradient, from.gradient(from.Residuals))
	sharp.SubVec(gradient, from.gradient(to.Residuals))
	if size := math.Abs(mat.Dot(s, &sharp)); size < math.Abs(sAs) {
		m.estimate.ScaleSym(size/math.Abs(sAs), m.estimate)
	}
	if ys := mat.Dot(&y, s); ys > 0 {
		z.MulVec(m.estimate, s)
		z.SubVec(&sharp, &z)
		m.estimate.RankTwo(m.estimate, 1/ys, &z, &y)
		m.estimate.SymRankOne(m.estimate, -mat.Dot(&z, s)/(ys*ys), &y)
	}
}
