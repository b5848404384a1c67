package expansion

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/perturbation"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"gonum.org/v1/gonum/floats"
)

// A Generator holds, at one point, the coefficients of the generator of
// (X, Y₂, …, Y_d) under the forward measure of the expiry:
//
//	Ã = C (∂ₓ² − ∂ₓ) + Σ F[i] ∂ᵢ + Σ G[i][j] ∂ᵢ∂ⱼ + Σ H[i] ∂ₓ∂ᵢ.
//
// Index 0 is the second factor. For two factors these are the paper's c, f, g and h.
type Generator struct {
	Eta  float64 // the first factor, as x and the others imply it
	C    float64
	F, H []float64
	G    [][]float64
}

// GeneratorAt returns the generator at time t, where the log forward price of
// the bond is x and the factors after the first are rest. Every coefficient is
// affine in x and rest, so a difference of any size gives its exact derivative.
func GeneratorAt(model affine.Model, dates affine.Dates, t, x float64, rest ...float64) (Generator, error) {
	m, err := compiled.Over(model, t, dates.Maturity)
	if err != nil {
		return Generator{}, err
	}
	if len(rest) != m.Factors()-1 {
		return Generator{}, fmt.Errorf("%w: %d factors follow the first, but the model has %d in all", affine.ErrShape, len(rest), m.Factors())
	}
	g, d, eta, err := changeOfVariable(m, dates, t, x, rest)
	if err != nil {
		return Generator{}, err
	}
	dynamics := moments.At(m.Timeline(), math.Nextafter(t, math.Inf(1))) // a step at t is in force
	dynamics.Tilt(g)
	rates := dynamics.In(append([]float64{eta}, rest...))
	out := Generator{Eta: eta}
	for i, row := range rates.Covariance {
		withX := numeric.Dot(row, d)
		if out.C += d[i] * withX / 2; i > 0 {
			floats.Scale(0.5, row)
			out.F, out.G, out.H = append(out.F, rates.Mean[i]), append(out.G, row[1:]), append(out.H, withX)
		}
	}
	return out, nil
}

// changeOfVariable solves x = A + D·y for the first factor. It also returns
// G(t; expiry) and D.
func changeOfVariable(model *compiled.Model, dates affine.Dates, t, x float64, rest []float64) (g, d []float64, eta float64, err error) {
	if err := compiled.CheckDates(t, dates.Expiry, dates.Maturity); err != nil {
		return nil, nil, 0, err
	}
	bonds, bondsErr := model.Loadings(t, []float64{dates.Expiry, dates.Maturity})
	shift, shiftErr := model.ShiftIntegral(dates.Expiry, dates.Maturity)
	if err := cmp.Or(bondsErr, shiftErr); err != nil {
		return nil, nil, 0, err
	}
	g, d = bonds[0], bonds[1]
	for i := range d {
		d[i] = g[i] - d[i]
	}
	if !(math.Abs(d[0]) > perturbation.MinLoading*math.Abs(g[0])) {
		return nil, nil, 0, perturbation.NoEta(t)
	}
	eta = (x + shift + riccatiode.Exponent(d[1:], rest)) / d[0]
	if !numeric.Finite(eta) {
		return nil, nil, 0, fmt.Errorf("%w: x is %v and the other factors are %v", affine.ErrValue, x, rest)
	}
	return g[:model.Factors()], d[:model.Factors()], eta, nil
}
