package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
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
// shift. The model is fitted to each moved curve and keeps its parameters, and the
// other curve stays as it is. Each value is a central difference.
func Delta(ctx context.Context, model affine.Model, market Market, trades []Trade, keys []float64, settings *Settings) (Ladder, error) {
	base, err := newScenario(model, market, settings)
	if err != nil {
		return Ladder{}, err
	}
	if len(keys) == 0 {
		keys = defaultKeys
	}
	if err := checkKeys(keys); err != nil {
		return Ladder{}, err
	}
	kinds := []BucketKind{DiscountRates}
	if market.Projection != nil {
		kinds = append(kinds, ProjectionRates)
	}
	var ladder Ladder
	var bumps []bump
	for _, kind := range kinds {
		for k, key := range keys {
			b, err := keyRateBump(base, kind, newTent(keys, k))
			if err != nil {
				return Ladder{}, err
			}
			ladder.Buckets, bumps = append(ladder.Buckets, Bucket{Kind: kind, Time: key}), append(bumps, b)
		}
	}
	ladder.Trades, err = centralDifferences(ctx, base, trades, bumps)
	return ladder, err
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

// A tent is a bucket's weight over time: 1 at its key, and 0 at the keys on
// either side, which are infinite at the ends of the ladder.
type tent struct{ before, key, after float64 }

func newTent(keys []float64, k int) tent {
	t := tent{math.Inf(-1), keys[k], math.Inf(1)}
	if k > 0 {
		t.before = keys[k-1]
	}
	if k+1 < len(keys) {
		t.after = keys[k+1]
	}
	return t
}

func (t tent) weight(time float64) float64 {
	if time < t.key {
		return max(1-(t.key-time)/(t.key-t.before), 0)
	}
	return max(1-(time-t.key)/(t.after-t.key), 0)
}

// move returns the curve with its zero rates moved by size times the weight. The
// keys become points of it, so that the move ends exactly there. One more point a
// year past all others keeps the move right where the curve is extrapolated.
func (t tent) move(c *curve.Curve, size float64) (*curve.Curve, error) {
	maturities := slices.DeleteFunc(append(c.Maturities(), t.before, t.key, t.after), func(x float64) bool { return math.IsInf(x, 0) })
	slices.Sort(maturities)
	maturities = slices.Compact(append(maturities, maturities[len(maturities)-1]+1))
	factors := make([]float64, len(maturities))
	for i, maturity := range maturities {
		factor, err := c.Discount(maturity)
		if err != nil {
			return nil, err
		}
		factors[i] = factor * math.Exp(-size*t.weight(maturity)*maturity)
	}
	return curve.FromDiscountFactors(maturities, factors)
}

func keyRateBump(base *scenario, kind BucketKind, t tent) (bump, error) {
	reaches := func(c *contract.Contract) bool {
		return c.Horizon() > max(t.before, 0) && (kind == DiscountRates || len(c.Floating) > 0) && !(c.Optional && t.after <= c.Rights[0].From)
	}
	return newBump(basisPoint, reaches, func(size float64) (_ *scenario, err error) {
		market := base.Market
		if kind == DiscountRates {
			market.Discount, err = t.move(market.Discount, size)
		} else {
			market.Projection, err = t.move(market.Projection, size)
		}
		if err != nil {
			return nil, err
		}
		return newScenario(base.pricer.Model, market, &base.Settings)
	})
}
