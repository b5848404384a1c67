package portfolio_test

import (
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

func TestAccruedInterest(t *testing.T) {
	for _, c := range []struct {
		today, row string
		want       float64
	}{
		{"2025-06-16", "t,bond,us-treasury,2020-05-15,2030-05-15,5%", 0.025 * 32 / 184},
		{"2025-06-16", "c,bond,us-corporate,2020-05-15,2030-05-15,5%", 0.05 * 31 / 360},
		{"2025-06-16", "annual,bond,us-corporate,2020-11-15,2030-11-15,5%,,,,,,1Y", 0.05 * 211 / 360},
		{"2025-05-15", "paid today,bond,us-treasury,2020-05-15,2030-05-15,5%", 0},
		{"2025-06-16", "not issued,bond,us-treasury,2025-08-15,2030-05-15,5%", 0},
		{"2025-06-01", "due on a Saturday,bond,us-treasury,2020-05-31,2030-05-31,5%", 0.025 + 0.025/183},
		{"2025-06-16", "plain,bond,plain,-2.2,4.8,5%,,,,,,6M", 0.05 * 0.2},
	} {
		r := price(t, on(c.today, oneCurve), c.row)[0]
		Near(t, c.row, r.Bond.Accrued, c.want, 1e-15)
		Near(t, c.row, r.Bond.CleanPrice, 100*(r.Value-c.want), 1e-12)
	}
}

func TestBondOptionsAddUp(t *testing.T) {
	for _, exercise := range []string{"european", "bermudan", "american"} {
		if exercise == "american" && testing.Short() {
			continue
		}
		// The expiry lies within a period, where 30/360 does not accrue evenly.
		row := func(kind portfolio.Type) string {
			return fmt.Sprintf("x,%s,us-corporate,2023-08-19,2031-08-19,5%%,%s,2027-03-01,101,60bp", kind, exercise)
		}
		r := price(t, oneCurve, "x,bond,us-corporate,2023-08-19,2031-08-19,5%,,,,60bp",
			row(portfolio.BondCall), row(portfolio.Callable), row(portfolio.BondPut), row(portfolio.Puttable))
		Near(t, exercise+" call", r[2].Value, r[0].Value-r[1].Value, 1e-6)
		Near(t, exercise+" put", r[4].Value, r[0].Value+r[3].Value, 1e-6)
		Near(t, exercise+" option value", r[2].Bond.OptionValue, -r[1].Value, 1e-6)
		if !(r[1].Value > 0.005 && r[3].Value > 0.005) {
			t.Errorf("%s: the call is %v and the put %v", exercise, r[1].Value, r[3].Value)
		}
	}
}

// 30/360 counts three days from 28 February to 1 March.
func TestBondRedeemedTodayIsAtItsStrike(t *testing.T) {
	for _, date := range []string{"2025-02-28", "2025-03-03"} {
		for _, r := range price(t, on(date, oneCurve),
			"call,callable,us-corporate,2020-01-15,2026-01-15,12%,american,2021-01-15,101",
			"put,puttable,us-corporate,2020-01-15,2026-01-15,1%,american,2021-01-15,101") {
			Near(t, r.ID+" on "+date, r.Bond.CleanPrice, 101, 1e-4)
		}
	}
}

func TestSpreadAndDuration(t *testing.T) {
	const step = 5e-4
	for _, terms := range []string{"bond,us-corporate,2023-08-19,2033-08-19,5%,,,", "callable,us-corporate,2023-08-19,2033-08-19,5%,,2027-08-19,"} {
		at := func(spread float64) portfolio.Result {
			return price(t, oneCurve, fmt.Sprintf("x,%s,%v", terms, spread))[0]
		}
		middle, up, down := at(0.007), at(0.007+step).Value, at(0.007-step).Value
		quoted := price(t, oneCurve, fmt.Sprintf("x,%s,,%v", terms, middle.Bond.CleanPrice))[0]
		Near(t, "the value, which a market price leaves alone", quoted.Value, at(0).Value, 0)
		Near(t, "the spread, to a book's accuracy", *quoted.Bond.OAS, 0.007, 0.2e-4)

		trade, tight := book(fmt.Sprintf("x,%s,0.007", terms))[0], &portfolio.Settings{Tolerance: 1e-8}
		precise := Must(trade.Price(hullWhite, oneCurve, tight)).Bond
		trade.Spread, trade.MarketPrice = 0, precise.CleanPrice
		found := Must(trade.Price(hullWhite, oneCurve, tight)).Bond
		Near(t, "the spread", *found.OAS, 0.007, 1e-8)
		Near(t, "the option", found.OptionValue, precise.OptionValue, 1e-8)
		Near(t, "the duration", quoted.Bond.Duration, (down-up)/(2*step)/middle.Value, 2e-3)
		Near(t, "the convexity", quoted.Bond.Convexity, (up+down-2*middle.Value)/math.Pow(step, 2)/middle.Value, 0.5)
	}
}

func TestMarketPriceThatNoSpreadGives(t *testing.T) {
	if testing.Short() {
		t.Skip("prices many American options")
	}
	r := price(t, oneCurve, "x,callable,us-corporate,2020-08-19,2033-08-19,5%,american,2023-08-19,,,140")[0]
	hasNote(t, r.Notes, "has no option-adjusted spread")
	if r.Bond.OAS != nil || !(r.Bond.CleanPrice <= 100.01) {
		t.Errorf("got %+v", r.Bond)
	}
}
