package calibrate_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/swaptions"
	"gonum.org/v1/gonum/floats"
)

var (
	hullWhite = affine.Vasicek{Kappa: 0.07, Delta: 0.011}
	g2sv      = affine.G2SV{
		Kappa: []float64{0.04, 0.6, 0.35}, Theta: []float64{0, 0, 1}, Delta: []float64{0.012, 0.011, 0.9}, State: []float64{0, 0, 1.2},
		Rho: [][]float64{{1, -0.6, 0.5}, {-0.6, 1, -0.5}, {0.5, -0.5, 1}},
	}
	projection = Must(curve.FromZeroRates([]float64{1, 10}, []float64{0.029, 0.042}))
)

// withCube adds a model's own swaptions to a market, on that market's curves and dates.
func withCube(m calibrate.Market, model affine.Model, expiries, tenors []float64) calibrate.Market {
	shifted := Must(m.Curve.Fit(model))
	for _, expiry := range expiries {
		for _, tenor := range tenors {
			s := Must(swaptions.Regular(expiry, tenor, 1, 1))
			if m.Convention != nil {
				var err error
				if s.Expiry, s.Swap, err = m.Convention.QuotedSwaption(m.Today, expiry, tenor); err != nil {
					panic(err)
				}
			}
			smile := Must(swaptions.New(shifted, s, &swaptions.Settings{Projection: m.Projection}))
			for _, offset := range []float64{-0.01, 0, 0.015} {
				vol := Must(smile.Vol(smile.Forward().Rate+offset, caps.Convention{}))
				m.Swaptions = append(m.Swaptions, swaptions.Quote{Expiry: expiry, Tenor: tenor, Strike: offset, Relative: true, Vol: vol})
			}
		}
	}
	return m
}

func cube(model affine.Model) calibrate.Market {
	return withCube(calibrate.Market{Curve: rising}, model, []float64{1, 2, 5}, []float64{1, 3, 5})
}

// noisy adds independent errors of one standard deviation to the quotes.
func noisy(m calibrate.Market, deviation float64, seed uint64) calibrate.Market {
	random := rand.New(rand.NewPCG(seed, 0))
	m.Caps, m.Swaptions = slices.Clone(m.Caps), slices.Clone(m.Swaptions)
	for i := range m.Caps {
		m.Caps[i].Vol += deviation * random.NormFloat64()
	}
	for i := range m.Swaptions {
		m.Swaptions[i].Vol += deviation * random.NormFloat64()
	}
	return m
}

func TestRecoversParametersFromSwaptions(t *testing.T) {
	today := dates.New(2025, 6, 16)
	for name, m := range map[string]calibrate.Market{
		"year fractions":    {Curve: rising},
		"two curves":        {Curve: rising, Projection: projection},
		"dates":             {Curve: rising, Convention: new(Must(dates.Named("usd-sofr"))), Today: today},
		"dates, two curves": {Curve: rising, Projection: projection, Convention: new(Must(dates.Named("eur-euribor-6m"))), Today: today},
	} {
		t.Run(name, func(t *testing.T) {
			expiries, tenors := []float64{0.5, 2, 5}, []float64{1, 5}
			recovers(t, fit(t, "hull-white", withCube(m, hullWhite, expiries, tenors), nil), map[string]float64{"kappa": 0.07, "delta": 0.011})
			skipIfShort(t)
			recovers(t, fit(t, "fong-vasicek", withCube(m, fongVasicek, expiries, tenors), nil), fongVasicekParameters)
		})
	}
}

func TestRecoversG2SV(t *testing.T) {
	skipIfShort(t)
	m := withCube(calibrate.Market{Curve: rising}, g2sv, []float64{0.5, 1, 3, 7}, []float64{1, 2, 5, 10})
	result := fit(t, "g2-sv", m, &calibrate.Settings{NoPrior: true})
	got := result.Model.(affine.G2SV)
	flat := func(g affine.G2SV) []float64 { return slices.Concat(g.Kappa, g.Delta, g.State[2:], g.Rho[0], g.Rho[1]) }
	if !floats.EqualApprox(flat(got), flat(g2sv), 0.005) || !(result.RMSE < 1e-6) {
		t.Errorf("got %+v, with an error of %v", got, result.RMSE)
	}
}

func TestDatedCapsAreBackwardLookingUnderAnOvernightConvention(t *testing.T) {
	sofr, today := Must(dates.Named("usd-sofr")), dates.New(2025, 6, 16)
	for _, until := range []calibrate.VolExpiry{"", calibrate.PeriodEnd, calibrate.PeriodThird} {
		m := calibrate.Market{Curve: rising, Convention: &sofr, Today: today, VolExpiry: until}
		for _, maturity := range []float64{1, 4} {
			strip := caps.Strip{Periods: Must(sofr.QuotedCap(today, maturity, 0)), BackwardLooking: true, VolUntilEnd: until != calibrate.PeriodThird}
			vol := Must(Must(caps.NewStrip(Must(rising.Fit(hullWhite)), strip)).Vol(0.03, caps.Convention{}))
			m.Caps = append(m.Caps, caps.Quote{Cap: caps.Cap{Maturity: maturity, Strike: 0.03}, Vol: vol})
		}
		recovers(t, fit(t, "hull-white", m, nil), map[string]float64{"kappa": 0.07, "delta": 0.011})
	}
}

