package dates

import (
	"cmp"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Coupon is a [Period] that knows its place in a schedule.
type Coupon struct {
	Period
	// Unadjusted is the Start before it moved to a business day.
	Unadjusted Date
	// Odd says that the period is longer or shorter than a regular one.
	Odd bool

	clock *clock
}

// Years returns the time between two dates under the coupon's day count. So a
// bond's accrued interest is its rate times Years(Start, today). The dates may lie
// outside the period. It is 0 for a Coupon that no [Convention] made.
func (c Coupon) Years(from, to Date) float64 {
	if c.clock == nil {
		return 0
	}
	return c.clock.years(from, to)
}

// A clock counts time along one leg.
type clock struct {
	roll
	dayCount DayCount
	adjust   func(Date) Date
}

// years gives each regular period the same length under ACT/ACT (ICMA), and a part
// of one its share of the days. Odd periods are measured on the regular dates
// continued (ICMA Rule 251).
func (c *clock) years(from, to Date) (years float64) {
	switch {
	case c.dayCount != ActualActualICMA:
		years, _ = c.dayCount.Years(from, to) // the convention is valid
		return years
	case to < from:
		return -c.years(to, from)
	}
	n := c.floor(from) - 1 // the adjustment may have moved a date past from
	for start := c.adjust(c.date(n)); start < to; n++ {
		end := c.adjust(c.date(n + 1))
		if days := min(end, to) - max(start, from); days > 0 {
			years += float64(c.months) / 12 * (float64(days) / float64(end-start))
		}
		start = end
	}
	return years
}

// coupons cuts a span at its regular dates, and adjusts them. It leaves Fixing and
// Payment to the caller.
func (l Leg) coupons(s Span, r roll, adjust func(Date) Date) ([]Coupon, error) {
	c := &clock{r, l.DayCount, adjust}
	if c.dayCount == Thirty360US && !r.monthEnds {
		c.dayCount = Thirty360
	}
	first, last := r.floor(max(s.Start, s.FirstCoupon-1))+1, r.floor(min(s.End-1, cmp.Or(s.LastCoupon, s.End)))
	coupons := make([]Coupon, 0, max(last-first, 0)+2)
	next := Coupon{Period: Period{Start: adjust(s.Start)}, Unadjusted: s.Start, Odd: adjust(s.Start) != adjust(r.date(first-1)), clock: c}
	for n := first; n <= last+1; n++ {
		end := r.date(n)
		if n > last {
			end, next.Odd = s.End, next.Odd || adjust(s.End) != adjust(end)
		}
		next.End = adjust(end)
		if next.Accrual = float64(l.Months) / 12; next.Odd || c.dayCount != ActualActualICMA {
			next.Accrual = c.years(next.Start, next.End)
		}
		// A period of no length joins its neighbour. Its dates moved to one business
		// day, or are a 30th and a 31st, which 30/360 does not tell apart.
		switch {
		case next.End > next.Start && next.Accrual > 0:
			coupons = append(coupons, next)
			next = Coupon{Period: Period{Start: next.End}, Unadjusted: end, clock: c}
		case n <= last:
			next.Unadjusted, next.Odd = end, next.End != next.Start
		case len(coupons) > 0:
			coupons[len(coupons)-1].End = next.End
		default:
			return nil, fmt.Errorf("%w: %s counts no day from %v to %v", affine.ErrDates, l.DayCount, s.Start, s.End)
		}
	}
	return coupons, nil
}

func periodsOf(coupons []Coupon) (periods []Period) {
	for _, c := range coupons {
		periods = append(periods, c.Period)
	}
	return periods
}
