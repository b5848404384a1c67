package portfolio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// A draw is a source of random terms, which favours the ends of months.
type draw struct{ *rand.Rand }

// eachDraw runs a test on n seeded draws, or on a quarter of them if short.
func eachDraw(t *testing.T, n int, test func(*testing.T, draw)) {
	if testing.Short() {
		n /= 4
	}
	for seed := range uint64(n) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, draw{rand.New(rand.NewPCG(seed, 18))}) })
	}
}

func (d draw) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

func (d draw) date(year int) dates.Date {
	monthEnd := dates.New(year, 2, 1).AddMonths(d.IntN(12)) - 1
	return monthEnd - dates.Date(d.IntN(2)*d.IntN(28))
}

// bond returns the terms of one that ends in 2028, and an unadjusted coupon date in 2026.
func (d draw) bond() (terms string, coupon dates.Date) {
	end := d.date(2028)
	terms = fmt.Sprint(d.pick("us-corporate", "us-treasury", "uk-gilt", "eur-government"), " ", d.date(2023), " ", end,
		" rate=", d.pick("0.02", "0.045", "0.08"), d.pick("", ";2027-01-01@0.05"), " notional=1", d.pick("", ";2027-01-01@0.6"),
		" spread=", d.pick("0", "0.01"), d.pick("", " month_end=false", " day_count=ACT/360", " period=3M"))
	periods := Must(written("bond " + terms).Periods(day("2026-01-01")))
	return terms, periods[0].Dates.End
}

func (d draw) swap(start dates.Date) string {
	return fmt.Sprint(d.pick("usd-sofr", "gbp-sonia", "eur-estr", "eur-euribor-3m"), " ", start, " ", start.AddMonths(36+6*d.IntN(2)),
		" rate=", d.pick("0.03", "0.045"), d.pick("", ";2028-01-01@0.05"), " notional=1", d.pick("", ";2028-01-01@0.6"),
		d.pick("", " margin=0.002", " month_end=true", " day_count=30E/360"))
}

// rising fails unless each value is at least the one before, within their errors.
func rising(t *testing.T, sign float64, trades ...string) {
	t.Helper()
	var before portfolio.Result
	for i, text := range trades {
		r := valued(t, flat, "%s", text)
		if i > 0 && !(sign*(r.Value-before.Value) >= -r.ErrorEstimate-before.ErrorEstimate) {
			t.Errorf("%s is %v, and %s is %v", trades[i-1], before.Value, text, r.Value)
		}
		before = r
	}
}

func TestMoreDatesAreNeverWorthLess(t *testing.T) {
	eachDraw(t, 16, func(t *testing.T, d draw) {
		terms, coupon := d.bond()
		kind, first := d.pick("callable", "puttable"), coupon+dates.Date(d.IntN(2)*(d.IntN(80)-40))
		sign := map[string]float64{"callable": -1, "puttable": 1}[kind]
		option := fmt.Sprint(kind, " ", terms, " expiry=", first, d.pick("", " notice=30D"))
		rising(t, sign, "bond "+terms, option+" exercise=european", option, option+" exercise=american")
		rising(t, sign, option+" exercise_period=1Y", option+" exercise_period=3M")

		start := d.date(2026)
		swaption := d.pick("payer ", "receiver ") + d.swap(start)
		rising(t, 1, swaption, fmt.Sprint(swaption, " exercise=bermudan expiry=", start))
		rising(t, 1, fmt.Sprint(swaption, " exercise=bermudan expiry=", start+20), swaption+" exercise=bermudan")
	})
}

func TestPayerLessReceiverIsTheSwap(t *testing.T) {
	eachDraw(t, 200, func(t *testing.T, d draw) {
		terms := d.swap(d.date(2026))
		value := func(kind string) float64 { return valued(t, twoCurves, "%s %s", kind, terms).Value }
		Near(t, terms, value("payer")-value("receiver"), value("payer-swap"), 1e-14)
		Near(t, terms, value("receiver-swap"), -value("payer-swap"), 0)
	})
}

