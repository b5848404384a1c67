package portfolio

import (
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// resolveBond pays fixed coupons and the principal.
func resolveBond(p *position) error {
	periods := unpaid(p.fixed)
	p.contract.Fixed = p.fixedLeg(periods, 1)
	p.addPrincipal(p.contract.Fixed, periods)
	p.accrued = p.interestOwed(p.contract.Settlement)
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

// interestOwed returns the interest that a buyer pays for at a time. That includes a
// coupon which has accrued in full, but waits for a business day.
func (p *position) interestOwed(time float64) (sum float64) {
	for i := p.firstPaidAfter(time); i < len(p.fixed) && p.fixed[i].Times.Start <= time; i++ {
		sum += p.interest(&p.fixed[i], time)
	}
	return sum
}

// noteOddPeriods says where a bond's dates leave room for another schedule.
func (p *position) noteOddPeriods() {
	if p.convention == nil || p.kind.legs != bondLeg && p.kind.legs != noteLeg {
		return
	}
	terms, periods := &p.trade.Terms, p.own()
	first, last := periods[0], periods[len(periods)-1]
	start, end := first.Dates.Start, last.Dates.End
	switch months := p.convention.Fixed.Months; {
	case terms.FirstCoupon != 0:
		if terms.LastCoupon == 0 && last.coupon.Odd && len(periods) > 1 {
			p.notef("the coupons roll on from the first, so the last period, from %v, is short; last_coupon can make it long", last.Dates.Start)
		}
	case !first.coupon.Odd || len(periods) == 1:
	case p.kind.legs == bondLeg && p.convention.MonthEnd == "" && terms.LastCoupon == 0 && start.AddMonths(months*(len(periods)-1)) == end:
		p.warnf("the coupons keep to month ends, though the start is on day %d; if they fall on that day, give first_coupon", start.Time().Day())
	case first.Times.Payment > 0:
		p.notef("the first period, to %v, is taken as short; first_coupon can make it long", first.Dates.End)
	}
	// "30/360" names the US rule in many lists of bonds.
	if terms.DayCount == dates.Thirty360 && p.convention.Fixed.DayCount == dates.Thirty360US {
		for _, period := range unpaid(p.fixed) {
			if p.accrual(&period, 0) != p.convention.Fixed.Accrued(period.Dates, period.Dates.Start, p.today) && period.Times.Start < 0 && period.Times.End > 0 {
				p.notef("the day count %s is the bond basis, and accrues differently today from %s", dates.Thirty360, dates.Thirty360US)
			}
		}
	}
}
