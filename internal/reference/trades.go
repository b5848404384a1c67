package reference

import (
	"encoding/json"
	"os"
	"path/filepath"
	"testing"
)

// A Book is dated trades, valued under one model.
type Book struct {
	Name         string
	Model        Model
	Today        string
	Curve        string // a third-party market file
	ForwardCurve string `json:"forward_curve"` // another, or ""
	Rows         []struct {
		Trade        Trade
		Value, Error float64
		Periods      [][5]any // leg, start, end, payment and accrual
	}
}

// A Trade is one row of a trades file.
type Trade struct {
	ID, Type, Convention, Exercise string
	Start, End, Expiry             string
	Notional, Rate, Spread         float64
	StrikePrice                    float64 `json:"strike_price"`
}

// Books returns the dated trades.
func Books(t testing.TB) []Book { return load[Book](t, "trades.json") }

// Holidays returns the closed weekdays of each calendar from 2015 to 2060, as
// QuantLib 1.44 has them.
func Holidays(t testing.TB) (closed map[string][]string) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(root(), "testdata", "holidays.json"))
	if err == nil {
		err = json.Unmarshal(data, &closed)
	}
	if err != nil || len(closed) == 0 {
		t.Fatalf("reading holidays.json: %d calendars, %v", len(closed), err)
	}
	return closed
}

// A TermsBook is trades with the rarer terms, each as the cells of its row.
type TermsBook struct {
	Model Model
	Today string
	Curve string // a third-party market file
	Rows  []struct {
		Trade        map[string]any
		Value, Error float64
		Accrued      *float64
		// Settled is for settlement one business day after today.
		Settled *struct {
			Accrued, Yield float64
			YieldToWorst   float64 `json:"yield_to_worst"`
		}
	}
}

// Terms returns those trades, and the path of the invented fixings that they need.
func Terms(t testing.TB) (book TermsBook, fixings string) {
	return load[TermsBook](t, "terms.json")[0], filepath.Join(root(), "testdata", "sofr_fixings.csv")
}
