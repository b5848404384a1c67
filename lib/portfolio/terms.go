package portfolio

import (
	"fmt"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Terms are what only some trades have. Each is zero if the trade does not. The
// month-end rule and the ex-coupon period belong to the schedule's convention.
type Terms struct {
	// FirstCoupon and LastCoupon are as in a [dates.Span].
	FirstCoupon, LastCoupon dates.Date
	// DayCount replaces the convention's for the fixed leg, or else for the only leg.
	// A floating rate is still quoted and compounded under the convention's.
	DayCount dates.DayCount
	// Rates and Notionals change the trade's Rate and Notional. A period takes the
	// value at its unadjusted start, and a bond repays a fall with the coupon before.
	Rates, Notionals []Step
	// AtTheMoney stands for a Rate that is today's par rate.
	AtTheMoney bool

	// Calls and Puts are clean prices per 100. The first date stands for the
	// schedule's Expiry. A Callable or a Puttable may have both.
	Calls, Puts []Step
	// ExerciseMonths rolls a Bermudan bond's dates from its first, in place of its
	// coupon dates.
	ExerciseMonths int
	// NoticeDays are calendar days from a decision to the unadjusted date of redemption.
	NoticeDays int

	// Margin is added to a floating rate, after compounding.
	Margin float64
	// CapRate and FloorRate limit a Floater's whole coupon rate. Nil means no limit.
	CapRate, FloorRate *float64

	// NettingSet names the trades whose exposures offset each other.
	NettingSet string
}

// A Step is a value that holds from a date on. Steps are listed in order.
type Step struct {
	Date  dates.Date
	Time  float64 // in place of Date under a [Plain] schedule, in years from today
	Value float64
}

// A termSet holds terms that not every type of trade takes.
type termSet uint32

const (
	rateTerm termSet = 1 << iota
	rateStepsTerm
	atTheMoneyTerm
	expiryTerm
	strikePriceTerm
	spreadTerm
	exCouponTerm
	callsTerm
	putsTerm
	exercisePeriodTerm
	noticeTerm
	marginTerm
	capRateTerm
	floorRateTerm
	// The market's data are no terms of the trade, so an unused one only draws a note.
	marketPriceTerm
	fixingsTerm
)

func (s termSet) has(term termSet) bool { return s&term != 0 }

// refusals say why a type cannot take a term.
var refusals = []struct {
	term   termSet
	given  func(*Trade, *timetable) bool
	format string // of the type
}{
	{rateTerm, func(t *Trade, _ *timetable) bool { return t.Rate != 0 }, "a %s has no fixed rate; give its margin, and any rate that is already set as its fixing"},
	{rateStepsTerm, func(t *Trade, _ *timetable) bool { return len(t.Terms.Rates) > 0 }, "a %s has no fixed rate to change"},
	{atTheMoneyTerm, func(t *Trade, _ *timetable) bool { return t.Terms.AtTheMoney }, "ATM is for the rate of a swap, a swaption, a cap or a floor, not a %s"},
	{expiryTerm, func(_ *Trade, d *timetable) bool { return d.hasExpiry }, "a %s has no expiry"},
	{strikePriceTerm, func(t *Trade, _ *timetable) bool { return t.StrikePrice != 0 && t.StrikePrice != par }, "a %s has no strike price"},
	{spreadTerm, func(t *Trade, _ *timetable) bool { return t.Spread != 0 }, "a spread is for discounting a bond, not a %s; a margin adds to a floating rate"},
	{exCouponTerm, func(_ *Trade, d *timetable) bool { return d.convention != nil && d.convention.ExCoupon != 0 }, "a %s has no ex-coupon period"},
	{callsTerm, func(t *Trade, _ *timetable) bool { return len(t.Terms.Calls) > 0 }, "a %s has no calls; they are for a callable, which has a fixed coupon"},
	{putsTerm, func(t *Trade, _ *timetable) bool { return len(t.Terms.Puts) > 0 }, "a %s has no puts; they are for a puttable, which has a fixed coupon"},
	{exercisePeriodTerm, func(t *Trade, _ *timetable) bool { return t.Terms.ExerciseMonths != 0 }, "an exercise period is for a bond's calls or puts, not a %s"},
	{noticeTerm, func(t *Trade, _ *timetable) bool { return t.Terms.NoticeDays != 0 }, "a notice is for a bond's calls or puts, not a %s"},
	{marginTerm, func(t *Trade, _ *timetable) bool { return t.Terms.Margin != 0 }, "a %s has no floating rate to add a margin to"},
	{capRateTerm, func(t *Trade, _ *timetable) bool { return t.Terms.CapRate != nil }, "a cap rate is for a floater, not a %s"},
	{floorRateTerm, func(t *Trade, _ *timetable) bool { return t.Terms.FloorRate != nil }, "a floor rate is for a floater, not a %s"},
}

// checkTerms refuses a term that the trade's type would ignore, since whoever gave
// it expects it to change the value.
func (t *Trade) checkTerms(table *timetable) error {
	takes := t.Type.kind().takes
	for _, r := range refusals {
		if !takes.has(r.term) && r.given(t, table) {
			return invalid(r.format, t.Type)
		}
	}
	return nil
}

// check reports the first value that makes no sense, whatever the dates.
func (t *Trade) check() error {
	k, terms := t.Type.kind(), &t.Terms
	infinite := func(limit *float64) bool { return limit != nil && !numeric.Finite(*limit) }
	switch exercise := k.exercise(t); {
	case t.Err != nil:
		return t.Err
	case k.name == "":
		return invalid("the type %q is none of %v", t.Type, typeNames())
	case t.Schedule == nil, t.Schedule == (*Dated)(nil), t.Schedule == (*Plain)(nil):
		return invalid("the schedule is missing")
	case !numeric.Finite(t.Notional) || !numeric.Finite(t.Rate) || !numeric.Finite(t.Spread):
		return invalid("the notional is %v, the rate %v and the spread %v", t.Notional, t.Rate, t.Spread)
	case !(t.StrikePrice >= 0 && t.MarketPrice >= 0 && numeric.Finite(t.StrikePrice+t.MarketPrice)):
		return invalid("the strike price is %v and the market price %v, but prices are positive", t.StrikePrice, t.MarketPrice)
	case !slices.Contains(optionExercises, exercise):
		return invalid("the exercise %q is none of european, bermudan and american", exercise)
	case exercise != European && len(k.exercises) == 0:
		return invalid("a %s has no %s exercise", t.Type, exercise)
	case exercise != European && !slices.Contains(k.exercises, exercise):
		return invalid("a %s's exercise is european or bermudan, not %s", t.Type, exercise)
	case terms.AtTheMoney && (t.Rate != 0 || len(terms.Rates) > 0):
		return invalid("the rate is both at the money and given")
	case !numeric.Finite(terms.Margin) || infinite(terms.CapRate) || infinite(terms.FloorRate):
		return invalid("the margin, the cap rate or the floor rate is not a finite number")
	case terms.CapRate != nil && terms.FloorRate != nil && *terms.CapRate < *terms.FloorRate:
		return invalid("the cap rate, %v, is below the floor rate, %v", *terms.CapRate, *terms.FloorRate)
	case terms.NoticeDays < 0 || terms.NoticeDays > maxNoticeDays:
		return invalid("the notice is %d days, not from 0 to %d", terms.NoticeDays, maxNoticeDays)
	case terms.ExerciseMonths < 0 || terms.ExerciseMonths > maxExerciseMonths:
		return invalid("the exercise period is %d months, not from 1 to %d", terms.ExerciseMonths, maxExerciseMonths)
	}
	return nil
}

// These catch a value in the wrong unit.
const (
	maxNoticeDays     = 731
	maxExerciseMonths = 120
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", affine.ErrValue, fmt.Sprintf(format, args...))
}

func misdated(format string, args ...any) error {
	return fmt.Errorf("%w: %s", affine.ErrDates, fmt.Sprintf(format, args...))
}
