package exerciseplane

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
)

// A trial is the value of exercising by one family of planes.
type trial struct {
	Value
	plane     *Plane
	exercised []interval // by the cheaper option

	// If the payoff has one steep root along the plane's normal, these are that root and
	// each bond's mean value there. Otherwise atBoundary is nil.
	root       float64
	atBoundary []float64
	integrated []float64 // the chance of exercise under each bond's measure, if it is not the plane's

	// These are the parts of the Error; see [budget].
	lawError, skeletonError, planeError float64
}

// A room holds the slices of a usual trial, which can then stay on the stack.
type room struct {
	cells     [sectionRoom]float64
	intervals [1]interval
}

const (
	// What a plane misses is estimated as if ξ were normal. In any other model its error
	// is taken to be nonGaussianDoubt times that. The factor is tuned, by
	// TestTheEstimateCoversWhatThePlaneMisses.
	nonGaussianDoubt = 3
	// missLeeway loosens the probabilities that serve only that estimate, which needs
	// no more than two digits: it is 2% at [loosestLawAccuracy].
	missLeeway = 16
)

// try prices a strike as Σ amountⱼ Qʲ(exercise), where Qʲ is bond j's measure, and the
// option is exercised in the planes whose mean payoff has the right sign. That is a lower
// bound, to which it adds the estimate of what the planes miss.
func (o *Option) try(p *Plane, strike float64, room *room) (v trial) {
	v.Forward, v.plane = o.Total.At(strike), p
	s := p.section(strike, room.cells[:])
	root, slope, variance, simple := s.simpleRoot()
	roots, positiveFirst := []float64{root}, slope < 0
	if !simple {
		roots, positiveFirst = s.roots(p.reach())
	}
	v.exercised = between(room.intervals[:0], roots, positiveFirst == (v.Forward < 0))
	var chance float64
	v.TimeValue, v.lawError, chance = s.value(v.exercised, o.lawAccuracy)

	var missed float64
	switch {
	case o.isPlane():
	case simple:
		missed, v.root, v.atBoundary = s.missAt(root, slope, variance, missLeeway*o.lawAccuracy), root, s.terms
	default:
		missed = s.miss(roots, missLeeway*o.lawAccuracy)
	}
	v.TimeValue += missed
	v.imply()

	if v.planeError = missed; !o.normal {
		v.planeError *= nonGaussianDoubt
	}
	v.skeletonError = p.errorAt(strike, leastSize(roots), chance)
	v.lawError += o.skewness * v.StdDev * v.Vega // of a law that is taken for normal
	v.Error = v.lawError + v.skeletonError + v.planeError
	return v
}

// leastSize is +Inf for no numbers.
func leastSize(xs []float64) float64 {
	least := math.Inf(1)
	for _, x := range xs {
		least = min(least, math.Abs(x))
	}
	return least
}

// exponentialReach is the t at which a tail of e^(−t) has fallen as far as a normal
// one has at [gaussianReach].
const exponentialReach = 40

// reach is how far to look for roots. Under a bond's measure a normal t has its slope as mean.
func (p *Plane) reach() float64 {
	if p.basket.normal {
		return gaussianReach + max(slices.Max(p.Slopes), -slices.Min(p.Slopes))
	}
	return exponentialReach
}

// imply sets the standard deviation and the vega from the time value, or to 0 if it has none.
func (v *Value) imply() {
	v.StdDev, v.Vega = 0, 0
	if stdDev, ok := blackformula.NormalImpliedStdDev(math.Abs(v.Forward), v.TimeValue); ok && v.TimeValue > 0 {
		v.StdDev, v.Vega = stdDev, blackformula.Density(v.Forward/stdDev)
	}
}
