package exerciseplane

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// An Option is the right to a basket at any strike. It is safe for concurrent use.
//
// A strike is first tried on one plane (trial.go). If the estimated error misses the
// target (budget.go), it is tried on better ones (refine.go). If the best still misses
// the tolerance, there is no price.
type Option struct {
	*Basket
	budget
	// atTheMoney is nil if the payoff is certain. It serves every strike that it can
	// in a model whose planes each cost Fourier integrals.
	atTheMoney             *Plane
	lowerWings, upperWings [wingsPerSide]wing
}

// New prepares an option. The tolerance is in the standard deviation that Bachelier's
// formula implies, and 0 is the default.
func New(basket *Basket, tolerance float64) (*Option, error) {
	o := &Option{Basket: basket}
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
	o.budget = newBudget(tolerance, stdDev, size, o.isPlane())
	var err error
	o.atTheMoney, err = o.withLaws(basket.Plane(basket.Skeleton(strike, skeletonFraction*o.target), strike))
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

// Value prices one strike, however large the estimated error turns out.
func (o *Option) Value(strike float64) (Value, error) {
	best, err := o.bestTrial(strike, new(room))
	return best.Value, err
}

func (o *Option) bestTrial(strike float64, room *room) (trial, error) {
	if err := checkStrike(strike); err != nil {
		return trial{}, err
	}
	p := o.atTheMoney
	if p == nil {
		return trial{Value: Value{Forward: o.Total.At(strike)}}, nil
	}
	if o.normal && !o.isPlane() { // then a plane of its own costs no integrals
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

func checkStrike(strike float64) error {
	if !(math.Abs(strike) < 1e100) { // so that amounts can be squared
		return fmt.Errorf("%w: strike is %v", affine.ErrValue, strike)
	}
	return nil
}

func beyondReach(strike float64) error {
	return fmt.Errorf("%w: strike %v is beyond reach, or so far out that its time value rounds to zero", exactprice.ErrNoVol, strike)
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
	if allowed := o.allowedInPrice(o.Total.At(strike)); estimate > allowed {
		return message.Errorf("%w: the price at strike %v is only known to within %.1e, as when the exercise boundary is far from a plane, and %v allows %.1e",
			numeric.ErrNoConvergence, strike, estimate, message.Option("Settings.Tolerance"), allowed)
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
		return v, beyondReach(strike)
	case !(v.Error <= o.tolerance*v.Vega && v.Error < v.TimeValue):
		return v, fmt.Errorf("%w: the time value at strike %v, about %.1e, is too small to resolve (%w)",
			exactprice.ErrNoVol, strike, v.TimeValue, numeric.ErrNoConvergence)
	}
	return v, nil
}
