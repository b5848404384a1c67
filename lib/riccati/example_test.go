package riccati_test

import (
	"errors"
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/riccati"
)

func ExampleSolve() {
	model := affine.CIR{Kappa: 0.5, Theta: 0.04, Delta: 0.1}
	solution, err := riccati.Solve(model, 0, 5, nil)
	if err != nil {
		log.Fatal(err)
	}
	bond, err := solution.Gamma([]float64{0}) // at a short rate of zero
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.10f\n", real(bond))
	// Output: 0.8819198602
}

func ExamplePrepare() {
	model, err := riccati.Prepare(affine.CIR{Kappa: 0.5, Theta: 0.04, Delta: 0.1, Rate: 0.03})
	if err != nil {
		log.Fatal(err)
	}
	for _, expiry := range []float64{0.25, 1} {
		smile, err := expansion.New(model, expiry, 2, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.4f\n", smile.Vol(0))
	}
	// Output:
	// 0.0191
	// 0.0111
}

func ExampleBlowUpError() {
	model := affine.FongVasicek{Delta: 0.5, State: [2]float64{0.03, 0.01}}
	_, err := riccati.Solve(model, 0, 30, nil)
	if blowUp, ok := errors.AsType[*riccati.BlowUpError](err); ok {
		fmt.Printf("bonds are finite up to %.3f years\n", blowUp.Maturity)
	}
	// Output: bonds are finite up to 4.006 years
}
