package calibrate_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/exact"
)

var (
	rising      = Must(curve.FromZeroRates([]float64{1, 5, 10}, []float64{0.025, 0.032, 0.036}))
	fongVasicek = affine.FongVasicek{Kappa: [2]float64{-0.02, 0.4}, Theta: [2]float64{0.03, 1.3e-4}, Delta: 0.012, Rho: 0.35, State: [2]float64{0.03, 7e-5}}
)

// quoted returns a synthetic market of the model's own caps.
func quoted(model affine.Model, c *curve.Curve, convention caps.Convention, backward bool) calibrate.Market {
	m := calibrate.Market{Curve: c}
	shifted := Must(c.Fit(model))
	for _, maturity := range []float64{2, 3, 5, 8} {
		cap := caps.Cap{Maturity: maturity, Tenor: 1, BackwardLooking: backward}
		pricer := Must(caps.New(shifted, cap.Schedule()))
		for _, cap.Strike = range []float64{0.02, 0.03, 0.04, 0.055} {
			m.Caps = append(m.Caps, caps.Quote{Cap: cap, Convention: convention, Vol: Must(pricer.Vol(cap.Strike, convention))})
		}
	}
	return m
}

func fit(t *testing.T, family string, m calibrate.Market, settings *calibrate.Settings) *calibrate.Result {
	t.Helper()
	result, err := calibrate.Fit(t.Context(), family, m, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("takes many fits, or a large one")
	}
}

// fitted returns the values of the parameters that were not fixed.
func fitted(result *calibrate.Result) map[string]float64 {
	values := map[string]float64{}
	for _, p := range result.Parameters {
		if !p.Fixed {
			values[p.Name] = p.Value
		}
	}
	return values
}

func parameter(result *calibrate.Result, name string) calibrate.Parameter {
	return result.Parameters[slices.IndexFunc(result.Parameters, func(p calibrate.Parameter) bool { return p.Name == name })]
}

// exactly is for quotes without error, which the prior would take to have some.
var exactly = &calibrate.Settings{NoPrior: true}

func recovers(t *testing.T, result *calibrate.Result, want map[string]float64) {
	t.Helper()
	for name, value := range want {
		if got := parameter(result, name).Value; !(math.Abs(got/value-1) < 1e-3) {
			t.Errorf("%s is %v, want %v", name, got, value)
		}
	}
	if !result.Converged {
		t.Errorf("not converged, with an error of %v", result.RMSE)
	}
}

var fongVasicekParameters = map[string]float64{"kappa1": -0.02, "kappa2": 0.4, "theta2": 1.3e-4, "delta": 0.012, "rho": 0.35, "state2": 7e-5}

func TestRecoversParametersFromCaps(t *testing.T) {
	for name, m := range map[string]calibrate.Market{
		"normal":           quoted(fongVasicek, rising, caps.Convention{}, false),
		"black":            quoted(fongVasicek, rising, caps.Convention{Type: caps.Black}, false),
		"backward-looking": quoted(fongVasicek, rising, caps.Convention{Type: caps.ShiftedBlack, Shift: 0.02}, true),
	} {
		t.Run(name, func(t *testing.T) { recovers(t, fit(t, "fong-vasicek", m, exactly), fongVasicekParameters) })
	}
}

func TestRecoversParametersFromBondOptions(t *testing.T) {
	m, shifted := calibrate.Market{Curve: rising}, Must(rising.Fit(fongVasicek))
	for _, d := range []affine.Dates{{Expiry: 0.5, Maturity: 2}, {Expiry: 2, Maturity: 3}, {Expiry: 2, Maturity: 7}, {Expiry: 5, Maturity: 6}} {
		smile := Must(exact.New(shifted, d.Expiry, d.Maturity))
		for _, k := range []float64{-0.02, 0, 0.02} {
			m.BondOptions = append(m.BondOptions, calibrate.BondOption{Expiry: d.Expiry, Maturity: d.Maturity, Strike: smile.Strike(k), Vol: Must(smile.Vol(k))})
		}
	}
	result := fit(t, "fong-vasicek", m, exactly)
	recovers(t, result, fongVasicekParameters)
	if len(result.BondOptions) != 12 || len(result.Caps) != 0 {
		t.Errorf("there are %d and %d residuals", len(result.BondOptions), len(result.Caps))
	}
}

