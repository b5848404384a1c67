package montecarlo_test

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/montecarlo"
)

func ExampleBond() {
	// The Feller condition fails by a factor of ten. The exact price is 0.98032.
	model := affine.CIR{Kappa: 0.1, Theta: 0.02, Delta: 0.2, Rate: 0.02}
	bond, err := montecarlo.Bond(model, 1, &montecarlo.Settings{Paths: 20_000})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f ± %.4f\n", bond.Mean, bond.StdErr)
	// Output: 0.9803 ± 0.0001
}

func ExampleBondOptions() {
	model := affine.Vasicek{Kappa: 0.5, Theta: 0.04, Delta: 0.02, Rate: 0.03}
	calls, puts, err := montecarlo.BondOptions(model, 1, 5, []float64{0.86}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("call %.4f, put %.4f\n", calls[0].Mean, puts[0].Mean)
	// Output: call 0.0106, put 0.0079
}

// A caplet on the compounded overnight rate pays at the end of its period.
func ExampleExpect() {
	const start, end, strike = 1.0, 1.25, 0.03
	caplet := func(path []montecarlo.Point) float64 {
		compounded := path[0].Discount / path[1].Discount
		return path[1].Discount * max(compounded-1-(end-start)*strike, 0)
	}
	model := affine.Vasicek{Kappa: 0.5, Theta: 0.04, Delta: 0.02, Rate: 0.03}
	prices, err := montecarlo.Expect(model, []float64{start, end}, nil, caplet)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f bp ± %.1f bp\n", 1e4*prices[0].Mean, 1e4*prices[0].StdErr)
	// Output: 21.1 bp ± 0.1 bp
}
