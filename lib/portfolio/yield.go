package portfolio

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/cashflow"
)

// Yields are a fixed-rate bond's, at its MarketPrice if it has one and otherwise at
// its value. They compound as often as its coupon, and count time by its day count
// from the settlement to unadjusted dates.
type Yields struct {
	ToMaturity float64
	// ToWorst is the least of that and the yields to the issuer's calls after the
	// settlement. An American call counts at each end of each period and price.
	ToWorst float64
}

// yields returns those at a price with accrued interest, for a unit of the trade's
// notional. It is nil if no yield gives that price.
func (p *position) yields(price float64) *Yields {
	settlement, paid := p.contract.Settlement, p.firstPaidAfter(0)
	// The clock stands at the end of each period in turn. It starts from the running
	// one's accrual less its accrued part, so that the two add up under 30/360 too.
	running := p.running(settlement)
	start := p.fixed[running].Times.Start
	clock := -p.years(&p.fixed[running], start, settlement)
	starts, payments := make([]float64, len(p.contract.Fixed)), make([]cashflow.Payment, len(p.contract.Fixed))
	for i, period := range p.contract.Fixed {
		if starts[i] = clock; paid+i >= running {
			clock += period.Accrual
			payments[i].Time = max(clock, 0)
		}
		payments[i].Amount = period.Principal + period.Notional*period.Accrual*period.Rate
	}
	toMaturity, found := continuousYield(payments, price)
	if !found {
		return nil
	}
	worst := toMaturity
	for _, r := range p.issuerCalls {
		for _, date := range slices.Compact([]float64{r.date, r.until}) {
			i := r.period - paid
			proceeds := cashflow.Payment{Time: starts[i] + p.accrual(&p.fixed[r.period], date), Amount: p.proceeds(r, date)}
			if y, found := continuousYield(append(payments[:i:i], proceeds), price); found && date > settlement {
				worst = min(worst, y)
			}
		}
	}
	return &Yields{p.compounded(toMaturity), p.compounded(worst)}
}

// compounded restates a continuous rate at the frequency of the coupons.
func (t *timetable) compounded(rate float64) float64 {
	return t.frequency * math.Expm1(rate/t.frequency)
}

// continuousYield solves Σ a·exp(−y·t) = price. For positive amounts the logarithm
// of that sum is convex and falls, so Newton's method converges from any start.
func continuousYield(payments []cashflow.Payment, price float64) (y float64, found bool) {
	const tolerance, mostSteps = 1e-14, 50
	for range mostSteps {
		var value, moment float64
		for _, p := range payments {
			present := p.Amount * math.Exp(-y*p.Time)
			value, moment = value+present, moment+present*p.Time
		}
		if !(moment > 0) {
			break
		}
		miss := math.Log(value / price)
		if y += miss * value / moment; math.Abs(miss) < tolerance {
			return y, true
		}
	}
	return 0, false
}
