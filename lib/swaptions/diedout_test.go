package swaptions_test

import (
	"fmt"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// The rate's mean at expiry is under 1e-14, and bounds the time value.
func TestAFactorThatHasDiedOutLeavesNoTimeValue(t *testing.T) {
	for _, kappa := range []float64{14, 17, 20, 25, 160} {
		for _, delta := range []float64{0.8, 3} {
			model := Must(fourPercent.Fit(affine.CIR{Kappa: kappa, Delta: delta, Rate: 0.0141}))
			smile := Must(swaptions.New(model, Must(swaptions.Regular(2, 4, 1, 1)), nil))
			payer, _, err := smile.Prices(smile.Forward().Rate)
			Near(t, fmt.Sprint("kappa ", kappa, ", delta ", delta), Must(payer, err), 0, 1e-14)
		}
	}
}
