package curve_test

import (
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/curve"
)

func ExampleFromParYields() {
	annual, err := curve.FromParYields([]float64{1, 2}, []float64{0.04, 0.05}, 1)
	if err != nil {
		log.Fatal(err)
	}
	one, _ := annual.Discount(1)
	two, _ := annual.Discount(2)
	fmt.Printf("P(1) = %.6f, P(2) = %.6f, the 5%% bond is worth %.6f\n", one, two, 0.05*one+1.05*two)
	// Output: P(1) = 0.961538, P(2) = 0.906593, the 5% bond is worth 1.000000
}

// Past the last point, the last forward rate continues.
func ExampleCurve_Discount() {
	c, err := curve.FromDiscountFactors([]float64{1, 2}, []float64{1, 0.9})
	if err != nil {
		log.Fatal(err)
	}
	factor, _ := c.Discount(c.End() + 1)
	fmt.Printf("%.4f\n", factor)
	// Output: 0.8100
}
