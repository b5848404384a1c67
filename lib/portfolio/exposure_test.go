package portfolio_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
	"gonum.org/v1/gonum/stat/distuv"
)

// smiling has a variance that reaches zero, as fits to the market do.
var smiling = affine.FongVasicek{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.04, 1.2e-4}, Delta: 0.012, Rho: 0.3, State: [2]float64{0.04, 1e-4}}

// tradesOf reads rows under a header of their own.
func tradesOf(lines ...string) []portfolio.Trade {
	return Must(portfolio.ReadFrom(strings.NewReader(strings.Join(lines, "\n")), nil)).Trades
}

func exposures(t *testing.T, model affine.Model, market portfolio.Market, trades []portfolio.Trade, settings portfolio.ExposureSettings) *portfolio.Exposures {
	t.Helper()
	result := Must(portfolio.Exposure(t.Context(), model, market, trades, &settings))
	for _, set := range result.Sets {
		if set.Err != nil {
			t.Fatal(set.Err)
		}
	}
	return result
}

// everyKind pays nothing for two years and two months, though some rates are set and
// some rights used before that.
var everyKind = tradesOf(
	"id,type,convention,start,end,rate,exercise,expiry,strike_price,margin,cap_rate,floor_rate",
	"overnight swap,payer-swap,usd-sofr,2026-12-18,2031-12-18,3.5%,,,,0.1%,,",
	"term swap,receiver-swap,eur-euribor-6m,2027-03-18,2032-03-18,4.5%,,,,,,",
	"overnight cap,cap,usd-sofr,2027-05-20,2029-05-20,4%,,,,,,",
	"term floor,floor,eur-euribor-6m,2027-03-18,2030-03-18,4%,,,,,,",
	"floater,floater,eur-euribor-6m,2027-03-18,2030-03-18,,,,,0.3%,5%,3%",
	"payer,payer,eur-euribor-6m,2027-03-18,2032-03-18,4%,,,,,,",
	"receiver,receiver,usd-sofr,2026-12-18,2031-12-18,4.2%,,,,,,",
	"bermudan,payer,usd-sofr,2026-12-18,2030-12-18,3.5%,bermudan,,,,,",
	"bond,bond,us-treasury,2027-05-15,2032-05-15,4%,,,,,,",
	"callable,callable,us-corporate,2027-05-15,2031-05-15,5%,,2028-05-15,,,,",
	"puttable,puttable,us-corporate,2027-05-15,2030-05-15,4%,american,2028-05-15,,,,",
	"bond call,bond-call,us-treasury,2027-05-15,2032-05-15,4%,,2028-02-01,100,,,",
	"bond put,bond-put,us-treasury,2027-05-15,2032-05-15,4%,,2028-02-01,99,,,",
)

func TestMeanExposureStaysAtTodaysValueUntilSomethingIsPaid(t *testing.T) {
	models := map[string]affine.Model{"Hull-White": hullWhite}
	if !testing.Short() {
		models["Fong-Vasicek"] = smiling
		models["CIR"] = affine.CIR{Kappa: 0.2, Theta: 0.04, Delta: 0.08, Rate: 0.03}
	}
	for name, model := range models {
		values := Must(portfolio.Price(t.Context(), model, twoCurves, everyKind, nil))
		result := exposures(t, model, twoCurves, everyKind, portfolio.ExposureSettings{Times: []float64{0, 0.7, 1.6, 1.9, 2.1}, Paths: 4000, ByTrade: true})
		for i, profile := range result.Trades {
			for _, p := range profile.Points {
				allowed := 2e-5 // for the options' tables and grids
				if everyKind[i].Exercise == portfolio.American {
					allowed = 5e-5 // since a path can use it only once a week
				}
				Near(t, name+", "+profile.ID, p.Mean, values[i].Value, 4*p.MeanStdError+allowed)
				Near(t, "epe less ene", p.EPE-p.ENE, p.Mean, 1e-12)
			}
		}
	}
}

// With over two factors a European right is valued in another way, whoever holds it.
func TestMeanExposureOfEuropeansInThreeFactors(t *testing.T) {
	model := affine.Sum{smiling, affine.Vasicek{Kappa: 0.6, Delta: 0.008}}
	trades := tradesOf("id,type,notional,convention,start,end,rate,exercise,expiry,strike_price,spread",
		"payer,payer,-1,eur-euribor-6m,2027-03-18,2032-03-18,4%,,,,",
		"callable,callable,1,us-corporate,2027-05-15,2031-05-15,5%,european,2028-05-15,,",
		"bond put,bond-put,1,us-treasury,2027-05-15,2032-05-15,4%,,2028-02-01,99,1%")
	values := Must(portfolio.Price(t.Context(), model, twoCurves, trades, nil))
	result := exposures(t, model, twoCurves, trades, portfolio.ExposureSettings{Times: []float64{0, 0.7, 1.9}, Paths: 4000, ByTrade: true})
	for i, profile := range result.Trades {
		for _, p := range profile.Points {
			// A value that is discounted at a spread earns it.
			Near(t, profile.ID, p.Mean, values[i].Value*math.Exp(trades[i].Spread*p.Time), 4*p.MeanStdError+2e-5)
		}
	}
}

