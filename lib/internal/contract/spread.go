package contract

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// The range of option-adjusted spreads.
const leastSpread, greatestSpread = -0.5, 10.0

// spreadFor returns the spread at which a contract without early exercise has a value.
// The log of the value falls with the spread, almost in a straight line. So Newton's
// method takes a few steps, and is kept within what is known of the root.
func (p *Pricer) spreadFor(c Contract, target float64) (float64, error) {
	low, high := math.Inf(-1), math.Inf(1)
	c.Spread = 0
	for range 100 {
		a, err := p.parts(&c, true, false)
		if err != nil {
			return 0, err
		}
		value := a.Total()
		miss := math.Log(max(value.Value, 0) / target)
		if math.Abs(miss) <= 1e-13+1e-4*value.Error/target || high-low < 1e-10 {
			return c.Spread, nil
		}
		if miss > 0 {
			low = c.Spread
		} else {
			high = c.Spread
		}
		if low >= greatestSpread || high <= leastSpread {
			return 0, &earlyexercise.NoSpreadError{Spread: c.Spread, Value: value.Value}
		}
		c.Spread = min(max(c.Spread-miss*value.Value/slope(a.Gradient.Discount, c.Settlement), leastSpread), greatestSpread)
		if !(low < c.Spread && c.Spread < high) {
			c.Spread = (max(low, leastSpread) + min(high, greatestSpread)) / 2
		}
	}
	return 0, fmt.Errorf("%w: the search for the spread ended between %v and %v", numeric.ErrNoConvergence, low, high)
}
