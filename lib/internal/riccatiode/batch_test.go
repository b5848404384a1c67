package riccatiode

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

var (
	fongVasicek = affine.FongVasicek{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.012, Rho: 0.3, State: [2]float64{0.03, 1e-4}}
	threeFactor = affine.ThreeFactor{Kappa: [3]float64{0.05, 0.3, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: [2]float64{0.08, 0.012}, Rho: 0.3,
		State: [3]float64{0.03, 0.03, 1e-4}}
	g2sv = affine.G2SV{Kappa: []float64{0.05, 0.5, 0.3}, Theta: []float64{0.03, 0, 1}, Delta: []float64{0.012, 0.008, 1.2},
		Rho: [][]float64{{1, -0.6, 0.3}, {-0.6, 1, -0.1}, {0.3, -0.1, 1}}, State: []float64{0.03, 0, 1}}
)

func open(t testing.TB, model affine.Model) *timeline.Timeline {
	t.Helper()
	general, err := model.General()
	if err != nil {
		t.Fatal(err)
	}
	line, err := timeline.New(general, 100)
	if err != nil {
		t.Fatal(err)
	}
	return line
}

// bondOptions returns the problems of E[discount · bondᵘ], with stops on the way.
func bondOptions(line *timeline.Timeline, expiry, maturity, tolerance float64, points []complex128, spans []float64) ([]Problem, error) {
	var solver Solver[float64]
	solver.Reset(line)
	bond := make([]float64, line.Factors()+1)
	if err := solver.Solve(bond, nil, expiry, maturity); err != nil {
		return nil, err
	}
	problems := make([]Problem, len(points))
	for k, u := range points {
		state := make([]complex128, len(bond))
		for i, g := range bond[:len(bond)-1] {
			state[i] = numeric.Scale(g, u)
		}
		problems[k] = Problem{State: state, Out: make([]complex128, len(spans)*len(state)), Maturity: expiry, Spans: spans, RateWeight: 1, Tolerance: tolerance, Floor: 1}
	}
	return problems, nil
}

// alone solves a problem by the general method, and returns its stops.
func alone(line *timeline.Timeline, p Problem) ([]complex128, error) {
	var solver Solver[complex128]
	solver.Reset(line)
	solver.Numerical, solver.RateWeight = true, p.RateWeight
	out := make([]complex128, len(p.Out))
	return out, solver.Sweep(slices.Clone(p.State), p.Maturity, p.Spans, out)
}

// exponentError is the largest error in log Γ at any stop, relative to the largest
// terms that log Γ has had.
func exponentError(line *timeline.Timeline, terminal, got, want []complex128) (worst float64) {
	weights, size := append(slices.Clone(line.Model.State), 1), 1.0
	for i, g := range terminal {
		size += math.Abs(weights[i]) * cmplx.Abs(g)
	}
	for ; len(want) > 0; got, want = got[len(weights):], want[len(weights):] {
		var miss, terms float64
		for i, y := range weights {
			miss, terms = miss+math.Abs(y)*cmplx.Abs(got[i]-want[i]), terms+math.Abs(y)*cmplx.Abs(want[i])
		}
		size = max(size, terms)
		worst = max(worst, miss/size)
	}
	return worst
}

func randomModel(r reference.Random) affine.Model {
	switch r.IntN(4) {
	case 0:
		return r.MarketSized()
	case 1:
		// Correlations of unit vectors, which at times lie in a plane.
		a, b, c := r.Between(0, math.Pi), r.Between(0, math.Pi), float64(r.IntN(2))*r.Between(0, math.Pi)
		rho := math.Cos(a)*math.Cos(b) + math.Sin(a)*math.Sin(b)*math.Cos(c)
		return affine.G2SV{Kappa: []float64{r.Between(-0.03, 0.1), r.Size(0.05, 50), r.Size(0.01, 50)}, Theta: []float64{0.03, 0, 1},
			Delta: []float64{r.Size(0.003, 0.02), r.Size(0.003, 0.02), r.Size(0.1, 3)}, State: []float64{0.03, 0.01, r.Size(0.01, 3)},
			Rho: [][]float64{{1, math.Cos(a), math.Cos(b)}, {math.Cos(a), 1, rho}, {math.Cos(b), rho, 1}}}
	}
	return r.Model()
}

func TestBatchAgreesWithTheGeneralMethod(t *testing.T) {
	count := 300
	if testing.Short() {
		count = 40
	}
	worst := map[float64]float64{}
	for seed, r := range reference.Draws(count) {
		model := randomModel(r)
		line := open(t, model)
		expiry, maturity := r.Dates()
		tolerance := []float64{FullAccuracy, 1e-12, 1e-8}[seed%3]
		points := make([]complex128, 1+r.IntN(9))
		for k := range points {
			points[k] = complex(0.5, r.Size(1, 1e7))
		}
		problems, err := bondOptions(line, expiry, maturity, tolerance, points, []float64{0, expiry / 7, expiry / 7, expiry / 2, expiry})
		if err != nil {
			continue
		}
		if r.IntN(4) == 0 { // E[discount · exp(u∫r)], from a zero state
			for k := range problems {
				clear(problems[k].State)
				problems[k].RateWeight = 1 - points[k]
			}
		}
		wants, errs, terminals := make([][]complex128, len(problems)), make([]error, len(problems)), make([][]complex128, len(problems))
		for k, p := range problems {
			wants[k], errs[k] = alone(line, p)
			terminals[k] = slices.Clone(p.State)
		}
		var batch Batch
		batch.Reset(line)
		_ = batch.Sweep(problems) // each problem has its own error
		for k, p := range problems {
			if errs[k] != nil {
				continue
			}
			miss := exponentError(line, terminals[k], p.Out, wants[k])
			if worst[tolerance] = max(worst[tolerance], miss); p.Err != nil || !(miss <= 1e-13+50*tolerance) {
				t.Errorf("seed %d: error %.2g (%v) for tolerance %v at u = %v, weight %v, in %+v", seed, miss, p.Err, tolerance, points[k], p.RateWeight, model)
			}
			if !slices.Equal(p.State, p.Out[len(p.Out)-len(p.State):]) && exponentError(line, terminals[k], p.State, p.Out[len(p.Out)-len(p.State):]) > 1e-15 {
				t.Errorf("seed %d: the state %v is not the last stop's", seed, p.State)
			}
		}
	}
	t.Logf("largest errors by tolerance: %v", worst)
}

// With κ₁ = 0 and ψ's weight 0, g is constant and H = G + ρg/δ solves
// H′ = A − κH − cH², whose solution is Heston's.
func TestBatchAtAnyFrequency(t *testing.T) {
	for _, rho := range []float64{-1, -0.5, 0, 0.99, 1} {
		const kappa, level, delta, span = 0.3, 0.3e-4, 0.012, 5.0
		line := open(t, affine.FongVasicek{Kappa: [2]float64{0, kappa}, Theta: [2]float64{0, level / kappa}, Delta: delta, Rho: rho, State: [2]float64{0, 1e-4}})
		var problems []Problem
		for s := 10.0; s < 1e13; s *= 3 {
			problems = append(problems, Problem{State: []complex128{complex(0.5, s), 0, 0}, Maturity: span, Spans: []float64{span}, Tolerance: FullAccuracy, Floor: 1})
		}
		var batch Batch
		batch.Reset(line)
		if err := batch.Sweep(problems); err != nil {
			t.Fatal(err)
		}
		for _, p := range problems {
			g := p.State[0]
			b := kappa + complex(rho*delta, 0)*g
			rate := cmplx.Sqrt(kappa*kappa + complex(2*kappa*rho*delta, 0)*g - complex((1-rho*rho)*delta*delta, 0)*g*g)
			limit, ratio, decay := (rate-b)/(delta*delta), (b-rate)/(b+rate), cmplx.Exp(-rate*span)
			wantG := limit * (1 - decay) / (1 - ratio*decay)
			wantF := level * (limit*span + 2/(delta*delta)*cmplx.Log((1-ratio*decay)/(1-ratio)))
			if miss := max(cmplx.Abs(p.State[1]/wantG-1), cmplx.Abs(p.State[2]/wantF-1)); !(miss < 1e-13) {
				t.Errorf("ρ = %v, g = %v: relative error %.2g", rho, g, miss)
			}
		}
	}
}

func TestBatchFindsBlowUps(t *testing.T) {
	for _, model := range []affine.Model{fongVasicek, threeFactor, g2sv} {
		line := open(t, model)
		var points []complex128
		for u := 1.0; u < 1e5; u *= 1.3 {
			points = append(points, complex(u, 0), complex(-u, 0))
		}
		problems, err := bondOptions(line, 5, 7, 1e-10, points, []float64{5})
		if err != nil {
			t.Fatal(err)
		}
		wants := make([]error, len(problems))
		for k, p := range problems {
			_, wants[k] = alone(line, p)
		}
		var batch Batch
		if batch.Reset(line); !errors.Is(batch.Sweep(problems), ErrBlowUp) {
			t.Errorf("%T: no moment is infinite", model)
		}
		for k, p := range problems {
			if p.Err != wants[k] {
				t.Errorf("%T at u = %v: got %v, want %v", model, points[k], p.Err, wants[k])
			}
		}
	}
}

func TestProblemsMayHaveDifferentMaturities(t *testing.T) {
	line := open(t, affine.Scaled{Model: g2sv, Times: []float64{1, 2, 5}, Scales: []float64{1.3, 0, 0.7}})
	var problems []Problem
	for _, expiry := range []float64{0, 0.5, 2, 7, 1, 3} {
		own, err := bondOptions(line, expiry, expiry+1, FullAccuracy, []complex128{0.5 + 100i}, []float64{expiry / 2, expiry})
		if err != nil {
			t.Fatal(err)
		}
		problems = append(problems, own...)
	}
	var wants [][]complex128
	for _, p := range problems {
		want, _ := alone(line, p)
		wants = append(wants, want)
	}
	var batch Batch
	batch.Reset(line)
	err := batch.Sweep(problems)
	for k, p := range problems {
		if miss := exponentError(line, nil, p.Out, wants[k]); err != nil || !(miss < 1e-14) {
			t.Errorf("maturity %v: error %.2g (%v)", p.Maturity, miss, err)
		}
	}
}

func BenchmarkBatch(b *testing.B) {
	for _, model := range []struct {
		name string
		affine.Model
	}{{"fong-vasicek", fongVasicek}, {"three-factor", threeFactor}, {"g2-sv", g2sv}} {
		for _, c := range []struct {
			name               string
			tolerance, highest float64
		}{{"full", FullAccuracy, 1e3}, {"loose", 1e-9, 5e2}, {"far", 1e-12, 1e8}} {
			b.Run(model.name+"/"+c.name, func(b *testing.B) {
				line := open(b, model).Essential()
				points := make([]complex128, 16)
				for k := range points {
					points[k] = complex(0.5, 10*math.Pow(c.highest/10, float64(k)/15))
				}
				starts, _ := bondOptions(line, 5, 7, c.tolerance, points, []float64{5})
				problems, _ := bondOptions(line, 5, 7, c.tolerance, points, []float64{5})
				var batch Batch
				for batch.Reset(line); b.Loop(); {
					for k := range problems {
						copy(problems[k].State, starts[k].State)
					}
					if err := batch.Sweep(problems); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(points)), "ns/problem")
			})
		}
	}
}
