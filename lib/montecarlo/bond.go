package montecarlo

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/riccati"
)

// Bond estimates the price of the zero-coupon bond that pays 1 at maturity. If
// that price is infinite the error is [riccati.ErrBlowUp].
func Bond(model affine.Model, maturity float64, settings *Settings) (Estimate, error) {
	if err := checkBond(model, maturity, maturity); err != nil {
		return Estimate{}, err
	}
	estimates, err := Expect(model, []float64{maturity}, settings, func(path []Point) float64 { return path[0].Discount })
	if err != nil {
		return Estimate{}, err
	}
	return estimates[0], nil
}

// BondOptions estimates the present values of calls and puts on the bond, one
// of each for every strike, up to 10,000 strikes. Paths end at expiry, where the
// bond's price comes from package riccati.
func BondOptions(model affine.Model, expiry, maturity float64, strikes []float64, settings *Settings) (calls, puts []Estimate, err error) {
	for i, strike := range strikes {
		if !(strike >= 0 && numeric.Finite(strike)) {
			return nil, nil, fmt.Errorf("%w: strikes[%d] is %v, but must be finite and not negative", affine.ErrValue, i, strike)
		}
	}
	if err := checkBond(model, expiry, maturity); err != nil {
		return nil, nil, err
	}
	bond, err := riccati.Solve(model, expiry, maturity, nil)
	if err != nil {
		return nil, nil, err
	}
	n := len(strikes)
	estimates, err := simulate(model, []float64{expiry}, settings, 2*n, func(path []Point, values []float64) {
		exponent := real(bond.F)
		for i, y := range path[0].State {
			exponent += real(bond.G[i]) * y
		}
		price := math.Exp(-exponent)
		for i, strike := range strikes {
			gain := path[0].Discount * (price - strike)
			values[i], values[n+i] = max(gain, 0), max(-gain, 0)
		}
	})
	if err != nil {
		return nil, nil, err
	}
	return estimates[:n:n], estimates[n:], nil
}

// checkBond checks the dates, and that the bond has a finite price: a mean over
// paths would be finite regardless.
func checkBond(model affine.Model, expiry, maturity float64) error {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return err
	}
	if err := compiled.CheckDates(prepared.Now(), expiry, maturity); err != nil {
		return err
	}
	_, err = riccati.Solve(prepared, prepared.Now(), maturity, nil)
	return err
}
