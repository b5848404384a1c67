package contract

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/cashflow"
)

// A Strip is caplets or floorlets of one strike, on periods that have not begun.
// Their notionals are positive, and include the discount at the contract's spread.
type Strip struct {
	StripTerms
	Periods []cashflow.Period
}

// StripTerms are what the options of a [Strip] have in common.
type StripTerms struct {
	Index        Index
	Strike       float64
	Floor, Short bool
}

// Strips collects the Options of the floating leg.
//
// If a unit has grown to A so far and grows by G from now on, a caplet pays
// (A·G − 1 − τK)⁺. That is A caplets from now, struck at K/A + (1/A − 1)/τ.
func (c *Contract) Strips() (strips []Strip) {
	index := map[StripTerms]int{}
	for _, p := range c.Floating {
		for _, o := range p.Options {
			period, weight := p.Period, o.Weight*p.Notional*p.Grown*c.spreadFactor(p.Payment)
			period.Notional = math.Abs(weight)
			terms := StripTerms{p.Index, o.Strike/p.Grown + (1/p.Grown-1)/p.Accrual, o.Floor, weight < 0}
			if _, seen := index[terms]; !seen {
				index[terms], strips = len(strips), append(strips, Strip{StripTerms: terms})
			}
			strip := &strips[index[terms]]
			strip.Periods = append(strip.Periods, period)
		}
	}
	return strips
}

// HasOptions reports whether a contract's value depends on the model.
func (c *Contract) HasOptions() bool {
	return len(c.Rights) > 0 || slices.ContainsFunc(c.Floating, func(p Period) bool { return len(p.Options) > 0 })
}
