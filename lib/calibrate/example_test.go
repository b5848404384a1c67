package calibrate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
)

// Synthetic quotes that fall with maturity, which takes mean reversion.
func ExampleFit() {
	flat, err := curve.FromZeroRates([]float64{10}, []float64{0.03})
	if err != nil {
		log.Fatal(err)
	}
	market := calibrate.Market{Curve: flat, Caps: []caps.Quote{
		{Cap: caps.Cap{Maturity: 2, Tenor: 0.5, Strike: 0.03}, Vol: 0.0100},
		{Cap: caps.Cap{Maturity: 10, Tenor: 0.5, Strike: 0.03}, Vol: 0.0085},
	}}
	result, err := calibrate.Fit(context.Background(), "hull-white", market, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range result.Caps {
		fmt.Printf("%v years: %.1f bp\n", r.Maturity, 1e4*r.Model)
	}
	fmt.Println(result.Parameters[0].Name, "is positive:", result.Parameters[0].Value > 0)
	// Output:
	// 2 years: 100.0 bp
	// 10 years: 85.0 bp
	// kappa is positive: true
}
