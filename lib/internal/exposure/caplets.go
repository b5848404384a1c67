package exposure

import (
	"cmp"
	"math"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"gonum.org/v1/gonum/floats"
)

// An optionPeriod is a floating period with caplets or floorlets. With X the growth
// R(t, start)/R(t, end), which a term rate keeps from its fixing on, the period's
// 1 + τ·rate has the forward growth × X. One caplet is then worth
//
//	value × exp(spread·t) × R(t, end)/D(t) × E[(growth·X(end) − 1 − τK)⁺ | Y(t)],
//
// under the measure of the period's end.
type optionPeriod struct {
	*contract.Period
	value, growth, spread float64
	fixing                *fixing // nil for an overnight rate
}

func (s *Simulation) optionPeriods(position Position) (periods []optionPeriod, err error) {
	c := position.Contract
	for i := range c.Floating {
		p := &c.Floating[i]
		if len(p.Options) == 0 {
			continue
		}
		discount, discountErr := s.pricer.Discount.Discount(p.Payment)
		growth, growthErr := s.pricer.Growth(p.Start, p.End)
		if err := cmp.Or(discountErr, growthErr); err != nil {
			return nil, err
		}
		value := position.Notional * p.Notional * discount * math.Exp(-c.Spread*p.Payment)
		periods = append(periods, optionPeriod{p, value, p.Grown * growth, c.Spread, s.fixingOf(p)})
	}
	return periods, nil
}

// setAt is when the rate is known.
func (p *optionPeriod) setAt() float64 {
	if p.fixing != nil {
		return p.Fixing
	}
	return p.End
}

// capletSmiles prepares periods of one index whose rates are not yet known.
func (d *date) capletSmiles(periods []optionPeriod) ([]smile, error) {
	if len(periods) == 0 {
		return nil, nil
	}
	now, dates := d.model.Now(), make([]cashflow.Period, len(periods))
	for j, p := range periods {
		dates[j] = cashflow.Period{Fixing: now + p.Fixing, Start: now + max(p.Start, d.time), End: now + p.End}
	}
	if periods[0].fixing == nil {
		return newSmiles(d, d.model.Accruals(dates), false)
	}
	bonds, err := d.model.ForwardBonds(dates)
	if err != nil {
		return nil, err
	}
	return newSmiles(d, bonds, true)
}

// addCaplets adds the value of one contract's options, whose periods are in order.
func (d *date) addCaplets(out []float64, periods []optionPeriod) error {
	for len(periods) > 0 && periods[0].Payment <= d.time {
		periods = periods[1:]
	}
	set := 0
	for set < len(periods) && periods[set].setAt() <= d.time+SameTime {
		set++
	}
	smiles, err := d.capletSmiles(periods[set:])
	if err != nil {
		return err
	}

	n := len(out)
	logGrowths, growths, bonds, timeValues := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for j, p := range periods {
		clear(logGrowths)
		clear(bonds)
		d.addLogBond(bonds, nil, p.End)
		if p.fixing != nil && p.Fixing < d.time {
			d.paths.addLogBond(logGrowths, nil, p.Fixing, p.fixing.logGrowth)
		} else {
			d.addLogBond(logGrowths, nil, p.Start)
			floats.Sub(logGrowths, bonds)
		}
		floats.AddConst(math.Log(p.growth), logGrowths)
		lanes.Exp(growths, logGrowths)
		lanes.Exp(bonds, bonds)

		for _, o := range p.Options {
			strike, side := 1+p.Accrual*o.Strike, 1.0
			if o.Floor {
				side = -1
			}
			if clear(timeValues); j >= set && strike > 0 {
				smiles[j-set].timeValues(timeValues, math.Log(strike), logGrowths)
			}
			number := o.Weight * p.value * math.Exp(p.spread*d.time) / d.discount
			for i, growth := range growths {
				out[i] += number * bonds[i] * (max(side*(growth-strike), 0) + growth*timeValues[i])
			}
		}
	}
	return nil
}
