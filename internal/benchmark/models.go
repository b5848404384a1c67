package main

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
)

// Models of the size that fits to real quotes have: a normal volatility near 1%.
var (
	marketCIR2D       = affine.CIR2D{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.025, 0.015}, Delta: [2]float64{0.035, 0.06}, State: [2]float64{0.025, 0.015}}
	marketFongVasicek = affine.FongVasicek{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.012, Rho: 0.3, State: [2]float64{0.03, 1e-4}}
	marketThreeFactor = affine.ThreeFactor{Kappa: [3]float64{0.05, 0.3, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: [2]float64{0.08, 0.012}, Rho: 0.3,
		State: [3]float64{0.03, 0.03, 1e-4}}
	marketG2SV = affine.G2SV{Kappa: []float64{0.05, 0.5, 0.3}, Theta: []float64{0.03, 0, 1}, Delta: []float64{0.012, 0.008, 1.2},
		Rho: [][]float64{{1, -0.6, 0.3}, {-0.6, 1, -0.1}, {0.3, -0.1, 1}}, State: []float64{0.03, 0, 1}}
	// A fitted sum's second part is the fast one.
	marketSum = affine.Sum{marketG2SV, affine.G2SV{Kappa: []float64{0.2, 5, 6}, Theta: []float64{0, 0, 1}, Delta: []float64{0.004, 0.01, 6},
		Rho: [][]float64{{1, -0.6, 0.2}, {-0.6, 1, -0.3}, {0.2, -0.3, 1}}, State: []float64{0, 0, 1}}}
)

func example(name string) affine.Model { return must(affine.Example(name)) }

// risingCurve has zero rates from 3% to 4%, at every year up to 50.
var risingCurve = func() *curve.Curve {
	var maturities, rates []float64
	for t := 1.0; t <= 50; t++ {
		maturities, rates = append(maturities, t), append(rates, 0.04-0.01*math.Exp(-t/5))
	}
	return must(curve.FromZeroRates(maturities, rates))
}()

// onCurve returns a value, which unlike the pointer does not keep its compiled form
// from one pass to the next.
func onCurve(model affine.Model) affine.Model { return *must(risingCurve.Fit(model)) }

// spreadCIR shares the paper's CIR rate among d factors of different speeds.
func spreadCIR(d int) (m affine.MultiCIR) {
	for i := range d {
		m.Kappa, m.Delta = append(m.Kappa, 0.9*float64(i+1)/float64(d)), append(m.Delta, 0.18)
		m.Theta, m.State = append(m.Theta, 0.09/float64(d)), append(m.State, 0.08/float64(d))
	}
	return m
}
