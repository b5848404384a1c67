package swaptions_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

var (
	hullWhite   = affine.Vasicek{Kappa: 0.05, Delta: 0.012}
	fourPercent = flatCurve(0.04)
)

func flatCurve(rate float64) *curve.Curve {
	return Must(curve.FromZeroRates([]float64{60}, []float64{rate}))
}

func TestThePublishedBermudan(t *testing.T) {
	model := Must(flatCurve(0.01).Fit(affine.Vasicek{Kappa: 0.03, Delta: 0.01}))
	price := Must(Must(swaptions.RegularBermudan(1, 4, 0.5, 0.5)).Payer(model, 0.011, nil))
	Near(t, "value", price.Value, 0.018893, 1e-6)
}

func TestABermudanMeetsItsTolerance(t *testing.T) {
	model, b := Must(fourPercent.Fit(hullWhite)), Must(swaptions.RegularBermudan(1, 5, 1, 1))
	finest := Must(b.Payer(model, 0.045, &swaptions.BermudanSettings{Tolerance: 1e-9}))
	for _, tolerance := range []float64{1e-3, 1e-5, 1e-7} {
		price := Must(b.Payer(model, 0.045, &swaptions.BermudanSettings{Tolerance: tolerance}))
		Near(t, "the estimate", price.ErrorEstimate, 0, tolerance)
		Near(t, "the value", price.Value, finest.Value, price.ErrorEstimate)
	}
}

func TestAnAmortisingBermudanOnTwoCurves(t *testing.T) {
	model, b := Must(negativeCurve.Fit(hullWhite)), Must(swaptions.RegularBermudan(1, 5, 1, 0.5))
	for _, leg := range [][]cashflow.Period{b.Swap.Fixed, b.Swap.Floating} {
		for i := range leg {
			leg[i].Notional, leg[i].Payment = 1e6*(6-math.Floor(leg[i].Start)), leg[i].End+2.0/365
		}
	}
	for _, start := range b.Exercises {
		b.Exercises = []float64{start - 2.0/365}
		smile := Must(swaptions.New(model, Must(b.Europeans())[0], &swaptions.Settings{Projection: projectionCurve}))
		want, _, err := smile.Prices(0.001)
		got := Must(b.Payer(model, 0.001, &swaptions.BermudanSettings{Projection: projectionCurve}))
		Near(t, fmt.Sprint("exercise at ", start), got.Value, Must(want, err), min(got.ErrorEstimate, 5))
	}
}

func TestExerciseBesideAPeriodsStart(t *testing.T) {
	model, b := Must(fourPercent.Fit(hullWhite)), Must(swaptions.RegularBermudan(1, 5, 1, 0.5))
	for days, entered := range map[float64]float64{-2: 3, -1: 3, 0: 3, 1e-8: 3, 1: 4, 2: 4} {
		b.Exercises = []float64{3 + days/365}
		s := Must(swaptions.Regular(entered, 6-entered, 1, 0.5))
		s.Expiry = min(b.Exercises[0], entered)
		want, _, err := european(model, s, 0.04, true)
		Near(t, fmt.Sprint(days, " days after"), Must(b.Payer(model, 0.04, nil)).Value, Must(want, err), 1e-6)
	}
}

func TestPassedExercisesDropOut(t *testing.T) {
	model := Must(fourPercent.Fit(hullWhite))
	seasonedLeg := Must(cashflow.Regular(-2.5, 3.5, 1))
	seasoned := swaptions.Bermudan{Exercises: []float64{2.5, -2.5, 0.5, -0.5, 1.5, 1.5}, Swap: cashflow.Swap{Fixed: seasonedLeg, Floating: seasonedLeg}}
	fresh := Must(swaptions.RegularBermudan(0.5, 3, 1, 1))
	Near(t, "seasoned", Must(seasoned.Payer(model, 0.04, nil)).Value, Must(fresh.Payer(model, 0.04, nil)).Value, 1e-12)

	seasoned.Exercises = []float64{-2.5, -0.5}
	Near(t, "expired", Must(seasoned.Payer(model, 0.01, nil)).Value, 0, 0)

	today := Must(swaptions.RegularBermudan(0, 3, 1, 1))
	rate, annuity, err := today.Swap.Rate(fourPercent.Discount, nil)
	Near(t, "exercised today", Must(today.Payer(model, -0.02, nil)).Value, Must(annuity, err)*(rate+0.02), 1e-12)
}

func TestAnyStrikeThatIsSureToBeExercised(t *testing.T) {
	model, b := Must(fourPercent.Fit(hullWhite)), Must(swaptions.RegularBermudan(1, 4, 1, 1))
	rate, annuity, err := b.Swap.Rate(fourPercent.Discount, nil)
	for _, strike := range []float64{0.5, 1e300} {
		Near(t, "value", Must(b.Receiver(model, strike, nil)).Value/(Must(annuity, err)*(strike-rate)), 1, 1e-6)
	}
}

