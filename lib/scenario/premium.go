package scenario

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
	"gonum.org/v1/gonum/floats"
)

// premiumTenor is the maturity of the bond that earns the term premium.
const premiumTenor = 10

// leastOwnShare is the share of the bond's variance that the noise of the Gaussian
// factors must carry, for it alone to earn the premium. Its price of risk is then at
// most ten times the least possible.
const leastOwnShare = 0.01

// withTermPremium adds to the drift the constant Δb for which the bond's expected
// excess return, −G·Δb, is the premium.
func withTermPremium(pricing compiled.Prepared, premium float64) (moved compiled.Prepared, err error) {
	model, err := compiled.NewFor(pricing, premiumTenor)
	if err != nil {
		return moved, err
	}
	change, err := premiumDrift(model, premium)
	if err != nil {
		return moved, err
	}
	general, err := pricing.General()
	if err != nil {
		return moved, err
	}
	if moved, err = compiled.Prepare(withDrift(general, change)); err != nil {
		return moved, message.Errorf("%v %v is too large for this model's square-root factors: %w", optionTermPremium, premium, err)
	}
	return moved, nil
}

// premiumDrift is that Δb. With a covariance C, the one of the least price of risk is a
// multiple of CG. If it can, C leaves out all that moves with a square-root factor, so
// that those keep their drift, and the volatility is the same in both worlds.
func premiumDrift(model *compiled.Model, premium float64) ([]float64, error) {
	line, maturity := model.Timeline(), model.Now()+premiumTenor
	bonds, err := model.StateLoadings(model.Now(), []float64{maturity})
	if err != nil {
		return nil, message.Errorf("%v needs the ten-year bond: %w", optionTermPremium, err)
	}
	typical, err := moments.OfState(line, maturity) // today a variance may be zero
	if err != nil {
		return nil, err
	}
	loadings, covariance := bonds[0], moments.At(line, model.Now()).In(typical.Mean).Covariance
	change := product(covariance, loadings)
	for i := range line.Positive().All() {
		if covariance[i][i] > 0 {
			numeric.Eliminate(covariance, i)
		}
	}
	if own := product(covariance, loadings); numeric.Dot(own, loadings) > leastOwnShare*numeric.Dot(change, loadings) {
		change = own
	}
	variance := numeric.Dot(change, loadings)
	if !(variance > 0) {
		return nil, message.Errorf("%w: the ten-year bond has no risk in this model, so it cannot earn %v", affine.ErrValue, optionTermPremium)
	}
	floats.Scale(-premium/variance, change)
	return change, nil
}

func product(matrix [][]float64, x []float64) []float64 {
	result := make([]float64, len(matrix))
	for a, row := range matrix {
		result[a] = numeric.Dot(row, x)
	}
	return result
}

// withDrift returns the model with a change added to b at all times.
func withDrift(general *affine.General, change []float64) *affine.General {
	add := func(c affine.Coefficients) affine.Coefficients {
		if len(c.B) == len(change) { // else validation will name the fault
			c.B = floats.AddTo(make([]float64, len(change)), c.B, change)
		}
		return c
	}
	moved := *general
	moved.Coefficients, moved.Steps = add(general.Coefficients), slices.Clone(general.Steps)
	for i := range moved.Steps {
		moved.Steps[i].Coefficients = add(moved.Steps[i].Coefficients)
	}
	if general.Func != nil {
		moved.Func = func(t float64) affine.Coefficients { return add(general.Func(t)) }
	}
	return &moved
}
