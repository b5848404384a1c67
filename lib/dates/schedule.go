package dates

import (
	"cmp"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
)

// A Period is one period of interest, on real dates.
type Period struct {
	// Fixing is when a term rate is set. For any other rate it is Start.
	Fixing     Date
	Start, End Date
	Payment    Date
	Accrual    float64 // the period's length under its day count
}

// Times restates periods in years from today, with a notional of 1.
func Times(today Date, periods []Period) []cashflow.Period {
	times := make([]cashflow.Period, len(periods))
	for i, p := range periods {
		times[i] = cashflow.Period{
			Fixing: p.Fixing.YearsSince(today), Start: p.Start.YearsSince(today), End: p.End.YearsSince(today),
			Payment: p.Payment.YearsSince(today), Accrual: p.Accrual, Notional: 1,
		}
	}
	return times
}

// Swap returns the legs of a swap between two unadjusted dates. They roll back
// from the end, so that a short period comes first, and are modified following.
func (c Convention) Swap(start, end Date) (fixed, floating []Period, err error) {
	fixedCoupons, floatingCoupons, err := c.SwapCoupons(Span{Start: start, End: end})
	return periodsOf(fixedCoupons), periodsOf(floatingCoupons), err
}

// SwapCoupons is [Convention.Swap] for any span.
func (c Convention) SwapCoupons(s Span) (fixed, floating []Coupon, err error) {
	if fixed, err = c.swapLeg(c.Fixed, s, 0); err != nil {
		return nil, nil, err
	}
	floating, err = c.swapLeg(c.Floating, s, c.fixingLag())
	return fixed, floating, err
}

// Cap returns every period of a cap between two unadjusted dates. They roll as
// a swap's do.
func (c Convention) Cap(start, end Date) ([]Period, error) {
	coupons, err := c.CapCoupons(Span{Start: start, End: end})
	return periodsOf(coupons), err
}

// CapCoupons is [Convention.Cap] for any span.
func (c Convention) CapCoupons(s Span) ([]Coupon, error) {
	return c.swapLeg(Leg{cmp.Or(c.CapMonths, c.Floating.Months), c.Floating.DayCount}, s, c.fixingLag())
}

// Bond returns a bond's coupon periods. They roll back from its maturity, and by
// default keep to month ends if that is one. Interest accrues on unadjusted dates,
// and is paid on the following business day. Under 30/360 and ACT/ACT (ICMA) a
// regular coupon is the rate over the frequency.
func (c Convention) Bond(start, maturity Date) ([]Period, error) {
	coupons, err := c.BondCoupons(Span{Start: start, End: maturity})
	return periodsOf(coupons), err
}

// BondCoupons is [Convention.Bond] for any span.
func (c Convention) BondCoupons(s Span) ([]Coupon, error) {
	if err := cmp.Or(c.Validate(), s.check()); err != nil {
		return nil, err
	}
	r, err := newRoll(s, c.Fixed.Months, c.MonthEnd, Date.isMonthEnd)
	if err != nil {
		return nil, err
	}
	coupons, err := c.Fixed.coupons(s, r, func(d Date) Date { return d })
	for i := range coupons {
		p := &coupons[i]
		p.Fixing, p.Payment = p.Start, c.Calendar.Following(p.End)
		if !p.Odd && c.Fixed.DayCount.hasThirtyDays() {
			p.Accrual = float64(c.Fixed.Months) / 12
		}
	}
	return coupons, err
}

// Spot returns the start of a swap or a cap that is traded today. If the market
// is closed today, the lag counts from the day it opens.
func (c Convention) Spot(today Date) Date {
	return c.Calendar.Advance(c.Calendar.Following(today), c.SpotLag)
}

// Exercise returns the day on which a swaption is exercised into a swap that
// starts on the given business day.
func (c Convention) Exercise(start Date) Date { return c.Calendar.Advance(start, -c.SpotLag) }

func (c Convention) fixingLag() int {
	if c.Overnight {
		return 0
	}
	return c.SpotLag
}

func (c Convention) swapLeg(leg Leg, s Span, fixingLag int) ([]Coupon, error) {
	if err := cmp.Or(c.validateFloating(), s.check()); err != nil {
		return nil, err
	}
	adjust := c.Calendar.ModifiedFollowing
	if adjust(s.Start) == adjust(s.End) {
		return nil, fmt.Errorf("%w: the start, %v, and the end, %v, move to the same business day", affine.ErrDates, s.Start, s.End)
	}
	// For a swap, a month ends with its last business day, unless the start shows that
	// this only happens to be the day of the month on which it rolls.
	isLast := func(d Date) bool { return d >= adjust(d.monthEnd()) }
	isMonthEnd := func(d Date) bool {
		return d.isMonthEnd() || isLast(d) && (isLast(s.Start) || s.Start.Time().Day() != d.Time().Day())
	}
	r, err := newRoll(s, leg.Months, cmp.Or(c.MonthEnd, MonthEndOff), isMonthEnd)
	if err != nil {
		return nil, err
	}
	coupons, err := leg.coupons(s, r, adjust)
	for i := range coupons {
		p := &coupons[i]
		p.Fixing, p.Payment = c.Calendar.Advance(p.Start, -fixingLag), c.Calendar.Advance(p.End, c.PaymentLag)
	}
	return coupons, err
}

// Accrued returns the part of p's accrual that lies between two dates within it.
// A bond's accrued interest is its coupon rate times Accrued(p, p.Start, today).
// For a long period under ACT/ACT (ICMA), use [Coupon.Years].
func (l Leg) Accrued(p Period, from, to Date) float64 {
	if l.DayCount == Thirty360US && !p.End.isMonthEnd() {
		l.DayCount = Thirty360
	}
	if years, err := l.DayCount.Years(from, to); err == nil {
		return years
	}
	// ACT/ACT (ICMA), which only the period can give.
	return p.Accrual * (float64(to-from) / float64(p.End-p.Start))
}
