package portfolio_test

import (
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

// Each option is so deep in the money that its best date is certain. The call waits
// until the bond starts to earn, and the put takes its strike at once.
func TestRightsThatOpenBeforeTheirBondStarts(t *testing.T) {
	const call = "bond-call us-corporate 2027-03-15 2030-03-15 rate=8%% strike_price=50 exercise=%s expiry=%s"
	Near(t, "the American call", valued(t, flat, call, "american", "2025-09-02").Value, valued(t, flat, call, "european", "2027-03-15").Value, 2e-6)
	const put = "bond-put us-corporate 2026-03-16 2028-03-16 rate=0.5%% strike_price=200 exercise=%s expiry=2025-09-02"
	Near(t, "the Bermudan put", valued(t, flat, put, "bermudan").Value, valued(t, flat, put, "european").Value, 2e-6)
}

// Above its call price the bond is called as soon as the notice allows, so its spread
// is that of one payment in 30 days.
func TestSpreadOfABondThatIsSureToBeCalled(t *testing.T) {
	result := valued(t, flat, "callable us-corporate 2020-02-15 2030-02-15 rate=6%% exercise=american expiry=2024-06-16 notice=30D market_price=101")
	Near(t, "the spread", *result.Bond.OAS, math.Log((100+6*151.0/360)/(101+6*121.0/360))*365/30-0.04, 1e-6)
	hasNote(t, result.Notes, "redeemed in about 30 days")
}
