package scenario_test

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/scenario"
)

// The ten-year bond is worth 0.7201 in this model.
func Example() {
	model := affine.Vasicek{Kappa: 0.1, Theta: 0.04, Delta: 0.01, Rate: 0.03}
	set, err := scenario.New(model, &scenario.Settings{Paths: 1000, Horizon: 10, Step: 1, Tenors: []float64{5}})
	if err != nil {
		log.Fatal(err)
	}
	audit, err := set.Audit(nil)
	if err != nil {
		log.Fatal(err)
	}
	var discount float64
	for path, err := range set.Paths() {
		if err == nil {
			err = audit.Add(path)
		}
		if err != nil {
			log.Fatal(err)
		}
		discount += path.Discount[10] / 1000
	}
	fmt.Printf("mean discount %.2f, passed: %t\n", discount, audit.Evidence().Passed)
	// Output: mean discount 0.72, passed: true
}
