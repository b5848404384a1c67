package main

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// The Bermudan is an annual payer, one into nine years, at the money on a flat curve.
const (
	bermudanZeroRate, bermudanStrike = 0.04, 0.0408
	bermudanFirst, bermudanEnd       = 1, 10
)

func init() {
	hullWhite := affine.Vasicek{Kappa: 0.05, Delta: 0.012}
	inHullWhite := func(agree float64) *peer { return bermudanPeer(agree, hullWhite.Kappa, hullWhite.Delta) }
	addTable(table{order: 50, title: "Bermudan swaptions, per price", rows: []row{
		bermudanRow("Hull-White, beside QuantLib's", hullWhite, inHullWhite(1e-3)),
		bermudanRow("G2, beside QuantLib's", bermudanG2, inG2(2e-3)),
		bermudanRow("Fong-Vasicek, beside QuantLib's G2", marketFongVasicek, inG2(0)),
		bermudanRow("g2-sv, beside QuantLib's G2", marketG2SV, inG2(0)),
	}})
}

var bermudanG2 = affine.G2{Kappa: [2]float64{0.5, 0.05}, Delta: [2]float64{0.01, 0.008}, Rho: -0.7}

// inG2 is QuantLib's G2 Bermudan, whose time is U.
func inG2(agree float64) *peer {
	g2 := bermudanG2
	return bermudanPeer(agree, g2.Kappa[0], g2.Delta[0], g2.Kappa[1], g2.Delta[1], g2.Rho)
}

func bermudanPeer(agree float64, parameters ...float64) *peer {
	args := append([]float64{bermudanZeroRate, bermudanStrike, bermudanFirst, bermudanEnd}, parameters...)
	return &peer{program: "bermudan", args: args, units: 1, agree: agree}
}

// bermudanRow times the default settings, and notes their distance from the price
// whose estimated error is a fifth as large.
func bermudanRow(name string, model affine.Model, quantLib *peer) row {
	return row{name, func() (job, error) {
		fitted := must(must(curve.FromZeroRates([]float64{bermudanEnd}, []float64{bermudanZeroRate})).Fit(model))
		bermudan := must(swaptions.RegularBermudan(bermudanFirst, bermudanEnd-bermudanFirst, 1, 1))
		var price swaptions.BermudanPrice
		return job{
			peer: quantLib,
			run: func() (value float64, err error) {
				price, err = bermudan.Payer(fitted, bermudanStrike, nil)
				return price.Value, err
			},
			note: func() string {
				precise, err := bermudan.Payer(fitted, bermudanStrike, &swaptions.BermudanSettings{Tolerance: price.ErrorEstimate / 5})
				if err != nil {
					return err.Error()
				}
				return fmt.Sprintf("error %.0e, estimated %.0e", math.Abs(price.Value-precise.Value), price.ErrorEstimate)
			},
		}, nil
	}}
}
