package portfolio

import (
	"math"
	"sort"
	"strconv"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A timetable is a trade's dates, in years from today. Its methods hide whether
// those are real dates.
type timetable struct {
	today           dates.Date        // 0 under a Plain schedule
	convention      *dates.Convention // nil under a Plain schedule
	fixed, floating []period          // paid or not
	end             float64           // unadjusted
	frequency       float64           // coupons a year
	expiry          float64
	hasExpiry       bool
	// rates and notionals are the trade's own, and then its steps.
	rates, notionals steps
	calls, puts      steps
}

type period struct {
	Period
	unadjusted float64       // its start
	coupon     *dates.Coupon // nil under a Plain schedule
}

// unpaid returns the periods that are paid after today.
func unpaid(leg []period) []period {
	return leg[sort.Search(len(leg), func(i int) bool { return leg[i].Times.Payment > 0 }):]
}

func (t *Trade) timetable(today dates.Date) (*timetable, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	table, err := t.Schedule.layOut(t, today)
	if err != nil {
		return nil, err
	}
	if err := t.checkTerms(table); err != nil {
		return nil, err
	}
	table.rates, table.notionals = steps{{math.Inf(-1), t.Rate}}, steps{{math.Inf(-1), t.Notional}}
	for _, list := range []struct {
		name  string
		given []Step
		into  *steps
	}{{"rate", t.Terms.Rates, &table.rates}, {"notional", t.Terms.Notionals, &table.notionals}, {"call price", t.Terms.Calls, &table.calls}, {"put price", t.Terms.Puts, &table.puts}} {
		if *list.into, err = table.appendSteps(*list.into, list.name, list.given); err != nil {
			return nil, err
		}
	}
	return table, nil
}

// steps are values from times on, in order.
type steps []step

type step struct{ from, value float64 }

// at returns the value at a time, which is the first one before any.
func (s steps) at(time float64) float64 {
	return s[sort.Search(len(s)-1, func(i int) bool { return s[i+1].from > time+sameTime })].value
}

func (t *timetable) appendSteps(list steps, name string, given []Step) (steps, error) {
	for _, s := range given {
		from := s.Time
		if t.convention != nil {
			from = s.Date.YearsSince(t.today)
		}
		switch {
		case t.convention != nil && (s.Date == 0 || s.Time != 0):
			return nil, invalid("on real dates, each change of the %s needs a date and no time", name)
		case t.convention == nil && s.Date != 0:
			return nil, invalid("the %s changes on %v, but the schedule is in years from today", name, s.Date)
		case !numeric.Finite(from + s.Value):
			return nil, invalid("the %s changes to %v at %v", name, s.Value, from)
		case len(list) > 0 && from <= list[len(list)-1].from:
			return nil, misdated("the %s changes on %s, which is not after %s, listed before it", name, t.when(from), t.when(list[len(list)-1].from))
		case from > t.end+sameTime:
			return nil, misdated("the %s changes on %s, after the end, %s", name, t.when(from), t.when(t.end))
		}
		list = append(list, step{from, s.Value})
	}
	return list, nil
}

// own returns the fixed leg, or else the only one.
func (t *timetable) own() []period {
	if len(t.fixed) > 0 {
		return t.fixed
	}
	return t.floating
}

// firstPaidAfter returns the index of that period of the trade's own leg.
func (t *timetable) firstPaidAfter(time float64) int {
	leg := t.own()
	return sort.Search(len(leg), func(i int) bool { return leg[i].Times.Payment > time })
}

// lastPayment is the same on both legs, since they end on the same day.
func (t *timetable) lastPayment() float64 { return t.own()[len(t.own())-1].Times.Payment }

func (t *timetable) overnight() bool { return t.convention != nil && t.convention.Overnight }

const daysPerYear = 365 // on the clock of curves and models

func (t *timetable) date(time float64) dates.Date {
	return t.today + dates.Date(math.Round(daysPerYear*time))
}

// when names a time as the trade's own schedule would.
func (t *timetable) when(time float64) string {
	if t.convention == nil {
		return strconv.FormatFloat(time, 'g', 6, 64) + " years"
	}
	return t.date(time).String()
}

// advance moves a time by business days, or for 0 to the following one. Under a
// Plain schedule every day is one.
func (t *timetable) advance(time float64, days int) float64 {
	if t.convention == nil {
		return time + float64(days)/daysPerYear
	}
	return t.convention.Calendar.Advance(t.date(time), days).YearsSince(t.today)
}

// addMonths keeps to month ends if the coupons do, and the time is one.
func (t *timetable) addMonths(time float64, months int) float64 {
	if t.convention == nil {
		return time + float64(months)/12
	}
	from := t.date(time)
	if coupon := t.fixed[len(t.fixed)/2].Dates; isMonthEnd(from) && isMonthEnd(coupon.Start) && isMonthEnd(coupon.End) && t.convention.MonthEnd != dates.MonthEndOff {
		return laterMonthEnd(from, months).YearsSince(t.today)
	}
	return from.AddMonths(months).YearsSince(t.today)
}

func isMonthEnd(d dates.Date) bool { return (d + 1).Time().Day() == 1 }

// laterMonthEnd moves the end of a month by some months.
func laterMonthEnd(end dates.Date, months int) dates.Date { return (end + 1).AddMonths(months) - 1 }

// exerciseBefore returns when a swaption is exercised into a period.
func (t *timetable) exerciseBefore(start float64) float64 {
	if t.convention == nil {
		return start
	}
	return t.advance(start, -t.convention.SpotLag)
}

// isExCoupon reports whether a buyer who settles at a time misses a period's interest.
func (t *timetable) isExCoupon(p *period, settlement float64) bool {
	return t.convention != nil && t.convention.ExCoupon > 0 && p.Times.Start <= settlement &&
		t.advance(p.Times.Payment, -t.convention.ExCoupon) <= settlement
}

// years counts time under a period's day count.
func (t *timetable) years(p *period, from, to float64) float64 {
	if t.convention == nil {
		return to - from
	}
	return p.coupon.Years(t.date(from), t.date(to))
}

// accrual returns the part of a period's accrual that lies before a time.
func (t *timetable) accrual(p *period, time float64) float64 {
	switch {
	case time <= p.Times.Start:
		return 0
	case time >= p.Times.End:
		return p.Times.Accrual
	}
	return t.years(p, p.Times.Start, time)
}

// indexYears counts time within a period as its floating rate is quoted, whatever
// the trade's own day count.
func (t *timetable) indexYears(p *period, from, to float64) float64 {
	if t.convention == nil {
		return to - from
	}
	return t.convention.Floating.Accrued(p.Dates, t.date(from), t.date(to))
}
