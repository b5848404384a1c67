package exposure

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

const (
	day = 1.0 / 365
	// SameTime, half a minute, lets a date be typed as years to six decimals.
	SameTime = 1e-6
	// maxJumps is the most payments and exercises that the default times follow.
	maxJumps = 150
)

// Horizon returns the time of the last payment that any position can make.
func Horizon(book []Position) (last float64) {
	for _, p := range book {
		last = max(last, p.Contract.Horizon())
		for _, r := range p.Contract.Rights {
			last = max(last, r.CashAt(r.To).Time)
		}
	}
	return last
}

// DefaultTimes are today, each month of the first year, each later quarter, and the
// day of each payment or exercise with the day before it. An exposure drifts between
// those days and jumps on them, so its peaks are there. If there are too many, it
// keeps those with the most notional at stake, and says so.
func DefaultTimes(book []Position) (times []float64, complete bool) {
	horizon := Horizon(book)
	for month := 0; float64(month)/12 < horizon; month++ {
		if month < 12 || month%3 == 0 {
			times = append(times, math.Round(float64(month)/12/day)/365)
		}
	}
	stakes := map[float64]float64{}
	for _, p := range book {
		for _, period := range slices.Concat(p.Contract.Fixed, p.Contract.Floating) {
			// A coupon is a few percent of its notional, and a principal all of it.
			const usualRate = 0.04
			stakes[period.Payment] += math.Abs(p.Notional) * (math.Abs(period.Principal) + usualRate*period.Accrual*math.Abs(period.Notional))
		}
		if len(p.Contract.Rights) > 0 {
			// What an exercise pays today is in today's value, and gone by tomorrow.
			first := firstRight(p.Contract)
			for _, t := range []float64{first.From, max(first.From, first.Cash.Time)} {
				stakes[max(t, day)] += math.Abs(p.Notional) * p.Contract.Notional() / 2
			}
		}
	}
	jumps := slices.SortedFunc(maps.Keys(stakes), func(a, b float64) int {
		return cmp.Or(cmp.Compare(stakes[b], stakes[a]), cmp.Compare(a, b))
	})
	for _, t := range jumps[:min(len(jumps), maxJumps)] {
		times = append(times, max(t-day, 0), t)
	}
	return Distinct(append(times, 0, horizon)), len(jumps) <= maxJumps
}

// Distinct sorts times, and keeps the first of any that count as one.
func Distinct(times []float64) []float64 {
	slices.Sort(times)
	return slices.CompactFunc(times, func(a, b float64) bool { return math.Abs(a-b) < SameTime })
}

// snap moves each time on to the last of the book's own that counts as the same, so
// that what is due then has happened.
func snap(times []float64, book []Position) []float64 {
	snapped := slices.Clone(times)
	consider := func(event float64) {
		if k, _ := slices.BinarySearch(times, event-SameTime); k < len(times) && times[k] > 0 {
			snapped[k] = max(snapped[k], event)
		}
	}
	for _, p := range book {
		for _, period := range slices.Concat(p.Contract.Fixed, p.Contract.Floating) {
			consider(period.Payment)
		}
		for _, r := range p.Contract.Rights {
			consider(r.From)
			consider(r.Cash.Time)
		}
	}
	return snapped
}

func isAmerican(r contract.Right) bool { return r.From < r.To }

// firstRight returns the right that opens first, of a contract that has some.
func firstRight(c *contract.Contract) contract.Right {
	return slices.MinFunc(c.Rights, func(a, b contract.Right) int { return cmp.Compare(a.From, b.From) })
}

// decisionTimes lists the times at which a path may use a right, in a model of some factors.
//
// An American right loses value in proportion to the gap between them, and mostly while
// it is young. So where grids are cheap it has four a month for five years, two for the
// next five, and then one. All are on one lattice, which a book's rights then share.
func decisionTimes(c *contract.Contract, factors int) (times []float64) {
	if len(c.Rights) == 0 {
		return nil
	}
	const perYear, yearsToHalve, mostHalvings = 48, 5, 2
	opens := firstRight(c).From
	for _, r := range c.Rights {
		times = append(times, r.From, r.To)
		for n := int(perYear*r.From) + 1; float64(n)/perYear < r.To; n++ {
			t, halvings := float64(n)/perYear, mostHalvings
			if factors <= cheapFactors {
				halvings = min(int((t-opens)/yearsToHalve), mostHalvings)
			}
			if n%(1<<halvings) == 0 {
				times = append(times, t)
			}
		}
	}
	return times
}

// fixingTimes lists the past times on which a contract's value depends, at any of
// some rising times.
func fixingTimes(c *contract.Contract, times []float64) (fixings []float64) {
	for _, p := range c.Floating {
		if p.Index == contract.Known {
			continue
		}
		first := p.Start
		if p.Index == contract.Term {
			first = p.Fixing
		}
		for _, past := range []float64{first, p.End} {
			if k, _ := slices.BinarySearch(times, past); k < len(times) && times[k] < p.Payment {
				fixings = append(fixings, past)
			}
		}
	}
	return fixings
}

// simulatedTimes adds today, the book's decisions and its fixings to the times asked
// for, up to a limit on their number. It reports whether all were added.
func simulatedTimes(times []float64, book []Position, factors, limit int) (simulated []float64, complete bool) {
	var decisions, fixings []float64
	for _, p := range book {
		decisions = append(decisions, decisionTimes(p.Contract, factors)...)
		fixings = append(fixings, fixingTimes(p.Contract, times)...)
	}
	simulated = slices.Compact(append([]float64{0}, times...))
	// A decision moves the whole trade and a fixing one coupon, so decisions have half the room to themselves.
	simulated, _ = spreadOut(simulated, decisions, (len(simulated)+limit)/2)
	return spreadOut(simulated, append(decisions, fixings...), limit)
}

// spreadOut adds to rising times the events that lie among them. To stay within the limit it
// leaves out those near a time that is kept. The gap grows like √t, as that gives
// options of all expiries the same error per unit of notional.
func spreadOut(times, events []float64, limit int) (merged []float64, complete bool) {
	slices.Sort(events)
	for gap := 0.0; ; gap = max(1.1*gap, day/10) {
		merged = append(merged[:0], times[0])
		next := 1
		for _, event := range events {
			for ; next < len(times) && times[next] <= event; next++ {
				merged = append(merged, times[next])
			}
			room := max(gap*math.Sqrt(event), SameTime)
			if next < len(times) && event-merged[len(merged)-1] >= room && times[next]-event >= room {
				merged = append(merged, event)
			}
		}
		if merged = append(merged, times[next:]...); len(merged) <= max(limit, len(times)) {
			return merged, gap == 0
		}
	}
}
