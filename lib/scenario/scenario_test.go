package scenario_test

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/riccati"
	"github.com/bondsmile/bondsmile/lib/scenario"
)

func TestZeroRatesAreThoseOfThePricerInEachState(t *testing.T) {
	tenors := []float64{10, 0.25, 1}
	for name, model := range map[string]affine.Model{
		"CIR":                 cir,
		"Hull-White":          fitted(vasicek),
		"g2-sv with steps":    fitted(affine.Scaled{Model: sv, Times: []float64{0.7, 2}, Scales: []float64{0.5, 1.2}}),
		"a sum":               fitted(affine.Sum{sv, cir}),
		"moved since its fit": Must(affine.At(fitted(vasicek), 0.5, 0.06)),
	} {
		set, now := Must(scenario.New(model, &scenario.Settings{Paths: 2, Horizon: 4, Step: 0.5, Tenors: tenors})), Must(model.General()).Time
		for _, path := range pathsOf(set) {
			for i, time := range set.Times() {
				var state []float64
				for _, factor := range path.State {
					state = append(state, factor[i])
				}
				then := Must(affine.At(model, now+time, state...))
				for k, tenor := range tenors {
					Near(t, fmt.Sprint(name, ": zero rate at ", time), path.Zero[k][i], Must(exact.ZeroRate(then, now+time+tenor)), 1e-11)
				}
				Near(t, fmt.Sprint(name, ": short rate at ", time), path.ShortRate[i], Must(exact.ZeroRate(then, now+time+1e-5)), 1e-6)
			}
		}
	}
}

// Hull-White's mean short rate is the forward rate plus δ²/2 × ((1 − exp(−κt))/κ)², and a
// pair's mean is exact. At a knot of the curve, the forward rate is the next one.
func TestHullWhiteShortRate(t *testing.T) {
	set := Must(scenario.New(fitted(vasicek), &scenario.Settings{Paths: 2, Horizon: 150, Step: 1}))
	pair := pathsOf(set)
	for year, forward := range map[int]float64{0: 0.05, 1: 0.03, 2: 0.03, 3: 0.04, 150: 0.04} {
		loading := -math.Expm1(-vasicek.Kappa*float64(year)) / vasicek.Kappa
		Near(t, fmt.Sprint("year ", year), (pair[0].ShortRate[year]+pair[1].ShortRate[year])/2, forward+math.Pow(vasicek.Delta*loading, 2)/2, 2e-9)
	}
}

func TestPartsEqualTheWholeOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	part := func(cores, first, paths int) []scenario.Path {
		runtime.GOMAXPROCS(cores)
		return pathsOf(Must(scenario.New(fitted(sv), &scenario.Settings{Paths: paths, FirstPath: first, Seed: 3, Tenors: []float64{1, 10}, EquityVol: 0.2, EquityCorrelation: 0.3})))
	}
	whole := part(1, 1, 200)
	if parts := slices.Concat(part(3, 1, 7), part(1, 8, 1), part(4, 9, 192)); !reflect.DeepEqual(whole, parts) {
		t.Error("the parts differ from the whole")
	}
	for i, path := range whole {
		if path.Number != i+1 || i > 0 && path.Discount[600] == whole[i-1].Discount[600] {
			t.Fatalf("path %d has the number %d, or is the one before", i+1, path.Number)
		}
	}
}

func TestEquity(t *testing.T) {
	const vol, rho = 0.2, -0.6
	settings := scenario.Settings{Paths: 10_000, Horizon: 10, Step: 10, TermPremium: 0.005}
	without := pathsOf(Must(scenario.New(fitted(vasicek), &settings)))
	settings.EquityVol, settings.EquityCorrelation, settings.EquityPremium = vol, rho, 0.04
	paths := pathsOf(Must(scenario.New(fitted(vasicek), &settings)))
	if !slices.Equal(paths[5].ShortRate, without[5].ShortRate) || paths[5].Equity[0] != 1 || without[5].Equity != nil {
		t.Errorf("the index changes the rates, or does not start at 1: %v and %v", paths[5], without[5])
	}
	noise := func(p scenario.Path) float64 { return math.Log(p.Discount[1]*p.Equity[1]) - 10*(0.04-vol*vol/2) }
	meanRate := (paths[0].ShortRate[1] + paths[1].ShortRate[1]) / 2
	agree(t, "premium", paths, math.Exp(0.4), func(p scenario.Path) float64 { return p.Discount[1] * p.Equity[1] })
	agree(t, "variance", paths, 10*vol*vol, func(p scenario.Path) float64 { return noise(p) * noise(p) })
	agree(t, "covariance with the rate", paths, -rho*vol*vasicek.Delta*math.Expm1(-10*vasicek.Kappa)/vasicek.Kappa,
		func(p scenario.Path) float64 { return noise(p) * (p.ShortRate[1] - meanRate) })
}

