package dates

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// ErrNoFixing is the error for a day that a history of fixings lacks.
var ErrNoFixing = errors.New("no fixing")

// A Fixing is a floating rate as it was set on one day, as a decimal. An
// overnight rate carries the date on which its night begins, and not that of its
// publication.
type Fixing struct {
	Date Date
	Rate float64
}

// Fixings is the history of one floating rate; market.ReadFixings reads a
// published one. A nil history is empty. A history is immutable, and so safe for
// concurrent use.
type Fixings struct {
	name string
	days []Fixing // in order, each date once
}

// NewFixings returns the history of a rate, whose name, such as "SOFR", may be
// empty. The fixings may come in any order, and a day may recur with the same rate.
func NewFixings(name string, fixings []Fixing) (*Fixings, error) {
	days := slices.Clone(fixings)
	slices.SortStableFunc(days, func(a, b Fixing) int { return cmp.Compare(a.Date, b.Date) })
	for i, f := range days {
		if err := f.Date.check("a fixing's date"); err != nil {
			return nil, err
		}
		if !numeric.Finite(f.Rate) {
			return nil, fmt.Errorf("%w: the fixing of %v is %v", affine.ErrValue, f.Date, f.Rate)
		}
		if i > 0 && days[i-1].Date == f.Date && days[i-1].Rate != f.Rate {
			return nil, fmt.Errorf("%w: %v has two fixings, %.10g and %.10g", affine.ErrValue, f.Date, days[i-1].Rate, f.Rate)
		}
	}
	return &Fixings{name, slices.Compact(days)}, nil
}

// Name returns the rate's name, which is empty if it is not known.
func (f *Fixings) Name() string {
	if f == nil {
		return ""
	}
	return f.name
}

// All returns a copy of the fixings, from the earliest on.
func (f *Fixings) All() []Fixing {
	if f == nil {
		return nil
	}
	return slices.Clone(f.days)
}

// On returns the rate that was set on d. If there is none, the error is
// [ErrNoFixing] and names the day: a neighbour's rate never stands in.
func (f *Fixings) On(d Date) (float64, error) {
	if f == nil || len(f.days) == 0 {
		return 0, fmt.Errorf("%w for %v", ErrNoFixing, d)
	}
	i, found := slices.BinarySearchFunc(f.days, d, func(f Fixing, d Date) int { return cmp.Compare(f.Date, d) })
	history := "the history"
	if f.name != "" {
		history += " of " + f.name
	}
	switch {
	case found:
		return f.days[i].Rate, nil
	case i == 0:
		return 0, fmt.Errorf("%w for %v: %s begins on %v", ErrNoFixing, d, history, f.days[0].Date)
	case i == len(f.days):
		return 0, fmt.Errorf("%w for %v: %s ends on %v", ErrNoFixing, d, history, f.days[i-1].Date)
	}
	return 0, fmt.Errorf("%w for %v: %s skips from %v to %v", ErrNoFixing, d, history, f.days[i-1].Date, f.days[i].Date)
}
