package portfolio_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

func TestShocksAgainstPricingOnMovedCurves(t *testing.T) {
	trades, shocks := slices.Concat(europeanKinds, earlyKinds), []float64{-0.02, 1e-4, -1e-4, 0.01}
	both := func(move float64) portfolio.Market {
		market := flatCurve(0.04 + move)
		market.Projection = flatCurve(0.042 + move).Discount
		return market
	}
	report := Must(portfolio.Risk(t.Context(), hullWhite, both(0), trades, &portfolio.RiskOptions{Shocks: shocks}, nil))
	base := Must(portfolio.Price(t.Context(), hullWhite, both(0), trades, nil))
	for _, k := range []int{0, 3} {
		for i, moved := range Must(portfolio.Price(t.Context(), hullWhite, both(shocks[k]), trades, nil)) {
			tolerance := 1e-13
			if i >= len(europeanKinds) {
				tolerance = 5e-5
			}
			Near(t, fmt.Sprint(moved.ID, " at ", shocks[k]), report.Shocks[i][k], moved.Value-base[i].Value, tolerance)
		}
	}
	for i, trade := range report.Delta.Trades {
		want := (report.Shocks[i][1] - report.Shocks[i][2]) / 2
		Near(t, trade.ID+": the sum of the buckets", floats.Sum(trade.Values), want, 1e-3*math.Abs(want))
	}
	if _, err := portfolio.Risk(t.Context(), hullWhite, oneCurve, trades, &portfolio.RiskOptions{Shocks: []float64{100}}, nil); !errors.Is(err, affine.ErrValue) {
		t.Errorf("a shock in basis points gave %v", err)
	}
}

func TestRiskIsAtTheOptionAdjustedSpread(t *testing.T) {
	const highYield = ",us-corporate,2023-02-15,2033-02-15,8%,"
	for _, lag := range []int{0, 2} {
		market := flatCurve(0.04)
		market.SettlementLag = lag
		rows := []string{"callable,callable" + highYield + ",2026-02-15,,,94", "european,callable" + highYield + "european,2026-02-15,,,94", "bond,bond" + highYield + ",,,,94"}
		ladder := Must(portfolio.Delta(t.Context(), hullWhite, market, book(rows...), nil, nil))
		for i, r := range price(t, market, rows...) {
			atOAS := book(rows[i])
			atOAS[0].Spread, atOAS[0].MarketPrice = *r.Bond.OAS, 0
			want := -1e-4 * r.Bond.Duration * Must(atOAS[0].Price(hullWhite, market, nil)).Value
			Near(t, r.ID, floats.Sum(ladder.Trades[i].Values), want, 0.002*math.Abs(want))
			hasNote(t, ladder.Trades[i].Notes, fmt.Sprintf("option-adjusted spread (OAS), %.0f", math.Floor(1e4**r.Bond.OAS)))
		}
	}

	ladder := Must(portfolio.Delta(t.Context(), hullWhite, oneCurve, book(
		"both,bond"+highYield+",,,1%,94", "own,bond"+highYield+",,,1%", "none,callable"+highYield+"american,2024-02-15,,,105"), nil, nil))
	if !slices.Equal(ladder.Trades[0].Values, ladder.Trades[1].Values) {
		t.Errorf("a market price moved the deltas of a bond with a spread")
	}
	hasNote(t, ladder.Trades[0].Notes, "at its spread, 100.0 bp")
	hasNote(t, ladder.Trades[2].Notes, "warning: its risk is at a spread of 0")
}

