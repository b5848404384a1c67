package calibrate_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"gonum.org/v1/gonum/floats"
)

// contains lists every smaller family that each contains, directly or not.
var contains = map[string][]string{
	"cir2d":        {"cir"},
	"multi-cir":    {"cir", "cir2d"},
	"g2":           {"vasicek"},
	"fong-vasicek": {"vasicek"},
	"three-factor": {"vasicek", "fong-vasicek"},
	"g2-sv":        {"vasicek", "g2", "fong-vasicek"},
	"g3-sv":        {"vasicek", "g2", "fong-vasicek", "g2-sv"},
}

func TestALargerFamilyNeverFitsWorse(t *testing.T) {
	skipIfShort(t)
	// The search is cut short, so that only the start from the smaller fit can keep the promise.
	for name, c := range map[string]struct {
		truth affine.Model
		steps []float64
	}{"Gaussian": {hullWhite, nil}, "CIR": {fleeing, nil}, "with a step": {fongVasicek, []float64{3}}} {
		m, errs := noisy(quoted(c.truth, rising, caps.Convention{}, false), 0.5e-4, 1), map[string]float64{}
		for _, family := range append(calibrate.Families(), "g3-sv") {
			errs[family] = fit(t, family, m, &calibrate.Settings{VolSteps: c.steps, Starts: 1, MaxIterations: 3}).RMSE
		}
		for larger, smaller := range contains {
			for _, family := range smaller {
				if !(errs[larger] <= errs[family]+1e-7) {
					t.Errorf("%s: %s has an error of %v, but %s of %v", name, larger, errs[larger], family, errs[family])
				}
			}
		}
	}
}

func TestNoiseMovesUnquotedPricesByAboutAsLittle(t *testing.T) {
	skipIfShort(t)
	const noise = 0.1e-4
	quotes := noisy(cube(g2sv), 1e-4, 1)
	between := withCube(calibrate.Market{Curve: rising}, hullWhite, []float64{1.5, 3, 6}, []float64{2, 4})
	vols := func(model affine.Model) (all []float64) {
		for _, r := range Must(calibrate.Judge(model, between)).Swaptions {
			all = append(all, r.Model)
		}
		return all
	}
	yesterday := fit(t, "g2-sv", quotes, nil).Model
	before := vols(yesterday)
	for name, settings := range map[string]*calibrate.Settings{"afresh": nil, "from yesterday": {From: yesterday}, "with a pull": {From: yesterday, Pull: 0.1}} {
		after := vols(fit(t, "g2-sv", noisy(quotes, noise, 2), settings).Model)
		Near(t, name, floats.Distance(before, after, 2)/math.Sqrt(float64(len(after))), 0, noise)
	}
}

func TestPullHoldsAFitNearAnEarlierOne(t *testing.T) {
	m := quoted(affine.Vasicek{Kappa: 0.2, Delta: 0.011}, rising, caps.Convention{}, false)
	kappa := func(pull float64) float64 {
		return parameter(fit(t, "vasicek", m, &calibrate.Settings{From: hullWhite, Pull: pull, NoPrior: true}), "kappa").Value
	}
	Near(t, "without a pull", kappa(0), 0.2, 1e-5)
	Near(t, "with a huge one", kappa(1e9), hullWhite.Kappa, 1e-5)
	if firm, light := kappa(10), kappa(0.1); !(hullWhite.Kappa < firm && firm < light && light < 0.2) {
		t.Errorf("κ is %v under a firm pull, and %v under a light one", firm, light)
	}
	for _, settings := range []*calibrate.Settings{{Pull: 1}, {From: hullWhite, Pull: -1}, {From: fleeing}} {
		if _, err := calibrate.Fit(t.Context(), "vasicek", m, settings); !errors.Is(err, calibrate.ErrSetting) {
			t.Errorf("%+v gives %v", settings, err)
		}
	}
}

