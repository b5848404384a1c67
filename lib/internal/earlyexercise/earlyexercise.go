// Package earlyexercise values rights to dated payments that can be exercised
// early, in any affine model.
//
// A contract is a list of [Right]s. The first to be exercised delivers its
// payments and ends the contract. The holder exercises to raise its value, and
// the counterparty to lower it. So with X the value of the payments and C that
// of waiting, the contract is worth max(C, X) at the holder's times and
// min(C, X) at the counterparty's.
//
// Up to [MaxGridFactors] factors it is valued on a grid (grid.go), and beyond by
// regression Monte Carlo (regression.go). Both work in the model without its
// shift, which only rescales each payment (option.go). [Price] gives the value,
// [Analyse] a spread and risk too, and a [Surface] the values along paths. Times
// are years from the valuation time.
package earlyexercise

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// Limits on size. Beyond them the error is [affine.ErrLimit].
const (
	MaxGridFactors = 3
	MaxRights      = 20_000
	maxPayments    = 2_000_000 // summed over all exercise times
	maxNodes       = 400_000   // of 400 bytes each
	maxNodeSteps   = 3e8       // on one grid: nodes × time steps
	// usualNodeSteps ends the refinement sooner, unless a tolerance is asked for.
	usualNodeSteps = 5e7
)

// A Right may be exercised at any time from From to To, in years from the
// valuation time. The part of it before time 0 has passed.
type Right struct {
	From, To     float64
	Counterparty bool // whose right it is; if both exercise at once, the holder prevails
	// Payments gives what the holder receives upon exercise at time t. None is
	// before t, or beyond the model's horizon. Their value must be smooth in t, since
	// only From and To are sure to be tried.
	Payments func(t float64) []cashflow.Payment
}

// Settings say how a contract is valued.
type Settings struct {
	// Notional is the positive amount of which tolerances are shares.
	Notional float64
	// Tolerance is the error asked for, and it is an error to miss it. Zero aims at
	// a default, and returns the best value within the limits.
	Tolerance  float64
	MonteCarlo bool // even where a grid would do
	Boundary   bool // asks a grid for the exercise boundary
}

// No grid within the limits does better than leastTolerance, and a value with an
// error above greatestTolerance is refused.
const leastTolerance, greatestTolerance = 1e-10, 1e-2

// defaultTolerance is indexed by the number of random factors.
var defaultTolerance = [MaxGridFactors + 1]float64{1e-6, 1e-6, 1e-5, 5e-5}

// A Result is the contract's present value to its holder, which lies between
// Lower and Upper.
type Result struct {
	Value, Lower, Upper float64
	Boundary            []BoundaryPoint
}

// ErrorEstimate is the distance from the value to the further bound.
func (r Result) ErrorEstimate() float64 { return max(r.Upper-r.Value, r.Value-r.Lower) }

// Price values some rights.
func Price(model *compiled.Model, rights []Right, settings Settings) (Result, error) {
	analysis, err := Analyse(context.Background(), model, Contract{Rights: rights}, Query{}, settings)
	return analysis.Result, err
}

const toleranceOption message.Option = "Settings.Tolerance"

func (s Settings) check() error {
	if t := s.Tolerance; t != 0 && !(leastTolerance <= t && t <= greatestTolerance) {
		return message.Errorf("%w: %v is %v, but must be from %v to %v, or 0 for the default", affine.ErrValue, toleranceOption, t, leastTolerance, greatestTolerance)
	}
	return nil
}

// simulates reports whether a model is left to regression Monte Carlo.
func (s Settings) simulates(model *compiled.Model) bool {
	return s.MonteCarlo || model.Factors() > MaxGridFactors
}

// accept refuses a value whose error is too large.
func (s Settings) accept(r Result) error {
	switch reached := r.ErrorEstimate() / s.Notional; {
	case !(reached <= greatestTolerance*max(1, math.Abs(r.Value)/s.Notional)):
		return fmt.Errorf("%w: the value of early exercise is uncertain by over %v of the notional, since bond prices vary too widely in this model", numeric.ErrNoConvergence, greatestTolerance)
	case s.Tolerance > 0 && reached > s.Tolerance:
		return message.Errorf("%w: %v is %v, which is out of reach within the limits on work; the error reached was %.2g", affine.ErrLimit, toleranceOption, s.Tolerance, reached)
	}
	return nil
}

// acceptable is the absolute error above which a value is refused.
func (s Settings) acceptable() float64 { return cmp.Or(s.Tolerance, greatestTolerance) * s.Notional }

// hopeless reports that an error cannot become acceptable in the refinements that
// are left, so that the refusal need not wait for them.
func (s Settings) hopeless(estimate float64, left int) bool {
	const bestGain = 10 // twice what a grid's next level should bring
	return !(estimate <= s.acceptable()*math.Pow(bestGain, float64(left)))
}