// A zero-coupon bond's redemption is its only payment, so what is left of its mean
// and what has been paid add up to its value, through any exercise.
func TestMeanExposureFallsByWhatExercisePays(t *testing.T) {
	trades := tradesOf("id,type,convention,period,start,end,rate,exercise,expiry,strike_price",
		"callable,callable,plain,1,0,6,0%,european,2,86",
		"straight,bond,plain,1,0,6,0%,,,",
		"call,bond-call,plain,1,0,6,0%,,2,86")
	result := exposures(t, hullWhite, oneCurve, trades, portfolio.ExposureSettings{Times: []float64{1, 2, 4, 6}, Paths: 2000, ByTrade: true, Quantile: 0.05})
	callable, straight, call := result.Trades[0].Points, result.Trades[1].Points, result.Trades[2].Points
	for k := range callable {
		Near(t, "a callable and its call", callable[k].Mean+call[k].Mean, straight[k].Mean, 1e-5)
	}
	if !(callable[0].PFE > 0.7 && callable[1].PFE == 0 && callable[1].ENE == 0 && callable[1].Mean > 0.1 && callable[3].Mean == 0) {
		t.Errorf("a called bond is not gone: %+v", callable)
	}
}

func TestPositiveExposureOfASwapIsTheSwaptionIntoTheRest(t *testing.T) {
	const columns = "id,type,convention,period,start,end,rate"
	swap := tradesOf(columns, "swap,payer-swap,plain,1,0,10,4.2%")
	options := tradesOf(columns, "1,payer,plain,1,1,10,4.2%", "4,payer,plain,1,4,10,4.2%", "9,payer,plain,1,9,10,4.2%",
		"1,receiver,plain,1,1,10,4.2%", "4,receiver,plain,1,4,10,4.2%", "9,receiver,plain,1,9,10,4.2%")
	for _, model := range []affine.Model{hullWhite, smiling} {
		prices := Must(portfolio.Price(t.Context(), model, twoCurves, options, nil))
		for k, p := range exposures(t, model, twoCurves, swap, portfolio.ExposureSettings{Times: []float64{1, 4, 9}}).Sets[0].Points {
			Near(t, "epe", p.EPE, prices[k].Value, 4*p.EPEStdError)
			Near(t, "ene", p.ENE, prices[3+k].Value, 4*p.ENEStdError)
			if !(p.EPEStdError < 0.02*p.EPE) {
				t.Errorf("a standard error of %v on %v tests nothing", p.EPEStdError, p.EPE)
			}
		}
	}
}

// In Hull-White a payer swap rises with the short rate, which is normal. With x its
// distance from the forward rate (Brigo and Mercurio, Interest Rate Models, section 3.3),
//
//	B(t, T) = D(T)/D(t) exp(−Gx − ½G² Var x),   G = (1 − e^(−κ(T−t)))/κ.
func TestQuantilesMatchHullWhitesClosedForm(t *testing.T) {
	swap := tradesOf("id,type,convention,period,start,end,rate", "swap,payer-swap,plain,1,0,10,4%")
	κ, δ := hullWhite.Kappa, hullWhite.Delta
	for _, quantile := range []float64{0.8, 0.99} {
		settings := portfolio.ExposureSettings{Times: []float64{1, 5, 8}, Quantile: quantile, Paths: 20_000}
		for _, p := range exposures(t, hullWhite, oneCurve, swap, settings).Sets[0].Points {
			variance, drift := δ*δ*-math.Expm1(-2*κ*p.Time)/(2*κ), math.Pow(δ*math.Expm1(-κ*p.Time)/κ, 2)/2
			x := drift + math.Sqrt(variance)*distuv.UnitNormal.Quantile(quantile)
			bond := func(T float64) float64 {
				G := -math.Expm1(-κ*(T-p.Time)) / κ
				return Must(oneCurve.Discount.Discount(T)) / Must(oneCurve.Discount.Discount(p.Time)) * math.Exp(-G*x-G*G*variance/2)
			}
			want := 1 - bond(10)
			for T := p.Time + 1; T <= 10; T++ {
				want -= 0.04 * bond(T)
			}
			Near(t, "pfe", p.PFE, want, 4*p.PFEStdError)
			Near(t, "its standard error", p.PFEStdError/want, 0.011, 0.008)
		}
	}
}

func TestOffsettingTradesNetToNothing(t *testing.T) {
	trades := slices.Clone(everyKind)
	for _, trade := range everyKind {
		trade.Notional = -trade.Notional
		trades = append(trades, trade)
	}
	trades = append(trades, tradesOf("id,type,notional,convention,period,start,end,rate,netting_set",
		"cap,cap,1,plain,0.5,1,4,4%,parity", "floor,floor,-1,plain,0.5,1,4,4%,parity", "swap,receiver-swap,1,plain,0.5,1,4,4%,parity")...)
	result := exposures(t, hullWhite, twoCurves, trades, portfolio.ExposureSettings{Step: 0.4, Paths: 200})
	if len(result.Sets) != 2 || result.Sets[0].ID != "book" || result.Sets[1].ID != "parity" {
		t.Fatalf("the sets are %+v", result.Sets)
	}
	for _, set := range result.Sets {
		for _, p := range set.Points {
			Near(t, set.ID, p.EPE+p.ENE+p.PFE, 0, 1e-13)
		}
	}
}