func TestJointFitRecoversTheCurveToo(t *testing.T) {
	model := affine.CIR{Kappa: 0.3, Theta: 0.045, Delta: 0.07, Rate: 0.02}
	maturities, factors := []float64{0.25, 0.5, 1, 2, 3, 4, 5, 6, 7, 8}, []float64(nil)
	for _, maturity := range maturities {
		factors = append(factors, Must(exact.Bond(model, maturity)))
	}
	m := quoted(model, Must(curve.FromDiscountFactors(maturities, factors)), caps.Convention{}, false)
	result := fit(t, "CIR", m, &calibrate.Settings{Joint: true})
	recovers(t, result, map[string]float64{"kappa": 0.3, "theta": 0.045, "delta": 0.07, "state": 0.02})
	if len(result.Yields) != len(maturities) || !(result.YieldRMSE < 1e-7) {
		t.Errorf("%d yields have an error of %v", len(result.Yields), result.YieldRMSE)
	}
}

func TestRecoversAVolatilityTermStructure(t *testing.T) {
	model := affine.Scaled{Model: affine.Vasicek{Kappa: 0.1, Delta: 0.008}, Times: []float64{1, 4}, Scales: []float64{1.4, 0.7}}
	result := fit(t, "hull-white", quoted(model, rising, caps.Convention{}, false), &calibrate.Settings{VolSteps: model.Times, NoPrior: true, Fixed: map[string]float64{"kappa": 0.1}})
	recovers(t, result, map[string]float64{"kappa": 0.1, "delta": 0.008, "scale@1": 1.4, "scale@4": 0.7})

	flipped := fongVasicek
	flipped.Rho = -0.4
	stepped := Must(fongVasicek.General())
	stepped.Steps = []affine.Step{{From: 1.5, Coefficients: Must(flipped.General()).Coefficients}}
	result = fit(t, "fong-vasicek", quoted(stepped, rising, caps.Convention{}, false),
		&calibrate.Settings{VolSteps: []float64{1.5}, Fixed: map[string]float64{"kappa1": -0.02, "kappa2": 0.4, "scale@1.5": 1}})
	// The penalty on the jump holds the two a little closer than they are.
	if before, after := parameter(result, "rho").Value, parameter(result, "rho@1.5").Value; !(math.Abs(before-0.35) < 0.02 && math.Abs(after+0.4) < 0.02) {
		t.Errorf("ρ goes from %v to %v", before, after)
	}
}

func TestEveryFamilyReportsExactVolatilities(t *testing.T) {
	m := quoted(fongVasicek, rising, caps.Convention{}, false)
	for _, family := range calibrate.Families() {
		result := fit(t, family, m, &calibrate.Settings{Starts: 1, MaxIterations: 4})
		again := quoted(result.Model, rising, caps.Convention{}, false)
		for i, r := range result.Caps {
			if !(math.Abs(r.Model/again.Caps[i].Vol-1) < 1e-9) || r.Market != m.Caps[i].Vol {
				t.Errorf("%s: residual %+v, but the model's volatility is %v", family, r, again.Caps[i].Vol)
			}
		}
		if !(result.RMSE < 0.001) {
			t.Errorf("%s: the error is %v", family, result.RMSE)
		}
	}
}

func TestWeightsBoundsAndDiagnostics(t *testing.T) {
	m := quoted(affine.Vasicek{Kappa: 0.1, Delta: 0.01}, rising, caps.Convention{}, false)
	m.Caps[3].Vol, m.Caps[3].Weight = 0.05, 1e-12
	result := fit(t, "vasicek", m, nil)
	recovers(t, result, map[string]float64{"kappa": 0.1, "delta": 0.01})
	if p := parameter(result, "delta"); p.AtBound || p.PoorlyDetermined || p.Fixed || !parameter(result, "theta").Fixed {
		t.Errorf("wrong flags in %+v", result.Parameters)
	}

	bounded := fit(t, "vasicek", m, &calibrate.Settings{Bounds: map[string][2]float64{"kappa": {0.2, 1}}})
	if p := parameter(bounded, "kappa"); p.Value != 0.2 || !p.AtBound || !bounded.Converged {
		t.Errorf("got %+v, want κ converged on its bound", p)
	}
	m.Caps = m.Caps[:3] // one caplet cannot tell κ from δ
	if p := parameter(fit(t, "vasicek", m, nil), "kappa"); !p.PoorlyDetermined {
		t.Errorf("got %+v, want it poorly determined", p)
	}
	if fit(t, "fong-vasicek", quoted(fongVasicek, rising, caps.Convention{}, false), &calibrate.Settings{MaxIterations: 1}).Converged {
		t.Error("one iteration counted as convergence")
	}
}