func TestErrorsAreReportedByKind(t *testing.T) {
	m := withCube(quoted(hullWhite, rising, caps.Convention{}, false), hullWhite, []float64{1}, []float64{2, 5})
	for i := range m.Swaptions {
		m.Swaptions[i].Vol += 3e-4
	}
	result := Must(calibrate.Judge(hullWhite, m))
	Near(t, "caps", result.CapRMSE, 0, 1e-11)
	Near(t, "swaptions", result.SwaptionRMSE, 3e-4, 1e-11)
	Near(t, "all", result.RMSE, 3e-4*math.Sqrt(6.0/22), 1e-11)
	last := result.Swaptions[5]
	if Near(t, "offset", last.Strike-last.Forward, 0.015, 1e-15); last.Expiry != 1 || last.Tenor != 5 || last.Maturity != 6 {
		t.Errorf("got %+v", last)
	}
}

func TestFilter(t *testing.T) {
	m := withCube(quoted(hullWhite, rising, caps.Convention{}, false), hullWhite, []float64{1, 2, 5}, []float64{1, 4, 5})
	for f, want := range map[calibrate.Filter][2]int{
		{}:                           {16, 27},
		{MaxMaturity: 3}:             {8, 27},
		{MinExpiry: 2, MaxExpiry: 2}: {16, 9},
		{MaxTenor: 4}:                {16, 18},
		{MaxEnd: 5}:                  {16, 9},
		{Coterminal: 6}:              {16, 9},
		{AtTheMoney: true}:           {4, 9},
		{StrikeWindow: 0.01}:         {8, 18},
	} {
		kept := Must(m.Filter(f))
		if got := [2]int{len(kept.Caps), len(kept.Swaptions)}; got != want {
			t.Errorf("%+v keeps %v caps and swaptions, want %v", f, got, want)
		}
	}
	if _, err := m.Filter(calibrate.Filter{MaxTenor: math.NaN()}); !errors.Is(err, affine.ErrValue) {
		t.Errorf("a limit of NaN gives %v", err)
	}
}

func TestStrikeDeviationsUseTheNormalVolatilityAtTheMoney(t *testing.T) {
	m := calibrate.Market{Curve: rising}
	for offset, vol := range map[float64]float64{-0.021: 0.05, -0.01: 0.012, 0.01: 0.008, 0.019: 0.001} { // 100 bp at the money
		m.Swaptions = append(m.Swaptions, swaptions.Quote{Expiry: 4, Tenor: 2, Strike: offset, Relative: true, Vol: vol})
	}
	for deviations, want := range map[float64]int{0.49: 0, 0.51: 2, 1: 3, 1.06: 4} {
		if got := len(Must(m.Filter(calibrate.Filter{StrikeDeviations: deviations})).Swaptions); got != want {
			t.Errorf("%v deviations keep %d, want %d", deviations, got, want)
		}
	}
	kept := func(c caps.Convention) int {
		return len(Must(quoted(hullWhite, rising, c, false).Filter(calibrate.Filter{StrikeDeviations: 0.7})).Caps)
	}
	if normal, black := kept(caps.Convention{}), kept(caps.Convention{Type: caps.Black}); normal != black || normal == 0 || normal == 16 {
		t.Errorf("%d normal quotes are kept, and %d of the same as Black's", normal, black)
	}
}

func TestStepTimes(t *testing.T) {
	capsAlone := quoted(hullWhite, rising, caps.Convention{}, false)
	for _, c := range []struct {
		market calibrate.Market
		want   []float64
	}{
		{capsAlone, []float64{2, 3, 5}},
		{cube(hullWhite), []float64{1, 2}},
		{withCube(capsAlone, hullWhite, []float64{0.5, 4}, []float64{1}), []float64{0.5, 2, 3, 4, 5}},
		{withCube(capsAlone, hullWhite, []float64{2, 4}, []float64{1}), []float64{1, 2, 3, 4, 5}},
		{calibrate.Market{}, nil},
	} {
		if got := c.market.StepTimes(); !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestBadSwaptionMarketsAreRefused(t *testing.T) {
	sofr := Must(dates.Named("usd-sofr"))
	for want, spoil := range map[string]func(*calibrate.Market){
		"Market.Today":       func(m *calibrate.Market) { m.Convention = &sofr },
		"Market.FixedPeriod": func(m *calibrate.Market) { m.Convention, m.Today, m.FixedPeriod = &sofr, dates.New(2025, 6, 16), 1 },
		"Market.Projection":  func(m *calibrate.Market) { m.Projection = new(curve.Curve) },
		"Market.VolExpiry":   func(m *calibrate.Market) { m.VolExpiry = "start" },
		"after today":        func(m *calibrate.Market) { m.Swaptions[0].Expiry = 0 },
		"tenor NaN":          func(m *calibrate.Market) { m.Swaptions[0].Tenor = math.NaN() },
		"strike NaN":         func(m *calibrate.Market) { m.Swaptions[0].Strike = math.NaN() },
		"volatility is -1":   func(m *calibrate.Market) { m.Swaptions[0].Vol = -1 },
	} {
		m := calibrate.Market{Curve: rising, Swaptions: []swaptions.Quote{{Expiry: 1, Tenor: 2, Strike: 0.03, Vol: 0.01}}}
		spoil(&m)
		if _, err := calibrate.Fit(t.Context(), "vasicek", m, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want a mention of %q", err, want)
		}
	}
}
