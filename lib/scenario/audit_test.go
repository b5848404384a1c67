package scenario_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/scenario"
	"github.com/bondsmile/bondsmile/lib/swaptions"
	"gonum.org/v1/gonum/stat"
)

// cube has five strikes on each of some swaptions into ten years.
func cube(expiries ...float64) *scenario.Quotes {
	quotes := new(scenario.Quotes)
	for _, expiry := range expiries {
		for _, offset := range []float64{-0.02, -0.01, 0, 0.01, 0.02} {
			quotes.Swaptions = append(quotes.Swaptions, swaptions.Quote{Expiry: expiry, Tenor: 10, Strike: offset, Relative: true, Vol: 0.01})
		}
	}
	return quotes
}

// With -draws 50 this counts 1,000 sets of each kind.
func TestGoodSetsRarelyFail(t *testing.T) {
	if testing.Short() {
		t.Skip("it draws eighty sets")
	}
	for name, c := range map[string]struct {
		model    affine.Model
		settings scenario.Settings
		quotes   *scenario.Quotes
	}{
		"Hull-White":  {vasicek, scenario.Settings{Paths: 500, Horizon: 100, EquityVol: 0.2}, cube(1, 10)},
		"independent": {vasicek, scenario.Settings{Paths: 100, Horizon: 50, EquityVol: 0.2, Independent: true}, nil},
		"CIR":         {cir, scenario.Settings{Paths: 101, FirstPath: 2, Horizon: 30, StepsPerYear: 2}, nil},
		"g2-sv":       {sv, scenario.Settings{Paths: 500, Horizon: 30, StepsPerYear: 2, EquityVol: 0.2, EquityCorrelation: 0.5}, cube(1, 10)},
	} {
		sets, failures, squares := 20**draws, 0, 0.0
		c.settings.Step, c.settings.Tenors = 1, []float64{1, 20}
		for seed := range sets {
			c.settings.Seed = uint64(seed)
			set := Must(scenario.New(fitted(c.model), &c.settings))
			e := audited(set, set, c.quotes)
			if !e.Passed {
				failures++
			}
			squares += math.Pow((e.Bonds[9].Mean-e.Bonds[9].Price)/e.Bonds[9].StdErr, 2)
		}
		rms := math.Sqrt(squares / float64(sets))
		t.Logf("%s: %d of %d sets fail, and the ten-year discount misses by %.2f standard errors", name, failures, sets, rms)
		if failures > max(1, sets/100) {
			t.Errorf("%s: %d of %d good sets fail", name, failures, sets)
		}
		// The larger of two estimates is too large, by up to a tenth on so few paths.
		Near(t, name+": the misses in standard errors", rms, 0.95, 0.05+3/math.Sqrt(2*float64(sets)))
	}
}

func TestWrongPathsFail(t *testing.T) {
	louder := vasicek
	louder.Delta *= 1.15
	for name, c := range map[string]struct {
		model, drawn affine.Model
		change       scenario.Settings
		quotes       *scenario.Quotes
	}{
		"Hull-White with a premium of 1 bp":  {vasicek, vasicek, scenario.Settings{TermPremium: 1e-4}, nil},
		"Hull-White with a premium of -1 bp": {vasicek, vasicek, scenario.Settings{TermPremium: -1e-4}, nil},
		"g2-sv with a premium of 0.5%":       {sv, sv, scenario.Settings{TermPremium: 0.005}, nil},
		"g2-sv with a premium of -0.5%":      {sv, sv, scenario.Settings{TermPremium: -0.005}, nil},
		"equity with a premium of 0.5%":      {cir, cir, scenario.Settings{RealWorld: cir, EquityPremium: 0.005}, nil},
		"15% more volatility":                {vasicek, louder, scenario.Settings{}, cube(1, 2, 5)},
	} {
		settings := scenario.Settings{Paths: 2000, Horizon: 5, Tenors: []float64{10}, EquityVol: 0.2}
		set := Must(scenario.New(fitted(c.model), &settings))
		settings.RealWorld, settings.TermPremium, settings.EquityPremium = c.change.RealWorld, c.change.TermPremium, c.change.EquityPremium
		right, wrong := audited(set, set, c.quotes), audited(set, Must(scenario.New(fitted(c.drawn), &settings)), c.quotes)
		if !right.Passed || wrong.Passed {
			t.Errorf("%s: the right paths score %.1f and the wrong ones %.1f, against a limit of %.1f", name, right.Largest, wrong.Largest, right.Limit)
		}
	}
}

func TestAModelWithNoVolatilityPasses(t *testing.T) {
	set := Must(scenario.New(fitted(affine.Vasicek{Kappa: 0.1, Theta: 0.05}), &scenario.Settings{Paths: 50, Horizon: 150, Tenors: []float64{30}}))
	if e := audited(set, set, cube(5)); !e.Passed {
		t.Errorf("the largest score is %v", e.Largest)
	}
}

