package portfolio

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// fixedLeg returns periods at the trade's rate, which are received if sign is 1.
func (p *position) fixedLeg(periods []period, sign float64) []contract.Period {
	leg := make([]contract.Period, len(periods))
	for i := range periods {
		leg[i] = contract.Period{Period: periods[i].Times, Rate: p.rates.at(periods[i].unadjusted)}
		leg[i].Notional = sign * p.notional(&periods[i])
	}
	return leg
}

// floatingLeg returns periods at the floating rate plus the margin, as if no rate
// had been set.
func (p *position) floatingLeg(periods []period, sign float64) []contract.Period {
	index := contract.Term
	if p.overnight() {
		index = contract.Overnight
	}
	leg := make([]contract.Period, len(periods))
	for i := range periods {
		times := periods[i].Times
		leg[i] = contract.Period{Period: times, Rate: p.trade.Terms.Margin, Index: index, Gearing: 1, Grown: 1}
		if p.trade.Terms.DayCount != "" { // which scales the coupon, and not the rate
			leg[i].Accrual = p.indexYears(&periods[i], times.Start, times.End)
		}
		leg[i].Notional = sign * p.notional(&periods[i]) * (times.Accrual / leg[i].Accrual)
	}
	return leg
}

// setParRate finds the one rate at which fixed periods are worth a floating leg,
// and makes it the trade's if that is at the money.
func (p *position) setParRate(fixed []period, floating []contract.Period) error {
	rate, err := p.market.curves().ParRate(&contract.Contract{Fixed: p.fixedLeg(fixed, -math.Copysign(1, floating[0].Notional)), Floating: floating})
	if p.parRate = &rate; p.trade.Terms.AtTheMoney {
		p.rates = steps{{value: rate}}
		p.notef("at the money, the rate is %.6g%%", 100*rate)
	}
	return err
}
