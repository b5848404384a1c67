package caps

import (
	"fmt"
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// NewExpanded prepares Black prices at the explicit approximation of each
// caplet's volatility. Nil settings mean order 2 and the mean-path scheme, which
// suits a cap's long expiries and is the only one for backward-looking caps.
func NewExpanded(model affine.Model, schedule Schedule, settings *expansion.Settings) (*Pricer, error) {
	if settings == nil {
		settings = &expansion.Settings{Order: 2, Scheme: expansion.MeanPath}
	}
	if schedule.BackwardLooking && settings.Scheme != expansion.MeanPath {
		return nil, fmt.Errorf("%w: a compounded rate is not a function of the factors; use the mean-path scheme", expansion.ErrSingular)
	}
	strip, err := schedule.Strip()
	if err != nil {
		return nil, err
	}
	m, periods, err := strip.compile(model)
	if err != nil {
		return nil, err
	}
	caplets := make(expandedCaplets, len(periods))
	for j, period := range periods {
		c, start, end := &caplets[j], m.Now()+period.Start, m.Now()+period.End
		c.Period = period
		if period.Compounded {
			c.span = period.End
			c.smile, err = expansion.NewCompounded(m.Source(), start, end, settings.Order)
		} else {
			c.span = period.Start
			c.smile, err = expansion.New(m.Source(), start, end, settings)
		}
		if err != nil {
			return nil, err
		}
	}
	p := newPricer(periods, caplets)
	p.exact = sync.OnceValues(func() (*Pricer, error) { return newExact(m, periods) })
	return p, nil
}

type expandedCaplets []struct {
	caplet.Period
	smile *expansion.Smile
	span  float64 // over which the smile's volatility acts
}

func (caplets expandedCaplets) TimeValues(strike float64, out []caplet.Value, _ int, _ float64) error {
	for j := range out {
		c := &caplets[j]
		logMoneyness, number := c.Option(strike)
		switch vol := c.smile.Vol(logMoneyness); {
		case vol == 0 || number == 0:
			out[j] = caplet.Value{}
		case vol > 0:
			out[j] = caplet.Value{Price: number * blackformula.OTMPrice(logMoneyness, vol*math.Sqrt(c.span)), Bound: exactprice.Underflow}
		default:
			return fmt.Errorf("%w: the expansion gives the caplet from %v a volatility of %.3g at strike %v; use exact prices",
				numeric.ErrNoConvergence, c.Start, vol, strike)
		}
	}
	return nil
}
