package portfolio

import (
	"math"
	"slices"
	"sort"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// A redemption is a chance to repay a bond early, at one price and within one of
// its periods: on a date, or at any time up to another.
type redemption struct {
	date, until float64 // equal for one date, which is unadjusted
	paid        float64 // when it is paid, if on date
	price       float64 // clean, per 100
	period      int     // the first whose coupon is given up
}

func (p *position) notice() float64 { return float64(p.trade.Terms.NoticeDays) / daysPerYear }

// redemptions returns those of a schedule of prices that have not passed.
func (p *position) redemptions(prices steps) (open []redemption) {
	if len(prices) == 0 {
		return nil
	}
	exercise := p.kind.exercise(p.trade)
	for _, date := range p.redemptionDates(prices, exercise) {
		r := redemption{date, date, p.advance(date, 0), prices.at(date), p.running(date)}
		// An American right covers a business day already.
		if r.paid >= p.contract.Settlement && p.decision(r) >= 0 && (exercise != American || r.paid != date) {
			open = append(open, r)
		}
	}
	if exercise == American {
		open = append(open, p.windows(prices)...)
	}
	return open
}

// running returns the fixed period in which a time lies, or else the nearest.
func (p *position) running(time float64) int {
	return sort.Search(len(p.fixed)-1, func(i int) bool { return p.fixed[i].Times.End > time })
}

// redemptionDates returns the first date, those of later prices, and the coupon
// dates from the first on, or the dates that roll from it.
func (p *position) redemptionDates(prices steps, exercise Exercise) (times []float64) {
	first := prices[0].from
	for _, s := range prices {
		times = append(times, s.from)
	}
	switch months := p.trade.Terms.ExerciseMonths; {
	case exercise == European:
		return []float64{p.snap(first)}
	case months > 0:
		for n := months; p.addMonths(first, n) < p.end && len(times) <= cashflow.MaxPeriods; n += months {
			times = append(times, p.addMonths(first, n))
		}
	default:
		for _, period := range p.fixed {
			if period.Times.Payment >= first {
				times = append(times, period.Times.End)
			}
		}
	}
	for i, time := range times {
		times[i] = p.snap(time)
	}
	times = slices.DeleteFunc(times, func(time float64) bool { return time >= p.end })
	slices.Sort(times)
	return slices.Compact(times)
}

// snap keeps the rounding of a Plain schedule from parting a time from today or a coupon.
func (p *position) snap(time float64) float64 {
	period := p.fixed[p.running(time)].Times
	for _, mark := range []float64{0, period.Start, period.End} {
		if math.Abs(time-mark) < sameTime {
			return mark
		}
	}
	return time
}

// windows cuts an American right at each coupon and each change of price, since
// its cash jumps there, and where the bond starts, since only then does it grow.
func (p *position) windows(prices steps) (windows []redemption) {
	for from := max(prices[0].from, p.contract.Settlement, p.notice()); from < p.end; {
		i := p.firstPaidAfter(from)
		until := min(p.fixed[i].Times.Payment, p.end)
		if start := p.fixed[0].Times.Start; start > from+sameTime {
			until = start
		}
		if next := slices.IndexFunc(prices, func(s step) bool { return s.from > from+sameTime }); next >= 0 {
			until = min(until, p.snap(prices[next].from))
		}
		windows, from = append(windows, redemption{from, until, from, prices.at(from), i}), until
	}
	return windows
}

// decision returns when a redemption on its first date must be decided. The price
// of a bond that can be redeemed on its day of settlement is bound by that today.
func (p *position) decision(r redemption) float64 {
	switch {
	case p.trade.Terms.NoticeDays > 0:
		return r.date - p.notice()
	case r.paid == p.contract.Settlement:
		return 0
	}
	return r.paid
}

// proceeds returns the price and the accrued interest of a redemption on a date.
func (p *position) proceeds(r redemption, date float64) float64 {
	return p.notional(&p.fixed[r.period])*r.price/par + p.interestOwed(r.period, date)
}

// right restates a redemption as the holder's. Within a window, interest follows
// the day count on the first day, which is when a right deep in the money is used,
// and grows evenly to where the next window takes it up. A jump between the two
// would slow the grid down.
func (p *position) right(r redemption) contract.Right {
	decision := p.decision(r)
	right := contract.Right{
		From: decision, To: decision, GivesUp: true, Fixed: r.period - p.firstPaidAfter(0),
		Cash: cashflow.Payment{Time: r.paid, Amount: p.proceeds(r, r.date)},
	}
	if r.until > r.date {
		right.To, right.Interest = r.until-(r.paid-decision), p.proceeds(r, r.until)-right.Cash.Amount
		if p.trade.Terms.NoticeDays > 0 {
			right.To = r.until - p.notice() // to the last bit, the From of the next
		}
	}
	return right
}
