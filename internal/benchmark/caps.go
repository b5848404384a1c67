package main

import (
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
)

var tenYearsQuarterly = caps.Schedule{Maturity: 10, Tenor: 0.25}

func init() {
	// Fits to real quotes have ended in these two corners.
	fastVariance, noVariance := marketFongVasicek, marketThreeFactor
	fastVariance.Kappa[1], fastVariance.Theta[1], fastVariance.Delta = 20, 2e-5, 0.2
	noVariance.Kappa[2], noVariance.Theta[1], noVariance.Delta[1], noVariance.State[2] = 0.014, 0.003, 0.12, 1e-8

	addTable(table{order: 20, title: "Ten-year caps, per five strikes", rows: []row{
		capRow("Hull-White", marketHullWhite, tenYearsQuarterly),
		capRow("CIR", example("cir"), tenYearsQuarterly),
		capRow("Fong-Vasicek", marketFongVasicek, tenYearsQuarterly),
		capRow("Fong-Vasicek, backward-looking", marketFongVasicek, caps.Schedule{Maturity: 10, Tenor: 0.25, BackwardLooking: true}),
		capRow("Fong-Vasicek, 400 periods", marketFongVasicek, caps.Schedule{Maturity: 10, Tenor: 0.025}),
		capRow("Fong-Vasicek, 10 steps in volatility", withSteps(marketFongVasicek, 10), tenYearsQuarterly),
		capRow("Fong-Vasicek, 100 steps", withSteps(marketFongVasicek, 100), tenYearsQuarterly),
		capRow("Fong-Vasicek, κ₂ = 20, θ₂ = 2e-5, δ = 0.2, 10 steps", withSteps(fastVariance, 10), tenYearsQuarterly),
		capRow("three-factor", marketThreeFactor, tenYearsQuarterly),
		capRow("three-factor, κ₃ = 0.014, θ₃ = 0.003, δ₃ = 0.12, variance 1e-8", noVariance, tenYearsQuarterly),
		capRow("g2-sv", marketG2SV, tenYearsQuarterly),
		capRow("g2-sv+g2-sv", marketSum, tenYearsQuarterly),
	}})
}

// withSteps lowers the volatility by a fifth, in even steps over ten years.
func withSteps(model affine.Model, count int) affine.Model {
	scaled := affine.Scaled{Model: model}
	for i := range count {
		share := float64(i+1) / float64(count+1)
		scaled.Times, scaled.Scales = append(scaled.Times, 10*share), append(scaled.Scales, 1-share/5)
	}
	return scaled
}

func capRow(name string, model affine.Model, schedule caps.Schedule) row {
	return row{name, func() (job, error) {
		price := fiveStrikes(model, schedule)
		return job{run: func() (float64, error) { return 0, price() }}, nil
	}}
}

// fiveStrikes prices a cap on the curve, within 2% of the money.
func fiveStrikes(model affine.Model, schedule caps.Schedule) func() error {
	model = onCurve(model)
	return func() error {
		pricer, err := caps.New(model, schedule)
		for _, offset := range evenly(0.02, 5) {
			if err == nil {
				_, _, err = pricer.Prices(pricer.Forwards().AtTheMoney() + offset)
			}
		}
		return err
	}
}
