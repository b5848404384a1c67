package portfolio

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/dates"
)

// A kind is all that sets one type of trade apart.
type kind struct {
	name      Type
	legs      legs
	takes     termSet    // any other term is refused
	exercises []Exercise // the default first
	// sign is 1 for whoever receives the fixed leg or owns a cap, and −1 for the
	// other side or a floor. Of a bond's options it is 1 for a call and −1 for a put.
	sign float64
	// resolve adds the contract to a position.
	resolve func(*position) error
}

const (
	anyRate     = rateTerm | rateStepsTerm
	floatTerms  = anyRate | atTheMoneyTerm | marginTerm | fixingsTerm
	bondTerms   = anyRate | spreadTerm | exCouponTerm
	optionTerms = bondTerms | expiryTerm | strikePriceTerm | noticeTerm | exercisePeriodTerm
)

var (
	optionExercises   = []Exercise{European, Bermudan, American}
	embeddedExercises = []Exercise{Bermudan, European, American}
)

var kinds = []kind{
	{Cap, capLeg, floatTerms, nil, 1, resolveCap},
	{Floor, capLeg, floatTerms, nil, -1, resolveCap},
	{Payer, swapLegs, floatTerms&^fixingsTerm | expiryTerm, optionExercises[:2], -1, resolveSwaption},
	{Receiver, swapLegs, floatTerms&^fixingsTerm | expiryTerm, optionExercises[:2], 1, resolveSwaption},
	{Bond, bondLeg, bondTerms | marketPriceTerm, nil, 1, resolveBond},
	{BondCall, bondLeg, optionTerms | callsTerm, optionExercises, 1, resolveBondOption},
	{BondPut, bondLeg, optionTerms | putsTerm, optionExercises, -1, resolveBondOption},
	{Callable, bondLeg, optionTerms | callsTerm | putsTerm | marketPriceTerm, embeddedExercises, 1, resolveCallable},
	{Puttable, bondLeg, optionTerms | callsTerm | putsTerm | marketPriceTerm, embeddedExercises, -1, resolveCallable},
	{PayerSwap, swapLegs, floatTerms, nil, -1, resolveSwap},
	{ReceiverSwap, swapLegs, floatTerms, nil, 1, resolveSwap},
	{Floater, noteLeg, marginTerm | capRateTerm | floorRateTerm | fixingsTerm | spreadTerm | marketPriceTerm, nil, 1, resolveFloater},
}

// kind returns the type's entry, which for an unknown type has no name.
func (t Type) kind() *kind {
	if i := slices.IndexFunc(kinds, func(k kind) bool { return k.name == t }); i >= 0 {
		return &kinds[i]
	}
	return new(kind)
}

func typeNames() []Type {
	names := make([]Type, len(kinds))
	for i, k := range kinds {
		names[i] = k.name
	}
	return names
}

// isQuoted reports whether the trade is a bond, with a clean price and accrued interest.
func (k *kind) isQuoted() bool { return k.takes.has(marketPriceTerm) }

// redeems reports whether the trade holds an option on a bond.
func (k *kind) redeems() bool { return k.takes.has(strikePriceTerm) }

// ownPrices returns the schedule of the option that the type is named for.
func (k *kind) ownPrices(t *Terms) []Step {
	if k.sign > 0 {
		return t.Calls
	}
	return t.Puts
}

func (k *kind) exercise(t *Trade) Exercise {
	if len(k.exercises) == 0 {
		return cmp.Or(t.Exercise, European)
	}
	return cmp.Or(t.Exercise, k.exercises[0])
}

// legs says which of a convention's schedules a trade follows.
type legs int

const (
	bondLeg  legs = iota // fixed coupons
	swapLegs             // fixed and floating
	capLeg               // floating, in a cap's periods
	noteLeg              // a swap's floating leg alone
)

// own returns the leg to which a trade's own day count and period apply.
func (l legs) own(c *dates.Convention) *dates.Leg {
	if l == capLeg || l == noteLeg {
		return &c.Floating
	}
	return &c.Fixed
}

// setMonths gives a trade another frequency than its convention's. Both legs of an
// overnight swap have it.
func (l legs) setMonths(c *dates.Convention, months int) {
	switch {
	case l == capLeg:
		c.CapMonths = months
	case l == swapLegs && c.Overnight:
		c.Fixed.Months, c.Floating.Months = months, months
	case l.own(c).Months != 0:
		l.own(c).Months = months
	}
}
