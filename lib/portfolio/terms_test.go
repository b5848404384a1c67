package portfolio_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// readCells reads a trades file of one row.
func readCells(cells map[string]any) portfolio.Trade {
	var records [2][]string
	for heading, cell := range cells {
		records[0], records[1] = append(records[0], heading), append(records[1], fmt.Sprint(cell))
	}
	var text strings.Builder
	if err := csv.NewWriter(&text).WriteAll(records[:]); err != nil {
		panic(err)
	}
	return Must(portfolio.ReadFrom(strings.NewReader(text.String()), nil)).Trades[0]
}

// written reads a trade as "type convention start end column=cell ...".
func written(text string) portfolio.Trade {
	fields := strings.Fields(text)
	cells := map[string]any{"id": "x", "type": fields[0], "convention": fields[1], "start": fields[2], "end": fields[3]}
	for _, field := range fields[4:] {
		heading, cell, _ := strings.Cut(field, "=")
		cells[heading] = cell
	}
	return readCells(cells)
}

var (
	gentle = affine.Vasicek{Kappa: 0.03, Delta: 0.01}
	flat   = portfolio.Market{Today: today, Discount: Must(curve.FromZeroRates([]float64{40}, []float64{0.04}))}
)

// valued prices a written trade under the gentle model.
func valued(t testing.TB, m portfolio.Market, format string, args ...any) portfolio.Result {
	t.Helper()
	result, err := written(fmt.Sprintf(format, args...)).Price(gentle, m, nil)
	if err != nil {
		t.Fatalf("%s: %v", fmt.Sprintf(format, args...), err)
	}
	return result
}

func TestReferenceTerms(t *testing.T) {
	b, fixings := reference.Terms(t)
	m := portfolio.Market{
		Today: day(b.Today), Discount: Must(market.ReadCurve(reference.MarketFile(t, b.Curve), nil)).Curve,
		Fixings: Must(market.ReadFixings(fixings, nil)).Fixings,
	}
	for _, row := range b.Rows {
		trade := readCells(row.Trade)
		m.SettlementLag = 0
		got := Must(trade.Price(b.Model.Model, m, nil))
		t.Logf("%s: off by %.1e, estimate %.1e", trade.ID, got.Value-row.Value, got.ErrorEstimate)
		Near(t, trade.ID, got.Value, row.Value, map[bool]float64{false: 1e-12, true: 1e-6}[row.Error > 1e-12])
		if row.Accrued != nil {
			Near(t, trade.ID+" accrued", got.Bond.Accrued, *row.Accrued, 1e-15)
		}
		if m.SettlementLag = 1; row.Settled != nil {
			settled := Must(trade.Price(b.Model.Model, m, nil))
			Near(t, trade.ID+" with a lag", settled.Value, got.Value, 0)
			Near(t, trade.ID+" accrued at settlement", settled.Bond.Accrued, row.Settled.Accrued, 1e-15)
			Near(t, trade.ID+" yield", settled.Yields.ToMaturity, row.Settled.Yield, 1e-10)
			Near(t, trade.ID+" yield to worst", settled.Yields.ToWorst, row.Settled.YieldToWorst, 1e-10)
		}
	}
}

func TestExpiryOnAStartThatMovesBack(t *testing.T) {
	const payer = "payer usd-sofr 2026-05-31 2031-05-31 rate=3.5% notional=1000000 "
	Near(t, "the Bermudan", valued(t, flat, "%s", payer+"exercise=bermudan expiry=2026-05-31").Value, 35586, 1)
	Near(t, "the European", valued(t, flat, "%s", payer+"expiry=2026-05-31").Value, valued(t, flat, "%s", payer+"expiry=2026-05-29").Value, 0)
}

