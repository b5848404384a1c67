package caps_test

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
)

func ExampleNew() {
	model := affine.CIR{Kappa: 0.5, Theta: 0.04, Delta: 0.08, Rate: 0.035}
	pricer, err := caps.New(model, caps.Schedule{Maturity: 3, Tenor: 0.25, BackwardLooking: true})
	if err != nil {
		log.Fatal(err)
	}
	cap, floor, err := pricer.Prices(0.04)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("cap %.8f, floor %.8f\n", cap, floor)
	// Output: cap 0.01047946, floor 0.01777040
}
