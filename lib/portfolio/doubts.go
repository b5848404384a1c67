package portfolio

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/dates"
)

// This file notes terms that are valid, but may not say what was meant.

func (p *position) noteUnused() {
	if p.trade.MarketPrice != 0 && !p.kind.isQuoted() {
		p.notef("the market price is not used: only a bond has an option-adjusted spread")
	}
	if len(p.trade.Fixings) > 0 && !p.kind.takes.has(fixingsTerm) {
		p.notef("the fixing is not used: a %s needs none", p.trade.Type)
	}
}

// noteLateSteps warns of a change that just misses a period, as an adjusted date
// would, or that no period takes.
func (p *position) noteLateSteps() {
	const week = 7.0 / daysPerYear
	periods := unpaid(p.own())
	for _, s := range slices.Concat(p.rates[1:], p.notionals[1:]) {
		for i, period := range periods {
			if late := s.from - period.unadjusted; late > sameTime && s.from < p.end-sameTime && (late < week || i == len(periods)-1) {
				p.warnf("the change on %s misses the period from %s, which takes the value at its unadjusted start", p.when(s.from), p.when(period.unadjusted))
			}
		}
	}
}

// noteOddPeriods says where a bond's dates leave room for another schedule.
func (p *position) noteOddPeriods() {
	terms, periods := &p.trade.Terms, p.own()
	first, last := periods[0], periods[len(periods)-1]
	// With the month-end rule off, the odd period would vanish.
	onStartsDay := p.kind.legs == bondLeg && p.convention.MonthEnd == "" &&
		first.Dates.Start.AddMonths(p.convention.Fixed.Months*(len(periods)-1)) == last.Dates.End
	switch {
	case len(periods) == 1:
	case terms.FirstCoupon != 0 && terms.LastCoupon == 0 && last.coupon.Odd:
		p.notef("the coupons roll on from the first, so the last period, from %v, is short; last_coupon can make it long", last.Dates.Start)
	case terms.FirstCoupon != 0 || !first.coupon.Odd:
	case onStartsDay:
		p.warnf("the coupons keep to month ends, though the start is on day %d; if they fall on that day, give first_coupon", first.Dates.Start.Time().Day())
	case first.Times.Payment > 0:
		p.notef("the first period, to %v, is taken as short; first_coupon can make it long", first.Dates.End)
	}
}

// noteUnevenCoupons is for a row's day count under which markets differ: some pay the
// rate over the frequency, and count days only for accrued interest.
func (p *position) noteUnevenCoupons() {
	if c := p.trade.Terms.DayCount; p.kind.legs == bondLeg && (c == dates.Actual360 || c == dates.Actual365Fixed || c == dates.ActualActualISDA) {
		p.notef("under %s each coupon follows its days, and is not the rate over the frequency", c)
	}
}

// noteShortLife is for an option-adjusted spread that has almost no time to act.
func (p *position) noteShortLife(years, price float64) {
	const quarter, tick = 0.25, 0.1
	if 0 < years && years < quarter && p.lastPayment() > quarter {
		p.warnf("at its option-adjusted spread it is redeemed in about %.0f days, so that spread and the option's value say little: %v on the price is some %.0f bp",
			daysPerYear*years, tick, tick/price/years/basisPoint)
	}
}

// noteBondBasis is for lists of US bonds, in which "30/360" names the US rule.
func (p *position) noteBondBasis() {
	if p.kind.legs != bondLeg || p.trade.Terms.DayCount != dates.Thirty360 || p.convention.Fixed.DayCount != dates.Thirty360US {
		return
	}
	running := p.fixed[p.running(0)].coupon
	if running.Start < p.today && running.Years(running.Start, p.today) != p.convention.Fixed.Accrued(running.Period, running.Start, p.today) {
		p.notef("the day count %s is the bond basis, and accrues differently today from %s", dates.Thirty360, dates.Thirty360US)
	}
}
