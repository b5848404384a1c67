package curve_test

import (
	"math"
	"testing"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/exact"
)

func TestFitRepricesTheCurveAndKeepsTheSmile(t *testing.T) {
	check := func(value float64, err error) float64 {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	c, err := curve.FromZeroRates([]float64{0.5, 2, 10}, []float64{-0.004, 0.01, 0.03})
	check(0, err)
	for _, name := range []string{"vasicek", "cir", "cir2d", "fong-vasicek"} {
		model, _ := affine.Example(name)
		once, err := c.Fit(model)
		check(0, err)
		shifted, err := c.Fit(once) // the second shift replaces the first
		check(0, err)
		for _, maturity := range []float64{0, 0.1, 2, 7.3, 25} {
			if got, want := check(exact.Bond(shifted, maturity)), check(c.Discount(maturity)); !(math.Abs(got/want-1) < 1e-14) {
				t.Errorf("%s: the bond at %v is %v, want %v", name, maturity, got, want)
			}
		}
		if rate := check(exact.ZeroRate(shifted, 0)); !(math.Abs(rate+0.004) < 1e-10) {
			t.Errorf("%s: the short rate is %v, want -0.004", name, rate)
		}

		before, err := exact.New(model, 1, 3)
		check(0, err)
		after, err := exact.New(shifted, 1, 3)
		check(0, err)
		forward := check(c.Discount(3)) / check(c.Discount(1))
		if !(math.Abs(after.Forward()/forward-1) < 1e-14) || check(after.Vol(-0.02)) != check(before.Vol(-0.02)) {
			t.Errorf("%s: the forward is %v, want %v, or the smile moved", name, after.Forward(), forward)
		}
	}
	// Unshifted, this model's fifty-year bond is worth e^(2·10¹⁸).
	wild, err := c.Fit(affine.Vasicek{Kappa: -0.5, Delta: 0.01})
	check(0, err)
	smile, err := exact.New(wild, 1, 50)
	check(0, err)
	if want := check(c.Discount(50)); check(exact.Bond(wild, 50)) != want || !(math.Abs(smile.Forward()*smile.Discount()/want-1) < 1e-15) {
		t.Errorf("the bond is not %v: the forward is %v", want, smile.Forward())
	}
	// A Hull-White bond moves by −G for each unit of the rate, with the shift held.
	hullWhite, err := c.Fit(affine.Vasicek{Kappa: 0.1, Delta: 0.01})
	check(0, err)
	moved, err := affine.At(hullWhite, 0, 0.01)
	if got, want := check(exact.Bond(moved, 5))*check(1, err), check(c.Discount(5))*math.Exp(0.1*math.Expm1(-0.5)); !(math.Abs(got-want) < 1e-15) {
		t.Errorf("after a move of the rate the bond is %v, want %v", got, want)
	}
	if _, err := (*curve.Curve)(nil).Fit(affine.CIR{}); err == nil {
		t.Error("a nil curve was fitted")
	}
}