func TestDates(t *testing.T) {
	for _, c := range []struct {
		horizon, step float64
		want          []float64
	}{
		{0.25, 0.083333, []float64{0, 1.0 / 12, 2.0 / 12, 0.25}},
		{0.4, 0.1, []float64{0, 0.1, 0.2, 0.3, 0.4}},
		{2.5, 1, []float64{0, 1, 2, 2.5}},
		{1, 5, []float64{0, 1}},
		{0.03, 7.0 / 365, []float64{0, 7.0 / 365, 0.03}},
	} {
		if got := Must(scenario.New(cir, &scenario.Settings{Horizon: c.horizon, Step: c.step})).Times(); !slices.Equal(got, c.want) {
			t.Errorf("steps of %v to %v are %v, want %v", c.step, c.horizon, got, c.want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for want, set := range map[string]*scenario.Set{
		"variance is infinite from 39.7 years":          Must(scenario.New(sv, nil)),
		"too large for 1000 paths from 90 years":        Must(scenario.New(vasicek, &scenario.Settings{Horizon: 150, Step: 1, Independent: true})),
		"EquityPremium has no effect on a risk-neutral": Must(scenario.New(cir, &scenario.Settings{EquityVol: 0.2, EquityPremium: 0.04})),
	} {
		if got := said(set.Messages()); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	if got := said(Must(scenario.New(vasicek, nil)).Messages()); got != "" {
		t.Errorf("a usual set has the messages %q", got)
	}
}

func TestErrors(t *testing.T) {
	type settings = scenario.Settings
	wild := affine.FongVasicek{Kappa: [2]float64{0.01, 0.2}, Theta: [2]float64{0, 1e-4}, Delta: 0.02, State: [2]float64{0, 1e-4}}
	for _, c := range []struct {
		model    affine.Model
		settings settings
		kind     error
		text     string
	}{
		{nil, settings{}, affine.ErrValue, "nil"},
		{cir, settings{Paths: -1}, affine.ErrValue, "Settings.Paths is -1"},
		{cir, settings{Horizon: math.NaN()}, affine.ErrValue, "Horizon is NaN"},
		{cir, settings{Step: math.Inf(1)}, affine.ErrValue, "Step is +Inf"},
		{cir, settings{Tenors: []float64{1, 0}}, affine.ErrValue, "Tenors has 0"},
		{cir, settings{Tenors: []float64{1, 2, 1}}, affine.ErrValue, "1 twice"},
		{cir, settings{EquityVol: 18}, affine.ErrValue, "such as 0.18"},
		{cir, settings{EquityCorrelation: 0.1}, affine.ErrValue, "need Settings.EquityVol"},
		{cir, settings{RealWorld: cir, TermPremium: 0.01}, affine.ErrValue, "not both"},
		{cir, settings{TermPremium: 0.2}, affine.ErrBoundary, "TermPremium 0.2 is too large"},
		{affine.Vasicek{Kappa: 1}, settings{TermPremium: 0.01}, affine.ErrValue, "no risk"},
		{cir, settings{Horizon: 151}, affine.ErrLimit, "the most is 150"},
		{cir, settings{Step: 1e-300}, affine.ErrLimit, "dates"},
		{cir, settings{Paths: 100_000_000}, affine.ErrLimit, "1923 GB"},
		{cir, settings{FirstPath: math.MaxInt}, affine.ErrLimit, "last path"},
		{cir, settings{StepsPerYear: 1_000_000}, affine.ErrLimit, "steps"},
		{fitted(wild), settings{Horizon: 20, Tenors: []float64{30}}, riccati.ErrBlowUp, "calibrate.Settings.Horizon 50"},
	} {
		if _, err := scenario.New(c.model, &c.settings); !errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", err, c.kind, c.text)
		}
	}
}

func TestAnEmptySetGivesErrors(t *testing.T) {
	for _, set := range []*scenario.Set{nil, {}} {
		audit, auditErr := set.Audit(nil)
		_, adjustErr := set.Adjusted(t.Context(), nil)
		errs := []error{auditErr, adjustErr, audit.Add(scenario.Path{})}
		for _, err := range set.Paths() {
			errs = append(errs, err)
		}
		if len(errs) != 4 || slices.Contains(errs, nil) || set.Times() != nil || audit.Evidence().Passed {
			t.Errorf("got the errors %v", errs)
		}
	}
}
