package portfolio_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// A cube is a synthetic market of swaptions, with a smile that no family fits exactly.
type cube struct {
	offsets []float64
	pairs   int  // of expiry and tenor
	withCap bool // at the same offsets from 4%
	// gaussian gives the swaptions the volatilities of a Hull-White model instead.
	gaussian bool
}

var (
	threeStrikes = []float64{-0.01, 0, 0.01}
	smiles       = cube{offsets: threeStrikes, pairs: 4, withCap: true}
	fewSmiles    = cube{offsets: threeStrikes, pairs: 3}
	atTheMoney   = cube{offsets: []float64{0}, pairs: 4}
	twoQuotes    = cube{offsets: []float64{0}, pairs: 2}
)

// quotes returns the market with one bucket raised by size.
func (c cube) quotes(raised portfolio.Bucket, size float64) calibrate.Market {
	sofr := Must(dates.Named("usd-sofr"))
	m := calibrate.Market{Curve: oneCurve.Discount, Convention: &sofr, Today: today}
	vol := func(b portfolio.Bucket, offset float64) float64 {
		vol := 0.0105 - 0.00015*b.Time - 0.0001*b.Tenor + 0.02*offset + 3*offset*offset
		if b == raised {
			vol += size
		}
		return vol
	}
	for _, offset := range c.offsets {
		for _, pair := range [][2]float64{{5, 5}, {1, 5}, {3, 2}, {2, 10}}[:c.pairs] {
			b := portfolio.Bucket{Kind: portfolio.SwaptionVols, Time: pair[0], Tenor: pair[1]}
			m.Swaptions = append(m.Swaptions, swaptions.Quote{Expiry: b.Time, Tenor: b.Tenor, Strike: offset, Relative: true, Vol: vol(b, offset)})
		}
		if b := (portfolio.Bucket{Kind: portfolio.CapVols, Time: 4}); c.withCap {
			m.Caps = append(m.Caps, caps.Quote{Cap: caps.Cap{Maturity: 4, Tenor: 0.25, Strike: 0.04 + offset, BackwardLooking: true}, Vol: vol(b, offset)})
		}
	}
	if c.gaussian {
		for i, r := range Must(calibrate.Judge(hullWhite, cube{offsets: c.offsets, pairs: c.pairs}.quotes(raised, 0))).Swaptions {
			m.Swaptions[i].Vol += r.Error
		}
	}
	return m
}

func (c cube) fit(t *testing.T, family string, settings *calibrate.Settings) *calibrate.Sensitivity {
	return Must(calibrate.NewSensitivity(t.Context(), family, c.quotes(portfolio.Bucket{}, 0), settings))
}

func TestVegaAgainstAFullRefit(t *testing.T) {
	const size = 1 // basis point, each way
	early, few := slices.Concat(europeanKinds, earlyKinds[:2]), europeanKinds[1:4]
	for _, c := range []struct {
		name, family string
		cube         cube
		settings     calibrate.Settings
		trades       []portfolio.Trade
		tolerance    float64 // a share of each trade's largest bucket
	}{
		{"Hull-White", "vasicek", smiles, calibrate.Settings{}, early, 0.003},
		{"steps", "vasicek", smiles, calibrate.Settings{VolSteps: []float64{1, 3}}, early, 0.003},
		{"Fong-Vasicek", "fong-vasicek", smiles, calibrate.Settings{}, slices.Concat(few, earlyKinds[:1]), 0.03},
		{"at the money", "fong-vasicek", atTheMoney, calibrate.Settings{}, few, 0.03},
		{"fallen back", "fong-vasicek", cube{offsets: threeStrikes, pairs: 3, gaussian: true}, calibrate.Settings{}, few, 0.03},
		{"g2-sv", "g2-sv", fewSmiles, calibrate.Settings{}, few, 0.03},
		{"two quotes", "g2-sv", twoQuotes, calibrate.Settings{}, few, 0.03},
		{"a sum", "vasicek+fong-vasicek", fewSmiles, calibrate.Settings{}, few, 0.03},
	} {
		if testing.Short() && c.family != "vasicek" {
			continue
		}
		fit := c.cube.fit(t, c.family, &c.settings)
		ladder := Must(portfolio.Vega(t.Context(), fit, oneCurve, c.trades, nil))
		if got := fmt.Sprint(ladder.Buckets); c.cube.withCap && got != "[cap 4Y swaption 1Yx5Y swaption 2Yx10Y swaption 3Yx2Y swaption 5Yx5Y]" {
			t.Fatalf("the buckets are %s", got)
		}
		c.settings.From, c.settings.Starts = fit.Result().Model, 1
		worst := 0.0
		for k, bucket := range ladder.Buckets {
			refitted := func(size float64) []portfolio.Result {
				model := Must(calibrate.Fit(t.Context(), c.family, c.cube.quotes(bucket, size*1e-4), &c.settings)).Model
				return Must(portfolio.Price(t.Context(), model, oneCurve, c.trades, nil))
			}
			up, down := refitted(size), refitted(-size)
			for i, trade := range ladder.Trades {
				largest, want := floats.Norm(trade.Values, math.Inf(1)), (up[i].Value-down[i].Value)/(2*size)
				Near(t, fmt.Sprint(c.name, ": ", trade.ID, " at ", bucket), trade.Values[k], want, c.tolerance*largest)
				worst = max(worst, math.Abs(trade.Values[k]-want)/max(largest, 1e-300))
			}
		}
		t.Logf("%s: within %.2g of each trade's largest bucket", c.name, worst)
	}
}

