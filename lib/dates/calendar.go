package dates

import (
	"fmt"
	"maps"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Calendar says on which days a market is open. Saturdays and Sundays are
// always closed, and on a nil Calendar no other day is. A Calendar is immutable,
// and so safe for concurrent use.
type Calendar struct{ holidays map[Date]bool }

// NewCalendar returns the calendar with the given holidays.
func NewCalendar(holidays ...Date) *Calendar { return new(Calendar).With(holidays...) }

// NamedCalendar returns one of these:
//
//	us        the days on which SOFR is published; Good Friday is always closed
//	fed       the Federal Reserve's business days, on which US bonds pay
//	target    the euro's payment system
//	uk        the bank holidays of England and Wales
//	weekends  no holidays
//
// Names joined by "+", as in "us+uk", give the days on which all are open.
func NamedCalendar(name string) (*Calendar, error) {
	parts := strings.Split(strings.ToLower(name), "+")
	joint := NewCalendar()
	for _, part := range parts {
		calendar, known := calendars[strings.TrimSpace(part)]
		if !known {
			return nil, fmt.Errorf("%w: the calendar %q is none of us, fed, target, uk and weekends", affine.ErrValue, part)
		}
		if len(parts) == 1 {
			return calendar(), nil
		}
		maps.Copy(joint.holidays, calendar().holidays)
	}
	return joint, nil
}

// With returns a copy of the calendar with more holidays.
func (c *Calendar) With(holidays ...Date) *Calendar {
	more := &Calendar{map[Date]bool{}}
	if c != nil {
		maps.Copy(more.holidays, c.holidays)
	}
	for _, d := range holidays {
		more.holidays[d] = true
	}
	return more
}

// IsOpen reports whether d is a business day.
func (c *Calendar) IsOpen(d Date) bool { return !d.isWeekend() && (c == nil || !c.holidays[d]) }

// Following returns the first business day on or after d.
func (c *Calendar) Following(d Date) Date { return c.nearest(d, 1) }

// Preceding returns the last business day on or before d.
func (c *Calendar) Preceding(d Date) Date { return c.nearest(d, -1) }

// ModifiedFollowing returns the following business day, or the preceding one if
// that would lie in the next month.
func (c *Calendar) ModifiedFollowing(d Date) Date {
	if next := c.Following(d); next == d || next <= d.monthEnd() {
		return next
	}
	return c.Preceding(d)
}

// Advance returns the nth business day after d, or before it if n is negative.
// For n = 0 it returns the following business day.
func (c *Calendar) Advance(d Date, n int) Date {
	for ; n > 0; n-- {
		d = c.Following(d + 1)
	}
	for ; n < 0; n++ {
		d = c.Preceding(d - 1)
	}
	return c.Following(d)
}

func (c *Calendar) nearest(d, step Date) Date {
	for !c.IsOpen(d) {
		d += step
	}
	return d
}
