package portfolio_test

import (
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

func TestExposureStartsFromTodaysValue(t *testing.T) {
	for text, tolerance := range map[string]float64{
		"callable us-corporate 2020-06-16 2030-06-16 rate=8% expiry=2025-06-16":                     1e-12,
		"bond-put us-corporate 2025-03-15 2030-03-15 rate=4% expiry=2025-06-16 strike_price=103":    1e-12,
		"payer usd-sofr 2025-06-18 2030-06-18 rate=3%":                                              1e-12,
		"cap usd-sofr 2025-05-15 2027-05-15 rate=3.5% fixing=4.4%":                                  1e-6,
		"callable us-corporate 2020-02-15 2030-02-15 rate=4.2% expiry=2024-06-16 exercise=american": 6e-5,
	} {
		trade := written(text)
		result := exposures(t, hullWhite, twoCurves, []portfolio.Trade{trade}, portfolio.ExposureSettings{Times: []float64{0}, Paths: 4})
		Near(t, text, result.Sets[0].Points[0].Mean, Must(trade.Price(hullWhite, twoCurves, nil)).Value, tolerance)
	}
}

// The bond is called today, and paid after its notice or at once. Until then its
// exposure is its value, and the default times must see the day on which that ends.
func TestCVAEndsWithARedemption(t *testing.T) {
	const spread = 0.01
	for notice, days := range map[string]float64{"": 0, " notice=45D": 45} {
		trade := written("callable us-corporate 2020-02-15 2027-02-15 rate=12% expiry=2024-06-16 exercise=american" + notice)
		settings := portfolio.ExposureSettings{Times: []float64{1}, Paths: 200, Credit: portfolio.Credit{Spread: spread}}
		got := exposures(t, hullWhite, oneCurve, []portfolio.Trade{trade}, settings).Sets[0].Points[0].CVA
		perDay := Must(trade.Price(hullWhite, oneCurve, nil)).Value * spread / 365
		Near(t, "the days at risk", got/perDay, days, 0.6) // the last day counts half
	}
}

func TestExposureSaysWhatItsNumbersWouldNot(t *testing.T) {
	trades := tradesOf("id,type,convention,period,start,end,rate,exercise,expiry,netting_set",
		"a,payer,plain,1,1,3,4%,bermudan,,Bank A", "b,bond-call,plain,1,0,3,4%,,1,bank a")
	market := oneCurve
	market.SettlementLag = 1
	settings := portfolio.ExposureSettings{Times: []float64{0.5}, Paths: 200, Settings: portfolio.Settings{MonteCarlo: true, Tolerance: 1e-3}}
	result := exposures(t, hullWhite, market, trades, settings)
	told := message.Strings(slices.Concat(result.Messages, result.Trades[1].Messages))
	for _, want := range []string{"by regression, in 1 of 2 trades", "Tolerance is not used", "SettlementLag is not used", "differ only in case", "that of the whole bond"} {
		hasNote(t, told, want)
	}
}