func TestSwaptionsFromThePaths(t *testing.T) {
	usd := Must(dates.Named("usd-sofr"))
	quotes := cube(1, 5, 1.5, 30)
	quotes.Convention, quotes.Today, quotes.Projection = &usd, Must(dates.Parse("2024-03-19")), market
	quotes.Swaptions = append(quotes.Swaptions,
		swaptions.Quote{Expiry: 2, Tenor: 2, Relative: true, Vol: 0.25, Convention: caps.Convention{Type: caps.Black}},
		swaptions.Quote{Expiry: 2, Tenor: 2, Strike: -0.01, Vol: 0.25, Convention: caps.Convention{Type: caps.Black}})
	set := Must(scenario.New(fitted(sv), &scenario.Settings{Paths: 10_000, Horizon: 5, Step: 1}))
	e := audited(set, set, quotes)
	if got := said(e.Messages); len(e.Swaptions) != 11 || !e.Passed || !strings.Contains(got, "10 of 22 swaption quotes do not expire") || !strings.Contains(got, "warning: 1 of 22") {
		t.Fatalf("got %d swaptions, a largest score of %v, and %q", len(e.Swaptions), e.Largest, got)
	}
	for _, s := range e.Swaptions {
		Near(t, fmt.Sprintf("%+v", s), s.Vol, s.ModelVol, 4*s.StdErr)
		Near(t, "its standard error", s.StdErr, 2e-4, 1.5e-4)
	}
	black := e.Swaptions[10]
	Near(t, "a Black volatility as a normal one", black.MarketVol, 0.25*black.Forward*(1-0.25*0.25*2/24), 1e-6)
}

func TestPercentiles(t *testing.T) {
	for paths, tolerance := range map[int]float64{1: 0, 1000: 0, 20_000: 5e-4} { // of the rank
		set := Must(scenario.New(sv, &scenario.Settings{Paths: paths, Horizon: 10, Step: 10, StepsPerYear: 1, TermPremium: 0.005}))
		var rates []float64
		for _, path := range pathsOf(set) {
			rates = append(rates, path.ShortRate[1])
		}
		slices.Sort(rates)
		quantile := func(share float64) float64 {
			place, fraction := math.Modf(share * float64(paths-1))
			return rates[int(place)]*(1-fraction) + rates[min(int(place)+1, paths-1)]*fraction
		}
		e := audited(set, set, nil)
		d := e.Distributions[3]
		for share, got := range map[float64]float64{0.005: d.P005, 0.05: d.P05, 0.25: d.P25, 0.5: d.P50, 0.75: d.P75, 0.95: d.P95, 0.995: d.P995} {
			low, high := quantile(share-tolerance), quantile(share+tolerance)
			Near(t, fmt.Sprint(paths, " paths, share ", share), got, (low+high)/2, (high-low)/2+1e-15)
		}
		negative, _ := slices.BinarySearch(rates, 0)
		Near(t, "mean", d.Mean, stat.Mean(rates, nil), 1e-14)
		Near(t, "negative at the date", d.Negative, float64(negative)/float64(paths), 0)
		Near(t, "negative in all", e.NegativeRates, d.Negative, 0)
		if !e.RealWorld || e.Bonds != nil || d.Variable != "short_rate" || d.Time != 10 {
			t.Errorf("got %+v", e)
		}
	}
}

func TestAdjustedMeansAreTodaysPrices(t *testing.T) {
	tenors := []float64{10, 0.5}
	set := Must(scenario.New(fitted(sv), &scenario.Settings{Paths: 101, Horizon: 20, Step: 0.5, Tenors: tenors, EquityVol: 0.2}))
	adjusted := Must(set.Adjusted(t.Context(), nil))
	paths := pathsOf(adjusted)
	for i, time := range set.Times() {
		var discount, equity float64
		bonds := make([]float64, len(tenors))
		for _, p := range paths {
			discount, equity = discount+p.Discount[i]/101, equity+p.Discount[i]*p.Equity[i]/101
			for k, tenor := range tenors {
				bonds[k] += p.Discount[i] * math.Exp(-tenor*p.Zero[k][i]) / 101
			}
		}
		Near(t, "discount", discount, Must(market.Discount(time)), 1e-13)
		Near(t, "equity", equity, 1, 1e-13)
		for k, tenor := range tenors {
			Near(t, "bond", bonds[k], Must(market.Discount(time+tenor)), 1e-13)
		}
	}
	before, after := audited(set, set, nil), audited(adjusted, adjusted, nil)
	Near(t, "the largest score, which must not be hidden", after.Largest, before.Largest, 1e-6)
	if got := said(adjusted.Messages()); before.Adjusted || !after.Adjusted || !strings.Contains(got, "zero rates by at most") {
		t.Errorf("the messages are %q", got)
	}

	ctx, cancel := context.WithCancel(t.Context())
	if _, err := set.Adjusted(ctx, func(int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("after a cancellation the error is %v", err)
	}
	if _, err := Must(scenario.New(sv, &scenario.Settings{TermPremium: 0.01})).Adjusted(t.Context(), nil); !errors.Is(err, affine.ErrValue) {
		t.Errorf("for a real-world set the error is %v", err)
	}
}

func TestAnAuditRefusesStrayPaths(t *testing.T) {
	set := Must(scenario.New(cir, &scenario.Settings{Paths: 2, Horizon: 1}))
	audit, paths := Must(set.Audit(nil)), pathsOf(set)
	Must(0, audit.Add(paths[1]))
	if err := audit.Add(paths[0]); !errors.Is(err, affine.ErrValue) {
		t.Errorf("out of order, the error is %v", err)
	}
	if err := audit.Add(scenario.Path{Number: 3}); !errors.Is(err, affine.ErrShape) {
		t.Errorf("for an empty path the error is %v", err)
	}
}
