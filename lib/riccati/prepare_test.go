package riccati_test

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/montecarlo"
	"github.com/bondsmile/bondsmile/lib/riccati"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

var (
	marketModel = affine.FongVasicek{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.012, Rho: 0.3, State: [2]float64{0.03, 1e-4}}
	rising      = Must(curve.FromZeroRates([]float64{1, 10}, []float64{0.03, 0.04}))
	falling     = Must(curve.FromZeroRates([]float64{1, 10}, []float64{0.05, 0.02}))
)

// everyPricer returns one number from each. The dates suit a valuation time of up to ½.
func everyPricer(model affine.Model, solveAt float64) []float64 {
	cap, _, capErr := Must(caps.New(model, caps.Schedule{Maturity: 1.5, Tenor: 0.5})).Prices(0.03)
	payer, _, payerErr := Must(swaptions.New(model, Must(swaptions.Regular(1, 2, 1, 1)), nil)).Prices(0.03)
	smile := Must(expansion.New(model, 1, 2, nil))
	return []float64{
		Must(cap, capErr), Must(payer, payerErr), smile.Vol(0.01), Must(smile.ForwardCalls(0.01))[2],
		Must(exact.Bond(model, 4)), Must(Must(exact.New(model, 1, 3)).Vol(0.01)),
		real(Must(riccati.Solve(model, solveAt, 2, nil)).F), Must(montecarlo.Bond(model, 1, &montecarlo.Settings{Paths: 16})).Mean,
	}
}

// fadingVasicek counts the calls of its function.
func fadingVasicek(variance float64, calls *atomic.Int64) *affine.General {
	return &affine.General{Psi: []float64{1}, State: []float64{0.03}, Func: func(t float64) affine.Coefficients {
		calls.Add(1)
		return affine.Coefficients{B: []float64{0.003}, Beta: [][]float64{{-0.1}}, Ell: [][]float64{{variance * math.Exp(-t/9)}}, Lambda: [][][]float64{{{0}}}}
	}}
}

func TestAPreparedModelGivesTheSameNumbersOnAnyGoroutine(t *testing.T) {
	for name, model := range map[string]affine.Model{
		"constant": marketModel,
		"steps":    affine.Scaled{Model: marketModel, Times: []float64{1.5, 2.5}, Scales: []float64{1.2, 0.7}},
		"function": fadingVasicek(1e-4, new(atomic.Int64)),
	} {
		prepared, fitted := Must(riccati.Prepare(model)), Must(rising.Fit(model))
		var group sync.WaitGroup
		for i, pair := range [][2]affine.Model{
			{prepared, model},
			{Must(rising.Fit(prepared)), fitted},
			{Must(riccati.Prepare(fitted)), fitted},
			{Must(rising.Fit(Must(falling.Fit(prepared)))), fitted},
			{Must(falling.Fit(Must(riccati.Prepare(fitted)))), Must(falling.Fit(model))},
			{Must(affine.At(Must(rising.Fit(prepared)), 0.5)), Must(affine.At(fitted, 0.5))},
		} {
			group.Go(func() {
				if got, want := everyPricer(pair[0], 0.75), everyPricer(pair[1], 0.75); !slices.Equal(got, want) {
					t.Errorf("%s, case %d: got %v, want %v", name, i, got, want)
				}
			})
		}
		group.Wait()
	}
}

// Validation and compilation would each call the function.
func TestAPreparedModelIsNotReadAgain(t *testing.T) {
	var calls atomic.Int64
	model := fadingVasicek(1e-4, &calls)
	prepared := Must(riccati.Prepare(model))
	for i, m := range []affine.Model{prepared, Must(rising.Fit(prepared)), Must(riccati.Prepare(Must(rising.Fit(model))))} {
		everyPricer(m, 0)
		calls.Store(0)
		if everyPricer(Must(riccati.Prepare(m)), 0); calls.Load() != 0 {
			t.Errorf("case %d: the function was called %d times more", i, calls.Load())
		}
	}
}

