package caps_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// The one-year SOFR cap in Hull-White, whose volatility would be 98.7 bp if it
// acted for only a third of each period.
func ExampleQuoted() {
	sofr := Must(dates.Named("usd-sofr"))
	flat := Must(curve.FromZeroRates([]float64{30}, []float64{0.04}))
	strip := Must(caps.Quoted(caps.Schedule{Maturity: 1}, &sofr, dates.New(2025, 6, 16)))
	pricer := Must(caps.NewStrip(Must(flat.Fit(affine.Vasicek{Kappa: 0.03, Delta: 0.01})), strip))
	fmt.Printf("%.1f bp\n", 1e4*Must(pricer.Vol(pricer.Forwards().AtTheMoney(), caps.Convention{})))
	// Output: 81.8 bp
}

func TestATermRateQuote(t *testing.T) {
	euribor, today := Must(dates.Named("eur-euribor-6m")), dates.New(2025, 6, 16)
	if strip := Must(caps.Quoted(caps.Schedule{Maturity: 2}, &euribor, today)); len(strip.Periods) != 3 || strip.BackwardLooking {
		t.Errorf("got %+v, want three semiannual periods", strip)
	}
	if _, err := caps.Quoted(caps.Schedule{Maturity: 2, BackwardLooking: true}, &euribor, today); !errors.Is(err, affine.ErrValue) {
		t.Errorf("a backward-looking cap on Euribor gave %v", err)
	}
}

func TestTheExpansionsEstimateCoversItsError(t *testing.T) {
	model, schedule := affine.CIR{Kappa: 0.1, Theta: 0.04, Delta: 0.12, Rate: 0.03}, caps.Schedule{Maturity: 10, Tenor: 1}
	exact, expanded := Must(caps.New(model, schedule)), Must(caps.NewExpanded(model, schedule, nil))
	for _, strike := range []float64{0.01, 0.03, 0.1} {
		want, _, exactErr := exact.Prices(strike)
		got, _, err := expanded.Prices(strike)
		gap := math.Abs(Must(got, err) - Must(want, exactErr))
		if estimate := Must(expanded.ErrorEstimate(strike)); !(gap > 1e-6 && gap <= estimate && estimate < 1.01*gap) {
			t.Errorf("strike %v: the estimate is %v, and the error %v", strike, estimate, gap)
		}
	}
}
