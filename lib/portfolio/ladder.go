package portfolio

import (
	"fmt"
	"math"
	"strconv"

	"github.com/bondsmile/bondsmile/lib/message"
)

const basisPoint = 1e-4

// A Ladder is each trade's change in value for one basis point more on each of
// some buckets.
type Ladder struct {
	Buckets []Bucket
	Trades  []TradeRisk // in the order given
}

// A TradeRisk is one trade's row of a [Ladder].
type TradeRisk struct {
	ID     string
	Values []float64 // by bucket, for the whole notional
	// Notes and Err are as in a [Result]. With an Err the Values are NaN.
	Notes []string
	Err   error
	// Messages are the Notes, as values.
	Messages []message.Message
}

// A Bucket is a part of the market that moves as one.
type Bucket struct {
	Kind BucketKind
	// Time is a curve's key maturity, a cap's maturity or an option's expiry.
	// Tenor is that of a swaption's swap, or of an option's bond. Both are in years.
	Time, Tenor float64
}

// A BucketKind says what a bucket moves.
type BucketKind int

// The first two move zero rates, and the others normal volatilities.
const (
	DiscountRates BucketKind = iota
	ProjectionRates
	CapVols
	SwaptionVols
	BondOptionVols
)

// String names the bucket: "5Y" on the discount curve, "forward 5Y", "cap 5Y",
// "swaption 6Mx10Y" or "bond option 1Yx4Y".
func (b Bucket) String() string {
	switch b.Kind {
	case ProjectionRates:
		return "forward " + tenorName(b.Time)
	case CapVols:
		return "cap " + tenorName(b.Time)
	case SwaptionVols:
		return fmt.Sprintf("swaption %sx%s", tenorName(b.Time), tenorName(b.Tenor))
	case BondOptionVols:
		return fmt.Sprintf("bond option %sx%s", tenorName(b.Time), tenorName(b.Tenor))
	}
	return tenorName(b.Time)
}

func tenorName(years float64) string {
	for _, unit := range []struct {
		perYear float64
		name    string
	}{{1, "Y"}, {12, "M"}, {365.0 / 7, "W"}, {365, "D"}} {
		if n := math.Round(years * unit.perYear); n > 0 && math.Abs(years-n/unit.perYear) < 1e-6 {
			return strconv.FormatFloat(n, 'f', 0, 64) + unit.name
		}
	}
	return strconv.FormatFloat(years, 'g', -1, 64) + "Y"
}

// Total adds up the trades, by bucket. It refuses if a trade has no value.
func (l Ladder) Total() ([]float64, error) {
	var failures failures
	total := make([]float64, len(l.Buckets))
	for _, trade := range l.Trades {
		failures.add(trade.Err)
		for k := range min(len(total), len(trade.Values)) {
			total[k] += trade.Values[k]
		}
	}
	return total, failures.err(len(l.Trades))
}
