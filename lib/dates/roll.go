package dates

import (
	"cmp"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Span is the life of a leg, in unadjusted dates.
type Span struct {
	Start, End Date
	// FirstCoupon and LastCoupon are the first and the last regular dates. The
	// periods before and after them are odd, and may be long or short. Without
	// either, the dates roll back from End. With FirstCoupon alone they roll on from
	// it, and the last period is short unless End is among them.
	FirstCoupon, LastCoupon Date
}

func (s Span) check() error {
	if err := cmp.Or(s.Start.check("the start"), s.End.check("the end")); err != nil {
		return err
	}
	outside := func(d Date) bool { return d != 0 && (d <= s.Start || d > s.End) }
	switch {
	case s.End <= s.Start:
		return fmt.Errorf("%w: the end, %v, is not after the start, %v", affine.ErrDates, s.End, s.Start)
	case outside(s.FirstCoupon):
		return fmt.Errorf("%w: the first coupon, %v, is not between the start, %v, and the end, %v", affine.ErrDates, s.FirstCoupon, s.Start, s.End)
	case outside(s.LastCoupon):
		return fmt.Errorf("%w: the last coupon, %v, is not between the start, %v, and the end, %v", affine.ErrDates, s.LastCoupon, s.Start, s.End)
	case s.LastCoupon != 0 && s.LastCoupon < s.FirstCoupon:
		return fmt.Errorf("%w: the last coupon, %v, is before the first, %v", affine.ErrDates, s.LastCoupon, s.FirstCoupon)
	}
	return nil
}

// A roll is an endless series of regular dates.
type roll struct {
	anchor    Date // number 0
	months    int
	monthEnds bool
}

func (r roll) date(n int) Date {
	if r.monthEnds {
		return r.anchor.AddMonths(n * r.months).monthEnd()
	}
	return r.anchor.AddMonths(n * r.months)
}

// floor returns the number of the last date that is not after d.
func (r roll) floor(d Date) int {
	const daysPerMonth = 365.25 / 12
	n := int(float64(d-r.anchor)/(daysPerMonth*float64(r.months))) + 1
	for r.date(n) > d {
		n--
	}
	return n
}

func (r roll) has(d Date) bool { return r.date(r.floor(d)) == d }

// newRoll returns the series through a span's regular dates. One date does not
// always settle it: 28 February may stand for the 28th, the 30th or a month's end.
// So it takes the first of these that passes through the other date too.
func newRoll(s Span, months int, rule MonthEnd, isMonthEnd func(Date) bool) (roll, error) {
	through := func(anchor Date, keep bool) roll {
		return roll{anchor, months, keep && isMonthEnd(anchor) || anchor.Time().Day() == 31}
	}
	first, last := s.FirstCoupon, cmp.Or(s.LastCoupon, s.End)
	keep, must := rule != MonthEndOff, rule == MonthEndOn
	if first == 0 {
		return through(last, keep), nil
	}
	for _, r := range []roll{through(last, keep), through(last, must), through(first, must)} {
		if r.has(first) && r.has(last) {
			if must && isMonthEnd(last) && !r.monthEnds {
				return roll{}, fmt.Errorf("%w: the dates are to keep to month ends, but the first coupon is on %v", affine.ErrDates, first)
			}
			return r, nil
		}
	}
	if s.LastCoupon != 0 {
		return roll{}, fmt.Errorf("%w: the first coupon, %v, and the last, %v, are not a whole number of periods of %d months apart", affine.ErrDates, first, last, months)
	}
	return through(first, keep), nil
}
