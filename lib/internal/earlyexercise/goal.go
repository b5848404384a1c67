package earlyexercise

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A goal is the number that is refined: the value of waiting at a given spread, or
// the spread that gives a market value. Each resolution starts from the last one's answer.
type goal struct {
	*valuation
	precise        bool
	spread, market float64
	// The spread is the sum of the roots, each times its weight.
	roots   []root
	weights []float64
	end     *payoff // of today, if the market value is its price
}

const (
	// A book's aims, as a share of the notional and as a spread. A value that hardly
	// moves with the spread need not be finer than leastBookAim.
	bookAim, spreadAim, leastBookAim = 5e-5, 0.2e-4, 1e-5
	// samePrice is the relative rounding error of a price that is quoted at the call price.
	samePrice = 1e-9
	// endGap is a share of the value. It must be well above the error of a grid.
	endGap = 1e-4
)

func (v *valuation) newGoal(spread float64, q Query) (*goal, error) {
	g := &goal{valuation: v, precise: q.precise(), spread: spread, market: q.MarketValue}
	if !g.searches() {
		return g, nil
	}
	if !(g.market > 0) || math.IsInf(g.market, 1) {
		return nil, fmt.Errorf("%w: the bond's value is %v, but must be positive and finite", affine.ErrValue, g.market)
	}
	life := v.lastPayment
	for _, p := range v.payments {
		life = max(life, p.Time)
	}
	if !(life > v.settlement) {
		return nil, fmt.Errorf("%w: the bond has matured, so it has no spread", affine.ErrDates)
	}
	first := root{value: g.market, slope: v.settlement - life}
	g.roots, g.weights = []root{first}, []float64{1}
	g.approachEnd(first)
	return g, nil
}

// approachEnd deals with a market value at or near a price at which the contract
// can be ended today, whatever the spread. The value leaves that price at some
// spread, with no slope if the right stays open, so that a grid's least error would
// move a root far. But the spread is a smooth function of the gap, or of its square
// root if the right stays open. So it is found for gaps of 1, 4 and 9 times endGap,
// and the parabola through those is read at the true gap.
func (g *goal) approachEnd(first root) {
	d := g.dates[0]
	if d == nil {
		return
	}
	for _, party := range d.parties() {
		// at is the contract's value if the party exercises today, however good waiting is.
		at := func(spread float64) (float64, *payoff) {
			value, k := d.choose(math.Inf(-int(party.sign)), func(k int) float64 { return d.payoffs[k].value(g.line.Model.State, spread) })
			return g.growth(spread) * (g.straight(spread) + value), d.payoffs[max(k, 0)]
		}
		price, p := at(0)
		elsewhere, _ := at(1)
		gap := party.sign * (g.market - price) / price
		if !(math.Abs(elsewhere-price) <= samePrice*price && -samePrice <= gap && gap < endGap) {
			continue
		}
		if gap <= samePrice {
			gap, g.end = 0, p
		}
		gaps := []float64{1, 4, 9}
		nodes, wanted := gaps, gap/endGap
		if g.openToday(g.rights[p.right].Counterparty) {
			nodes, wanted = []float64{1, 2, 3}, math.Sqrt(wanted)
		}
		g.roots, g.weights = nil, nil
		for k := range gaps {
			first.value = price * (1 + party.sign*gaps[k]*endGap)
			g.roots, g.weights = append(g.roots, first), append(g.weights, lagrange(nodes, k, wanted).value)
		}
		return
	}
}

func (g *goal) searches() bool { return g.market != 0 }

// answer works at one resolution. A search ends with a Newton step from a value
// within miss of its own.
func (g *goal) answer(s valuer, miss float64) (answer float64, err error) {
	if !g.searches() {
		waiting, err := s.waiting(g.spread)
		if err != nil {
			return 0, err
		}
		return waiting[0], nil
	}
	for k := range g.roots {
		r := &g.roots[k]
		err := r.find(miss, func(spread float64) (float64, error) {
			values, err := g.values(s, spread, spread)
			if err != nil {
				return 0, err
			}
			return values[0], nil
		})
		if err != nil {
			return 0, err
		}
		answer += g.weights[k] * r.spread
	}
	return answer, nil
}

// slope is the size of the value's change for a unit of the answer.
func (g *goal) slope() float64 {
	if !g.searches() {
		return 1
	}
	return -g.roots[0].slope * g.roots[0].value
}

// target is the absolute error of the value to aim at, for a number of random factors.
func (g *goal) target(factors int) float64 {
	notional := g.settings.Notional
	switch {
	case g.settings.Tolerance > 0:
		return g.settings.Tolerance * notional
	case g.precise:
		return defaultTolerance[factors] * notional
	case g.searches():
		return min(max(spreadAim*g.slope(), leastBookAim*notional), bookAim*notional)
	}
	return bookAim * notional
}

// conclude returns the value and the spread, and the payoff that is taken today.
func (g *goal) conclude(found outcome) (a Analysis, today *payoff) {
	a.Spread, a.Boundary = g.spread, found.boundary
	if g.searches() {
		a.Spread, a.SpreadError = found.answer, max(found.below, found.above)/g.slope()
		a.Value, a.Lower, a.Upper = g.market, g.market-found.below, g.market+found.above
		if g.end != nil {
			a.UpperEnd = g.rights[g.end.right].Counterparty
			a.LowerEnd = !a.UpperEnd
		}
		// The value tells whether a payoff is taken today.
		rights := g.market/g.growth(a.Spread) - g.straight(a.Spread)
		if today = g.end; today == nil {
			today = g.worth(rights, a.Spread, samePrice*g.market)
		}
	} else {
		// To clamp the value moves its bounds too, lest they collapse.
		waiting, growth := g.clamp(found.answer), g.growth(a.Spread)
		a.Value = growth * g.total(waiting, a.Spread)
		a.Lower, a.Upper = growth*g.total(waiting-found.below, a.Spread), growth*g.total(waiting+found.above, a.Spread)
		_, today = g.today(waiting, a.Spread)
	}
	a.Straight = g.growth(a.Spread) * g.straight(a.Spread)
	return a, today
}

// worth returns a payoff of today that has a given value, if there is one.
func (o *option) worth(value, spread, tolerance float64) *payoff {
	if d := o.dates[0]; d != nil {
		for _, p := range d.payoffs {
			if math.Abs(p.value(o.line.Model.State, spread)-value) <= tolerance {
				return p
			}
		}
	}
	return nil
}
