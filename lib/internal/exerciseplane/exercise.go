package exerciseplane

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
)

// An Exercise is the call or the put at one strike, with the states in which it is used.
type Exercise struct {
	Price, Error float64

	option  *Option
	best    trial
	cheaper bool // if so, the trial's states are its own, and otherwise all the others
}

// Exercise prices one side, and fails where [Option.Prices] does.
func (o *Option) Exercise(strike float64, put bool) (*Exercise, error) {
	v, err := o.bestTrial(strike, new(room))
	if err = cmp.Or(err, o.check(v.Error, strike)); err != nil {
		return nil, err
	}
	e := &Exercise{v.TimeValue, v.Error, o, v, put == (v.Forward >= 0)}
	if !e.cheaper {
		e.Price += math.Abs(v.Forward)
	}
	return e, nil
}

// own turns the cheaper option's chance into this one's.
func (e *Exercise) own(chance float64) float64 {
	if e.cheaper {
		return chance
	}
	return 1 - chance
}

// Chances returns the chance of exercise under the measure of the bond of each time,
// in years from the valuation time. The rule of exercise is optimal, so that is the
// call's derivative in the present value of an amount at that time, and minus the put's.
//
// A time whose amounts cancelled has no bond, and is interpolated between its neighbours.
func (e *Exercise) Chances() func(time float64) float64 {
	if e.best.plane == nil {
		return func(float64) float64 { return e.own(0) }
	}
	chances := e.best.integrated
	if chances == nil {
		chances = e.best.plane.chances(e.best.exercised, e.option.lawAccuracy)
	}
	chances = e.best.plane.toBasket(chances)
	bonds, now := e.option.Bonds, e.option.Model.Now()
	return func(time float64) float64 {
		i, found := slices.BinarySearchFunc(bonds, now+time, func(b Bond, t float64) int { return cmp.Compare(b.Maturity, t) })
		if found || i == 0 || i == len(bonds) {
			return e.own(chances[min(i, len(bonds)-1)])
		}
		share := (now + time - bonds[i-1].Maturity) / (bonds[i].Maturity - bonds[i-1].Maturity)
		return e.own(chances[i-1] + share*(chances[i]-chances[i-1]))
	}
}

// chances returns the probability of some intervals under each bond's measure.
func (p *Plane) chances(intervals []interval, accuracy float64) []float64 {
	chances := make([]float64, len(p.Bonds))
	for _, in := range intervals {
		for j := range chances {
			chance, _ := p.chance(j, in, accuracy)
			chances[j] += chance
		}
	}
	return chances
}

// chanceAccuracy serves a probability that is only reported.
const chanceAccuracy = 1e-6

// RiskNeutralChance returns the chance of exercise under the bank account's measure.
func (e *Exercise) RiskNeutralChance() (float64, error) {
	p, o := e.best.plane, e.option
	if p == nil {
		return e.own(0), nil
	}
	loading, scale, origin := p.Exponent()
	if o.normal { // t is then standard under the first bond's measure
		first, err := o.Model.Essential().Transform([]compiled.Exponent{{Time: o.Expiry, Loading: loading, Numeraire: p.Bonds[0].Loading}})
		if err != nil {
			return 0, err
		}
		origin = first.Moments[0].LogMean - scale*scale/2
	}
	laws, err := exactprice.Laws(o.Model.Undiscounted(), []compiled.Exponent{{Time: o.Expiry, Loading: loading}}, chanceAccuracy)
	if err != nil {
		return 0, err
	}
	var chance float64
	for _, in := range e.best.exercised {
		chance += laws[0].Below(scale*in.to+origin-laws[0].LogMean, chanceAccuracy) - laws[0].Below(scale*in.from+origin-laws[0].LogMean, chanceAccuracy)
	}
	if e.best.integrated != nil { // the plane misses about as much under either measure
		chance += e.best.integrated[0] - p.chances(e.best.exercised, 0)[0]
	}
	return e.own(min(max(chance, 0), 1)), nil
}
