package exerciseplane

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Errors are measured in the standard deviation that Bachelier's formula implies,
// which for a swaption is its normal volatility times annuity × √expiry.
const (
	// defaultTolerance, relative to the standard deviation at the money, is 0.2 bp
	// of a usual normal volatility of 100 bp.
	defaultTolerance = 2e-3
	// aimShare is the share of the tolerance above which a price is refined.
	aimShare = 1.0 / 20
	// exactAim takes its place by default where the boundary is a plane.
	exactAim = 1e-10
	// skeletonShare and lawShare of the aim go to the skeleton and to each
	// probability. Both errors are absolute, while the aim shrinks with the density,
	// to a twentieth at 2.5 standard deviations and a three-thousandth at 4.
	skeletonShare, lawShare = 1.0 / 16, 1.0 / 3000
	// nonGaussianDoubt multiplies the plane's miss, which is estimated as if ξ were
	// normal, to give its error in any other model.
	nonGaussianDoubt = 3
	// slabLeeway loosens the probabilities that serve only that estimate.
	slabLeeway = 16
	// A price's error, relative to the amounts, is accepted however small the
	// volatility if it is under roundingError, or by default under negligibleError.
	// That is a hundredth of a basis point, and serves rates that hardly move.
	roundingError, negligibleError = 1e-9, 1e-6
)

// An Option is the right to a basket at any strike. It is safe for concurrent use.
type Option struct {
	*Basket
	tolerance, aim float64
	size           float64 // the sum of the amounts' sizes at the money
	leastError     float64 // relative to that
	// atTheMoney is nil if the payoff is certain. It serves every strike that it can
	// in a model whose planes each cost Fourier integrals.
	atTheMoney             *Plane
	lowerWings, upperWings [wingsPerSide]wing
	lawTolerance, accuracy float64
}

// New prepares an option. A tolerance of 0 is the default.
func New(basket *Basket, tolerance float64) (*Option, error) {
	o := &Option{Basket: basket, leastError: roundingError}
	if tolerance == 0 {
		o.leastError = negligibleError
	}
	if basket.Rank == 0 {
		return o, nil
	}
	if err := basket.correctConvexities(); err != nil {
		return nil, err
	}
	strike := basket.Total.Base / basket.Total.PerStrike
	stdDev, size := basket.spread(strike)
	if !(stdDev > 0) {
		return o, nil
	}
	o.size, o.tolerance = size, cmp.Or(tolerance, defaultTolerance*stdDev)
	o.aim = aimShare * o.tolerance
	if tolerance == 0 && o.isPlane() {
		o.aim = exactAim * stdDev
	}
	o.lawTolerance = min(max(lawShare*o.aim/size, exactprice.FullAccuracy), 1e-6)
	o.accuracy = min(max(o.aim/size, exactprice.RelativeAccuracy), 1e-3)
	var err error
	o.atTheMoney, err = o.withLaws(basket.Plane(basket.Skeleton(strike, skeletonShare*o.aim), strike))
	return o, err
}

// isPlane reports whether every exercise boundary is a plane.
func (b *Basket) isPlane() bool { return b.Rank == 1 || len(b.Bonds) == 2 }

// spread returns the payoff's standard deviation, roughly, and the sum of its amounts' sizes.
// To second order in exposures w, amounts a have the variance |Σ aw|² + ½ (Σ a|w|²)²
// if the exposures are parallel.
func (b *Basket) spread(strike float64) (stdDev, size float64) {
	gradient, curvature := make([]float64, b.Rank), 0.0
	for _, bond := range b.Bonds {
		amount := bond.At(strike)
		for k, w := range bond.Exposure {
			gradient[k] += amount * w
		}
		curvature, size = curvature+amount*numeric.Dot(bond.Exposure, bond.Exposure), size+math.Abs(amount)
	}
	return min(math.Sqrt(numeric.Dot(gradient, gradient)+curvature*curvature/2), size), size
}

// withLaws readies a plane for pricing.
func (o *Option) withLaws(p *Plane) (*Plane, error) {
	if o.normal {
		return p, nil
	}
	return p, p.setLaws(o.lawTolerance)
}

// A Value is an option at one strike.
type Value struct {
	Forward   float64 // the present value of the basket, which is the call less the put
	TimeValue float64 // the price of the cheaper of the two
	Error     float64 // an estimate of its absolute error
	// StdDev is the one that Bachelier's formula implies, and Vega the price's derivative in it.
	StdDev, Vega float64
}

// A trial is the value of exercising by one family of planes.
type trial struct {
	Value
	plane      *Plane
	root       float64    // where the payoff crosses zero along the plane's normal, if there is one root
	exercised  []interval // by the cheaper option
	atBoundary []float64  // each of the plane's bonds' mean value there, if there is one root
	integrated []float64  // the chance of exercise under each bond's measure, if it is not the plane's
	// These are the parts of the Error. The last is what the plane misses.
	lawError, skeletonError, planeError float64
}

