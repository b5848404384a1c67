package portfolio

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// ErrFixing marks a trade that lacks a floating rate set in the past.
var ErrFixing = errors.New("a fixing is missing")

// setFixings puts what is known of their rates into the unpaid floating periods:
// the trade's own fixings in turn, and then the market's. It returns the trade's
// that are left over.
func (p *position) setFixings(leg []contract.Period) (unused []float64, err error) {
	periods, own := unpaid(p.floating), p.trade.Fixings
	for i := 0; i < len(leg) && err == nil; i++ {
		switch source, target := &periods[i], &leg[i]; {
		case target.Fixing > 0, target.Fixing == 0 && p.overnight():
			return own, nil
		case len(own) > 0:
			own, err = own[1:], p.setOwnFixing(source, target, own[0])
		case target.Fixing == 0:
			_ = p.setPublished(source, target) // The curve gives a rate that is set today, until it is published.
		default:
			err = p.setPublished(source, target)
		}
	}
	return own, err
}

// setFloating makes a leg the contract's floating one, with its fixings.
func (p *position) setFloating(leg []contract.Period) error {
	p.contract.Floating = leg
	unused, err := p.setFixings(leg)
	if len(unused) > 0 {
		p.notef("the fixing %v is not used: no unpaid period is waiting for it", unused[0])
	}
	return err
}

func (p *position) setOwnFixing(source *period, target *contract.Period, fixing float64) error {
	grown := 1 + fixing*p.indexYears(source, target.Start, min(max(target.Start, 0), target.End))
	switch {
	case !(grown > 0) || !numeric.Finite(fixing):
		return invalid("the fixing is %v", fixing)
	case p.overnight() && target.End > 0:
		target.Fixing, target.Start, target.Grown = 0, 0, grown
	default:
		target.Set(fixing)
	}
	return nil
}

// setPublished reads a period's rate from the market's history.
func (p *position) setPublished(source *period, target *contract.Period) error {
	history := p.market.Fixings
	if history == nil || p.convention == nil {
		return p.missingFixing(source)
	}
	// The name of a built-in convention has its rate's in it.
	if name := p.convention.Name; slices.Contains(dates.Names(), name) && !strings.Contains(name, hyphenated(history.Name())) {
		return fmt.Errorf("%w: the history is of %s, but the trade floats on %s; give its rate as the trade's fixing", ErrFixing, history.Name(), name)
	}
	if p.overnight() {
		return p.compound(source, target)
	}
	rate, err := p.published(source.Dates.Fixing)
	if err == nil {
		target.Set(rate)
	}
	return err
}

// compound grows a unit at the published rates of the days before today. Each runs
// to the next business day, so on a weekend the period is known until Monday.
func (p *position) compound(source *period, target *contract.Period) error {
	day, grown := source.Dates.Start, 1.0
	for day < min(p.today, source.Dates.End) {
		rate, err := p.published(day)
		if err != nil {
			return err
		}
		next := p.convention.Calendar.Advance(day, 1)
		day, grown = next, grown*(1+rate*p.convention.Floating.Accrued(source.Dates, day, next))
	}
	switch known := day.YearsSince(p.today); {
	case !(grown > 0) || !numeric.Finite(grown):
		return invalid("the fixings from %v on compound to %v", source.Dates.Start, grown)
	case day < source.Dates.End:
		target.Fixing, target.Start, target.Grown = known, known, grown
	default:
		target.Set((grown - 1) / target.Accrual)
	}
	return nil
}

// published returns a day's rate from the market's history.
func (p *position) published(day dates.Date) (float64, error) {
	rate, err := p.market.Fixings.On(day)
	if err != nil {
		return 0, fmt.Errorf("%w: %w", ErrFixing, err)
	}
	return rate, nil
}

func (p *position) missingFixing(period *period) error {
	what := "the rate set on " + p.when(period.Times.Fixing)
	if p.overnight() {
		what = fmt.Sprintf("the rate compounded from %s to %s", p.when(period.Times.Start), p.when(min(period.Times.End, 0)))
	}
	name := "fixing"
	if len(p.trade.Fixings) > 0 {
		name = "next_fixing"
	}
	if p.convention == nil {
		return fmt.Errorf("%w: give %s as the trade's %s", ErrFixing, what, name)
	}
	return message.Errorf("%w: give %s as the trade's %s, or the rate's history in %v", ErrFixing, what, name, message.Option("Market.Fixings"))
}
