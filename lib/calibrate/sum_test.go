package calibrate_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
)

func TestRecoversASum(t *testing.T) {
	truth := affine.Sum{affine.Vasicek{Kappa: 0.03, Delta: 0.007}, affine.CIR{Kappa: 0.5, Theta: 0.03, Delta: 0.06, Rate: 0.02}}
	result := fit(t, "Hull-White + cir++", cube(truth), exactly)
	recovers(t, result, map[string]float64{"a.kappa": 0.03, "a.delta": 0.007, "b.kappa": 0.5, "b.theta": 0.03, "b.delta": 0.06, "b.state": 0.02})
}

func TestASumNeverFitsWorseThanEitherPart(t *testing.T) {
	for _, truth := range []affine.Model{hullWhite, fleeing} {
		m, errs := noisy(quoted(truth, rising, caps.Convention{}, false), 0.5e-4, 1), map[string]float64{}
		for _, family := range []string{"vasicek", "cir", "cir+vasicek"} { // too short a search to find it alone
			errs[family] = fit(t, family, m, &calibrate.Settings{Starts: 1, MaxIterations: 3}).RMSE
		}
		if !(errs["cir+vasicek"] <= min(errs["vasicek"], errs["cir"])+1e-7) {
			t.Errorf("the errors are %v", errs)
		}
	}
}

