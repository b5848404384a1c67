package riccatiode

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// The rates lie on both sides of each change of formula.
func TestOverlapsMatchQuadrature(t *testing.T) {
	const span = 2
	nodes, weights := numeric.Gauss(60, 0, span)
	rates := []float64{-10, -0.51, -0.49, -1e-9, 0, 1e-5, 0.24, 0.26, 0.49, 0.51, 3, 15}
	for _, a := range rates {
		for _, b := range rates {
			var want overlaps
			for k, x := range nodes {
				da, db, w := decayAfter(a, x), decayAfter(b, x), weights[k]
				want = overlaps{want.ee + w*da.value*db.value, want.ez + w*da.value*db.integral, want.ze + w*da.integral*db.value, want.zz + w*da.integral*db.integral}
			}
			got := overlapsOf(a, b, decayAfter(a, span), decayAfter(b, span), span)
			for i, ratio := range []float64{got.ee / want.ee, got.ez / want.ez, got.ze / want.ze, got.zz / want.zz} {
				Near(t, fmt.Sprintf("overlap %d of %v and %v", i, a, b), ratio, 1, 2e-14)
			}
		}
	}
}

// Closed forms and the confluent recurrence, with any weight on the rate.
func TestSpecialMethodsAgreeWithTheGeneralOne(t *testing.T) {
	worst := 0.0
	for seed, r := range reference.Draws(300) {
		model := r.Model()
		line := open(t, model)
		expiry, maturity := r.Dates()
		problems, err := bondOptions(line, expiry, maturity, FullAccuracy, []complex128{complex(0.5, r.Size(0.1, 1e3))}, []float64{0, expiry / 3, expiry})
		if err != nil {
			continue
		}
		p, terminal := problems[0], slices.Clone(problems[0].State)
		p.RateWeight = []complex128{1, 1, 0, 0.5 - 3i}[seed%4]
		want, err := alone(line, p)
		if err != nil {
			continue
		}
		var solver Solver[complex128]
		solver.Reset(line)
		solver.RateWeight = p.RateWeight
		err = solver.Sweep(p.State, p.Maturity, p.Spans, p.Out)
		miss := max(exponentError(line, terminal, p.Out, want), exponentError(line, terminal, p.State, want[2*len(terminal):]))
		if worst = max(worst, miss); err != nil || !(miss <= 2e-13) {
			t.Errorf("seed %d: error %.2g (%v) at weight %v in %+v", seed, miss, err, p.RateWeight, model)
		}
	}
	t.Logf("largest error: %.2g", worst)
}

// With κ = 0 and the rate's weight −1, G′ = −1 − ½δ²G² is a tangent.
func TestTaylorStepsFindAPole(t *testing.T) {
	const delta = 0.2
	var solver Solver[float64]
	solver.Reset(open(t, affine.CIR{Delta: delta, Rate: 0.05}))
	solver.RateWeight = -1
	rate := delta / math.Sqrt2
	y := make([]float64, 2)
	Near(t, "G", Must(y, solver.Solve(y, nil, 0, 10))[0], -math.Tan(10*rate)/rate, 2e-13)
	var blowUp *BlowUpError
	if err := solver.Solve(y, nil, 0, 12); !errors.As(err, &blowUp) {
		t.Fatalf("got %v, want a blow-up", err)
	}
	Near(t, "the pole", blowUp.Maturity, math.Pi/2/rate, 1e-9)
}

// Taylor steps alone would number 10⁸, and pass maxSteps.
func TestRadauStepsCrossAStiffPiece(t *testing.T) {
	line := open(t, affine.CIR{Kappa: 1e8, Theta: 0.04, Delta: 3, Rate: 0.05})
	p := Must(bondOptions(line, 10, 11, FullAccuracy, []complex128{0.5 + 1e3i}, []float64{5, 10}))[0]
	got := Must(alone(line, p))
	var solver Solver[complex128]
	solver.Reset(line)
	if err := solver.Sweep(p.State, p.Maturity, p.Spans, p.Out); err != nil {
		t.Fatal(err)
	}
	for i, want := range p.Out {
		Near(t, "the state", cmplx.Abs(got[i]-want), 0, 1e-14)
	}
}

func TestCompletedSquaresAddUp(t *testing.T) {
	singular := g2sv
	singular.Rho = [][]float64{{1, -1, 0.3}, {-1, 1, -0.3}, {0.3, -0.3, 1}}
	for rank, model := range map[int]affine.G2SV{3: g2sv, 2: singular} {
		terms, g := open(t, model).Pieces[0].Covariance, []float64{70, -20, 0.4}
		var want, got float64
		for _, term := range terms {
			if want += term.Value * g[term.A] * g[term.B]; term.A != term.B {
				want += term.Value * g[term.A] * g[term.B]
			}
		}
		squares := completeSquares(terms, 2)
		for _, sq := range squares {
			form := 0.0
			for i, factor := range sq.factors {
				form += sq.weights[i] * g[factor]
			}
			got += sq.variance * form * form
		}
		if Near(t, "the quadratic form", got, want, 1e-15); len(squares) != rank || squares[0].factors[0] != 2 {
			t.Errorf("got %v, want %d squares that start with the variance", squares, rank)
		}
	}
}

// With ρ = −1 and equal speeds the forcing of H = G + ℓ cancels, and H stays near 1
// while G is as large as the frequency. An error of a tolerance's share of G would swamp it.
func TestALooseToleranceKeepsToACancellingSolution(t *testing.T) {
	line := open(t, affine.FongVasicek{Kappa: [2]float64{3, 3}, Delta: 0.94, Rho: -1, State: [2]float64{0, 0.185}})
	var cumulants [2]float64
	for i, tolerance := range []float64{1e-7, FullAccuracy} {
		problems := Must(bondOptions(line, 5, 5.25, tolerance, []complex128{0.5 + 1e11i}, []float64{5}))
		var batch Batch
		batch.Reset(line)
		if err := batch.Sweep(problems); err != nil {
			t.Fatal(err)
		}
		cumulants[i] = real(Exponent(problems[0].Out, line.Model.State))
	}
	Near(t, "Re K", cumulants[0], cumulants[1], 1e-7)
}
