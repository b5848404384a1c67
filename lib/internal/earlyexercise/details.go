package earlyexercise

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// durationMove is the move of all zero rates from which durations are taken.
const durationMove = 0.001

// detail adds the changes and derivatives that a query asks for, given the payoff
// that is taken today.
func (v *valuation) detail(a *Analysis, s solver, today *payoff, q Query) error {
	// To move the discount curve is to move the spread, but for its growth.
	spreads := []float64{a.Spread}
	for _, move := range q.Moves {
		spreads = append(spreads, a.Spread+move)
	}
	if q.Duration {
		spreads = append(spreads, a.Spread-durationMove, a.Spread+durationMove)
	}
	if len(spreads) > 1 || len(q.Scenarios) > 0 {
		values, err := v.values(s, a.Spread, spreads...)
		if err != nil {
			return err
		}
		for _, value := range values[1:][:len(q.Moves)] {
			a.Moves = append(a.Moves, value-values[0])
		}
		if q.Duration {
			if !(a.Value > 0) {
				return fmt.Errorf("%w: the bond is worth %v, so it has no duration", affine.ErrValue, a.Value)
			}
			down, up := values[len(values)-2]-values[0], values[len(values)-1]-values[0]
			a.Duration, a.Convexity = (down-up)/(2*durationMove*a.Value), (down+up)/(durationMove*durationMove*a.Value)
		}
		for _, scenario := range q.Scenarios {
			value, err := v.inScenario(s, scenario, a.Spread)
			if err != nil {
				return err
			}
			a.Scenarios = append(a.Scenarios, value-values[0])
		}
	}
	if !q.Derivatives && !q.Chances {
		return nil
	}
	var err error
	a.Exercises, err = v.exercises(s, today, a.Spread, q)
	return err
}

// values returns the contract's at each of some spreads, with the growth of its own.
func (v *valuation) values(s valuer, own float64, spreads ...float64) ([]float64, error) {
	values, err := s.waiting(spreads...)
	for i, waiting := range values {
		if values[i] = v.growth(own) * v.total(waiting, spreads[i]); math.IsNaN(values[i]) {
			return nil, fmt.Errorf("%w: after a move of %v the contract has no value", affine.ErrValue, spreads[i]-own)
		}
	}
	return values, err
}

func (v *valuation) inScenario(s solver, scenario Scenario, spread float64) (float64, error) {
	other, err := newValuation(v.ctx, scenario.Model, scenario.Contract, v.settings)
	if err != nil {
		return 0, err
	}
	if other.lastExercise == 0 {
		s = lapsed{}
	}
	if s, err = s.like(other.option); err != nil {
		return 0, err
	}
	values, err := other.values(s, spread, spread)
	if err != nil {
		return 0, err
	}
	return values[0], nil
}

// A tally holds what is known of each payoff's use.
type tally map[*payoff]*use

// A use has the derivative of the value in each bond's amount, and the chance of exercise.
type use struct {
	prices []float64
	chance float64
}

func (t tally) of(p *payoff) *use {
	if t[p] == nil {
		t[p] = &use{prices: make([]float64, len(p.bonds))}
	}
	return t[p]
}

func (v *valuation) exercises(s solver, today *payoff, spread float64, q Query) (exercises []Exercise, err error) {
	uses := tally{}
	if p := today; p != nil {
		u := uses.of(p)
		for b := range p.bonds {
			u.prices[b], u.chance = p.bonds[b].price(v.line.Model.State, spread), 1
		}
	} else if uses, err = s.tally(spread, q.Derivatives, q.Chances); err != nil {
		return nil, err
	}
	for p, u := range uses {
		e := Exercise{Right: p.right, Time: p.time, Chance: u.chance}
		if q.Derivatives {
			for _, payment := range v.rights[p.right].Payments(p.time) {
				b, _ := p.find(payment.Time)
				e.Prices = append(e.Prices, v.growth(spread)*u.prices[b])
			}
		}
		exercises = append(exercises, e)
	}
	slices.SortFunc(exercises, func(a, b Exercise) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Right, b.Right)) })

	// A grid's chances may stray from 0 and 1 by its error. Their running sum is kept in order.
	var sum, kept float64
	for i := range exercises {
		sum += exercises[i].Chance
		exercises[i].Chance = min(max(sum, kept), 1) - kept
		kept += exercises[i].Chance
	}
	return exercises, nil
}
