package bonds

import (
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// OptionAdjustedSpread returns the Spread at which the bond has a given Value,
// which includes accrued interest. Without rights that is its Z-spread. It is an
// error if there is none from −50% to 1000%, as for a value above the price at
// which the bond can be called today. That price itself holds at every spread up
// to some limit, which is returned. For today's put price it is the lower limit.
func (c Callable) OptionAdjustedSpread(model affine.Model, value float64, settings *CallableSettings) (float64, error) {
	if value == 0 { // which a query takes for none
		return 0, fmt.Errorf("%w: the bond's value is 0, but must be positive and finite", affine.ErrValue)
	}
	c.Spread = 0
	a, _, err := c.analyse(model, earlyexercise.Query{MarketValue: value}, settings)
	return a.Spread, err
}

// Duration returns the effective duration −V′/V and convexity V″/V, where V is
// the Value as a function of a parallel move in continuous zero rates. They are
// central differences over 10 basis points each way, at the bond's Spread.
func (c Callable) Duration(model affine.Model, settings *CallableSettings) (duration, convexity float64, err error) {
	a, _, err := c.analyse(model, earlyexercise.Query{Duration: true}, settings)
	return a.Duration, a.Convexity, err
}
