package portfolio

import "github.com/bondsmile/bondsmile/lib/internal/contract"

// resolveBond pays fixed coupons and the principal.
func resolveBond(p *position) error {
	periods := unpaid(p.fixed)
	p.contract.Fixed = p.fixedLeg(periods, 1)
	p.addPrincipal(p.contract.Fixed, periods)
	p.accrued = p.interestOwed(p.firstPaidAfter(p.contract.Settlement), p.contract.Settlement)
	return nil
}

// addPrincipal repays each fall in the notional with the coupon before it. It also
// strikes out what the buyer of a bond does not get.
func (p *position) addPrincipal(leg []contract.Period, periods []period) {
	for i := range leg {
		if leg[i].Principal = p.notional(&periods[i]); i+1 < len(leg) {
			leg[i].Principal -= p.notional(&periods[i+1])
		}
		if leg[i].Payment <= p.contract.Settlement {
			leg[i] = contract.Period{Period: leg[i].Period}
		} else if p.isExCoupon(&periods[i], p.contract.Settlement) {
			leg[i].Rate = 0
		}
	}
}

// interest returns what a fixed period has accrued by a time. It is negative if the
// coupon has gone to an earlier holder.
func (p *position) interest(period *period, time float64) float64 {
	years := p.accrual(period, time)
	if p.isExCoupon(period, p.contract.Settlement) {
		years -= period.Times.Accrual
	}
	return p.notional(period) * p.rates.at(period.unadjusted) * years
}

// interestOwed returns what the fixed periods from the first on have accrued by a
// time. They are two if a coupon has accrued in full, but waits for a business day.
func (p *position) interestOwed(first int, time float64) (sum float64) {
	for i := first; i < len(p.fixed) && p.fixed[i].Times.Start <= time; i++ {
		sum += p.interest(&p.fixed[i], time)
	}
	return sum
}
