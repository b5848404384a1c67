package portfolio_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

func riskBook(rows string) []portfolio.Trade {
	const columns = "id,type,convention,start,end,rate,exercise,expiry,strike_price,spread,fixing,margin,cap_rate,floor_rate,notice,puts,notional"
	var text strings.Builder
	for row := range strings.Lines(columns + rows) {
		row = strings.TrimSpace(row)
		if missing := strings.Count(columns, ",") - strings.Count(row, ","); missing > 0 {
			row += strings.Repeat(",", missing) + "1"
		}
		fmt.Fprintln(&text, row)
	}
	return Must(portfolio.ReadFrom(strings.NewReader(text.String()), nil)).Trades
}

var (
	europeanKinds = riskBook(`
		running cap,cap,usd-sofr,2024-05-07,2028-05-07,4%,,,,,4.2%
		floor,floor,eur-euribor-6m,2026-01-15,2031-01-15,4%
		payer,payer,usd-sofr,2028-03-15,2033-03-15,4.4%
		amortising receiver,receiver,eur-euribor-3m,2027-03-15,2039-03-15,4.6%,,,,,,,,,,,-3; 2031-03-15@-1
		running swap,payer-swap,usd-sofr,2025-01-15,2032-01-15,4%,,,,,4.3%
		forward swap,receiver-swap,eur-euribor-6m,2026-01-15,2037-01-15,4%
		collared floater,floater,usd-sofr,2025-09-15,2031-09-15,,,,,80bp,,0.5%,5.5%,3%
		bond,bond,us-treasury,2020-05-15,2050-05-15,4%
		put,bond-put,us-corporate,2020-05-15,2032-05-15,4%,,2027-01-11
		call,bond-call,us-corporate,2020-05-15,2032-05-15,5%,,2027-01-11,102,30bp
		one call,callable,us-corporate,2023-08-19,2031-08-19,5%,european,2027-08-19,,50bp
		matured,bond,us-treasury,2015-05-15,2025-05-15,3%`)
	earlyKinds = riskBook(`
		bermudan,receiver,eur-euribor-6m,2026-09-15,2032-09-15,4.2%,bermudan
		callable,callable,us-corporate,2023-08-19,2031-08-19,5%,,2027-08-19,101,50bp
		lagged bermudan,payer,usd-sofr,2026-09-15,2031-09-15,4.2%,bermudan
		american puttable,puttable,us-corporate,2023-08-19,2029-08-19,4.5%,american,2026-08-19,,40bp
		call and put with notice,callable,us-corporate,2023-08-19,2031-08-19,4.5%,,2027-08-19,102,,,,,,30D,2028-08-19@98
		bermudan call,bond-call,us-treasury,2023-08-15,2031-08-15,4.5%,bermudan,2027-08-15`)
)

// movedDaily returns a curve with a point on every day, and its zero rates moved.
func movedDaily(c *curve.Curve, move func(maturity float64) float64) *curve.Curve {
	var maturities, factors []float64
	for day := 1.0; day < 26*365; day++ {
		t := day / 365
		maturities, factors = append(maturities, t), append(factors, Must(c.Discount(t))*math.Exp(-move(t)*t))
	}
	return Must(curve.FromDiscountFactors(maturities, factors))
}