// A room holds the slices of a usual trial, which can then stay on the stack.
type room struct {
	cells     [sectionRoom]float64
	intervals [1]interval
}

// Value prices one strike, however large the estimated error turns out.
func (o *Option) Value(strike float64) (Value, error) {
	best, err := o.bestTrial(strike, new(room))
	return best.Value, err
}

func (o *Option) bestTrial(strike float64, room *room) (trial, error) {
	if !(math.Abs(strike) < 1e100) {
		return trial{}, fmt.Errorf("%w: strike is %v", affine.ErrValue, strike)
	}
	p := o.atTheMoney
	if p == nil {
		return trial{Value: Value{Forward: o.Total.At(strike)}}, nil
	}
	if o.normal && !o.isPlane() {
		p = o.Plane(p.Skeleton, strike)
	}
	v := o.try(p, strike, room)
	if !o.onTarget(v) {
		v = o.refine(v, strike)
	}
	if !numeric.Finite(v.Forward + v.TimeValue + v.Error) {
		return trial{}, fmt.Errorf("%w: the bonds' prices at expiry spread too widely to price strike %v", numeric.ErrNoConvergence, strike)
	}
	return v, nil
}

// try exercises by one family of planes, and adds the estimate of what that misses.
func (o *Option) try(p *Plane, strike float64, room *room) (v trial) {
	v.Forward, v.plane = o.Total.At(strike), p
	s := p.section(strike, room.cells[:])
	root, slope, variance, simple := s.simpleRoot()
	roots, positiveFirst := []float64{root}, slope < 0
	if !simple {
		roots, positiveFirst = s.roots(o.reach(p))
	}
	v.exercised = between(room.intervals[:0], roots, positiveFirst == (v.Forward < 0))
	var chance float64
	v.TimeValue, v.lawError, chance = s.value(v.exercised, o.accuracy)

	nearest := math.Inf(1)
	for _, root := range roots {
		nearest = min(nearest, math.Abs(root))
	}
	v.skeletonError = p.errorAt(strike, nearest, chance)
	switch {
	case o.isPlane():
	case simple:
		v.planeError, v.root, v.atBoundary = s.missAt(root, slope, variance, slabLeeway*o.accuracy), root, s.terms
	default:
		v.planeError = s.miss(roots, slabLeeway*o.accuracy)
	}
	v.TimeValue += v.planeError
	v.imply()
	if !o.normal {
		v.planeError *= nonGaussianDoubt
	}
	v.lawError += o.skewness * v.StdDev * v.Vega
	v.Error = v.lawError + v.skeletonError + v.planeError
	return v
}

// reach is how far to look for roots. An exponential tail takes about 40 standard
// deviations to fall as far as a normal one does in 9.
func (o *Option) reach(p *Plane) float64 {
	if o.normal {
		return gaussianReach + max(slices.Max(p.Slopes), -slices.Min(p.Slopes))
	}
	return 40
}

func (v *Value) imply() {
	v.StdDev, v.Vega = 0, 0
	if stdDev, ok := blackformula.NormalImpliedStdDev(math.Abs(v.Forward), v.TimeValue); ok && v.TimeValue > 0 {
		v.StdDev, v.Vega = stdDev, blackformula.Density(v.Forward/stdDev)
	}
}

// Prices returns the call and the put, unless their estimated error is over what
// the tolerance allows at the money.
func (o *Option) Prices(strike float64) (call, put float64, err error) {
	v, err := o.Value(strike)
	if err = cmp.Or(err, o.check(v.Error, strike)); err != nil {
		return 0, 0, err
	}
	return v.TimeValue + max(v.Forward, 0), v.TimeValue + max(-v.Forward, 0), nil
}

func (o *Option) check(estimate, strike float64) error {
	least := o.leastError * (o.size + math.Abs(o.Total.At(strike)))
	if allowed := max(o.tolerance*blackformula.Density(0), least); estimate > allowed {
		return fmt.Errorf("%w: the price at strike %v is only known to within %.1e, as when the exercise boundary is far from a plane, and the Tolerance allows %.1e",
			numeric.ErrNoConvergence, strike, estimate, allowed)
	}
	return nil
}

// Resolved returns a value that is good enough to imply a volatility from.
func (o *Option) Resolved(strike float64) (Value, error) {
	v, err := o.Value(strike)
	switch err = cmp.Or(err, o.check(v.Error, strike)); {
	case err != nil || o.atTheMoney == nil:
		return v, err
	case v.TimeValue < exactprice.Underflow:
		return v, fmt.Errorf("%w: strike %v is beyond reach, or so far out that its time value rounds to zero", exactprice.ErrNoVol, strike)
	case !(v.Error <= o.tolerance*v.Vega && v.Error < v.TimeValue):
		return v, fmt.Errorf("%w: the time value at strike %v, about %.1e, is too small to resolve (%w)",
			exactprice.ErrNoVol, strike, v.TimeValue, numeric.ErrNoConvergence)
	}
	return v, nil
}
