// Package dates turns a market's conventions into periods of interest:
// calendars, day counts, adjustment to business days, and schedules.
//
// A [Convention] gives the dated periods of a swap, a cap or a bond. [Times]
// restates them in years from today, ACT/365F, which is how curves and models
// count time. [Convention.QuotedCap] and [Convention.QuotedSwaption] do both
// steps for an instrument that is named as on a screen.
package dates

import (
	"fmt"
	"time"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Date is a day of the Gregorian calendar, counted from 1 January of the year
// 1. So dates compare with < and ==, d+1 is the next day, and the zero value
// stands for no date.
type Date int32

// Calendars and schedules cover these years.
const firstYear, lastYear = 1901, 2299

const (
	unixEpoch     = 719162 // 1970-01-01
	secondsPerDay = 24 * 60 * 60
	daysPerYear   = 365 // on the clock of curves and models
)

// New returns a date. Like [time.Date] it carries over, so that 32 January is
// 1 February.
func New(year int, month time.Month, day int) Date {
	return Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix()/secondsPerDay + unixEpoch)
}

// Of returns the day on which t falls in its own location. The zero time gives
// the zero Date.
func Of(t time.Time) Date { return New(t.Date()) }

// Parse reads a date such as 2024-03-19.
func Parse(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil {
		return 0, fmt.Errorf("%w: %q is not a date such as 2024-03-19", affine.ErrValue, text)
	}
	return Of(t), Of(t).check("the date")
}

// Time returns the date's midnight in UTC.
func (d Date) Time() time.Time { return time.Unix((int64(d)-unixEpoch)*secondsPerDay, 0).UTC() }

// String returns the date as 2024-03-19.
func (d Date) String() string { return d.Time().Format(time.DateOnly) }

// MarshalText implements [encoding.TextMarshaler].
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler].
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d, err = Parse(string(text))
	return err
}

// YearsSince returns the time of d on the clock of curves and models, which is
// ACT/365F from today.
func (d Date) YearsSince(today Date) float64 { return float64(d-today) / daysPerYear }

// AddMonths returns the same day of a later or earlier month, or that month's
// last day if it is too short.
func (d Date) AddMonths(months int) Date {
	year, month, day := d.Time().Date()
	month += time.Month(months)
	if day <= 28 {
		return New(year, month, day)
	}
	return min(New(year, month, day), New(year, month+1, 0))
}

func (d Date) monthEnd() Date {
	year, month, _ := d.Time().Date()
	return New(year, month+1, 0)
}

func (d Date) isMonthEnd() bool { return (d + 1).Time().Day() == 1 }

// isWeekend relies on day 0 being a Monday.
func (d Date) isWeekend() bool { return (d%7+7)%7 >= 5 }

var firstDate, lastDate = New(firstYear, time.January, 1), New(lastYear, time.December, 31)

func (d Date) check(what string) error {
	switch {
	case d == 0:
		return fmt.Errorf("%w: %s is missing", affine.ErrValue, what)
	case d < firstDate || d > lastDate:
		return fmt.Errorf("%w: %s is %v, outside the years %d to %d", affine.ErrLimit, what, d, firstYear, lastYear)
	}
	return nil
}
