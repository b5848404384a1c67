package earlyexercise

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// The range of spreads that is searched.
const leastSpread, greatestSpread = -0.5, 10.0

// A NoSpreadError says that no spread gives a contract its market value. At the end
// of the range it still has another Value. It is an [affine.ErrValue].
type NoSpreadError struct{ Spread, Value float64 }

func (e *NoSpreadError) Error() string {
	return fmt.Sprintf("%v: no spread gives the bond that value: at %v it is worth %.10g", affine.ErrValue, e.Spread, e.Value)
}

func (e *NoSpreadError) Unwrap() error { return affine.ErrValue }

// A root is the best guess of the spread that gives a value, and of the slope of
// the value's log there, which is negative.
type root struct{ value, spread, slope float64 }

// find improves the guess. The log of the value falls with the spread, almost in a
// straight line. So it takes secants, within what is known of the root, and ends
// with a step from a value that is within miss. From a coarser grid's root and
// slope that mostly takes one value.
func (r *root) find(miss float64, valueAt func(spread float64) (float64, error)) error {
	low, high := math.Inf(-1), math.Inf(1)
	var lastSpread, lastExcess float64
	for n := range 100 {
		value, err := valueAt(r.spread)
		if err != nil {
			return err
		}
		excess := math.Log(max(value, math.SmallestNonzeroFloat64) / r.value)
		if excess > 0 {
			low = r.spread
		} else {
			high = r.spread
		}
		if low >= greatestSpread || high <= leastSpread {
			return &NoSpreadError{r.spread, value}
		}
		if n > 0 { // the value is flat where the bond is redeemed today
			r.slope = min((excess-lastExcess)/(r.spread-lastSpread), r.slope/100)
		}
		lastSpread, lastExcess = r.spread, excess
		r.spread = min(max(r.spread-excess/r.slope, leastSpread), greatestSpread)
		if math.Abs(excess) <= 1e-13 || high-low < 1e-10 {
			r.spread = lastSpread
			return nil
		}
		if math.Abs(value-r.value) <= miss && math.Abs(r.spread-lastSpread) <= longestLastStep {
			return nil
		}
		if !(low < r.spread && r.spread < high) {
			r.spread = (max(low, leastSpread) + min(high, greatestSpread)) / 2
		}
	}
	return fmt.Errorf("%w: the spread is between %v and %v", numeric.ErrNoConvergence, low, high)
}

// longestLastStep keeps a search from ending where the value is near but flat.
const longestLastStep = 2e-4
