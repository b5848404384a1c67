package exact_test

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
)

func ExampleNew() {
	model := affine.FongVasicek{
		Kappa: [2]float64{0.1, 0.6}, Theta: [2]float64{0.035, 1.2e-4},
		Delta: 0.01, Rho: 0.3, State: [2]float64{0.04, 1e-4},
	}
	smile, err := exact.New(model, 10, 10.25)
	if err != nil {
		log.Fatal(err)
	}
	vol, err := smile.Vol(0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.9f\n", vol)
	// Output: 0.001692726
}

func ExampleDigital() {
	smile, err := exact.New(affine.CIR{Kappa: 0.5, Theta: 0.04, Delta: 0.1, Rate: 0.03}, 1, 5)
	if err != nil {
		log.Fatal(err)
	}
	for _, strike := range []float64{0.5, 0.95} { // almost sure to be passed, and out of reach
		price, err := smile.Price(exact.Digital(strike))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.6f\n", price/smile.Discount())
	}
	// Output:
	// 1.000000
	// 0.000000
}
