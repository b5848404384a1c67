package affine_test

import (
	"errors"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A CIR model whose drift at zero turns negative after two years is refused.
func ExampleGeneral() {
	withDrift := func(b float64) affine.Coefficients {
		return affine.Coefficients{B: []float64{b}, Beta: [][]float64{{-0.9}}, Ell: [][]float64{{0}}, Lambda: [][][]float64{{{0.01}}}}
	}
	model := affine.General{
		Psi: []float64{1}, State: []float64{0.04},
		Coefficients: withDrift(0.045),
		Steps:        []affine.Step{{From: 2, Coefficients: withDrift(-0.01)}},
	}
	_, err := model.General()
	fmt.Println(errors.Is(err, affine.ErrBoundary))
	// Output: true
}
