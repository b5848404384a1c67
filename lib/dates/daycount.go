package dates

import (
	"fmt"
	"time"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A DayCount gives a period's length in years. But for [Thirty360US], the
// definitions are those of section 4.16 of the 2006 ISDA Definitions.
type DayCount string

const (
	// Actual360 and Actual365Fixed divide the days by 360 and by 365.
	Actual360      DayCount = "ACT/360"
	Actual365Fixed DayCount = "ACT/365F"
	// Thirty360 is the bond basis. Every month has 30 days: a 31st is the 30th at
	// the start, and at the end if the start is a 30th or 31st.
	Thirty360 DayCount = "30/360"
	// Thirty360US is the rule of US bonds: the bond basis, but the last day of
	// February is the 30th at the start, and then at the end too. In a schedule those
	// clauses apply only if its dates are month ends.
	Thirty360US DayCount = "30/360-US"
	// ThirtyE360 is the Eurobond basis, in which every 31st is the 30th.
	ThirtyE360 DayCount = "30E/360"
	// ActualActualICMA gives every full coupon period the same length, and a
	// part of one its share of that period's days.
	ActualActualICMA DayCount = "ACT/ACT-ICMA"
	// ActualActualISDA divides the days in each calendar year by that year's.
	ActualActualISDA DayCount = "ACT/ACT-ISDA"
)

var dayCounts = []DayCount{Actual360, Actual365Fixed, Thirty360, Thirty360US, ThirtyE360, ActualActualICMA, ActualActualISDA}

// Years returns the length of the time from start to end. [ActualActualICMA]
// has none outside a schedule: see [Coupon.Years].
func (c DayCount) Years(start, end Date) (float64, error) {
	switch c {
	case Actual360:
		return float64(end-start) / 360, nil
	case Actual365Fixed:
		return float64(end-start) / 365, nil
	case Thirty360, Thirty360US, ThirtyE360:
		y1, m1, d1 := start.Time().Date()
		y2, m2, d2 := end.Time().Date()
		if c == Thirty360US && m1 == time.February && start.isMonthEnd() {
			if d1 = 30; m2 == time.February && end.isMonthEnd() {
				d2 = 30
			}
		}
		if d1 = min(d1, 30); d1 == 30 || c == ThirtyE360 {
			d2 = min(d2, 30)
		}
		return float64(360*(y2-y1)+30*int(m2-m1)+d2-d1) / 360, nil
	case ActualActualISDA:
		y1, part1 := yearAndPart(start)
		y2, part2 := yearAndPart(end)
		return float64(y2-y1) + (part2 - part1), nil
	case ActualActualICMA:
		return 0, fmt.Errorf("%w: %s needs a coupon period, not only two dates", affine.ErrValue, c)
	}
	return 0, c.unknown()
}

func (c DayCount) hasThirtyDays() bool { return c == Thirty360 || c == Thirty360US || c == ThirtyE360 }

func (c DayCount) unknown() error {
	return fmt.Errorf("%w: the day count %q is none of %v", affine.ErrValue, string(c), dayCounts)
}

// yearAndPart returns d's year, and the part of it that has passed.
func yearAndPart(d Date) (int, float64) {
	year := d.Time().Year()
	first, next := New(year, time.January, 1), New(year+1, time.January, 1)
	return year, float64(d-first) / float64(next-first)
}
