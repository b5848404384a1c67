package riccatiode

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
)

// The solver has a recurrence for Fong-Vasicek, and closed forms for the last three.
func TestABondAgreesWithTheSolver(t *testing.T) {
	spans := []float64{7, 0, 1e-6, 0.3, 40, 1, 2}
	var bond Bond
	for _, model := range []affine.Model{fongVasicek, threeFactor, affine.Sum{g2sv, fongVasicek},
		affine.Vasicek{Delta: 0.01}, affine.CIR{Kappa: 1e6, Theta: 0.04, Delta: 3}, affine.CIR{Kappa: -0.2, Delta: 0.1, Rate: 0.05}} {
		line := open(t, model)
		var solver Solver[float64]
		solver.Reset(line)
		solver.Floor = 1e-6
		bond.Reset(line, solver.Floor)
		want := make([]float64, line.Factors()+1)
		got := make([]float64, len(spans)*len(want))
		if !bond.At(spans, got) {
			t.Fatalf("%+v has no bonds", model)
		}
		for k, span := range spans {
			Must(want, solver.Solve(want, nil, 0, span))
			for i, x := range want {
				Near(t, fmt.Sprintf("%+v, entry %d at %v", model, i, span), got[k*len(want)+i], x, 1e-13*math.Abs(x)+1e-20)
			}
		}
	}
}

func TestABondDoesNotDependOnEarlierQuestions(t *testing.T) {
	wild := affine.FongVasicek{Kappa: [2]float64{0.01, 0.05}, Delta: 0.05, State: [2]float64{0, 1e-4}}
	line, other := open(t, wild), open(t, g2sv)
	var fresh, used Bond
	got, want := make([]float64, 3), make([]float64, 3)
	used.Reset(other, 1)
	used.At([]float64{30}, got)
	used.Reset(line, 1)
	for _, beyondThePole := range []float64{50, math.Inf(1), math.NaN()} {
		if used.At([]float64{beyondThePole}, got) {
			t.Errorf("at %v years it gave %v", beyondThePole, got)
		}
	}
	fresh.Reset(line, 1)
	if !fresh.At([]float64{-1e-17}, got) || slices.Max(got) != 0 || slices.Min(got) != 0 {
		t.Errorf("at its maturity the bond has the state %v", got)
	}
	if !used.At([]float64{3}, got) || !fresh.At([]float64{3}, want) || !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