func TestCallDates(t *testing.T) {
	Near(t, "a call due today", valued(t, flat, "callable us-corporate 2020-06-16 2035-06-16 rate=0.08 expiry=2025-06-16").Bond.CleanPrice, 100, 1e-12)
	Near(t, "a first call between coupons", valued(t, flat, "callable us-corporate 2024-09-12 2034-09-12 rate=0.07 expiry=2025-09-15").Bond.CleanPrice, 100.704, 5e-4)

	const parCall = "us-corporate 2024-09-12 2034-09-12 rate=0.07"
	callable, straight := valued(t, flat, "callable %s expiry=2034-06-12", parCall), valued(t, flat, "bond %s", parCall)
	Near(t, "a call in the last period", callable.Value, straight.Value-valued(t, flat, "bond-call %s expiry=2034-06-12", parCall).Value, 1e-12)
	if len(callable.Notes) > 0 || !(callable.Value < straight.Value-1e-3) {
		t.Errorf("got %+v", callable)
	}
}

func TestSpreadOfABondAtItsCallOrPutPrice(t *testing.T) {
	const bond = "us-corporate 2020-02-15 2030-02-15 exercise=american expiry=2022-02-15"
	r := valued(t, flat, "callable %s rate=0.06 market_price=100", bond)
	hasNote(t, r.Notes, "upper end")
	Near(t, "the upper end", *r.Bond.OAS, 0.0065, 0.0003)
	hasNote(t, valued(t, flat, "callable %s rate=0.06 market_price=100.5", bond).Notes, "100.5 has no option-adjusted spread: the bond can be called now at 100")
	hasNote(t, valued(t, flat, "puttable %s rate=0.03 market_price=99.5", bond).Notes, "can be put now at 100")

	// On a date, the range ends where waiting is worth the price.
	for kind, end := range map[string]string{"callable": "upper end", "puttable": "lower end"} {
		const due = "%s us-corporate 2020-06-16 2028-06-16 rate=0.06 market_price=100 expiry=%s"
		r := valued(t, flat, due, kind, "2025-06-16")
		hasNote(t, r.Notes, end)
		Near(t, end, *r.Bond.OAS, *valued(t, flat, due, kind, "2025-12-16").Bond.OAS, 1e-6)
	}
}

func TestExCoupon(t *testing.T) {
	// The coupon of Saturday 7 June is paid on the 9th, and 30 May is six business days before.
	const gilt = "bond uk-gilt 2020-06-07 2030-06-07 rate=0.04"
	for date, accrued := range map[string]float64{"2025-05-29": 173.0 / 182, "2025-05-30": -8.0 / 182, "2025-06-08": 1.0 / 183} {
		m := on(date, flat)
		ex, cum := valued(t, m, gilt), valued(t, m, gilt+" ex_coupon=0")
		Near(t, date, ex.Bond.Accrued, 0.02*accrued, 1e-16)
		if date > "2025-05-29" {
			cum.Value -= 0.02 * factor(m.Discount, m.Today, "2025-06-09")
		}
		Near(t, date, ex.Value, cum.Value, 1e-15)
	}
}

func TestSettlementLag(t *testing.T) {
	// Friday's buyer settles on the day of a coupon and a repayment, and gets neither.
	m := on("2025-06-13", flat)
	m.SettlementLag = 1
	const bond = "bond us-treasury 2020-06-16 2030-06-16 rate=0.05 spread=0.01 market_price=99-16+ notional=200;2025-06-16@50"
	lagged, monday := valued(t, m, bond), valued(t, flat, bond)
	Near(t, "accrued", lagged.Bond.Accrued, 0, 0)
	Near(t, "the market value", *lagged.MarketValue, 50*(99+16.5/32)/100, 1e-13)
	Near(t, "the clean price", lagged.Bond.CleanPrice, monday.Bond.CleanPrice, 1e-11)
	Near(t, "the spread", *lagged.Bond.OAS, *monday.Bond.OAS, 1e-11)
	Near(t, "the yield", lagged.Yields.ToMaturity, monday.Yields.ToMaturity, 1e-14)
	Near(t, "on the bond basis", *lagged.OASBondBasis, 2*math.Expm1(*lagged.Bond.OAS/2), 1e-16)

	called := valued(t, m, "callable us-corporate 2020-02-15 2027-02-15 rate=0.09 exercise=american expiry=2022-02-15")
	Near(t, "a bond that is called at once", called.Bond.CleanPrice, 100, 100*called.ErrorEstimate)
	hasNote(t, valued(t, m, "bond us-treasury 2020-06-16 2025-06-16 rate=0.05").Notes, "matures by the settlement")
}

