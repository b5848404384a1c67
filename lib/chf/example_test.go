package chf_test

import (
	"errors"
	"fmt"
	"log"
	"math"

	"github.com/bondsmile/bondsmile/lib/chf"
)

func ExampleM() {
	// M(1, 2, z) = (eᶻ − 1)/z
	m, err := chf.M(1, 2, 1i)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.10f\n", m)
	// Output: (0.8414709848+0.4596976941i)
}

func ExampleU() {
	// The sign of a zero picks the side of the cut.
	for _, zero := range []float64{0, math.Copysign(0, -1)} {
		u, err := chf.U(1, 1, complex(-1, zero))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%.10f\n", u)
	}
	// Output:
	// (-0.6971748832-1.1557273498i)
	// (-0.6971748832+1.1557273498i)
}

func ExampleGamma() {
	g, _ := chf.Gamma(1 + 1i)
	_, err := chf.Gamma(-2)
	fmt.Printf("%.10f %v\n", g, errors.Is(err, chf.ErrSingular))
	// Output: (0.4980156681-0.1549498283i) true
}
