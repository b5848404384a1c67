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
// No fit is repeated. With x the parameters and σ a bucket's volatility, vega is
// Σⱼ (∂V/∂xⱼ)(∂xⱼ/∂σ), and the fit's Jacobian gives the second factor. So a trade
// is priced once or twice for each parameter, however many buckets there are.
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

// parameterSteps are the models from which a trade's vegas follow.
type parameterSteps struct {
	fit     *calibrate.Sensitivity
	buckets []Bucket
	moves   [][]float64 // of the parameters, by bucket
	pricers []*contract.Pricer
	steps   []parameterDifference // one for each pricer
}

// A parameterDifference weights a change in value into the derivative in one parameter.
type parameterDifference struct {
	parameter int
	weight    float64
}

// unmoved returns the fitted model as its moves start from it, to the last bit.
func unmoved(fit *calibrate.Sensitivity) (affine.Model, error) {
	none, err := fit.Move(calibrate.Bump{})
	if err != nil {
		return nil, err
	}
	return fit.Moved(none)
}

func newParameterSteps(fit *calibrate.Sensitivity, base *contract.Pricer) (*parameterSteps, error) {
	buckets, moves, err := bucketMoves(fit)
	if err != nil {
		return nil, err
	}
	v := &parameterSteps{fit: fit, buckets: buckets, moves: moves}
	for j := range moves[0] {
		var size float64
		for _, move := range moves {
			size = math.Hypot(size, move[j])
		}
		steps := []float64{parameterStep, -parameterStep}
		switch {
		case size == 0: // it is on a bound
			continue
		case size < oneSidedMove && len(moves[0]) > fewParameters:
			steps = steps[:1]
		}
		for _, step := range steps {
			move := make([]float64, len(moves[0]))
			move[j] = step
			model, err := fit.Moved(move)
			if err != nil {
				return nil, fmt.Errorf("moving the fitted parameters: %w", err)
			}
			pricer, err := base.In(model)
			if err != nil {
				return nil, fmt.Errorf("moving the fitted parameters: %w", err)
			}
			v.pricers, v.steps = append(v.pricers, pricer), append(v.steps, parameterDifference{j, 1 / (step * float64(len(steps)))})
		}
	}
	return v, nil
}

// gradient turns the changes of a value in the pricers into its derivatives in the parameters.
func (v *parameterSteps) gradient(changes []float64) []float64 {
	gradient := make([]float64, len(v.moves[0]))
	for i, change := range changes {
		gradient[v.steps[i].parameter] += v.steps[i].weight * change
	}
	return gradient
}

func (v *parameterSteps) vegas(gradient []float64) []float64 {
	vegas := make([]float64, len(v.buckets))
	for k, move := range v.moves {
		vegas[k] = numeric.Dot(gradient, move)
	}
	return vegas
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
