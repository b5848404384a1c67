package exerciseplane

import (
	"cmp"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
)

// A budget divides the error that an option may have among its three sources:
//
//   - the plane, where the true exercise boundary is curved;
//   - the skeleton, which stands in for the whole basket;
//   - the laws, whose probabilities come from Fourier integrals.
//
// Errors are measured in the standard deviation that Bachelier's formula implies, which
// for a swaption is its normal volatility times annuity × √expiry. An error ε in that
// is ε·φ(z) in the price, at z standard deviations from the money.
//
// The plane's error cannot be chosen, but only estimated and then lessened by better
// planes. The other two are chosen beforehand, and are errors in the price. So they get
// small fractions of the target, in order to be within it at strikes where φ(z) is small.
type budget struct {
	tolerance float64 // a price with a larger estimated error is refused
	target    float64 // one with a larger error from the plane and skeleton is refined

	// negligible is an error in the price, for each unit of the amounts, that is
	// accepted whatever the tolerance. It serves rates that hardly move.
	negligible float64
	size       float64 // the sum of the amounts' sizes at the money

	// Each law is built to an absolute tolerance. A probability that this leaves short
	// of a relative accuracy, as in a far tail, is worked out again.
	lawTolerance, lawAccuracy float64
}

// These are what users are promised; docs/swaptions.md states them.
const (
	// defaultTolerance is relative to the standard deviation at the money, and so is
	// 0.2 bp of a usual normal volatility of 100 bp.
	defaultTolerance = 2e-3
	// exactTarget is the default where the boundary is a plane, and digits come cheap.
	exactTarget = 1e-10
	// An error is negligible under a hundredth of a basis point of the amounts. With a
	// tolerance of the caller's own, it must be near the rounding of the probabilities.
	defaultNegligible, leastNegligible = 1e-6, 1e-9
)

// These trade time for accuracy. TestPricesMeetTheirTarget checks them, and the
// benchmark's swaptions time them.
const (
	// targetFraction of the default tolerance is 0.01 bp, the last digit that markets quote.
	targetFraction = 1.0 / 20
	// skeletonFraction of the target is φ(1.9). A strike further out may need a finer skeleton.
	skeletonFraction = 1.0 / 16
	// lawFraction is φ(3.8), since each probability further out costs a contour of its own.
	lawFraction = 1.0 / 3000
	// The laws' own error estimates hold for tolerances and accuracies up to these.
	loosestLawTolerance, loosestLawAccuracy = 1e-6, 1e-3
)

// newBudget is given the payoff's standard deviation and size at the money, and whether
// its boundary is a plane. A tolerance of 0 is the default.
func newBudget(tolerance, stdDev, size float64, isPlane bool) budget {
	b := budget{tolerance: cmp.Or(tolerance, defaultTolerance*stdDev), negligible: leastNegligible, size: size}
	b.target = targetFraction * b.tolerance
	if tolerance == 0 {
		b.negligible = defaultNegligible
		if isPlane {
			b.target = exactTarget * stdDev
		}
	}
	b.lawTolerance = min(max(lawFraction*b.target/size, exactprice.FullAccuracy), loosestLawTolerance)
	b.lawAccuracy = min(max(b.target/size, exactprice.RelativeAccuracy), loosestLawAccuracy)
	return b
}

// allowedInPrice is the largest error in the price of a basket with a given present
// value. It is what the tolerance means at the money.
func (b *budget) allowedInPrice(forward float64) float64 {
	return max(b.tolerance*blackformula.Density(0), b.negligible*(b.size+math.Abs(forward)))
}

// onTarget does not ask the plane and skeleton to do better than the laws, which have
// done their own refining.
func (b *budget) onTarget(v trial) bool {
	return v.skeletonError+v.planeError <= max(b.target*v.Vega, v.lawError)
}
