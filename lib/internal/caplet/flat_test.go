package caplet

import (
	"errors"
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/black"
	"github.com/bondsmile/bondsmile/lib/cashflow"
)

func risingCurve(t float64) (float64, error) { return math.Exp(-(0.02 + 0.002*t) * t), nil }

func TestAFlatVolatilityInvertsFromAnyGuess(t *testing.T) {
	periods := Must(Strip{Periods: Must(cashflow.Regular(0.5, 10, 0.5))}.Forwards(risingCurve))
	for lognormal, vol := range map[bool]float64{false: 0.008, true: 0.3} {
		for _, strike := range []float64{0.002, 0.04, 0.3} {
			flat := Flat{Periods: periods, Strike: strike, Lognormal: lognormal}
			value, vega, err := flat.TimeValue(vol)
			up, _, _ := flat.TimeValue(vol * (1 + 1e-7))
			down, _, _ := flat.TimeValue(vol * (1 - 1e-7))
			what := fmt.Sprint("lognormal ", lognormal, ", strike ", strike)
			Near(t, what+": vega", Must(vega, err), (up-down)/(2e-7*vol), 1e-7*vega)
			for _, guess := range []float64{0, 1e-7, 50} {
				Near(t, what, Must(flat.Vol(value, guess)), vol, 1e-13*vol)
			}
		}
	}
}

func TestAPeriodThatFixesNowHasNoTimeValue(t *testing.T) {
	periods := Must(Strip{Periods: Must(cashflow.Regular(0, 1, 1))}.Forwards(risingCurve))
	flat := Flat{Periods: periods, Strike: periods[0].Rate}
	value, vega, err := flat.TimeValue(0.01)
	Near(t, "time value and vega", Must(value, err)+vega, 0, 0)
	if vol, err := flat.Vol(1e-3, 0); !errors.Is(err, black.ErrBounds) {
		t.Errorf("got %v (%v)", vol, err)
	}
}
