package calibrate

import (
	"context"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A correction is the surrogate's defect near a point: the exact errors less its own.
// Its level costs one exact pricing, and its slopes one more for each parameter.
type correction struct {
	x, defect []float64
	slopes    *mat.Dense // nil if they are taken as zero
}

// The surrogate's own slopes will do while its root-mean-square defect is under smallDefect
// times the average volatility, or under smallShare of the errors'.
const smallDefect, smallShare = 0.003, 0.3

// correct measures the defect at a point whose exact residuals are known.
func (o *objective) correct(ctx context.Context, at leastsq.Point, withSlopes bool) (*correction, error) {
	rough, err := o.problem(o.rough).At(at.X)
	if rough.Residuals == nil {
		return nil, fmt.Errorf("the search cannot go on from its best point: %w", err)
	}
	count := o.targets.count()
	c := &correction{x: at.X, defect: floats.SubTo(make([]float64, count), at.Residuals[:count], rough.Residuals[:count])}
	if !withSlopes || len(at.X) == 0 || o.noSurrogate {
		return c, nil
	}
	defect := o.problem(func(x []float64, model affine.Model) ([]float64, error) {
		exact, err := o.exact(x, model)
		if err != nil {
			return nil, err
		}
		rough, err := o.rough(x, model)
		if err != nil {
			return nil, err
		}
		return floats.SubTo(exact, exact, rough), nil
	})
	// The defect bends little, so a long difference drowns the exact prices' own error.
	c.slopes, err = defect.Jacobian(ctx, leastsq.Point{X: at.X, Residuals: c.defect}, 1e-3)
	return c, err
}

// isSmall reports whether the surrogate's own slopes will do at a correction's point.
func (o *objective) isSmall(c *correction, at leastsq.Point) bool {
	errorOf := o.targets.relativeError
	return errorOf(floats.Dot(c.defect, c.defect)) <= max(smallDefect, smallShare*errorOf(o.misfit(at)))
}

// corrected is the surrogate, made to agree with exact prices at the correction's point.
func (o *objective) corrected(c *correction) pricing {
	return func(x []float64, model affine.Model) ([]float64, error) {
		errs, err := o.rough(x, model)
		if err != nil {
			return nil, err
		}
		floats.Add(errs, c.defect)
		if c.slopes != nil {
			move := floats.SubTo(make([]float64, len(x)), x, c.x)
			for i := range errs {
				errs[i] += floats.Dot(c.slopes.RawRowView(i), move)
			}
		}
		return errs, nil
	}
}
