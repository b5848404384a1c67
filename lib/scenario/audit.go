package scenario

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// An Audit gathers evidence from the paths of a set as they pass, in memory that does
// not grow with them. It comes from [Set.Audit], and is for one goroutine.
type Audit struct {
	set      *Set
	dates    []int
	messages []message.Message

	paths, previous int           // their count, and the last one's number
	negative        int           // short rates after today
	histograms      [][]histogram // by variable, and then by date
	martingales     []martingaleTally
	swaps           []*swapTally
}

// A martingaleTally is for martingale k at date i.
type martingaleTally struct {
	i, k              int
	price, dispersion float64
	estimator
}

// Audit begins an audit. Quotes may be nil, and a real-world set takes none.
func (s *Set) Audit(quotes *Quotes) (*Audit, error) {
	if err := s.check(); err != nil {
		return nil, err
	}
	a := &Audit{set: s, dates: append([]int{0}, s.testedDates()...)}
	for range s.Variables() {
		a.histograms = append(a.histograms, make([]histogram, len(a.dates)))
	}
	hasQuotes := quotes != nil && len(quotes.Swaptions) > 0
	if s.settings.isRealWorld() {
		if hasQuotes {
			return nil, fmt.Errorf("%w: only a risk-neutral set can be tested against swaptions, since real-world means are not prices", affine.ErrValue)
		}
		return a, nil
	}
	for k := range s.martingales() {
		for _, i := range a.dates[1:] {
			price, err := s.price(i, k)
			if err != nil {
				return nil, err
			}
			a.martingales = append(a.martingales, martingaleTally{i: i, k: k, price: price, dispersion: s.dispersion(i, k)})
		}
	}
	if hasQuotes {
		if err := a.addSwaptions(quotes); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// Add takes the next path. Paths must come in order of their numbers.
func (a *Audit) Add(path Path) error {
	if a == nil || a.set == nil {
		return fmt.Errorf("%w: the audit did not come from a set", affine.ErrValue)
	}
	s, values := a.set, path.Values()
	wrongLength := func(series []float64) bool { return len(series) != len(s.times) }
	switch {
	case len(path.Zero) != len(s.settings.Tenors) || len(values) != len(a.histograms) || len(path.State) != s.model.Factors() ||
		slices.ContainsFunc(values, wrongLength) || slices.ContainsFunc(path.State, wrongLength):
		return fmt.Errorf("%w: path %d does not have the set's variables and dates", affine.ErrShape, path.Number)
	case path.Number <= a.previous:
		return fmt.Errorf("%w: path %d comes after path %d", affine.ErrValue, path.Number, a.previous)
	}
	paired := !s.settings.Independent && path.Number%2 == 0 && a.paths > 0 && a.previous == path.Number-1
	a.paths, a.previous = a.paths+1, path.Number

	for v, series := range values {
		for n, i := range a.dates {
			a.histograms[v][n].add(series[i])
		}
	}
	for _, rate := range path.ShortRate[1:] {
		if rate < 0 {
			a.negative++
		}
	}
	for n := range a.martingales {
		m := &a.martingales[n]
		m.add(s.discounted(&path, m.i, m.k), paired)
	}
	for _, swap := range a.swaps {
		swap.add(&path, paired)
	}
	return nil
}

// Evidence returns what the paths so far show.
func (a *Audit) Evidence() Evidence {
	if a == nil || a.paths == 0 {
		return Evidence{}
	}
	s := a.set
	e := Evidence{
		Paths: a.paths, RealWorld: s.settings.isRealWorld(), Adjusted: s.dates[0].adjustments != nil,
		NegativeRates: float64(a.negative) / float64(a.paths) / float64(len(s.times)-1), Messages: slices.Clone(a.messages),
	}
	for v, name := range s.Variables() {
		for n, i := range a.dates {
			e.Distributions = append(e.Distributions, a.histograms[v][n].distribution(name, s.times[i]))
		}
	}
	for n := range a.martingales {
		m := &a.martingales[n]
		if _, isBond := s.tenor(m.k); isBond {
			e.Bonds = append(e.Bonds, a.test(m))
		} else {
			e.Equity = append(e.Equity, a.test(m))
		}
	}
	for _, swap := range a.swaps {
		e.Swaptions = append(e.Swaptions, swap.tests(a.isJudged(swap.dispersion))...)
	}
	e.judge(!s.settings.Independent)
	return e
}

// leastPaths is the fewest on which a test is judged.
const leastPaths = 50

// isJudged reports whether the paths say enough about a value of some [Set.dispersion].
func (a *Audit) isJudged(dispersion float64) bool {
	return a.paths >= leastPaths && a.set.leastStdErr(dispersion, a.paths) <= mostStdErr
}

// rounding is the relative error that thousands of steps and the shift may leave in
// a price. It keeps a model with no volatility from failing.
const rounding = 1e-9

func (a *Audit) test(m *martingaleTally) Test {
	s, adjustment := a.set, 1.0
	if factors := s.dates[m.i].adjustments; factors != nil {
		adjustment = factors[m.k]
	}
	t := Test{Time: s.times[m.i], Price: m.price, Mean: m.paths.Mean, Unadjusted: m.paths.Mean / adjustment, Judged: a.isJudged(m.dispersion)}
	t.Tenor, _ = s.tenor(m.k)
	t.StdErr = max(m.stdErr()/adjustment, rounding*m.price, math.SmallestNonzeroFloat64)
	if least := m.price * s.leastStdErr(m.dispersion, a.paths); numeric.Finite(least) {
		t.StdErr = max(t.StdErr, least)
	}
	t.Score = m.score((t.Unadjusted - t.Price) / t.StdErr)
	return t
}