func TestExposuresDependOnNeitherCoresNorByTrade(t *testing.T) {
	settings := portfolio.ExposureSettings{Times: []float64{1, 3.3}, Paths: 300, Seed: 7}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := exposures(t, hullWhite, twoCurves, everyKind, settings)
	runtime.GOMAXPROCS(3)
	if three := exposures(t, hullWhite, twoCurves, everyKind, settings); !reflect.DeepEqual(one.Sets, three.Sets) {
		t.Errorf("one core gives %+v, and three %+v", one.Sets, three.Sets)
	}
	settings.ByTrade = true
	for k, p := range exposures(t, hullWhite, twoCurves, everyKind, settings).Sets[0].Points {
		Near(t, "pfe by trade", p.PFE, one.Sets[0].Points[k].PFE, 1e-9)
	}
}

// A zero-coupon bond's epe is its value until it matures, so the loss is that times
// the chance of default and the share not recovered, however few times are shown.
func TestCVAOfAZeroCouponBond(t *testing.T) {
	bond := tradesOf("id,type,convention,period,start,end,rate", "zero,bond,plain,1,0,5,0%")
	settings := portfolio.ExposureSettings{Times: []float64{2, 7}, Paths: 1000, Credit: portfolio.Credit{Spread: 0.03, Recovery: 0.4}}
	value := Must(oneCurve.Discount.Discount(5))
	for _, p := range exposures(t, hullWhite, oneCurve, bond, settings).Sets[0].Points {
		// The trapezoid of the last day loses half of that day's chance.
		Near(t, "cva", p.CVA, 0.6*value*-math.Expm1(-0.05*min(p.Time, 5)), 4*p.CVAStdError+0.03/365/2)
	}
}

func TestDefaultTimesMissNoPeak(t *testing.T) {
	swap := tradesOf("id,type,convention,start,end,rate", "swap,receiver-swap,eur-euribor-6m,2025-08-07,2028-08-07,5%")
	peak := func(step float64) (epe float64) {
		for _, p := range exposures(t, affine.Vasicek{Kappa: 0.04, Delta: 1e-6}, oneCurve, swap, portfolio.ExposureSettings{Step: step, Paths: 4}).Sets[0].Points {
			epe = max(epe, p.PFE)
		}
		return epe
	}
	Near(t, "the highest exposure", peak(0), peak(1.0/365), 1e-5)
}

func TestABadTradeFailsItsOwnSetAlone(t *testing.T) {
	trades := tradesOf("id,type,convention,start,end,rate,netting_set",
		"good,bond,us-treasury,2024-11-15,2026-11-15,4%,a", "unfixed,payer-swap,usd-sofr,2025-01-15,2027-01-15,4%,b", "other,bond,us-treasury,2024-11-15,2026-11-15,4%,b")
	result := Must(portfolio.Exposure(t.Context(), hullWhite, oneCurve, trades, &portfolio.ExposureSettings{Paths: 200}))
	if a, b := result.Sets[0], result.Sets[1]; a.Err != nil || len(a.Points) == 0 || !errors.Is(b.Err, portfolio.ErrFixing) || b.Points != nil {
		t.Errorf("the sets are %+v and %+v", a, b)
	}
}

func TestARowOutOfLineCastsDoubtOnEverySet(t *testing.T) {
	trades := tradesOf("id,type,convention,period,start,end,rate,netting_set",
		"good,bond,plain,1,0,2,4%,a", "comma,bond,plain,1,0,2,4,5%,a", "other,bond,plain,1,0,2,4%,b")
	result := Must(portfolio.Exposure(t.Context(), hullWhite, oneCurve, trades, &portfolio.ExposureSettings{Paths: 200}))
	hasNote(t, message.Strings(result.Messages), "any set could lack it")
}

func TestExposureRefusesBadSettings(t *testing.T) {
	for want, settings := range map[string]portfolio.ExposureSettings{
		"Paths is 1":      {Paths: 1},
		"Quantile is 95":  {Quantile: 95},
		"Spread is NaN":   {Credit: portfolio.Credit{Spread: math.NaN()}},
		"Recovery is 1":   {Credit: portfolio.Credit{Spread: 0.01, Recovery: 1}},
		"Times holds -1":  {Times: []float64{1, -1}},
		"Step is 1e-09":   {Step: 1e-9},
		"not both":        {Step: 1, Times: []float64{1}},
		"fewer of either": {Paths: 50_000_000},
	} {
		if _, err := portfolio.Exposure(t.Context(), hullWhite, oneCurve, everyKind, &settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestExposureStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	settings := portfolio.ExposureSettings{Paths: 200, Settings: portfolio.Settings{Progress: func(int, int) { cancel() }}}
	if result, err := portfolio.Exposure(ctx, hullWhite, oneCurve, everyKind, &settings); result != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v and %v", result, err)
	}
}
