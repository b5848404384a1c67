package curve

import (
	"fmt"

	"github.com/bondsmile/bondsmile/internal/flow"
	"github.com/bondsmile/bondsmile/internal/timeline"
	"github.com/bondsmile/bondsmile/lib/affine"
)

// Fit adds to a model's short rate the deterministic shift with which it
// reprices the curve at every maturity. Vasicek becomes Hull-White, CIR becomes
// CIR++ and G2 becomes G2++. Smiles in log-moneyness do not change.
//
// The curve's today is the model's valuation time, and an earlier shift is
// replaced. The shift then stays as it is if the model moves on with [affine.At].
func (c *Curve) Fit(model affine.Model) (*affine.General, error) {
	if c.End() == 0 {
		return nil, errNoPoints
	}
	plain, err := affine.Resolve(model)
	if err != nil {
		return nil, err
	}
	plain.Shift = nil
	shifted, err := plain.General()
	if err != nil {
		return nil, err
	}
	shifted.Shift = func(t float64) (float64, error) {
		if !(t >= plain.Time) {
			return 0, fmt.Errorf("%w: %v is before the time of the fit, %v", ErrTime, t, plain.Time)
		}
		line, err := timeline.New(plain, t)
		if err != nil {
			return 0, err
		}
		logBond, err := flow.LogBond(line, t)
		return logBond - c.logDiscount(t-plain.Time), err
	}
	return shifted, nil
}
