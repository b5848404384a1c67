package exact_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/riccati"
)

// A draw is a random smile that exists.
type draw struct {
	name             string
	model            affine.Model
	expiry, maturity float64
	smile            *exact.Smile
	stdDev           float64
}

func eachDraw(t *testing.T, count int, pick func(reference.Random) affine.Model, check func(draw)) {
	t.Helper()
	checked := 0
	for seed, random := range reference.Draws(count) {
		d := draw{model: pick(random)}
		d.expiry, d.maturity = random.Dates()
		d.name = fmt.Sprintf("seed %d, %T%+v, T=%v, T̄=%v", seed, d.model, d.model, d.expiry, d.maturity)
		bond, err := exact.Bond(d.model, d.maturity)
		if errors.Is(err, riccati.ErrBlowUp) || err == nil && !(bond > 1e-6 && bond < 100) {
			continue
		}
		if d.smile, err = exact.New(d.model, d.expiry, d.maturity); err != nil {
			t.Errorf("%s: %v", d.name, err)
			continue
		}
		vol, err := d.smile.Vol(0)
		if err != nil && !errors.Is(err, exact.ErrNoVol) {
			t.Errorf("%s: %v", d.name, err)
		}
		d.stdDev = min(max(vol*math.Sqrt(d.expiry), 1e-6), 1)
		check(d)
		checked++
	}
	if checked < count/2 {
		t.Errorf("only %d of %d draws had prices", checked, count)
	}
}

func (d draw) prices(t *testing.T, smile *exact.Smile, logMoneyness float64) (call, put float64) {
	t.Helper()
	call, put, err := smile.Prices(logMoneyness)
	if err != nil {
		t.Errorf("%s, k−x=%v: %v", d.name, logMoneyness, err)
	}
	return call, put
}

func TestPricesAreFreeOfArbitrage(t *testing.T) {
	eachDraw(t, 60, reference.Random.Model, func(d draw) {
		discount, bond := d.smile.Discount(), d.smile.Discount()*d.smile.Forward()
		slack := 1e-14 * bond
		var lastStrike, lastCall float64
		lastSlope := -discount
		for i, z := range []float64{-8, -4, -2, -1, 0, 1, 2, 4, 8} {
			strike := d.smile.Strike(z * d.stdDev)
			call, put := d.prices(t, d.smile, z*d.stdDev)
			if !(math.Abs(call-put-bond+discount*strike) <= slack*(1+strike/d.smile.Forward())) {
				t.Errorf("%s, z=%v: call %v and put %v break parity", d.name, z, call, put)
			}
			if !(call >= 0 && call <= bond && put >= 0 && put <= discount*strike+slack) {
				t.Errorf("%s, z=%v: call %v or put %v is out of bounds", d.name, z, call, put)
			}
			if i > 0 {
				slope := (call - lastCall) / (strike - lastStrike)
				if !(call <= lastCall+slack && slope >= lastSlope-10*slack/(strike-lastStrike)) {
					t.Errorf("%s, z=%v: the call's slope goes from %v to %v", d.name, z, lastSlope, slope)
				}
				lastSlope = slope
			}
			lastStrike, lastCall = strike, call
		}
	})
}

// A payoff's integral shares no contour, interpolation, series or control
// variate with a call's, and here it runs on the factors in the opposite order.
func TestCallsMatchTheirPayoffIntegral(t *testing.T) {
	worst := 0.0
	eachDraw(t, 60, reference.Random.Model, func(d draw) {
		general, _ := d.model.General()
		reversed, err := exact.New(reference.Reversed(general), d.expiry, d.maturity)
		if err != nil {
			t.Errorf("%s: %v", d.name, err)
			return
		}
		for _, z := range []float64{-2, 0.3, 2} {
			strike := d.smile.Strike(z * d.stdDev)
			want, _ := d.prices(t, d.smile, z*d.stdDev)
			// min(B, K) has the strip in which every model's moments are finite.
			covered, err := reversed.Price(exact.Payoff{
				Transform: func(w complex128) complex128 { return complex(strike, 0) / (w * (w + 1i)) },
				Lower:     -1, Centre: math.Log(strike),
			})
			bond := d.smile.Discount() * d.smile.Forward()
			miss := math.Abs(bond-covered-want) / bond
			if worst = max(worst, miss); err != nil || !(miss <= 1e-12) {
				t.Errorf("%s, z=%v: the integral gives %v (%v), the smile %v", d.name, z, bond-covered, err, want)
			}
		}
	})
	t.Logf("largest difference %.1e of the bond's price", worst)
}

// A step that changes nothing sends CIR factors from their series to the Fourier integral.
func TestCIRSeriesMatchesFourier(t *testing.T) {
	worst := 0.0
	compare := func(d draw) {
		stepped, err := exact.New(affine.Scaled{Model: d.model, Times: []float64{d.expiry / 2}, Scales: []float64{1}}, d.expiry, d.maturity)
		if err != nil {
			t.Errorf("%s: %v", d.name, err)
			return
		}
		for _, z := range []float64{-12, -6, -3, -1, 0, 1, 3, 6} {
			call, put := d.prices(t, d.smile, z*d.stdDev)
			otherCall, otherPut := d.prices(t, stepped, z*d.stdDev)
			want, got := min(call, put), min(otherCall, otherPut)
			if worst = max(worst, math.Abs(got-want)); !(math.Abs(got-want) <= 1e-13 && math.Abs(got-want) <= 1e-8*want+1e-15) {
				t.Errorf("%s, z=%v: Fourier gives %v, the series %v", d.name, z, got, want)
			}
		}
	}
	eachDraw(t, 100, func(r reference.Random) affine.Model { return r.CIR() }, compare)
	eachDraw(t, 200, func(r reference.Random) affine.Model { return r.MultiCIR(2 + r.IntN(2)) }, compare)
	t.Logf("largest difference %.1e", worst)
}
