// Package riccati gives the functions F and G of an affine model's transform
//
//	Γ(t, y; T, ν) = E[exp(−∫ₜᵀ r ds + ν·Y_T) | Y_t = y] = exp(−F − G·y).
//
// They solve, backwards from F = 0 and G = −ν at T,
//
//	∂ₜF  = ½ Gᵀℓ G  − b·G  − q
//	∂ₜGᵢ = ½ Gᵀλᵢ G − βᵢ·G − ψᵢ.
//
// For complex ν the result is continuous in t, with no jump of the logarithm.
// It is the expectation above wherever that is finite for the real part of ν.
//
// Times are on the model's own clock, and do not count from its valuation time.
// [Prepare] readies a model for pricing many things.
package riccati

import (
	"fmt"
	"math/cmplx"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

var (
	// ErrBlowUp marks a solution that becomes infinite, or too large for a
	// float64. A [*BlowUpError] in the chain, if any, says when.
	ErrBlowUp = riccatiode.ErrBlowUp
	// ErrNoConvergence marks a solver or pricer that did not meet its tolerance.
	ErrNoConvergence = numeric.ErrNoConvergence
)

// A BlowUpError holds the Maturity from which a solution is not finite.
type BlowUpError = riccatiode.BlowUpError

// A Solution is F and G at one time.
type Solution struct {
	F complex128
	G []complex128
}

// Gamma returns exp(−F − G·state).
func (s Solution) Gamma(state []float64) (complex128, error) {
	if len(s.G) == 0 {
		return 0, fmt.Errorf("%w: the solution has no factors, and did not come from Solve", affine.ErrShape)
	}
	if len(state) != len(s.G) {
		return 0, fmt.Errorf("%w: state has length %d, but the model has %d factors", affine.ErrShape, len(state), len(s.G))
	}
	gamma := cmplx.Exp(riccatiode.Exponent(append(s.G[:len(s.G):len(s.G)], s.F), state))
	if !numeric.Finite(numeric.Size(gamma)) {
		return 0, fmt.Errorf("%w: the transform is %v at state %v", affine.ErrValue, gamma, state)
	}
	return gamma, nil
}

// Solve returns F(t; maturity, ν) and G(t; maturity, ν). A nil ν is zero, which
// gives the bond. Independent Vasicek and CIR factors use closed forms, and so do
// correlated Gaussian factors such as G2's. Fong-Vasicek uses a short recurrence,
// and every other model [SolveNumerically]. Each part of a sum takes its own method.
func Solve(model affine.Model, t, maturity float64, nu []complex128) (Solution, error) {
	return solve(model, t, maturity, nu, false)
}

// SolveNumerically is [Solve] without those shortcuts. It takes Taylor steps
// of degree 24, and Radau steps where the equations are stiff, each accurate to
// rounding error.
func SolveNumerically(model affine.Model, t, maturity float64, nu []complex128) (Solution, error) {
	return solve(model, t, maturity, nu, true)
}

func solve(model affine.Model, t, maturity float64, nu []complex128, numerical bool) (Solution, error) {
	m, err := compiled.Over(model, t, maturity)
	if err != nil {
		return Solution{}, err
	}
	d := m.Factors()
	if nu != nil && len(nu) != d {
		return Solution{}, fmt.Errorf("%w: nu has length %d, but the model has %d factors", affine.ErrShape, len(nu), d)
	}
	terminal := make([]complex128, len(nu))
	for i, v := range nu {
		if !numeric.Finite(numeric.Size(v)) {
			return Solution{}, fmt.Errorf("%w: nu[%d] is %v", affine.ErrValue, i, v)
		}
		terminal[i] = -v
	}

	var solver riccatiode.Solver[complex128]
	solver.Reset(m.Timeline())
	solver.Numerical = numerical
	y := make([]complex128, d+1)
	if err := solver.Solve(y, terminal, t, maturity); err != nil {
		return Solution{}, err
	}
	shift, err := m.ShiftIntegral(t, maturity)
	if err != nil {
		return Solution{}, err
	}
	return Solution{F: y[d] + complex(shift, 0), G: y[:d:d]}, nil
}