func TestWithoutVolatilityTheBestDateIsKnown(t *testing.T) {
	b, best := Must(swaptions.RegularBermudan(1, 9, 1, 1)), 0.0
	for _, s := range Must(b.Europeans()) {
		rate, annuity, err := s.Swap.Rate(negativeCurve.Discount, nil)
		best = max(best, Must(annuity, err)*(rate-0.003))
	}
	for _, model := range []affine.Model{affine.Vasicek{Kappa: 0.1}, affine.CIR{Kappa: 0.5, Theta: 0.04}} {
		Near(t, "value", Must(b.Payer(Must(negativeCurve.Fit(model)), 0.003, nil)).Value, best, 1e-10)
	}
}

// At the last exercise nothing is left to wait for. Before it, waiting is worth
// more the longer the swap.
func TestTheBoundaryFallsToTheStrike(t *testing.T) {
	model, b := Must(fourPercent.Fit(hullWhite)), Must(swaptions.RegularBermudan(1, 6, 1, 1))
	boundary := Must(b.Payer(model, 0.04, &swaptions.BermudanSettings{Boundary: true})).Boundary
	falls := slices.IsSortedFunc(boundary, func(p, q swaptions.BoundaryPoint) int { return int(math.Copysign(1, q.Rate-p.Rate)) })
	if len(boundary) != 6 || !falls {
		t.Fatalf("got %v", boundary)
	}
	Near(t, "the last rate", boundary[5].Rate, 0.04, 1e-6)
}

// A jump of size j shows as a fourth difference of 3j. The ranges are wide
// enough to change the number of levels, and of nodes on each.
func TestBermudansMoveSmoothly(t *testing.T) {
	b := Must(swaptions.RegularBermudan(1, 4, 1, 1))
	for _, c := range []struct {
		name    string
		slow    bool
		largest float64
		model   func(x float64) (affine.Model, error)
	}{
		{"the curve", false, 3e-8, func(x float64) (affine.Model, error) { return flatCurve(0.038 + 0.004*x).Fit(hullWhite) }},
		{"the volatility", false, 3e-8, func(x float64) (affine.Model, error) {
			return fourPercent.Fit(affine.Vasicek{Kappa: 0.05, Delta: 0.004 + 0.008*x})
		}},
		{"the correlation", true, 3e-7, func(x float64) (affine.Model, error) {
			m := stochasticVol
			m.Rho = x - 0.5
			return fourPercent.Fit(m)
		}},
	} {
		if c.slow && testing.Short() {
			continue
		}
		v := make([]float64, 41)
		for i := range v {
			if v[i] = Must(b.Payer(Must(c.model(float64(i)/40)), 0.04, nil)).Value; i >= 4 {
				Near(t, fmt.Sprint(c.name, " at step ", i), v[i]-4*v[i-1]+6*v[i-2]-4*v[i-3]+v[i-4], 0, c.largest)
			}
		}
	}
}

func TestBadBermudansAreRefused(t *testing.T) {
	good := Must(swaptions.RegularBermudan(1, 4, 1, 0.5))
	on := func(exercises ...float64) swaptions.Bermudan {
		return swaptions.Bermudan{Exercises: exercises, Swap: good.Swap}
	}
	daily := Must(swaptions.RegularBermudan(1, 10, 1.0/365, 1.0/365))
	crowded := Must(swaptions.RegularBermudan(1, 20, 1, 1))
	for day := range 7000 {
		crowded.Exercises = append(crowded.Exercises, 1+float64(day)/400)
	}
	for _, c := range []struct {
		b        swaptions.Bermudan
		model    affine.Model
		strike   float64
		settings swaptions.BermudanSettings
		slow     bool
		want     error
		names    string
	}{
		{model: hullWhite, want: affine.ErrShape, names: "fixed leg"},
		{b: on(), model: hullWhite, want: affine.ErrShape, names: "Exercises"},
		{b: on(1, math.NaN()), model: hullWhite, want: affine.ErrValue, names: "Exercises[1]"},
		{b: on(4.5), model: hullWhite, want: affine.ErrDates, names: "Exercises[0]"},
		{b: Must(swaptions.RegularBermudan(1, 4, 0.5, 1)), model: hullWhite, want: affine.ErrDates, names: "no floating period"},
		{b: good, model: hullWhite, strike: math.Inf(1), want: affine.ErrValue, names: "strike"},
		{b: good, model: hullWhite, settings: swaptions.BermudanSettings{Tolerance: -1}, want: affine.ErrValue, names: "Tolerance"},
		{b: good, model: fittedG2SV, settings: swaptions.BermudanSettings{Tolerance: 1e-10}, slow: true, want: affine.ErrLimit, names: "Tolerance"},
		{b: good, model: hullWhite, settings: swaptions.BermudanSettings{Tolerance: 1e-8, MonteCarlo: true}, slow: true, want: affine.ErrLimit, names: "Tolerance"},
		{b: daily, model: hullWhite, slow: true, want: affine.ErrLimit, names: "payments"},
		{b: crowded, model: fittedG2SV, slow: true, want: affine.ErrLimit, names: "grid"},
		{b: crowded, model: fourFactors, slow: true, want: affine.ErrLimit, names: "exercise dates"},
	} {
		if c.slow && testing.Short() {
			continue
		}
		if _, err := c.b.Payer(c.model, c.strike, &c.settings); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.names) {
			t.Errorf("got %v, want %v naming %q", err, c.want, c.names)
		}
	}
}
