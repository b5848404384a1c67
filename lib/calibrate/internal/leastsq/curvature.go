package leastsq

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Stencil takes central differences at a point, in some of its coordinates.
type Stencil struct {
	X           []float64
	Coordinates []int
	Step        float64
}

// moved returns the point after a step of one sign in some coordinates together.
func (s Stencil) moved(sign float64, together ...int) []float64 {
	x := slices.Clone(s.X)
	for _, k := range together {
		x[s.Coordinates[k]] += sign * s.Step
	}
	return x
}

// Jacobian returns the derivatives of f, with a column for each coordinate.
func (s Stencil) Jacobian(ctx context.Context, f func(x []float64) ([]float64, error)) (*mat.Dense, error) {
	columns, err := parallel.Map(len(s.Coordinates), func(k int) ([]float64, error) {
		up, upErr := f(s.moved(1, k))
		down, downErr := f(s.moved(-1, k))
		if err := cmp.Or(ctx.Err(), upErr, downErr); err != nil {
			return nil, err
		}
		return floats.ScaleTo(up, 1/(2*s.Step), floats.SubTo(up, up, down)), nil
	})
	if err != nil {
		return nil, err
	}
	return mat.DenseCopyOf(mat.NewDense(len(columns), len(columns[0]), slices.Concat(columns...)).T()), nil
}

// Hessian returns the second derivatives of f. With a and b two steps of length h,
//
//	2h²·H_ab = f(x+a+b) + f(x−a−b) − f(x+a) − f(x−a) − f(x+b) − f(x−b) + 2f(x) + O(h⁴)
//
// (Abramowitz and Stegun, Handbook of Mathematical Functions, 25.3.27).
func (s Stencil) Hessian(ctx context.Context, f func(x []float64) (float64, error)) (*mat.SymDense, error) {
	centre, err := f(s.X)
	if err != nil {
		return nil, err
	}
	difference := func(together ...int) (float64, error) {
		up, upErr := f(s.moved(1, together...))
		down, downErr := f(s.moved(-1, together...))
		return (up + down - 2*centre) / (s.Step * s.Step), cmp.Or(ctx.Err(), upErr, downErr)
	}
	n := len(s.Coordinates)
	diagonal, err := parallel.Map(n, func(i int) (float64, error) { return difference(i) })
	if err != nil {
		return nil, err
	}
	hessian := mat.NewSymDense(n, nil)
	_, err = parallel.Map(n, func(i int) (struct{}, error) {
		hessian.SetSym(i, i, diagonal[i])
		for j := i + 1; j < n; j++ {
			both, err := difference(i, j)
			if err != nil {
				return struct{}{}, err
			}
			hessian.SetSym(i, j, (both-diagonal[i]-diagonal[j])/2)
		}
		return struct{}{}, nil
	})
	return hessian, err
}

// PseudoInverse inverts a Hessian in the directions in which it clearly curves
// upward. The others get 0: the minimum says nothing of how it moves along them.
func PseudoInverse(hessian *mat.SymDense) *mat.Dense {
	return invert(hessian, func(value, largest float64) float64 {
		if value > 1e-9*largest {
			return 1 / value
		}
		return 0
	})
}

// StandardErrors returns the uncertainty of each coordinate if every residual
// has the given noise: the roots of the diagonal of noise²·(JᵀJ)⁻¹. It is huge
// for a coordinate that others can stand in for.
func StandardErrors(jacobian *mat.Dense, noise float64) []float64 {
	var normal mat.SymDense
	normal.SymOuterK(1, jacobian.T())
	// Eigenvalues under 1e-16 of the largest are rounding.
	inverse := invert(&normal, func(value, largest float64) float64 { return 1 / max(value, 1e-16*largest, 1e-200) })
	errs := make([]float64, normal.SymmetricDim())
	for i := range errs {
		errs[i] = noise * math.Sqrt(inverse.At(i, i))
	}
	return errs
}

// Unseen returns (I + JᵀJ/noise²)⁻¹. It is near 1 in the directions in which a unit
// move changes the residuals by less than the noise, and near 0 in the others.
func Unseen(jacobian *mat.Dense, noise float64) *mat.Dense {
	var normal mat.SymDense
	normal.SymOuterK(1/(noise*noise), jacobian.T())
	return invert(&normal, func(value, _ float64) float64 { return 1 / (1 + max(value, 0)) })
}

// invert replaces each eigenvalue by its reciprocal, as the caller defines that.
// A matrix that is not finite is taken to be zero.
func invert(m *mat.SymDense, reciprocal func(value, largest float64) float64) *mat.Dense {
	n := m.SymmetricDim()
	var eigen mat.EigenSym
	if !eigen.Factorize(m, true) {
		eigen.Factorize(mat.NewSymDense(n, nil), true)
	}
	var vectors, inverse mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	largest := values[n-1]
	for k, value := range values {
		values[k] = reciprocal(value, largest)
	}
	inverse.Product(&vectors, mat.NewDiagDense(n, values), vectors.T())
	return &inverse
}
