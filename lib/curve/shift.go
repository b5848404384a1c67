package curve

import (
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/provenance"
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
	shifted, err := affine.Resolve(model)
	if err != nil {
		return nil, err
	}
	// Pricers reuse what has been compiled, for as long as the fit still equals it.
	var source any = model
	if earlier, ok := model.(*affine.General); ok {
		source = provenance.Of(earlier)
	}
	provenance.Start(shifted, source)

	today := shifted.Time
	shifted.Shift = &affine.Shift{Time: today, State: slices.Clone(shifted.State), LogBond: func(maturity float64) (float64, error) {
		if !(maturity >= today) {
			return 0, fmt.Errorf("%w: %v is before the time of the fit, %v", ErrTime, maturity, today)
		}
		return c.logDiscount(maturity - today), nil
	}}
	return shifted, nil
}
