package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// parameterStep moves a parameter in the fit's coordinates, where 1 is a large
// change. A central difference is then right to about a millionth.
const parameterStep = 1e-3

// Vega returns each trade's change in value for one basis point more on a bucket
// of normal volatilities, with the model fitted again. A bucket is all the strikes
// of one cap, swaption or bond option in the fit.
//
// No fit is repeated. With x the parameters and σ a bucket's volatility, vega is
// Σⱼ (∂V/∂xⱼ)(∂xⱼ/∂σ), and the fit's Jacobian gives the second factor. So a trade
// is priced twice for each parameter, however many buckets there are.
func Vega(ctx context.Context, fit *calibrate.Sensitivity, market Market, trades []Trade, settings *Settings) (Ladder, error) {
	if fit.Result() == nil {
		return Ladder{}, fmt.Errorf("%w: the fit did not come from calibrate.NewSensitivity", affine.ErrValue)
	}
	base, err := newScenario(fit.Result().Model, market, settings)
	if err != nil {
		return Ladder{}, err
	}
	buckets, moves, err := bucketMoves(fit)
	if err != nil {
		return Ladder{}, err
	}
	var bumps []bump
	var parameters []int // the one that each bump moves
	for j := range moves[0] {
		if !slices.ContainsFunc(moves, func(move []float64) bool { return move[j] != 0 }) {
			continue // it is on a bound
		}
		b, err := parameterBump(fit, base, j, len(moves[0]))
		if err != nil {
			return Ladder{}, fmt.Errorf("moving the fitted parameters: %w", err)
		}
		bumps, parameters = append(bumps, b), append(parameters, j)
	}
	risks, err := centralDifferences(ctx, base, trades, bumps)
	if err != nil {
		return Ladder{}, err
	}
	for i, byParameter := range risks {
		risks[i].Values = make([]float64, len(buckets))
		for k, move := range moves {
			for n, j := range parameters {
				risks[i].Values[k] += byParameter.Values[n] / parameterStep * move[j]
			}
		}
		risks[i].voidIfFailed()
	}
	return Ladder{buckets, risks}, nil
}

// bucketMoves returns the fit's buckets in order, and how a basis point on each
// moves the parameters.
func bucketMoves(fit *calibrate.Sensitivity) (buckets []Bucket, moves [][]float64, err error) {
	result := fit.Result()
	quotes := map[BucketKind][]calibrate.Residual{CapVols: result.Caps, SwaptionVols: result.Swaptions, BondOptionVols: result.BondOptions}
	for kind, list := range quotes {
		for _, quote := range list {
			buckets = append(buckets, bucketOf(kind, quote))
		}
	}
	slices.SortFunc(buckets, func(a, b Bucket) int {
		return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.Time, b.Time), cmp.Compare(a.Tenor, b.Tenor))
	})
	buckets = slices.Compact(buckets)
	for _, bucket := range buckets {
		rises := func(kind BucketKind) []float64 {
			rises := make([]float64, len(quotes[kind]))
			for i, quote := range quotes[kind] {
				if bucketOf(kind, quote) == bucket {
					rises[i] = basisPoint
				}
			}
			return rises
		}
		move, err := fit.Move(calibrate.Bump{Caps: rises(CapVols), Swaptions: rises(SwaptionVols), BondOptions: rises(BondOptionVols)})
		if err != nil {
			return nil, nil, err
		}
		moves = append(moves, move)
	}
	if len(buckets) == 0 {
		return nil, nil, fmt.Errorf("%w: the fit has no quotes of volatility", affine.ErrShape)
	}
	return buckets, moves, nil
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

// parameterBump moves the jth of the fit's n coordinates.
func parameterBump(fit *calibrate.Sensitivity, base *scenario, j, n int) (bump, error) {
	reaches := func(c *contract.Contract) bool { return len(c.Rights)+len(c.Strips()) > 0 }
	return newBump(parameterStep, reaches, func(size float64) (*scenario, error) {
		move := make([]float64, n)
		move[j] = size
		model, err := fit.Moved(move)
		if err != nil {
			return nil, err
		}
		return newScenario(model, base.Market, &base.Settings)
	})
}
