package caps

import (
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Schedule is a [Cap] without its strike. On year fractions, Maturity must be a
// whole number of tenors, and at most 20,000 of them.
type Schedule struct {
	Maturity, Tenor float64
	BackwardLooking bool
}

// Schedule returns the cap's dates.
func (c Cap) Schedule() Schedule { return Schedule{c.Maturity, c.Tenor, c.BackwardLooking} }

// A Strip is a cap with any periods, without its strike. [Quoted] gives that of a
// market's quote.
type Strip struct {
	Periods []cashflow.Period
	// BackwardLooking caps pay on the compounded overnight rate, and ignore each
	// period's Fixing.
	BackwardLooking bool
	// Projection is the curve of the floating rates, if that is not the discount
	// curve. The ratio of the two is taken to be deterministic.
	Projection *curve.Curve
	// VolUntilEnd lets a quoted backward-looking volatility act until each period's
	// end, and not only a third of the way through.
	VolUntilEnd bool
}

// Quoted returns the cap that a quote stands for, as the commands and package
// calibrate read it. A nil convention means year fractions: see [Schedule.Strip].
//
// Under a convention the cap starts at spot, and a Tenor of 0 is the convention's.
// An overnight rate makes it backward-looking, with a volatility that acts until
// each period's end. A term rate leaves out the first period, and cannot be
// backward-looking.
func Quoted(s Schedule, convention *dates.Convention, today dates.Date) (Strip, error) {
	if convention == nil {
		return s.Strip()
	}
	if s.BackwardLooking && !convention.Overnight {
		return Strip{}, fmt.Errorf("%w, but the convention %s has a term rate", caplet.ErrBackwardLooking, convention.Name)
	}
	periods, err := convention.QuotedCap(today, s.Maturity, s.Tenor)
	return Strip{Periods: periods, BackwardLooking: convention.Overnight, VolUntilEnd: convention.Overnight}, err
}

// Strip lays out the periods on year fractions. Those of a shorter cap with the
// same tenor are the first of these, to the last bit.
func (s Schedule) Strip() (Strip, error) {
	switch {
	case !(s.Tenor > 0) || !numeric.Finite(s.Tenor):
		return Strip{}, fmt.Errorf("%w: tenor is %v, but must be positive", affine.ErrValue, s.Tenor)
	case !(s.Maturity > 0) || !numeric.Finite(s.Maturity):
		return Strip{}, fmt.Errorf("%w: maturity is %v, but must be positive", affine.ErrValue, s.Maturity)
	}
	periods, err := cashflow.Regular(0, s.Maturity, s.Tenor)
	if err != nil {
		return Strip{}, fmt.Errorf("a cap of maturity %v and tenor %v: %w", s.Maturity, s.Tenor, err)
	}
	for j := range periods {
		start, end := float64(j)*s.Tenor, float64(j+1)*s.Tenor
		periods[j] = cashflow.Period{Fixing: start, Start: start, End: end, Payment: end, Accrual: s.Tenor, Notional: 1}
	}
	if !s.BackwardLooking {
		periods = periods[1:]
	}
	if len(periods) == 0 {
		return Strip{}, fmt.Errorf("%w: a cap of maturity %v and tenor %v has no caplet, since its first period is already fixed",
			affine.ErrDates, s.Maturity, s.Tenor)
	}
	return Strip{Periods: periods, BackwardLooking: s.BackwardLooking}, nil
}