func TestNamesOfSums(t *testing.T) {
	for name, want := range map[string]string{"cir+++g2++": "b.rho", "g2+++cir++": "b.state", "vasicek+cir+cir": "c.state"} {
		if names, err := calibrate.Parameters(name); err != nil || names[len(names)-1] != want {
			t.Errorf("%s has %v (%v)", name, names, err)
		}
	}
	for name, want := range map[string]error{"cir+": calibrate.ErrSetting, "+": calibrate.ErrSetting, "cir+sabr": calibrate.ErrSetting, "cir+cir+cir+cir+cir": affine.ErrLimit} {
		if _, err := calibrate.Parameters(name); !errors.Is(err, want) {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func TestFamilyOfGoesByThePatternOfZeros(t *testing.T) {
	general := func(parts ...affine.Model) *affine.General { return Must(affine.Sum(parts).General()) }
	linked := general(fleeing, fleeing)
	linked.Beta[0][1] = 0.1
	for _, c := range []struct {
		model affine.Model
		want  string
	}{
		{general(hullWhite, fleeing), "vasicek+cir"}, {general(fleeing, hullWhite), "cir+vasicek"},
		{general(fleeing, fleeing), "cir2d"}, {affine.Sum{fleeing, fleeing}, "cir+cir"},
		{general(hullWhite, hullWhite), "g2"}, {general(hullWhite, fongVasicek), "vasicek+fong-vasicek"},
		{general(g2sv, g2sv), "g2-sv+g2-sv"}, {linked, ""},
	} {
		if got, _, err := calibrate.FamilyOf(c.model); got != c.want || (err != nil) != (c.want == "") {
			t.Errorf("got %q (%v), want %q", got, err, c.want)
		}
	}
	m := quoted(hullWhite, rising, caps.Convention{}, false)
	if _, err := calibrate.Fit(t.Context(), "cir2d", m, &calibrate.Settings{From: general(hullWhite, fleeing)}); !errors.Is(err, calibrate.ErrSetting) {
		t.Errorf("cir2d from a Vasicek factor and a CIR one gives %v", err)
	}
}

// chasing is a rate that follows a Gaussian target, which the surrogate cannot price.
func chasing(v map[string]float64) affine.Model {
	zero := [][]float64{{0, 0}, {0, 0}}
	return affine.General{Psi: []float64{1, 0}, State: []float64{0, 0}, Coefficients: affine.Coefficients{
		B: []float64{0, 0}, Beta: [][]float64{{-v["speed"], 0}, {v["speed"], -0.05}},
		Ell: [][]float64{{v["own"] * v["own"], 0}, {0, v["target"] * v["target"]}}, Lambda: [][][]float64{zero, zero}}}
}

// fading is Hull-White whose volatility is a function of time.
func fading(v map[string]float64) affine.Model {
	return affine.General{Psi: []float64{1}, State: []float64{0}, Func: func(t float64) affine.Coefficients {
		vol := v["vol"] * math.Exp(-v["decay"]*t)
		return affine.Coefficients{B: []float64{0}, Beta: [][]float64{{-0.05}}, Ell: [][]float64{{vol * vol}}, Lambda: [][][]float64{{{0}}}}
	}}
}

var stationary = calibrate.Family{
	Variables: []calibrate.Variable{{Name: "level", Usual: 0.03, Lower: 0, Upper: 1}, {Name: "vol", Usual: 0.1, Lower: 0, Upper: 1}},
	Model: func(v map[string]float64) affine.Model {
		return affine.CIR{Kappa: 0.2, Theta: v["level"], Delta: v["vol"], Rate: v["level"]}
	},
}

func TestRecoversAFamilyOfOnesOwn(t *testing.T) {
	for _, c := range []struct {
		family calibrate.Family
		truth  map[string]float64
	}{
		{stationary, map[string]float64{"level": 0.05, "vol": 0.06}},
		{calibrate.Family{Model: chasing, Variables: []calibrate.Variable{
			{Name: "speed", Usual: 1, Lower: 0, Upper: 10}, {Name: "own", Usual: 0.01, Lower: 0, Upper: 1}, {Name: "target", Usual: 0.01, Lower: 0, Upper: 1}}},
			map[string]float64{"speed": 0.6, "own": 0.007, "target": 0.012}},
		{calibrate.Family{Model: fading, Variables: []calibrate.Variable{{Name: "vol", Usual: 0.01, Lower: 0, Upper: 1}, {Name: "decay", Usual: 0, Lower: -1, Upper: 1}}},
			map[string]float64{"vol": 0.012, "decay": 0.08}},
	} {
		m := quoted(c.family.Model(c.truth), rising, caps.Convention{}, false)
		recovers(t, Must(c.family.Fit(t.Context(), m, &calibrate.Settings{NoPrior: true, Starts: 1})), c.truth)
	}

	truth := affine.Scaled{Model: stationary.Model(map[string]float64{"level": 0.05, "vol": 0.06}), Times: []float64{2}, Scales: []float64{1}}
	unseen := Must(stationary.Validate(t.Context(), quoted(truth, rising, caps.Convention{}, false), 2, &calibrate.Settings{VolSteps: truth.Times, NoPrior: true}))
	Near(t, "the error out of sample", unseen.RMSE, 0, 1e-6)
}

func TestABadFamilyIsRefused(t *testing.T) {
	m := quoted(hullWhite, rising, caps.Convention{}, false)
	for name, spoil := range map[string]func(*calibrate.Family, *calibrate.Settings){
		"no function":  func(f *calibrate.Family, _ *calibrate.Settings) { f.Model = nil },
		"no variables": func(f *calibrate.Family, _ *calibrate.Settings) { f.Variables = nil },
		"twins":        func(f *calibrate.Family, _ *calibrate.Settings) { f.Variables[1].Name = "level" },
		"reserved":     func(f *calibrate.Family, _ *calibrate.Settings) { f.Variables[1].Name = "scale" },
		"no bounds":    func(f *calibrate.Family, _ *calibrate.Settings) { f.Variables[0].Upper = 0 },
		"NaN":          func(f *calibrate.Family, _ *calibrate.Settings) { f.Variables[0].Usual = math.NaN() },
		"from":         func(_ *calibrate.Family, s *calibrate.Settings) { s.From = fleeing },
		"nil model": func(f *calibrate.Family, _ *calibrate.Settings) {
			f.Model = func(map[string]float64) affine.Model { return nil }
		},
		"later clock": func(f *calibrate.Family, _ *calibrate.Settings) {
			f.Model = func(map[string]float64) affine.Model { return Must(affine.At(hullWhite, 1)) }
		},
	} {
		f, settings := stationary, new(calibrate.Settings)
		f.Variables = slices.Clone(f.Variables)
		spoil(&f, settings)
		if _, err := f.Fit(t.Context(), m, settings); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