// A zero-coupon bond of five years is called after two if its price then is above the
// strike. In Hull-White the log of that price is normal, and its risk-neutral mean is
// under its mean in the two-year measure by the covariance with the discount.
func TestChanceOfACallInClosedForm(t *testing.T) {
	kappa, sigma := hullWhite.Kappa, hullWhite.Delta
	loading := func(years float64) float64 { return (1 - math.Exp(-kappa*years)) / kappa }
	stdDev := loading(3) * sigma * math.Sqrt((1-math.Exp(-4*kappa))/(2*kappa))
	mean := -0.04*3 - stdDev*stdDev/2 - loading(3)*math.Pow(sigma*loading(2), 2)/2
	want := distuv.Normal{Mu: mean, Sigma: stdDev}.Survival(math.Log(0.89))

	results := price(t, flatCurve(0.04), "european,callable,plain,0,5,0,european,2,89,,,1", "put,bond-put,plain,0,5,0,,2,89,,,1", "plain,bond,plain,0,5,0,,,,,,1")
	Near(t, "the chance of the call", *results[0].ExerciseProbability, want, 1e-9)
	Near(t, "the life", *results[0].ExpectedLife, 5-3*want, 1e-8)
	Near(t, "the chance of the put", *results[1].ExerciseProbability, 1-want, 1e-9)
	Near(t, "a plain bond's life", *results[2].ExpectedLife, 5, 0)
	if results[1].ExpectedLife != nil || results[2].ExerciseProbability != nil {
		t.Errorf("an option has a life, or a plain bond a chance of exercise")
	}

	// A later call at a price out of reach makes it a Bermudan, for the grid.
	bermudan := book("bermudan,callable,plain,0,5,0,,2,,,,1")[0]
	bermudan.Terms.Calls = []portfolio.Step{{Time: 2, Value: 89}, {Time: 3, Value: 200}}
	r := Must(bermudan.Price(hullWhite, flatCurve(0.04), nil))
	Near(t, "the grid's chance", *r.ExerciseProbability, want, 1e-3)
	Near(t, "the grid's life", *r.ExpectedLife, 5-3*want, 3e-3)
	if first := r.Exercises[0]; first.Time != 2 || !first.Counterparty {
		t.Errorf("the first exercise is %+v", first)
	}
	r = Must(bermudan.Price(hullWhite, flatCurve(0.04), &portfolio.Settings{MonteCarlo: true}))
	Near(t, "the simulated chance", *r.ExerciseProbability, want, 0.01)
	hasNote(t, r.Notes, "fitted by regression")
}

func TestTheLifeOfAnAmortisingBondIsThatOfItsPrincipal(t *testing.T) {
	trade := book("sure to be called,callable,plain,0,6,30%,,3,,,,1")[0]
	trade.Terms.Notionals = []portfolio.Step{{Time: 2, Value: 0.75}, {Time: 5, Value: 0.5}}
	Near(t, "the life", *Must(trade.Price(hullWhite, oneCurve, nil)).ExpectedLife, 0.25*2+0.75*3, 1e-6)
}

func TestAnInterruptKeepsTheTradesAlreadyValued(t *testing.T) {
	trades := slices.Repeat(europeanKinds[2:3], 1000)
	interrupted := func() (context.Context, *portfolio.Settings) {
		ctx, cancel := context.WithCancel(t.Context())
		return ctx, &portfolio.Settings{Progress: func(done, _ int) {
			if done == 10 {
				cancel()
			}
		}}
	}
	ctx, settings := interrupted()
	results, priceErr := portfolio.Price(ctx, hullWhite, oneCurve, trades, settings)
	ctx, settings = interrupted()
	ladder, deltaErr := portfolio.Delta(ctx, hullWhite, oneCurve, trades, nil, settings)
	_, _, valueTotalErr := portfolio.Total(results)
	_, deltaTotalErr := ladder.Total()
	for _, err := range []error{priceErr, deltaErr, valueTotalErr, deltaTotalErr, results[999].Err, ladder.Trades[999].Err} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got the error %v", err)
		}
	}
	kept := slices.IndexFunc(results, func(r portfolio.Result) bool { return r.Err == nil })
	Near(t, "a value that was kept", results[kept].Value, Must(trades[0].Price(hullWhite, oneCurve, nil)).Value, 0)
}