// With two quotes the prior decides most parameters, and its centre follows the quotes.
func TestAMoveAgainstARefitOnTwoQuotes(t *testing.T) {
	fit, bump := twoQuotes.fit(t, "g2-sv", nil), calibrate.Bump{Swaptions: []float64{1e-4, 0}}
	down, up, err := fit.Refits(t.Context(), bump)
	move := Must(fit.Move(bump))
	for _, trade := range europeanKinds[1:4] {
		value := func(model affine.Model) float64 { return Must(trade.Price(Must(model, err), oneCurve, nil)).Value }
		want := value(up) - value(down)
		got := value(Must(fit.Moved(move))) - value(Must(fit.Moved(floats.ScaleTo(slices.Clone(move), -1, move))))
		Near(t, trade.ID, got, want, 0.03*math.Abs(want))
	}
}

// At-the-money quotes do not see the sign of ρ, which sets the price of a far strike.
func TestRiskSaysWhereTheQuotesLeaveAValueOpen(t *testing.T) {
	trades := book("quoted,payer,usd-sofr,2026-06-18,2031-06-18,4.3%", "far,payer,usd-sofr,2026-06-18,2031-06-18,5.5%")
	fit := twoQuotes.fit(t, "fong-vasicek", nil)
	mirrored := fit.Result().Model.(affine.FongVasicek)
	mirrored.Rho = 0.3
	report := Must(portfolio.Risk(t.Context(), mirrored, oneCurve, trades, &portfolio.RiskOptions{Fit: fit}, nil))
	hasNote(t, report.Vega.Trades[1].Notes, "warning: the quotes leave its value open")
	hasNote(t, message.Strings(report.Messages), "warning: Model is not the fit to these quotes")
	if notes := report.Vega.Trades[0].Notes; len(notes) > 0 {
		t.Errorf("the quoted swaption has the notes %q", notes)
	}
	for i, trade := range Must(portfolio.Delta(t.Context(), fit.Result().Model, oneCurve, trades, nil, nil)).Trades {
		Near(t, "delta, which is the fit's", floats.Distance(trade.Values, report.Delta.Trades[i].Values, 1), 0, 1e-15)
	}

	fit = cube{offsets: threeStrikes, pairs: 4}.fit(t, "fong-vasicek", nil)
	report = Must(portfolio.Risk(t.Context(), fit.Result().Model, oneCurve, trades, &portfolio.RiskOptions{Fit: fit}, nil))
	if notes := append(message.Strings(report.Messages), report.Vega.Trades[1].Notes...); len(notes) > 0 {
		t.Errorf("with smiles there are the notes %q", notes)
	}
	Near(t, "the parallel vega", report.ParallelVega[0], floats.Sum(report.Vega.Trades[0].Values), 0.01*report.ParallelVega[0])
}

func TestRiskSaysWhereBucketsDoNotAddUp(t *testing.T) {
	if testing.Short() {
		t.Skip("fits the quotes again for each bucket")
	}
	fit := cube{offsets: []float64{0}, pairs: 4, withCap: true}.fit(t, "fong-vasicek", nil)
	ladder := Must(portfolio.Vega(t.Context(), fit, oneCurve, book("far,payer,usd-sofr,2026-06-18,2031-06-18,5.5%"), nil))
	hasNote(t, ladder.Trades[0].Notes, "warning: its vegas add up to")
}

// A model that fits a quote exactly has that quote's own Bachelier vega, which at
// the money is annuity·√(T/2π).
func TestVegaOfAQuotedSwaption(t *testing.T) {
	m := smiles.quotes(portfolio.Bucket{}, 0)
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
