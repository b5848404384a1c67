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
		c.Spread = min(max(c.Spread-miss*value.Value/a.Gradient.spreadSlope(c.Settlement), leastSpread), greatestSpread)
		if !(low < c.Spread && c.Spread < high) {
			c.Spread = (max(low, leastSpread) + min(high, greatestSpread)) / 2
		}
	}
	return 0, fmt.Errorf("%w: the search for the spread ended between %v and %v", numeric.ErrNoConvergence, low, high)
}

// durationShift is the move of all zero rates, each way, from which an option's effective
// duration and convexity are taken, as in package earlyexercise.
const durationShift = 0.001

// duration returns that of a contract of a given value, and its convexity. Without
// options, each amount is an exponential in the shift, and they are exact.
func (p *Pricer) duration(c *Contract, value float64) (duration, convexity float64, err error) {
	if c.HasOptions() {
		for _, shift := range []float64{-durationShift, durationShift} {
			moved, err := p.Shifted(shift)
			if err != nil {
				return 0, 0, err
			}
			a, err := moved.parts(c, false, false)
			if err != nil {
				return 0, 0, err
			}
			change := a.Total().Value/value - 1
			duration, convexity = duration-change/(2*shift), convexity+change/(shift*shift)
		}
		return duration, convexity, nil
	}
	amounts, err := c.Amounts(p.Curves)
	if err != nil {
		return 0, 0, err
	}
	for _, a := range amounts.Legs {
		discount, err := p.Discount.Discount(a.Time)
		if err != nil {
			return 0, 0, err
		}
		present, years := a.Amount*discount, a.Paid-(a.End-a.Start)
		duration, convexity = duration+present*years, convexity+present*years*years
	}
	return duration / value, convexity / value, nil
}
