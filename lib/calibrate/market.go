package calibrate

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// A Market is what a model is fitted to: a curve, and quotes of any kinds.
type Market struct {
	Curve       *curve.Curve // discounts, and is the curve that the model is shifted to
	Caps        []caps.Quote
	BondOptions []BondOption

	RelativeCaps []caps.RelativeQuote
	Swaptions    []swaptions.Quote

	// Projection is the curve of the floating rates, if that is not Curve.
	Projection *curve.Curve
	// Convention, with Today, gives caps and swaptions real schedules, and says
	// whether caps are backward-looking. A cap's Tenor may then be 0, for the
	// convention's: see [caps.Quoted]. Nil means year fractions.
	Convention *dates.Convention
	Today      dates.Date
	// FixedPeriod and FloatPeriod are the swaps' periods on year fractions. They
	// default to a year, and to the fixed period.
	FixedPeriod, FloatPeriod float64
	VolExpiry                VolExpiry
}

// A BondOption quotes the Black volatility of an option on a zero-coupon bond.
type BondOption struct {
	Expiry, Maturity float64
	Strike           float64 // per unit of face
	Vol              float64
	Weight           float64 // multiplies the squared residual; 0 means 1
}

// VolExpiry says until when a backward-looking cap's flat volatility acts on each
// period. The default is PeriodEnd under a convention, and otherwise PeriodThird.
type VolExpiry string

// The choices of [VolExpiry].
const (
	PeriodEnd   VolExpiry = "end"
	PeriodThird VolExpiry = "third" // the period's start, plus a third of its length
)

