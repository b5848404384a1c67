package portfolio_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/portfolio"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// quotes returns a synthetic smile that no family fits exactly, with one bucket
// raised by size.
func quotes(raised portfolio.Bucket, size float64) calibrate.Market {
	sofr := Must(dates.Named("usd-sofr"))
	m := calibrate.Market{Curve: oneCurve.Discount, Convention: &sofr, Today: today}
	vol := func(b portfolio.Bucket, offset float64) float64 {
		vol := 0.0105 - 0.00015*b.Time - 0.0001*b.Tenor + 0.02*offset + 3*offset*offset
		if b == raised {
			vol += size
		}
		return vol
	}
	for _, offset := range []float64{-0.01, 0, 0.01} {
		for _, pair := range [][2]float64{{5, 5}, {1, 5}, {3, 2}, {2, 10}} {
			b := portfolio.Bucket{Kind: portfolio.SwaptionVols, Time: pair[0], Tenor: pair[1]}
			m.Swaptions = append(m.Swaptions, swaptions.Quote{Expiry: b.Time, Tenor: b.Tenor, Strike: offset, Relative: true, Vol: vol(b, offset)})
		}
		b := portfolio.Bucket{Kind: portfolio.CapVols, Time: 4}
		m.Caps = append(m.Caps, caps.Quote{Cap: caps.Cap{Maturity: 4, Tenor: 0.25, Strike: 0.04 + offset, BackwardLooking: true}, Vol: vol(b, offset)})
	}
	return m
}

// The tolerances are shares of each trade's largest bucket. Fong-Vasicek's is that
// of the refits: they stop near the floor of a flat valley, so that those for 0.05
// to 2 basis points differ among themselves by up to 7%.
func TestVegaAgainstAFullRefit(t *testing.T) {
	const size = 1 // basis point, each way
	trades := slices.Concat(europeanKinds, earlyKinds[:2])
	for _, c := range []struct {
		family    string
		settings  calibrate.Settings
		tolerance float64
	}{
		{"vasicek", calibrate.Settings{}, 0.003},
		{"vasicek", calibrate.Settings{VolSteps: []float64{1, 3}}, 0.003},
		{"fong-vasicek", calibrate.Settings{}, 0.03},
	} {
		if testing.Short() && c.family != "vasicek" {
			continue
		}
		fit := Must(calibrate.NewSensitivity(t.Context(), c.family, quotes(portfolio.Bucket{}, 0), &c.settings))
		ladder := Must(portfolio.Vega(t.Context(), fit, oneCurve, trades, nil))
		if got := fmt.Sprint(ladder.Buckets); got != "[cap 4Y swaption 1Yx5Y swaption 2Yx10Y swaption 3Yx2Y swaption 5Yx5Y]" {
			t.Fatalf("the buckets are %s", got)
		}
		c.settings.From, c.settings.Starts = fit.Result().Model, 1
		worst := 0.0
		for k, bucket := range ladder.Buckets {
			refitted := func(size float64) []portfolio.Result {
				model := Must(calibrate.Fit(t.Context(), c.family, quotes(bucket, size*1e-4), &c.settings)).Model
				return Must(portfolio.Price(t.Context(), model, oneCurve, trades, nil))
			}
			up, down := refitted(size), refitted(-size)
			for i, trade := range ladder.Trades {
				largest, want := floats.Norm(trade.Values, math.Inf(1)), (up[i].Value-down[i].Value)/(2*size)
				Near(t, fmt.Sprint(c.family, ": ", trade.ID, " at ", bucket), trade.Values[k], want, c.tolerance*largest)
				if largest > 0 {
					worst = max(worst, math.Abs(trade.Values[k]-want)/largest)
				}
			}
		}
		t.Logf("%s: within %.2g of each trade's largest bucket", c.family, worst)
	}
}

// A model that fits a quote exactly has that quote's own Bachelier vega, which at
// the money is annuity·√(T/2π).
func TestVegaOfAQuotedSwaption(t *testing.T) {
	m := quotes(portfolio.Bucket{}, 0)
	m.Caps, m.Swaptions = nil, slices.DeleteFunc(m.Swaptions, func(q swaptions.Quote) bool { return q.Expiry != 1 || q.Strike != 0 })
	fit := Must(calibrate.NewSensitivity(t.Context(), "vasicek", m, &calibrate.Settings{Fixed: map[string]float64{"kappa": 0.03}, NoPrior: true}))
	expiry, swap, _ := m.Convention.QuotedSwaption(today, 1, 5)
	rate, annuity, _ := swap.Rate(m.Curve.Discount, nil)
	ladder := Must(portfolio.Vega(t.Context(), fit, oneCurve, book(fmt.Sprint("x,payer,usd-sofr,2026-06-18,2031-06-18,", rate)), nil))
	want := 1e-4 * annuity * math.Sqrt(expiry/(2*math.Pi))
	Near(t, "the vega", ladder.Trades[0].Values[0], want, 1e-4*want)

	if _, err := portfolio.Vega(t.Context(), nil, oneCurve, nil, nil); err == nil {
		t.Error("a nil fit was accepted")
	}
}
