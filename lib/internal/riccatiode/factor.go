package riccatiode

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A Factor is one Vasicek or CIR factor, with constant coefficients:
//
//	G′ = ψ − κG − ½λG²,    F′ = bG − ½ℓG²,    with λℓ = 0.
//
// With γ = √(κ² + 2λψ), the linearised equation has the rates Minus and −Plus.
// Everything is written in those two, which are never negative, so that no
// limit of κ or λ needs a formula of its own.
type Factor struct {
	Psi, Kappa, Lambda float64
	B, Ell             float64
	Gamma, Plus, Minus float64 // γ, (γ + κ)/2 and (γ − κ)/2
}

// Load reads factor i of a piece that has a closed form.
func (f *Factor) Load(line *timeline.Timeline, piece *timeline.Piece, i int) {
	d := line.Factors()
	*f = Factor{Psi: line.Model.Psi[i], Kappa: -piece.DriftAt(i, i), B: piece.DriftAt(d, i),
		Lambda: piece.CovarianceAt(i, i, i), Ell: piece.CovarianceAt(d, i, i)}
	f.Gamma = math.Sqrt(f.Kappa*f.Kappa + 2*f.Lambda*f.Psi)
	if f.Gamma == 0 {
		return
	}
	// The smaller rate comes from their product, λψ/2.
	f.Plus = (f.Gamma + math.Abs(f.Kappa)) / 2
	f.Minus = f.Lambda * f.Psi / (2 * f.Plus)
	if f.Kappa < 0 {
		f.Plus, f.Minus = f.Minus, f.Plus
	}
}

// Decay returns e^(−γτ) and its integral (1 − e^(−γτ))/γ.
func (f *Factor) Decay(tau float64) (decay, integral float64) {
	d := decayAfter(f.Gamma, tau)
	return d.value, d.integral
}

// advance returns a CIR factor's G after tau years from G = start, and the growth of
// F. With E and I the two results of [Factor.Decay],
//
//	G = (start (E + Minus·I) + ψI) / (E + Plus·I + start·λI/2)
//
// (Cox, Ingersoll and Ross, Econometrica 53, 1985). It fails if G has blown up.
func advance[T numeric.Number](f *Factor, start T, tau float64, loadingsOnly bool) (g, growth T, ok bool) {
	of := numeric.FromReal[T]
	decay, integral := f.Decay(tau)
	// The denominator is linear in start with real coefficients, so it never
	// crosses the real axis and the principal logarithm is the continuous one.
	denominator := of(decay+f.Plus*integral) + start*of(f.Lambda*integral/2)
	if z := numeric.ToComplex(denominator); imag(z) == 0 && !(real(z) > 0) {
		return g, growth, false
	}
	g = (start*of(decay+f.Minus*integral) + of(f.Psi*integral)) / denominator

	if f.B != 0 && !loadingsOnly {
		growth = of(f.B) * area(f, start, denominator, tau, integral)
	}
	return g, growth, true
}

// maxGrowth is a Minus·τ whose exponential, and its square, are far from overflow.
const maxGrowth = 300

// area is ∫G = (2/λ) log(e^(Minus τ) denominator). That argument is 1 + λ/2 times
// what ∫G would be without its square, which is used so that a small λ cancels nothing.
func area[T numeric.Number](f *Factor, start, denominator T, tau, integral float64) T {
	of := numeric.FromReal[T]
	if f.Minus*tau > maxGrowth {
		return of(2/f.Lambda) * (of(f.Minus*tau) + numeric.FromComplex[T](numeric.Log1p(numeric.ToComplex(denominator)-1, numeric.ToComplex(denominator))))
	}
	twice := 0.5 // the second divided difference of exp at 0, Minus τ and −Plus τ
	if f.Gamma > 0 {
		twice = (f.Minus*numeric.Phi(2, f.Minus*tau) + f.Plus*numeric.Phi(2, -f.Plus*tau)) / f.Gamma
	}
	growth := numeric.Exp(f.Minus * tau)
	linear := start*of(integral*growth) + of(f.Psi*tau*tau*twice)
	x := numeric.ToComplex(linear) * complex(f.Lambda/2, 0)
	if numeric.Size(x) < numeric.Epsilon {
		return linear
	}
	return of(2/f.Lambda) * numeric.FromComplex[T](numeric.Log1p(x, numeric.ToComplex(denominator*of(growth))))
}