func TestCleanPlusAccruedIsTheValue(t *testing.T) {
	eachDraw(t, 200, func(t *testing.T, d draw) {
		terms, coupon := d.bond()
		m := on((coupon + dates.Date(d.IntN(20)-15)).String(), flat)
		r := valued(t, m, "bond %s", terms)
		Near(t, terms, r.Bond.CleanPrice/100+r.Bond.Accrued, r.Value, 1e-15)
		quoted := valued(t, m, "bond %s market_price=%v", terms, r.Bond.CleanPrice)
		Near(t, terms, *quoted.MarketValue, r.Value, 1e-15)
		Near(t, terms, *quoted.Bond.OAS, written("bond "+terms).Spread, 1e-10)
	})
}

// aFewDays is four days' interest at 8%.
const aFewDays = 4 * 0.08 / 360

// A bond's clean price leaves out the coupon that is paid, so it may not jump.
func TestBondsAreContinuousInToday(t *testing.T) {
	eachDraw(t, 8, func(t *testing.T, d draw) {
		terms, coupon := d.bond()
		text := d.pick("bond "+terms, "callable "+terms+" expiry=2027-03-01", "puttable "+terms+" exercise=american expiry=2024-03-01")
		var before float64
		for _, days := range []dates.Date{-11, -8, -5, -2, -1, 0, 1, 2, 3} {
			clean := valued(t, on((coupon+days).String(), flat), "%s", text).Bond.CleanPrice
			if days > -11 {
				Near(t, fmt.Sprint(text, " on ", coupon+days), clean, before, 100*aFewDays)
			}
			before = clean
		}
	})
}

// On a flat curve that the fixings bear out, a running swap only earns interest, but
// for what it pays.
func TestSwapsAreContinuousInToday(t *testing.T) {
	m := flat
	eachDraw(t, 40, func(t *testing.T, d draw) {
		start := d.date(2025)
		trade := written("payer-swap " + d.swap(start))
		perYear := map[bool]float64{false: 360, true: 365}[trade.Schedule.(portfolio.Dated).Convention.Name == "gbp-sonia"]
		m.Fixings = history("", 0.04*perYear/365)
		from := Must(trade.Periods(start))[0].Dates.End - 6
		var before float64
		for m.Today = from; m.Today < from+12; m.Today++ {
			value := Must(trade.Price(gentle, m, nil)).Value
			if m.Today > from {
				var paid float64
				for _, p := range slices.DeleteFunc(Must(trade.Periods(m.Today-1)), func(p portfolio.Period) bool { return p.Dates.Payment != m.Today }) {
					if p.Floating {
						paid += math.Expm1(0.04*(p.Times.End-p.Times.Start)) + trade.Terms.Margin*p.Dates.Accrual
					} else {
						paid -= trade.Rate * p.Dates.Accrual
					}
				}
				// A term rate of 4% lacks a quarter's compounding.
				Near(t, fmt.Sprint(trade, " on ", m.Today), value+paid, before*math.Exp(0.04/365), 6e-5)
			}
			before = value
		}
	})
}

func TestValuesAreContinuousInTheExerciseDate(t *testing.T) {
	eachDraw(t, 16, func(t *testing.T, d draw) {
		terms, coupon := d.bond()
		text := d.pick("callable", "puttable", "bond-call", "bond-put") + " " + terms + " exercise=" + d.pick("european", "bermudan") + d.pick("", " notice=30D")
		var before float64
		for expiry := coupon - 3; expiry <= coupon+4; expiry++ {
			value := valued(t, flat, "%s expiry=%v", text, expiry).Value
			if expiry > coupon-3 {
				Near(t, fmt.Sprint(text, " from ", expiry), value, before, aFewDays)
			}
			before = value
		}
	})
}