// StepTimes returns the times for [Settings.VolSteps] that give each quoted cap
// maturity and each option expiry a volatility of its own.
//
// With swaptions, the shortest cap gets a step halfway if it has none. Its early
// periods see only the start of the time that a swaption of its maturity sees.
func (m Market) StepTimes() (times []float64) {
	shortestCap := math.Inf(1)
	for _, q := range m.terms() {
		if q.kind == capKind {
			times, shortestCap = append(times, q.maturity), min(shortestCap, q.maturity)
		} else {
			times = append(times, q.expiry)
		}
	}
	if len(m.Swaptions) > 0 && slices.Min(times) == shortestCap {
		times = append(times, shortestCap/2)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	return times[:max(len(times)-1, 0)]
}

func (m *Market) check() error {
	switch {
	case m.Curve.End() == 0:
		return fmt.Errorf("%w: the market has no curve", ErrSetting)
	case m.Projection != nil && m.Projection.End() == 0:
		return message.Errorf("%w: %v has no points", ErrSetting, message.Option("Market.Projection"))
	case m.Convention != nil && m.Today == 0:
		return message.Errorf("%w: %v needs %v", ErrSetting, message.Option("Market.Convention"), message.Option("Market.Today"))
	case m.Convention != nil && (m.FixedPeriod != 0 || m.FloatPeriod != 0):
		return fmt.Errorf("%w: Market.FixedPeriod and FloatPeriod are for year fractions; a Convention has its own", ErrSetting)
	case m.VolExpiry != "" && m.VolExpiry != PeriodEnd && m.VolExpiry != PeriodThird:
		return fmt.Errorf("%w: Market.VolExpiry is %q, but must be %q or %q", ErrSetting, m.VolExpiry, PeriodEnd, PeriodThird)
	}
	return nil
}

// kind tells the instruments apart. Quotes are listed in this order.
type kind int

const (
	capKind kind = iota
	bondOptionKind
	swaptionKind
)

// A contract names an instrument as a screen does, without its strike.
type contract struct {
	kind                    kind
	maturity, expiry, tenor float64 // a cap has no expiry, and its tenor is its period
	backwardLooking         bool
}

func (c contract) String() string {
	switch c.kind {
	case capKind:
		return fmt.Sprintf("cap of maturity %.6g", c.maturity)
	case bondOptionKind:
		return fmt.Sprintf("bond option of expiry %.6g and maturity %.6g", c.expiry, c.maturity)
	}
	return fmt.Sprintf("swaption of expiry %.6g and tenor %.6g", c.expiry, c.tenor)
}

// terms are a quote of any kind, as the market gives it.
type terms struct {
	contract
	strike      float64
	relative    bool // the strike counts from the money
	convention  caps.Convention
	vol, weight float64
}

// terms lists the quotes: Caps, RelativeCaps, BondOptions and Swaptions.
func (m *Market) terms() (all []terms) {
	addCap := func(q caps.Quote, relative bool) {
		c := contract{kind: capKind, maturity: q.Maturity, tenor: q.Tenor, backwardLooking: q.BackwardLooking}
		all = append(all, terms{c, q.Strike, relative, q.Convention, q.Vol, q.Weight})
	}
	for _, q := range m.Caps {
		addCap(q, false)
	}
	for _, q := range m.RelativeCaps {
		addCap(caps.Quote(q), true)
	}
	for _, q := range m.BondOptions {
		c := contract{kind: bondOptionKind, maturity: q.Maturity, expiry: q.Expiry}
		all = append(all, terms{c, q.Strike, false, caps.Convention{Type: caps.Black}, q.Vol, q.Weight})
	}
	for _, q := range m.Swaptions {
		c := contract{kind: swaptionKind, maturity: q.Expiry + q.Tenor, expiry: q.Expiry, tenor: q.Tenor}
		all = append(all, terms{c, q.Strike, q.Relative, q.Convention, q.Vol, q.Weight})
	}
	return all
}

// keep returns the market with the quotes that are marked, in the order of terms.
func (m Market) keep(marks []bool) Market {
	m.Caps, marks = marked(m.Caps, marks)
	m.RelativeCaps, marks = marked(m.RelativeCaps, marks)
	m.BondOptions, marks = marked(m.BondOptions, marks)
	m.Swaptions, _ = marked(m.Swaptions, marks)
	return m
}

func marked[Q any](quotes []Q, marks []bool) (kept []Q, rest []bool) {
	for i, q := range quotes {
		if marks[i] {
			kept = append(kept, q)
		}
	}
	return kept, marks[len(quotes):]
}

// instrument gives a contract its dates.
func (m *Market) instrument(c contract) (instrument, error) {
	switch c.kind {
	case capKind:
		return m.cap(c)
	case bondOptionKind:
		if !(0 < c.expiry && c.expiry < c.maturity) {
			return nil, fmt.Errorf("%w: the expiry must be after today and before the maturity", affine.ErrDates)
		}
		return bondOption{Expiry: c.expiry, Maturity: c.maturity}, nil
	}
	if !(c.expiry > 0) {
		return nil, fmt.Errorf("%w: the expiry must be after today", affine.ErrDates)
	}
	schedule := swaptions.Schedule{Expiry: c.expiry, Tenor: c.tenor, FixedPeriod: m.FixedPeriod, FloatPeriod: m.FloatPeriod}
	s, err := swaptions.Quoted(schedule, m.Convention, m.Today)
	return swaption{s, m.Projection}, err
}

func (m *Market) cap(c contract) (capStrip, error) {
	strip, err := caps.Quoted(caps.Schedule{Maturity: c.maturity, Tenor: c.tenor, BackwardLooking: c.backwardLooking}, m.Convention, m.Today)
	if errors.Is(err, caplet.ErrBackwardLooking) {
		err = fmt.Errorf("%w: %w", ErrSetting, err)
	}
	if strip.Projection = m.Projection; m.VolExpiry != "" {
		strip.VolUntilEnd = m.VolExpiry == PeriodEnd
	}
	return capStrip{caplet.Strip(strip)}, err
}

// A listing is a contract with its dates, and today's view of its rates.
type listing struct {
	instrument
	periods caplet.Periods
	forward float64 // the strike at the money
}

// listings remembers the contracts that have been looked up.
type listings struct {
	market *Market
	known  map[contract]*listing
}

func (m *Market) listings() listings { return listings{m, map[contract]*listing{}} }

func (l listings) find(c contract) (*listing, error) {
	if l.known[c] != nil {
		return l.known[c], nil
	}
	found := new(listing)
	var err error
	if found.instrument, err = l.market.instrument(c); err == nil {
		found.periods, err = found.forwards(l.market.Curve.Discount)
	}
	if err != nil {
		return nil, fmt.Errorf("the %v: %w", c, err)
	}
	found.forward, l.known[c] = found.periods.AtTheMoney(), found
	return found, nil
}

// discountOf is a curve's discount function, or nil for no curve.
func discountOf(c *curve.Curve) cashflow.Discount {
	if c == nil {
		return nil
	}
	return c.Discount
}
