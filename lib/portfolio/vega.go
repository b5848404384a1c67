package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Vega returns each trade's change in value for one basis point more on a bucket
// of normal volatilities, with the model fitted again. A bucket is all the strikes
// of one cap, swaption or bond option in the fit.
//
// With x the parameters and σ a bucket's volatility, vega is Σⱼ (∂V/∂xⱼ)(∂xⱼ/∂σ), and
// the fit's Jacobian gives the second factor. So a trade is priced once or twice for
// each parameter, however many buckets there are. Only a bucket for which first order
// will not do is really fitted again: see [calibrate.Sensitivity.Refits].
//
// It is the vega of [Risk], which says at what spread a bond is taken.
func Vega(ctx context.Context, fit *calibrate.Sensitivity, market Market, trades []Trade, settings *Settings) (Ladder, error) {
	report, err := Risk(ctx, nil, market, trades, &RiskOptions{Fit: cmp.Or(fit, new(calibrate.Sensitivity))}, settings)
	return report.Vega, err
}

const (
	// parameterStep moves a parameter in the fit's coordinates, where 1 is a large change.
	parameterStep = 1e-3
	// A one-sided difference is off by half a step times ∂²V/∂x², which is of the order of
	// 100 basis points of vega. A parameter that moves by m for a basis point so costs vega
	// about m/20 of itself. One that moves by more than oneSidedMove is stepped both ways.
	oneSidedMove = 0.04
	// So are all of a fit with no more than fewParameters, which one side would hardly speed up.
	fewParameters = 3
)

// A vegaPlan has the models in which a trade is priced, and what their changes in value mean.
type vegaPlan struct {
	fit     *calibrate.Sensitivity
	buckets []Bucket
	// moves are the parameters' for each bucket, and last for all together. They are nil
	// for a bump that is fitted again.
	moves   [][]float64
	pricers []*contract.Pricer
	// These weight the pricers' changes into a derivative in each parameter, and into the
	// vega of each bump that is fitted again.
	byParameter, byBump [][]weight
}

type weight struct {
	pricer int
	size   float64
}

// unmoved returns the fitted model as its moves start from it, to the last bit.
func unmoved(fit *calibrate.Sensitivity) (affine.Model, error) {
	none, err := fit.Move(calibrate.Bump{})
	if err != nil {
		return nil, err
	}
	return fit.Moved(none)
}

func newVegaPlan(ctx context.Context, fit *calibrate.Sensitivity, base *contract.Pricer) (*vegaPlan, error) {
	buckets, bumps := vegaBuckets(fit.Result())
	if len(buckets) == 0 {
		return nil, fmt.Errorf("%w: the fit has no quotes of volatility", affine.ErrShape)
	}
	v := &vegaPlan{fit: fit, buckets: buckets, moves: make([][]float64, len(bumps)), byBump: make([][]weight, len(bumps))}
	var sizes []float64 // of each parameter's moves
	for k, bump := range bumps {
		move, moveErr := fit.Move(bump)
		down, up, err := fit.Refits(ctx, bump)
		if err := cmp.Or(moveErr, err); err != nil {
			return nil, err
		}
		if k == 0 {
			sizes = make([]float64, len(move))
		}
		for j := range move {
			sizes[j] = math.Hypot(sizes[j], move[j])
		}
		if up == nil {
			v.moves[k] = move
		} else if v.byBump[k], err = v.difference(base, 1, up, down); err != nil {
			return nil, err
		}
	}

	v.byParameter = make([][]weight, len(sizes))
	for j, size := range sizes {
		if size == 0 { // it is on a bound
			continue
		}
		moved := func(step float64) (affine.Model, error) {
			move := make([]float64, len(sizes))
			move[j] = step
			return fit.Moved(move)
		}
		var down affine.Model
		up, err := moved(parameterStep)
		if err == nil && (size > oneSidedMove || len(sizes) <= fewParameters) {
			down, err = moved(-parameterStep)
		}
		if err == nil {
			v.byParameter[j], err = v.difference(base, parameterStep, up, down)
		}
		if err != nil {
			return nil, fmt.Errorf("moving the fitted parameters: %w", err)
		}
	}
	return v, nil
}

// difference adds pricers for models that are a step up and down, and returns the weights
// of their central difference. If down is nil, it is one-sided.
func (v *vegaPlan) difference(base *contract.Pricer, step float64, up, down affine.Model) ([]weight, error) {
	first := len(v.pricers)
	above, err := base.In(up)
	if v.pricers = append(v.pricers, above); err != nil || down == nil {
		return []weight{{first, 1 / step}}, err
	}
	below, err := base.In(down)
	v.pricers = append(v.pricers, below)
	return []weight{{first, 0.5 / step}, {first + 1, -0.5 / step}}, err
}

// vegas turns a value's changes in the pricers into its vega for each bump, and its derivatives
// in the parameters. A trade that was not priced again has none.
func (v *vegaPlan) vegas(changes []float64) (vegas, derivatives []float64) {
	weigh := func(weights [][]weight) []float64 {
		sums := make([]float64, len(weights))
		for i := 0; len(changes) > 0 && i < len(sums); i++ {
			for _, w := range weights[i] {
				sums[i] += w.size * changes[w.pricer]
			}
		}
		return sums
	}
	vegas, derivatives = weigh(v.byBump), weigh(v.byParameter)
	for k, move := range v.moves {
		if move != nil {
			vegas[k] = numeric.Dot(derivatives, move)
		}
	}
	return vegas, derivatives
}

// vegaBuckets returns a fit's buckets in order, and a basis point on each and then on all.
func vegaBuckets(fit *calibrate.Result) (buckets []Bucket, bumps []calibrate.Bump) {
	quotes := map[BucketKind][]calibrate.Residual{CapVols: fit.Caps, SwaptionVols: fit.Swaptions, BondOptionVols: fit.BondOptions}
	for kind, list := range quotes {
		for _, quote := range list {
			buckets = append(buckets, bucketOf(kind, quote))
		}
	}
	slices.SortFunc(buckets, func(a, b Bucket) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Time, b.Time), cmp.Compare(a.Tenor, b.Tenor))
	})
	buckets = slices.Compact(buckets)
	bump := func(raised ...Bucket) calibrate.Bump {
		rises := func(kind BucketKind) []float64 {
			rises := make([]float64, len(quotes[kind]))
			for i, quote := range quotes[kind] {
				if slices.Contains(raised, bucketOf(kind, quote)) {
					rises[i] = basisPoint
				}
			}
			return rises
		}
		return calibrate.Bump{Caps: rises(CapVols), Swaptions: rises(SwaptionVols), BondOptions: rises(BondOptionVols)}
	}
	for _, bucket := range buckets {
		bumps = append(bumps, bump(bucket))
	}
	return buckets, append(bumps, bump(buckets...))
}

func bucketOf(kind BucketKind, quote calibrate.Residual) Bucket {
	switch kind {
	case SwaptionVols:
		return Bucket{kind, quote.Expiry, quote.Tenor}
	case BondOptionVols:
		return Bucket{kind, quote.Expiry, quote.Maturity - quote.Expiry}
	}
	return Bucket{Kind: kind, Time: quote.Maturity}
}
