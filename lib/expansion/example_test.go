package expansion_test

import (
	"fmt"
	"log"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/expansion"
)

func ExampleNew() {
	model := affine.CIR{Kappa: 0.9, Theta: 0.08 / 0.9, Delta: math.Sqrt(0.033), Rate: 0.08}
	smile, err := expansion.New(model, 0.25, 2, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.5f\n", smile.Vol(0))
	// Output: 0.04032
}

// At ten years the paper's scheme has diverged. The exact volatility is 0.001693.
func ExampleScheme() {
	model := affine.FongVasicek{
		Kappa: [2]float64{0.1, 0.6}, Theta: [2]float64{0.035, 1.2e-4},
		Delta: 0.01, Rho: 0.3, State: [2]float64{0.04, 1e-4},
	}
	for _, scheme := range []expansion.Scheme{expansion.Frozen, expansion.MeanPath} {
		smile, err := expansion.New(model, 10, 10.25, &expansion.Settings{Order: 2, Scheme: scheme})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v: %.6f\n", scheme, smile.Vol(0))
	}
	// Output:
	// frozen: -0.000254
	// mean-path: 0.001688
}