func TestAStartThatBlowsUpIsLeftBehind(t *testing.T) {
	settings := &calibrate.Settings{Start: map[string]float64{"kappa1": -0.2, "kappa2": 0.05, "delta": 0.9}, NoPrior: true}
	if _, err := exact.Bond(affine.FongVasicek{Kappa: [2]float64{-0.2, 0.05}, Delta: 0.9}, 8); err == nil {
		t.Fatal("the start does not blow up")
	}
	recovers(t, fit(t, "fong-vasicek", quoted(fongVasicek, rising, caps.Convention{}, false), settings), fongVasicekParameters)
}

func TestDeterministicWithProgressAndCancellation(t *testing.T) {
	m := quoted(fongVasicek, rising, caps.Convention{}, false)
	first := fit(t, "cir", m, nil)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if second := fit(t, "cir", m, nil); !reflect.DeepEqual(first, second) {
		t.Errorf("one core gives %+v, but all give %+v", second.Model, first.Model)
	}

	ctx, cancel := context.WithCancel(t.Context())
	reports := 0
	_, err := calibrate.Fit(ctx, "fong-vasicek", m, &calibrate.Settings{Progress: func(calibrate.Progress) { reports++; cancel() }})
	if cancel(); !errors.Is(err, context.Canceled) || reports != 1 {
		t.Errorf("got %v after %d reports", err, reports)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	good := quoted(fongVasicek, rising, caps.Convention{}, false)
	with := func(change func(*caps.Quote)) calibrate.Market {
		q := good.Caps[0]
		change(&q)
		return calibrate.Market{Curve: rising, Caps: []caps.Quote{q}}
	}
	for i, c := range []struct {
		family   string
		market   calibrate.Market
		settings calibrate.Settings
		want     error
	}{
		{"sabr", good, calibrate.Settings{}, calibrate.ErrSetting},
		{"cir", calibrate.Market{Caps: good.Caps}, calibrate.Settings{}, calibrate.ErrSetting},
		{"cir", calibrate.Market{Curve: rising}, calibrate.Settings{}, calibrate.ErrSetting},
		{"cir", good, calibrate.Settings{Fixed: map[string]float64{"sigma": 1}}, calibrate.ErrSetting},
		{"cir", good, calibrate.Settings{Start: map[string]float64{"delta": -1}}, calibrate.ErrSetting},
		{"cir", good, calibrate.Settings{Fixed: map[string]float64{"state": -1}}, affine.ErrBoundary},
		{"cir", good, calibrate.Settings{VolSteps: []float64{2, 1}}, affine.ErrDates},
		{"cir", good, calibrate.Settings{VolSteps: []float64{1}, Stepped: []string{"state"}}, calibrate.ErrSetting},
		{"cir", good, calibrate.Settings{Fixed: map[string]float64{"kappa": 0.1, "theta": -0.03}}, affine.ErrBoundary},
		{"cir", good, calibrate.Settings{Starts: 1e6}, affine.ErrLimit},
		{"cir", with(func(q *caps.Quote) { q.Vol = math.NaN() }), calibrate.Settings{}, affine.ErrValue},
		{"cir", with(func(q *caps.Quote) { q.Strike = math.NaN() }), calibrate.Settings{}, affine.ErrValue},
		{"cir", with(func(q *caps.Quote) { q.Maturity = 2.5 }), calibrate.Settings{}, affine.ErrDates},
		{"cir", with(func(q *caps.Quote) { q.Strike, q.Convention.Type = -0.01, caps.Black }), calibrate.Settings{}, affine.ErrValue},
	} {
		if _, err := calibrate.Fit(t.Context(), c.family, c.market, &c.settings); !errors.Is(err, c.want) {
			t.Errorf("case %d: got %v, want %v", i, err, c.want)
		}
	}
}