func TestValidatePricesEachInstrumentWithAFitThatLacksIt(t *testing.T) {
	m := cube(hullWhite)
	for i := range 3 { // the first swaption is 20 bp off, at all its strikes
		m.Swaptions[i].Vol += 20e-4
	}
	unseen := Must(calibrate.Validate(t.Context(), "hull-white", m, 0, nil))
	for _, r := range unseen.Swaptions[:3] {
		Near(t, "the error of a fit to the true quotes", r.Error, -20e-4, 1e-7)
	}
	if seen := fit(t, "hull-white", m, nil); !(unseen.RMSE > seen.RMSE) || len(unseen.Swaptions) != 27 || !unseen.Converged {
		t.Errorf("the error is %v in sample, and out of sample %+v", seen.RMSE, unseen)
	}

	one := calibrate.Market{Curve: rising, Swaptions: m.Swaptions[:3]}
	for folds, m := range map[int]calibrate.Market{1: m, -1: m, 2: one} {
		if _, err := calibrate.Validate(t.Context(), "hull-white", m, folds, nil); !errors.Is(err, calibrate.ErrSetting) {
			t.Errorf("%d folds of %d quotes give %v", folds, len(m.Swaptions), err)
		}
	}
}

func TestValidateExposesNeedlessSteps(t *testing.T) {
	m := quoted(hullWhite, rising, caps.Convention{}, false)
	for i := range m.Caps { // each maturity has an error of its own, which steps can follow
		m.Caps[i].Vol += 2e-4 * float64(1-2*(i/4%2))
	}
	constant := &calibrate.Settings{Fixed: map[string]float64{"kappa": hullWhite.Kappa}}
	stepped := &calibrate.Settings{Fixed: constant.Fixed, VolSteps: m.StepTimes()}
	if a, b := fit(t, "vasicek", m, stepped).RMSE, fit(t, "vasicek", m, constant).RMSE; !(a < 0.8*b) {
		t.Errorf("in sample the error is %v with steps, and %v without", a, b)
	}
	a, b := Must(calibrate.Validate(t.Context(), "vasicek", m, 0, stepped)), Must(calibrate.Validate(t.Context(), "vasicek", m, 0, constant))
	if !(a.RMSE > b.RMSE) {
		t.Errorf("out of sample the error is %v with steps, and %v without", a.RMSE, b.RMSE)
	}
}

func TestBlowUpIsWhereBondPricesEnd(t *testing.T) {
	m := quoted(hullWhite, rising, caps.Convention{}, false)
	// With κ₁ = κ₂ = ρ = 0 the variance's loading solves an Airy-like equation,
	// u″ = −(δt/2)² u, whose first zero is where δt²/4 is that of the Bessel function J₋¼.
	const firstZero, delta = 2.006299671789, 0.01
	model := affine.FongVasicek{Delta: delta, State: [2]float64{0, 1e-4}}
	Near(t, "the maturity", Must(calibrate.Judge(model, m)).BlowUp, math.Sqrt(4*firstZero/delta), 0.01)

	model.Delta = 4 * firstZero / (61 * 61)
	for _, finite := range []affine.Model{model, hullWhite, fleeing} {
		if got := Must(calibrate.Judge(finite, m)).BlowUp; got != 0 {
			t.Errorf("%+v blows up at %v", finite, got)
		}
	}
}

func TestArbitragesNameTheQuotes(t *testing.T) {
	good := withCube(quoted(hullWhite, rising, caps.Convention{Type: caps.Black}, false), hullWhite, []float64{1}, []float64{2, 5})
	if found := Must(good.Arbitrages()); len(found) > 0 {
		t.Errorf("a model's own quotes have %v", found)
	}
	for want, spoil := range map[string]func(m *calibrate.Market){
		"the cap of maturity 3, at strikes 0.02, 0.03, 0.04: a butterfly":          func(m *calibrate.Market) { m.Caps[5].Vol *= 1.6 },
		"the cap of maturity 2, at strikes 0.04, 0.055: a call is worth more":      func(m *calibrate.Market) { m.Caps[3].Vol *= 3 },
		"the cap of maturity 8, at strikes 0.02, 0.03: a put is worth more at the": func(m *calibrate.Market) { m.Caps[12].Vol *= 3 },
		"the swaption of expiry 1 and tenor 5, at strikes":                         func(m *calibrate.Market) { m.Swaptions[4].Vol *= 2.5 },
	} {
		m := noisy(good, 0, 0)
		spoil(&m)
		found := Must(m.Arbitrages())
		if !slices.ContainsFunc(found, func(a calibrate.Arbitrage) bool { return strings.HasPrefix(a.String(), want) }) {
			t.Errorf("got %v, want %q", found, want)
		}
	}
}
