package earlyexercise_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	. "github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

func TestTheSpreadGivesTheMarketValue(t *testing.T) {
	model := fitted(hullWhite)
	for _, c := range []Contract{straightBond(5, 0.05), callable(1, 10, 0.055), bond(4, 0.03, term{first: 1, last: 4, put: true, american: true})} {
		for _, c.Spread = range []float64{-0.02, 0.01, 0.4} {
			c.Settlement = 0.02
			a := analyse(model, c, Query{MarketValue: analyse(model, c, Query{}, Settings{}).Value}, Settings{})
			Near(t, fmt.Sprint("the spread ", c.Spread), a.Spread, c.Spread, min(a.SpreadError+1e-12, 0.2e-4))
		}
	}
	a := analyse(model, Contract{Payments: straightBond(0.5, 0).Payments, Settlement: 0.1}, Query{MarketValue: 0.9}, Settings{})
	Near(t, "a zero-coupon bond's spread", a.Spread, math.Log(Must(model.Discount(0.5))/0.9)/0.4, 1e-12)
}

func TestTodaysPriceGivesTheEndOfItsRangeOfSpreads(t *testing.T) {
	model := fitted(hullWhite)
	for _, put := range []bool{false, true} {
		// With dates alone, the end is where the later ones are worth today's price.
		later := analyse(model, bond(5, 0.06, term{first: 0.5, last: 5, put: put}), Query{MarketValue: 1}, Settings{})
		a := analyse(model, bond(5, 0.06, term{last: 5, put: put}), Query{MarketValue: 1, Chances: true}, Settings{})
		Near(t, "the end", a.Spread, later.Spread, 0.2e-4)
		Near(t, "the life", expectedLife(a, 5), 0, 0)
		if a.UpperEnd == put || a.LowerEnd != put || later.UpperEnd || later.LowerEnd {
			t.Errorf("put %v: got %+v", put, a)
		}

		// With today's date alone, it is the straight bond's spread.
		a = analyse(model, bond(5, 0.06, term{put: put}), Query{MarketValue: 1}, Settings{})
		Near(t, "the end for one date", a.Spread, analyse(model, straightBond(5, 0.06), Query{MarketValue: 1}, Settings{}).Spread, 1e-9)

		// An American's value leaves the price like the square of the distance.
		american := bond(5, 0.06, term{last: 5, put: put, american: true})
		end := analyse(model, american, Query{MarketValue: 1}, Settings{}).Spread
		gap := func(distance float64) float64 {
			if american.Spread = end + distance; put {
				american.Spread = end - distance
			}
			return math.Abs(1 - analyse(model, american, Query{}, Settings{}).Value)
		}
		Near(t, "the gap within the range", gap(-2e-4), 0, 2e-6)
		near, far := math.Sqrt(gap(10e-4)), math.Sqrt(gap(20e-4))
		Near(t, "where the gap's root vanishes", 10e-4*(1-near/(far-near)), 0, 1e-4)
	}
}

func TestAValueAboveTodaysCallPriceHasNoSpread(t *testing.T) {
	_, err := Analyse(context.Background(), fitted(hullWhite), callable(0, 5, 0.06), Query{MarketValue: 1.001}, Settings{Notional: 1})
	none, ok := errors.AsType[*NoSpreadError](err)
	if !ok || !errors.Is(err, affine.ErrValue) {
		t.Fatalf("got %v", err)
	}
	Near(t, "the greatest value", none.Value, 1, 1e-12)
}
