// Package exact prices zero-coupon bonds and European options on them in any
// affine model, and gives their implied volatilities.
//
// Gaussian models use Black's formula, CIR factors a series unless that is long, and
// all others the Fourier integral of Lorig and Suaysom. Either is set up once per
// expiry by [New], and serves every strike.
//
// Prices are present values at the model's valuation time, per unit of face. Expiries
// and maturities are on the model's own clock, and do not count from that time as they
// do in packages bonds, caps and swaptions. For many prices from one model, pass it
// through riccati.Prepare.
package exact

import (
	"cmp"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
)

// Bond returns the price of the zero-coupon bond that pays 1 at maturity.
func Bond(model affine.Model, maturity float64) (float64, error) {
	m, err := compiled.New(model, maturity)
	if err != nil {
		return 0, err
	}
	logPrice, err := m.LogDiscount(maturity)
	if err != nil {
		return 0, err
	}
	return compiled.BondPrice(logPrice, maturity)
}

// ZeroRate returns the continuously compounded yield of the bond. At the
// valuation time itself it is the short rate.
func ZeroRate(model affine.Model, maturity float64) (float64, error) {
	m, err := compiled.New(model, maturity)
	if err != nil {
		return 0, err
	}
	if maturity == m.Now() {
		return shortRate(m.Source(), m.Now())
	}
	logPrice, err := m.LogDiscount(maturity)
	return (0 - logPrice) / (maturity - m.Now()), err // a price of 1 gives 0, and not −0
}

// shortRate takes the shift's part from its integral I over a short step, by the
// second-order difference (4 I(h) − I(2h))/2h. The step is near the cube root of
// the rounding error, which balances that against the difference's own.
func shortRate(model affine.Model, now float64) (float64, error) {
	const step = 0x1p-16
	m, err := compiled.New(model, now+2*step)
	if err != nil {
		return 0, err
	}
	one, oneErr := m.ShiftIntegral(now, now+step)
	two, twoErr := m.ShiftIntegral(now, now+2*step)
	general := m.Timeline().Model
	rate := general.Q + (4*one-two)/(2*step)
	for i, y := range general.State {
		rate += general.Psi[i] * y
	}
	return rate, cmp.Or(oneErr, twoErr)
}