// changes has one for each field of a model with steps.
var changes = map[string]func(*affine.General){
	"Q":            func(m *affine.General) { m.Q = 0.01 },
	"Psi":          func(m *affine.General) { m.Psi[0] = 1.1 },
	"B":            func(m *affine.General) { m.B[1] *= 2 },
	"Beta":         func(m *affine.General) { m.Beta[0][0] *= 2 },
	"Ell":          func(m *affine.General) { m.Ell[0][0] = 1e-5 },
	"Lambda":       func(m *affine.General) { m.Lambda[1][0][0] *= 2 },
	"Steps":        func(m *affine.General) { m.Steps[0].Lambda[1][0][0] *= 2 },
	"a step's day": func(m *affine.General) { m.Steps[0].From = 0.6 },
	"State":        func(m *affine.General) { m.State[1] *= 2 },
	"Time":         func(m *affine.General) { m.Time = 0.25 },
	"no Shift":     func(m *affine.General) { m.Shift = nil },
	"Shift.State":  func(m *affine.General) { m.Shift.State[0] = 0.01 },
	"Shift.Time":   func(m *affine.General) { m.Shift.Time = -0.25 },
	"LogBond":      func(m *affine.General) { m.Shift.LogBond = func(t float64) (float64, error) { return -0.02 * t, nil } },
}

func TestChangesToACopyArePricedAndDoNotReachThePreparedModel(t *testing.T) {
	stepped := affine.Scaled{Model: marketModel, Times: []float64{0.8}, Scales: []float64{1.2}}
	price := func(m affine.Model) float64 {
		call, _, err := Must(exact.New(m, 1, 2)).Prices(0.01)
		return Must(call, err) + Must(exact.Bond(m, 2))
	}
	for name, change := range changes {
		source := Must(rising.Fit(stepped))
		prepared, before := Must(riccati.Prepare(source)), price(source)
		change(source)
		for i, m := range []*affine.General{Must(prepared.General()), Must(rising.Fit(prepared)), Must(rising.Fit(stepped))} {
			price(m)
			change(m)
			if got, want := price(m), price(source); got != want {
				t.Errorf("%s, copy %d: got %v, want %v", name, i, got, want)
			}
		}
		if after := price(prepared); after != before {
			t.Errorf("%s: the prepared model's price went from %v to %v", name, before, after)
		}
	}

	other := fadingVasicek(4e-4, new(atomic.Int64))
	fitted := Must(rising.Fit(Must(riccati.Prepare(fadingVasicek(1e-4, new(atomic.Int64))))))
	fitted.Func = other.Func
	Near(t, "another closure of the same code", price(fitted), price(Must(rising.Fit(other))), 0)

	if fields := reflect.TypeFor[affine.General]().NumField(); fields != 10 {
		t.Errorf("General has %d fields: compare any new one in compiled.Prepare, and change it here", fields)
	}
}

func TestAFunctionThatWasNotPreparedIsReadAfresh(t *testing.T) {
	variance := 1e-4
	model := fadingVasicek(1, new(atomic.Int64))
	model.Func = func(t float64) affine.Coefficients { return fadingVasicek(variance, new(atomic.Int64)).Func(t) }
	fitted := Must(rising.Fit(model))
	before := Must(Must(exact.New(fitted, 1, 2)).Vol(0))
	variance *= 4
	Near(t, "volatility", Must(Must(exact.New(fitted, 1, 2)).Vol(0)), 2*before, 1e-14)
}

func TestBadModelsAreRefusedBeforeAndAfterPreparing(t *testing.T) {
	spoilt := Must(rising.Fit(Must(riccati.Prepare(marketModel))))
	spoilt.State[1] = -1
	for i, c := range []struct {
		model affine.Model
		want  error
	}{{nil, affine.ErrValue}, {(*affine.General)(nil), affine.ErrValue}, {affine.CIR{Delta: -1}, affine.ErrValue}, {spoilt, affine.ErrBoundary}} {
		if prepared, err := riccati.Prepare(c.model); prepared != nil || !errors.Is(err, c.want) {
			t.Errorf("case %d: got %v and %v, want %v", i, prepared, err, c.want)
		}
	}
}
