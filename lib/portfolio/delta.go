package portfolio

import (
	"context"
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

var defaultKeys = []float64{0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30}

const (
	maxKeys        = 500
	maxKeyMaturity = 200
)

// Delta returns each trade's change in value for one basis point more on the
// continuous zero rates around each key maturity: on the discount curve, and then
// on the projection curve if there is one. Nil keys mean 3M, 6M, 1Y, 2Y, 3Y, 5Y,
// 7Y, 10Y, 15Y, 20Y and 30Y.
//
// A bucket's move falls linearly to nothing at the keys beside it, and is flat
// before the first key and after the last. So the buckets add up to a parallel
// shift. The model follows the moved curve and keeps its parameters, and the other
// curve stays as it is. Each value is a derivative, times a basis point.
//
// It is [Risk] for delta alone, which says at what spread a bond is taken.
func Delta(ctx context.Context, model affine.Model, market Market, trades []Trade, keys []float64, settings *Settings) (Ladder, error) {
	report, err := Risk(ctx, model, market, trades, &RiskOptions{Keys: keys}, settings)
	return report.Delta, err
}

// keyRates are a ladder of deltas: its key maturities, on each of one or two curves.
type keyRates struct {
	keys  []float64
	kinds []BucketKind
}

func newKeyRates(keys []float64, market Market) (keyRates, error) {
	k := keyRates{keys, []BucketKind{DiscountRates}}
	if len(keys) == 0 {
		k.keys = defaultKeys
	}
	if market.Projection != nil {
		k.kinds = append(k.kinds, ProjectionRates)
	}
	return k, checkKeys(k.keys)
}

func checkKeys(keys []float64) error {
	if len(keys) > maxKeys {
		return fmt.Errorf("%w: there are %d key maturities, and the most is %d", affine.ErrLimit, len(keys), maxKeys)
	}
	for k, key := range keys {
		if !(key > 0 && key <= maxKeyMaturity) {
			return fmt.Errorf("%w: the key maturity %v is not above 0 and within %d years", affine.ErrValue, key, maxKeyMaturity)
		}
		if k > 0 && key <= keys[k-1] {
			return fmt.Errorf("%w: the key maturity %v follows %v, but they must increase", affine.ErrDates, key, keys[k-1])
		}
	}
	return nil
}

func (k keyRates) buckets() (buckets []Bucket) {
	for _, kind := range k.kinds {
		for _, key := range k.keys {
			buckets = append(buckets, Bucket{Kind: kind, Time: key})
		}
	}
	return buckets
}

// deltas returns a gradient by bucket.
func (k keyRates) deltas(g contract.Gradient) []float64 {
	deltas := make([]float64, len(k.kinds)*len(k.keys))
	k.add(deltas, g.Discount)
	k.add(deltas[len(deltas)-len(k.keys):], g.Projection)
	return deltas
}

// add shares derivatives in log discount factors between the keys on either side of
// each. A basis point on the zero rate at t lowers that log by t basis points.
func (k keyRates) add(deltas []float64, derivatives []cashflow.Payment) {
	for _, d := range derivatives {
		delta := -basisPoint * d.Time * d.Amount
		i, _ := slices.BinarySearch(k.keys, d.Time)
		if i == 0 || i == len(k.keys) {
			deltas[min(i, len(k.keys)-1)] += delta
			continue
		}
		share := (d.Time - k.keys[i-1]) / (k.keys[i] - k.keys[i-1])
		deltas[i-1] += (1 - share) * delta
		deltas[i] += share * delta
	}
}
