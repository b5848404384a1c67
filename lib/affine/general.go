// Package affine says what a short-rate model is.
//
// A model has d factors Y, and a short rate, drift and covariance that are
// affine in them:
//
//	r(y)    = q    + Σ ψᵢ yᵢ
//	μ(t, y) = b(t) + Σ βᵢ(t) yᵢ
//	σσᵀ     = ℓ(t) + Σ λᵢ(t) yᵢ
//
// [General] holds these coefficients. The named models, such as [CIR] and
// [FongVasicek], are plain structs that translate themselves into it, and every
// pricer in this module takes either, or a [Sum] of them. [Load] and [Save]
// read and write the model file.
//
// Times are year fractions on the model's own clock, on which the valuation time is
// [General.Time], and 0 for a named model. Rates are decimals.
package affine

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/provenance"
)

// Limits on the size of a model. Beyond them the error is [ErrLimit].
const (
	MaxFactors = 64
	MaxSteps   = 10_000
)

// A Model is anything that can be written as a general affine model.
type Model interface {
	// General returns the model's coefficients. The models of this package
	// validate themselves and return a fresh copy. One of your own need do
	// neither, since every pricer takes it through [Resolve].
	General() (*General, error)
}

// Dates name an option's expiry and the maturity of the bond it is written on.
type Dates struct{ Expiry, Maturity float64 }

// Coefficients are the drift and covariance of the factors at one time.
type Coefficients struct {
	B      []float64     // drift at y = 0
	Beta   [][]float64   // Beta[i] is the gradient of the drift in yᵢ
	Ell    [][]float64   // covariance at y = 0
	Lambda [][][]float64 // Lambda[i] is the gradient of the covariance in yᵢ
}

// A Step holds the coefficients in force from a time until the next step.
type Step struct {
	From float64
	Coefficients
}

// General is the affine model of the package comment.
//
// A factor on which the covariance depends is a square-root factor and lives
// on [0, ∞), as does any factor in the drift of one. The others range over the
// whole line. Validation makes sure that the state cannot leave that space. The
// Feller condition is not required.
type General struct {
	Q   float64
	Psi []float64

	// Coefficients hold until the first of Steps, or for ever without any.
	Coefficients
	Steps []Step

	// Func gives coefficients that depend on time in any piecewise smooth way,
	// in place of Coefficients and Steps. It must be safe for concurrent use.
	// Pricers locate its jumps and kinks themselves, from samples at most a day
	// apart; Breaks lists times of jumps that are closer together than that.
	Func   func(t float64) Coefficients
	Breaks []float64

	// State is the value of the factors at Time, the valuation time. Expiries
	// and maturities are on the same clock, and are not relative to Time.
	State []float64
	Time  float64

	// Shift, if not nil, adds a function of time to the short rate. Package curve
	// builds the one that fits a curve.
	Shift *Shift

	//lint:ignore U1000 package provenance reaches it, in a fit to a curve
	origin
}

//lint:ignore U1000 the name keeps the field out of the API
type origin = provenance.Record

// A Shift is a deterministic term in the short rate, given by its effect: seen
// from Time and State, the model's log bond prices are LogBond's. Pricers then
// read those prices directly, so nothing is lost to cancellation.
type Shift struct {
	Time    float64
	State   []float64
	LogBond func(maturity float64) (float64, error)
}

// General validates the model and returns a deep copy of it.
func (m General) General() (*General, error) {
	if err := m.validate(); err != nil {
		return nil, err
	}
	return m.clone(), nil
}

// CoefficientsAt returns the coefficients in force at time t. They may share
// memory with the model. What Func returns is validated first.
func (m *General) CoefficientsAt(t float64) (Coefficients, error) {
	if m == nil || len(m.Psi) == 0 {
		return Coefficients{}, checkFactorCount("psi", 0)
	}
	if m.Func != nil {
		c := m.Func(t)
		return c, m.validateSample(&c, t)
	}
	started, _ := slices.BinarySearchFunc(m.Steps, t, func(s Step, t float64) int {
		if s.From <= t {
			return -1
		}
		return 1
	})
	if started == 0 {
		return m.Coefficients, nil
	}
	return m.Steps[started-1].Coefficients, nil
}

// At returns the model as seen from time t, when its factors have the given
// state. Without a state it keeps the model's own.
func At(model Model, t float64, state ...float64) (*General, error) {
	m, err := Resolve(model)
	if err != nil {
		return nil, err
	}
	m.Time = t
	if len(state) > 0 {
		m.State = state
	}
	return m.General()
}
