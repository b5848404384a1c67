package affine_test

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// changed returns Fong-Vasicek in general form, after a change.
func changed(change func(m *affine.General)) affine.Model {
	m, _ := affine.FongVasicek{Kappa: [2]float64{0.1, 0.6}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.01, Rho: 0.3, State: [2]float64{0.04, 1e-4}}.General()
	change(m)
	return m
}

func TestInadmissibleModelsAreRefused(t *testing.T) {
	nan := math.NaN()
	zeros := [][]float64{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}
	for _, c := range []struct {
		model    affine.Model
		kind     error
		mentions string
	}{
		{nil, affine.ErrValue, "nil"},
		{(*affine.CIR)(nil), affine.ErrValue, "nil"},
		{affine.Vasicek{Kappa: nan}, affine.ErrValue, "kappa is NaN"},
		{affine.Vasicek{Rate: math.Inf(1)}, affine.ErrValue, "state is +Inf"},
		{affine.Vasicek{Delta: -0.1}, affine.ErrValue, "delta is -0.1"},
		{affine.Vasicek{Delta: 1e200}, affine.ErrValue, "too large"},
		{affine.CIR{Rate: -0.01}, affine.ErrBoundary, "state is -0.01"},
		{affine.CIR{Kappa: -1, Theta: 0.05}, affine.ErrBoundary, "theta is 0.05"},
		{affine.CIR2D{Delta: [2]float64{0.1, nan}}, affine.ErrValue, "delta[1] is NaN"},
		{affine.MultiCIR{}, affine.ErrShape, "kappa is empty"},
		{affine.MultiCIR{Kappa: []float64{1}}, affine.ErrShape, "theta has length 0"},
		{affine.MultiCIR{Kappa: make([]float64, 65)}, affine.ErrLimit, "65 factors"},
		{affine.G2{Rho: -1.01}, affine.ErrValue, "rho is -1.01"},
		{affine.FongVasicek{Rho: nan}, affine.ErrValue, "rho is NaN"},
		{affine.FongVasicek{State: [2]float64{-1, -2}}, affine.ErrBoundary, "state[1] is -2"},
		{affine.ThreeFactor{Kappa: [3]float64{1, 1, 1}, Theta: [2]float64{0, -1}}, affine.ErrBoundary, "kappa[2] is 1 and theta[1] is -1"},
		{affine.Scaled{Model: affine.CIR{}, Times: []float64{2, 1}, Scales: []float64{1, 1}}, affine.ErrDates, "times[1]"},
		{affine.Scaled{Model: affine.CIR{}, Times: []float64{1}, Scales: []float64{-1}}, affine.ErrValue, "scales[0] is -1"},
		{affine.Scaled{}, affine.ErrValue, "nil"},
		{changed(func(m *affine.General) { m.Q = nan }), affine.ErrValue, "q is NaN"},
		{changed(func(m *affine.General) { m.Lambda[1][0] = []float64{1} }), affine.ErrShape, "lambda[1][0] has length 1"},
		{changed(func(m *affine.General) { m.Beta = nil }), affine.ErrShape, "beta has length 0"},
		{changed(func(m *affine.General) { m.Ell[0][0] = -1 }), affine.ErrCovariance, "ell[0][0] is -1"},
		{changed(func(m *affine.General) { m.Lambda[1][0][1] = 0 }), affine.ErrCovariance, "not symmetric"},
		{changed(func(m *affine.General) { m.Lambda[1][0][0] = 0.01 }), affine.ErrCovariance, "lambda[1] is not positive semi-definite"},
		{changed(func(m *affine.General) { m.B[1] = -1e-9 }), affine.ErrBoundary, "b[1] is -1e-09"},
		{changed(func(m *affine.General) { m.Ell[1][1] = 1e-9 }), affine.ErrBoundary, "ell[1][1] is 1e-09"},
		{changed(func(m *affine.General) { m.Beta[0][1] = 0.5 }), affine.ErrBoundary, "beta[0][1] = 0.5"},
		{changed(func(m *affine.General) { m.Beta[0][1] = -0.5 }), affine.ErrBoundary, "beta[0][1]"},
		{changed(func(m *affine.General) { m.State[1] = -1e-9 }), affine.ErrBoundary, "state[1] is -1e-09"},
		{changed(func(m *affine.General) { m.Steps = []affine.Step{{From: 2}} }), affine.ErrShape, "at time 2"},
		{changed(func(m *affine.General) { m.Func = func(float64) affine.Coefficients { return m.Coefficients } }), affine.ErrValue, "Func replaces"},
		{affine.General{Psi: []float64{1, 1, 1}, State: zeros[0], Coefficients: affine.Coefficients{ // every pair is possible, but not all three
			B: zeros[0], Beta: zeros, Lambda: [][][]float64{zeros, zeros, zeros}, Ell: [][]float64{{1, 0.9, -0.9}, {0.9, 1, 0.9}, {-0.9, 0.9, 1}},
		}}, affine.ErrCovariance, "row 2"},
	} {
		if _, err := affine.Resolve(c.model); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.mentions) {
			t.Errorf("%+v: got %v, want %q with %q", c.model, err, c.kind, c.mentions)
		}
	}
}

// The named models check themselves, so the general rules must agree with them.
func TestLimitingModelsAreAdmissibleInGeneralForm(t *testing.T) {
	for _, model := range []affine.Model{
		affine.Vasicek{Kappa: -1, Rate: -0.02},
		affine.CIR{Kappa: -0.1, Theta: -0.02, Delta: 5},
		affine.G2{Delta: [2]float64{0.013, 1e-9}, Rho: -1},
		affine.FongVasicek{Delta: 0.7, Rho: 1, State: [2]float64{-0.01, 0}},
		affine.ThreeFactor{Kappa: [3]float64{-1, 1, 1}, Delta: [2]float64{0, 0.3}, Rho: -1},
	} {
		general, err := model.General()
		if err != nil {
			t.Fatalf("%+v: %v", model, err)
		}
		if again, err := general.General(); err != nil || !reflect.DeepEqual(again, general) {
			t.Errorf("%+v: its general form gives %+v (%v)", model, again, err)
		}
	}
}

func TestGeneralReturnsAnIndependentCopy(t *testing.T) {
	original := changed(func(*affine.General) {}).(*affine.General)
	copied, _ := original.General()
	original.Lambda[1][0][0], original.State[0] = 9, 9
	if copied.Lambda[1][0][0] != 1 || copied.State[0] != 0.04 {
		t.Errorf("the copy changed with the original: %+v", copied)
	}
}

func TestScaledMultipliesTheCovarianceFromEachTime(t *testing.T) {
	inner := affine.Scaled{Model: affine.CIR{Delta: 1}, Times: []float64{2}, Scales: []float64{3}}
	m, err := affine.Scaled{Model: inner, Times: []float64{1, 3}, Scales: []float64{2, 0.5}}.General()
	if err != nil {
		t.Fatal(err)
	}
	for time, want := range map[float64]float64{0.5: 1, 1: 4, 2.5: 36, 3: 2.25} {
		if c, err := m.CoefficientsAt(time); err != nil || c.Lambda[0][0][0] != want {
			t.Errorf("at %v: λ is %v (%v), want %v", time, c.Lambda, err, want)
		}
	}
}