func TestYields(t *testing.T) {
	atPar := valued(t, flat, "callable eur-government 2020-06-16 2030-06-16 rate=0.05 market_price=100 calls=2026-06-16@99;2027-06-16@100")
	Near(t, "at par", atPar.Yields.ToMaturity, 0.05, 1e-14)
	Near(t, "to a call at 99 in a year", atPar.Yields.ToWorst, 0.04, 1e-14)
	zero := valued(t, flat, "bond plain 0 3 period=1 rate=0")
	Near(t, "of the model's price", zero.Yields.ToWorst, math.Expm1(0.04), 1e-14)
}

func TestAtTheMoney(t *testing.T) {
	const terms = "eur-euribor-6m 2026-06-18 2031-06-18 rate=ATM margin=10bp notional=1;2028-06-18@0.5"
	swap := valued(t, twoCurves, "payer-swap %s", terms)
	Near(t, "the swap", swap.Value, 0, 1e-15)
	for _, pair := range [][2]string{{"payer", "receiver"}, {"cap", "floor"}} {
		Near(t, pair[0], valued(t, twoCurves, "%s %s", pair[0], terms).Value, valued(t, twoCurves, "%s %s", pair[1], terms).Value, 1e-14)
	}
	Near(t, "the swaption's rate", *valued(t, twoCurves, "payer %s", terms).ParRate, *swap.ParRate, 1e-16)

	// The rate stays as it is when the curves move.
	delta := Must(portfolio.Delta(t.Context(), gentle, flat, []portfolio.Trade{written("payer-swap plain 0 1 period=1 rate=ATM")}, []float64{1}, nil))
	Near(t, "the delta", delta.Trades[0].Values[0], 1e-4, 1e-10)
}

func TestSchedulesInYears(t *testing.T) {
	const step = "bond plain 0 2 period=1 rate=4%;1@6% notional=1;1@0.25"
	Near(t, "the bond", valued(t, flat, "%s", step).Value, 0.79*math.Exp(-0.04)+0.265*math.Exp(-0.08), 1e-15)
	Near(t, "calls", valued(t, flat, "callable plain -0.1 4.9 period=0.1 rate=0.05 calls=4.3@101").Value,
		valued(t, flat, "callable plain -0.1 4.9 period=0.1 rate=0.05 expiry=4.3 strike_price=101").Value, 0)
}

func TestDoubtfulTermsAreNoted(t *testing.T) {
	for text, want := range map[string]string{
		"bond us-corporate 2020-08-28 2029-02-28 rate=5%":                         "warning: the coupons keep to month ends",
		"bond us-corporate 2025-04-01 2029-08-15 rate=5%":                         "is taken as short",
		"bond us-corporate 2020-04-01 2029-07-01 rate=5% first_coupon=2020-11-15": "last_coupon can make it long",
		"bond us-corporate 2020-08-31 2029-08-31 rate=5% day_count=30/360":        "is the bond basis",
		"bond us-corporate 2020-05-15 2029-05-15 rate=5%;2026-05-18@6%":           "warning: the change on 2026-05-18 misses the period from 2026-05-15",
		"bond us-corporate 2020-05-15 2029-05-15 rate=5%;2029-01-15@6%":           "misses the period from 2028-11-15",
		"bond us-corporate 2020-05-15 2029-05-15 rate=5% day_count=ACT/365F":      "each coupon follows its days",
		"floater usd-sofr 2026-05-15 2029-05-15 spread=50bp":                      "warning: the spread only discounts",
	} {
		hasNote(t, valued(t, flat, "%s", text).Notes, want)
	}
}

