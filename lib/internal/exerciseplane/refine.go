package exerciseplane

import (
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// maxTurns bounds the planes tried for one strike.
const maxTurns = 3

// refine tries the plane that a wing shares, and a finer skeleton if that is at
// fault. It then turns the plane to the payoff's gradient where the boundary is
// really met, which in a skewed law can be far from the nearest point. A normal law
// has no need of that, and takes the integral over the directions within the plane.
func (o *Option) refine(v trial, strike float64) trial {
	improves := func(p *Plane, err error) bool {
		if p == nil || err != nil { // the price so far stands, with its estimate
			return false
		}
		next := o.try(p, strike, new(room))
		if !(next.Error < v.Error) {
			return false
		}
		v = next
		return true
	}
	if !o.normal && v.atBoundary != nil && improves(o.wingNear(v.root)) && o.onTarget(v) {
		return v
	}
	if excess := v.skeletonError / (o.target * v.Vega); excess > 0.5 {
		finer := o.Skeleton(strike, skeletonFraction*v.plane.residual.At(-math.Abs(strike))/excess)
		improves(o.withLaws(o.Plane(finer, strike)))
	} else if v.atBoundary == nil && !o.normal {
		improves(o.withLaws(o.Plane(v.plane.Skeleton, strike)))
	}
	for turn := 0; turn < maxTurns && !o.normal && !o.onTarget(v) && v.atBoundary != nil; turn++ {
		before := v.planeError
		if !improves(o.withLaws(v.plane.turned(v.atBoundary))) || v.planeError > before/4 { // the rest is the boundary's curvature
			break
		}
	}
	if o.onTarget(v) || !o.normal {
		return v
	}
	if timeValue, bound, chances := v.plane.integrate(strike, v.Forward); chances != nil && bound < v.planeError {
		v.TimeValue, v.Error, v.integrated = timeValue, bound+v.lawError+v.skeletonError, chances
		v.imply()
	}
	return v
}

// What a plane misses grows as the square of a strike's distance from the one that
// it was made for. So planes at 2 and 4 standard deviations serve every strike out
// to 5 as well as the one at the money serves those within 1.
const wingSpacing, wingsPerSide = 2, 2

// A wing is a plane away from the money, made when a strike first needs it. Where
// it lies is fixed, so that no price depends on those asked for before.
type wing struct {
	once  sync.Once
	plane *Plane
	err   error
}

// wingNear returns the wing's plane that is nearest to a root on the plane at the
// money. It is nil if there is none nearer than that one.
func (o *Option) wingNear(root float64) (*Plane, error) {
	rung := min(int(math.Round(math.Abs(root)/wingSpacing)), wingsPerSide)
	if rung == 0 {
		return nil, nil
	}
	w, t := &o.upperWings[rung-1], float64(rung)*wingSpacing
	if root < 0 {
		w, t = &o.lowerWings[rung-1], -t
	}
	w.once.Do(func() {
		p := o.atTheMoney
		if strike := p.strikeAt(t); numeric.Finite(strike) {
			if v := o.try(p, strike, new(room)); v.atBoundary != nil {
				w.plane, w.err = o.withLaws(p.turned(v.atBoundary))
			}
		}
	})
	return w.plane, w.err
}

// strikeAt returns the strike whose payoff has a mean of zero within the plane t.
func (p *Plane) strikeAt(t float64) float64 {
	var sum Amount
	for j, bond := range p.Bonds {
		sum = sum.plus(math.Exp(p.Slopes[j]*t-p.Offsets[j]), bond.Amount)
	}
	return sum.Base / sum.PerStrike
}
