package riccatiode

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
)

func TestASumSolvedInPartsAgreesWithTheGeneralMethod(t *testing.T) {
	cir := affine.CIR{Kappa: 0.5, Theta: 0.02, Delta: 0.1, Rate: 0.01}
	g2 := affine.G2{Kappa: [2]float64{0.1, 0.7}, Delta: [2]float64{0.01, 0.008}, Rho: -0.5}
	coupled := Must(g2.General())
	coupled.Q, coupled.Beta[1][0] = 0.01, 0.1
	for name, c := range map[string]struct {
		model affine.Model
		parts [][]int
	}{
		"two variances":      {affine.Sum{g2sv, fongVasicek}, [][]int{{0, 1, 2}, {3, 4}}},
		"closed forms apart": {affine.Sum{cir, fongVasicek, g2}, [][]int{{1, 2}, {0, 3, 4}}},
		"closed forms alone": {affine.Sum{cir, g2}, nil},
		"a coupled part":     {affine.Sum{cir, coupled, threeFactor}, [][]int{{1, 2}, {3, 4, 5}, {0}}},
		"factors reversed":   {reference.Reversed(Must(affine.Sum{coupled, fongVasicek}.General())), [][]int{{0, 1}, {2, 3}}},
	} {
		if c.parts != nil {
			c.model = affine.Scaled{Model: c.model, Times: []float64{1.5}, Scales: []float64{1.3}}
		}
		line := open(t, c.model)
		var parts [][]int
		for _, part := range line.Parts {
			parts = append(parts, part.Factors)
		}
		if !slices.EqualFunc(parts, c.parts, slices.Equal) {
			t.Errorf("%s: the parts are %v, want %v", name, parts, c.parts)
		}

		problems := Must(bondOptions(line, 3, 5, FullAccuracy, []complex128{0.5, 0.5 + 40i, 0.5 + 300i}, []float64{0, 1, 3}))
		problems[1].RateWeight = 0.5 - 40i
		var terminals, wanted [][]complex128
		var solver Solver[complex128]
		solver.Reset(line)
		for i, p := range problems {
			p.State[len(p.State)-1] = 0.25 // F must be carried on, once
			terminals, wanted = append(terminals, slices.Clone(p.State)), append(wanted, Must(alone(line, p)))
			solver.RateWeight = p.RateWeight
			y, out := slices.Clone(p.State), slices.Clone(p.Out)
			Must(0, solver.Sweep(y, p.Maturity, p.Spans, out))
			Near(t, fmt.Sprint(name, ", solver ", i), exponentError(line, p.State, append(out, y...), append(wanted[i], wanted[i][2*len(y):]...)), 0, 1e-13)
		}
		var batch Batch
		batch.Reset(line)
		Must(0, batch.Sweep(problems))
		for i, p := range problems {
			Near(t, fmt.Sprint(name, ", batch ", i), exponentError(line, terminals[i], append(p.Out, p.State...), append(wanted[i], wanted[i][2*len(p.State):]...)), 0, 1e-13)
		}
	}
}

func TestASumBlowsUpWithItsPart(t *testing.T) {
	wild := affine.FongVasicek{Kappa: [2]float64{0.01, 0.05}, Delta: 0.05, State: [2]float64{0, 1e-4}}
	var maturities []float64
	for _, model := range []affine.Model{wild, affine.Sum{g2sv, wild}} {
		var solver Solver[float64]
		solver.Reset(open(t, model))
		err := solver.Solve(make([]float64, solver.line.Factors()+1), nil, 0, 50)
		blowUp, ok := errors.AsType[*BlowUpError](err)
		if !ok {
			t.Fatalf("got %v", err)
		}
		maturities = append(maturities, blowUp.Maturity)
	}
	Near(t, "maturity", maturities[1], maturities[0], 1e-9)
}