func TestContradictoryTerms(t *testing.T) {
	const bond, swap = " us-corporate 2024-05-15 2030-05-15 rate=5% ", " usd-sofr 2026-05-15 2030-05-15 "
	for text, want := range map[string]string{
		"floater" + swap + "calls=2027-05-15@100":                                        "a floater has no calls",
		"floater" + swap + "expiry=2027-05-15":                                           "a floater has no expiry",
		"floater" + swap + "rate=5%":                                                     "has no fixed rate",
		"floater" + swap + "cap_rate=0 floor_rate=1%":                                    "is below the floor rate",
		"floater us-corporate 2026-05-15 2030-05-15 period=3M day_count=ACT/360":         "has no floating rate",
		"callable" + swap + "margin=1% expiry=2027-05-15":                                "no floating rate to add a margin to",
		"payer-swap" + swap + "rate=4% floor_rate=0":                                     "is for a floater",
		"payer-swap" + swap + "rate=4% ex_coupon=7":                                      "no ex-coupon period",
		"payer" + swap + "rate=4% notice=30D":                                            "is for a bond's calls or puts",
		"payer eur-euribor-6m 2026-05-15 2030-05-15 rate=4% exercise=bermudan period=3M": "no floating period starts then",
		"bond" + bond + "calls=2027-05-15@100":                                           "a bond has no calls",
		"bond" + bond + "rate=ATM":                                                       "ATM is for",
		"bond" + bond + "rate=5%;2031-05-15@6%":                                          "after the end",
		"bond" + bond + "rate=2027-05-15@6%":                                             "must begin with the first value",
		"bond" + bond + "rate=5%;2027-05-15@6":                                           "would be 600%",
		"bond" + bond + "notional=1;2027-05-15@-1":                                       "must keep its sign",
		"bond" + bond + "notional=1;2027-05-15@0":                                        "must keep its sign",
		"bond" + bond + "day_count=BUS/252":                                              "is none of ACT/360",
		"bond" + bond + "month_end=maybe":                                                "neither true nor false",
		"bond" + bond + "market_price=99-32":                                             "is not a number",
		"bond plain 0 5 period=1 rate=5% day_count=ACT/360":                              "no day count",
		"bond-call" + bond + "puts=2027-05-15@100":                                       "has no puts",
		"callable" + bond + "puts=2027-05-15@100":                                        "needs an expiry, or calls",
		"callable" + bond + "calls=2027-05-15":                                           "is not a list of dates and values",
		"callable" + bond + "calls=2028-05-15@100;2027-05-15@101":                        "is not after",
		"callable" + bond + "calls=2027-05-15@100 expiry=2026-05-15":                     "the calls begin on",
		"callable" + bond + "calls=2027-05-15@102 strike_price=100":                      "is none of the prices",
		"callable" + bond + "calls=2027-05-15@102;2028-05-15@101 exercise=european":      "has one date",
		"callable" + bond + "expiry=2027-05-15 exercise=american exercise_period=3M":     "is for bermudan exercise",
		"callable" + bond + "expiry=2027-05-15 exercise_period=3":                        "needs its unit",
		"callable" + bond + "expiry=2027-05-15 notice=5BD":                               "calendar days",
	} {
		if _, err := written(text).Price(gentle, flat, nil); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestPricesInThirtySeconds(t *testing.T) {
	for text, want := range map[string]float64{"99-16": 16, "99-16+": 16.5, "99-162": 16.25, "99-16 3/4": 16.75, "99:08": 8, "99-00+": 0.5} {
		trade := readCells(map[string]any{"type": "bond", "convention": "us-treasury", "start": "2020-05-15", "end": "2030-05-15", "rate": "4%", "market_price": text})
		Near(t, fmt.Sprint(text, " ", trade.Err), trade.MarketPrice, 99+want/32, 0)
	}
}

// The put comes into the money as the coupon falls, on a Saturday.
func TestAmericanRightAcrossADelayedCoupon(t *testing.T) {
	const put = "puttable us-corporate 2023-04-09 2028-04-09 period=3M exercise=american spread=0.01 rate=0.08;2027-01-01@0.05 expiry=2024-03-01"
	Near(t, "the error estimate", valued(t, on("2025-12-29", flat), put).ErrorEstimate, 0, 1e-6)
	Near(t, "put on the Sunday", valued(t, on("2027-01-10", flat), put+" strike_price=200").Bond.CleanPrice, 200, 1e-6)
}