// The curves are built again from moved zero rates, and the whole book is valued on
// them. Tolerances are shares of each trade's largest bucket.
func TestDeltaAgainstAFullBump(t *testing.T) {
	cir := affine.CIR{Kappa: 0.1, Theta: 0.04, Delta: 0.06, Rate: 0.035}
	fongVasicek := affine.FongVasicek{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.012, Rho: 0.3, State: [2]float64{0.03, 1e-4}}
	g2 := affine.G2{Kappa: [2]float64{0.5, 0.05}, Delta: [2]float64{0.012, 0.011}, Rho: -0.7}
	sameTwice := portfolio.Market{Today: today, Discount: oneCurve.Discount, Projection: oneCurve.Discount}
	for _, c := range []struct {
		name      string
		model     affine.Model
		market    portfolio.Market
		trades    []portfolio.Trade
		tolerance float64
		slow      bool
	}{
		{"Hull-White", hullWhite, twoCurves, europeanKinds, 1e-4, false},
		{"one curve", cir, oneCurve, europeanKinds, 1e-4, false},
		{"equal curves", g2, sameTwice, europeanKinds, 1e-3, false},
		{"Fong-Vasicek", fongVasicek, oneCurve, europeanKinds, 1e-3, false},
		{"early, Hull-White", hullWhite, twoCurves, earlyKinds, 0.01, false},
		{"early, CIR", cir, oneCurve, earlyKinds, 0.01, true},
		{"early, Fong-Vasicek", fongVasicek, oneCurve, earlyKinds[:2], 0.01, true},
	} {
		if c.slow && testing.Short() {
			continue
		}
		keys, worst := []float64{1, 3, 5, 10}, 0.0
		ladder := Must(portfolio.Delta(t.Context(), c.model, c.market, c.trades, keys, nil))
		for k, bucket := range ladder.Buckets {
			var weight interp.PiecewiseLinear
			peak := make([]float64, len(keys))
			peak[slices.Index(keys, bucket.Time)] = 1
			if err := weight.Fit(keys, peak); err != nil {
				t.Fatal(err)
			}
			moved := func(size float64) []portfolio.Result {
				market := c.market
				which := &market.Discount
				if bucket.Kind == portfolio.ProjectionRates {
					which = &market.Projection
				}
				*which = movedDaily(*which, func(t float64) float64 { return size * weight.Predict(t) })
				return Must(portfolio.Price(t.Context(), c.model, market, c.trades, nil))
			}
			up, down := moved(1e-4), moved(-1e-4)
			for i, trade := range ladder.Trades {
				largest, want := floats.Norm(trade.Values, math.Inf(1)), (up[i].Value-down[i].Value)/2
				Near(t, fmt.Sprint(c.name, ": ", trade.ID, " at ", bucket), trade.Values[k], want, c.tolerance*largest)
				worst = max(worst, math.Abs(trade.Values[k]-want)/max(largest, 1e-300))
			}
		}
		t.Logf("%s: within %.2g of each trade's largest bucket", c.name, worst)
	}
}

// flatCurve has one point, so every key lies where it is extrapolated.
func flatCurve(rate float64) portfolio.Market {
	return portfolio.Market{Today: today, Discount: Must(curve.FromZeroRates([]float64{0.1}, []float64{rate}))}
}

func TestABucketIsATriangleBetweenTheCurvesPoints(t *testing.T) {
	ladder := Must(portfolio.Delta(t.Context(), hullWhite, flatCurve(0.04), book("25,bond,plain,0,25,0,,,,,,1", "50,bond,plain,0,50,0,,,,,,1"), []float64{10, 20, 30}, nil))
	for i, shares := range [][]float64{{0, 0.5, 0.5}, {0, 0, 1}} {
		maturity := 25 * float64(i+1)
		for k, share := range shares {
			Near(t, fmt.Sprint(maturity, " years at ", ladder.Buckets[k]), ladder.Trades[i].Values[k], -1e-4*share*maturity*math.Exp(-0.04*maturity), 1e-17)
		}
	}
	Near(t, "the total", floats.Sum(Must(ladder.Total())), -1e-4*(25*math.Exp(-1)+50*math.Exp(-2)), 1e-17)
}

func TestBucketNames(t *testing.T) {
	got := fmt.Sprint([]portfolio.Bucket{
		{Time: 7.0 / 365}, {Time: 0.7}, {Kind: portfolio.ProjectionRates, Time: 5}, {Kind: portfolio.CapVols, Time: 1.5},
		{Kind: portfolio.SwaptionVols, Time: 0.0833333333, Tenor: 10}, {Kind: portfolio.BondOptionVols, Time: 1, Tenor: 4},
	})
	if want := "[1W 0.7Y forward 5Y cap 18M swaption 1Mx10Y bond option 1Yx4Y]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
