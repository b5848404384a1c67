package swaptions

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Bermudan is the right to enter what is left of a swap, once, at any of
// several times. Exercise enters the first fixed period that has not started,
// the floating period that starts with it, and all later ones. Notionals may
// change from period to period.
type Bermudan struct {
	// Exercises are in years from the valuation time. Those below 0 have passed.
	Exercises []float64
	Swap      cashflow.Swap
}

// RegularBermudan returns the Bermudan on a swap of even periods, which starts
// at expiry and may be entered at the start of each fixed period.
func RegularBermudan(expiry, tenor, fixedPeriod, floatPeriod float64) (Bermudan, error) {
	first, err := Regular(expiry, tenor, fixedPeriod, floatPeriod)
	if err != nil {
		return Bermudan{}, err
	}
	b := Bermudan{Swap: first.Swap}
	for _, p := range b.Swap.Fixed {
		b.Exercises = append(b.Exercises, p.Start)
	}
	return b, nil
}

// Europeans returns the swaption of each exercise that has not passed. The
// Bermudan is worth at least the dearest of them, and at most their sum.
func (b Bermudan) Europeans() ([]Swaption, error) {
	entries, err := b.entries()
	if err != nil {
		return nil, err
	}
	europeans := make([]Swaption, len(entries))
	for i, e := range entries {
		europeans[i] = Swaption{e.time, cashflow.Swap{Fixed: b.Swap.Fixed[e.fixed:], Floating: b.Swap.Floating[e.floating:]}}
	}
	return europeans, nil
}

// BermudanSettings adjust a Bermudan's price. Nil means the defaults.
type BermudanSettings struct {
	// Projection gives the floating rates. Nil is the model's own curve.
	Projection *curve.Curve
	// Tolerance is the error asked for, as a share of the largest notional. If it
	// cannot be met, the error is [affine.ErrLimit]. Zero aims at 1e-6, 1e-5 and
	// 5e-5 on grids of one, two and three factors, takes 24,000 paths in Monte Carlo,
	// and returns the price with whatever error it reaches.
	Tolerance float64
	// MonteCarlo uses regression Monte Carlo, which models of over three factors
	// always do, in place of a grid.
	MonteCarlo bool
	// Boundary asks a grid for the exercise boundary.
	Boundary bool
}

// A BermudanPrice is a present value, in the units of the swap's notionals.
type BermudanPrice struct {
	Value, ErrorEstimate float64
	// Lower and Upper should enclose the true value. From Monte Carlo they are the
	// primal and the dual bound, each widened by three standard errors.
	Lower, Upper float64
	// Boundary has a point for each later exercise at which the decision could go
	// either way, if the settings ask for it.
	Boundary []BoundaryPoint
}

// A BoundaryPoint is the rate of the remaining swap above which a payer is
// exercised, or below which a receiver is. With several factors it holds when
// all but the one that matters most are at their means.
type BoundaryPoint struct{ Time, Rate float64 }

// Payer prices the right to pay the fixed rate strike.
func (b Bermudan) Payer(model affine.Model, strike float64, settings *BermudanSettings) (BermudanPrice, error) {
	return b.price(model, strike, 1, settings)
}

// Receiver prices the right to receive the fixed rate strike.
func (b Bermudan) Receiver(model affine.Model, strike float64, settings *BermudanSettings) (BermudanPrice, error) {
	return b.price(model, strike, -1, settings)
}

// An entry is an exercise time, and the first period of each leg that it enters.
type entry struct {
	time            float64
	fixed, floating int
}

const (
	// sameTime is the rounding error, in years, by which an exercise may follow a start.
	sameTime = 1e-9
	// sameStart is how far apart holidays can move two legs' common date.
	sameStart = 7.0 / 365
)

// entries returns those that have not passed.
func (b Bermudan) entries() (entries []entry, err error) {
	if err := b.Swap.Check(); err != nil {
		return nil, err
	}
	if len(b.Exercises) == 0 {
		return nil, fmt.Errorf("%w: Exercises is empty", affine.ErrShape)
	}
	firstFrom := func(leg []cashflow.Period, t float64) int {
		i, _ := slices.BinarySearchFunc(leg, t-sameTime, func(p cashflow.Period, t float64) int { return int(math.Copysign(1, p.Start-t)) })
		return i
	}
	for i, t := range b.Exercises {
		if !numeric.Finite(t) {
			return nil, fmt.Errorf("%w: Exercises[%d] is %v", affine.ErrValue, i, t)
		}
		if t < 0 {
			continue
		}
		fixed := firstFrom(b.Swap.Fixed, t)
		if fixed == len(b.Swap.Fixed) {
			return nil, fmt.Errorf("%w: Exercises[%d] is %v, after the last fixed period has started", affine.ErrDates, i, t)
		}
		start := b.Swap.Fixed[fixed].Start
		floating := firstFrom(b.Swap.Floating, max(t, start-sameStart))
		if floating == len(b.Swap.Floating) || b.Swap.Floating[floating].Start > start+sameStart {
			return nil, fmt.Errorf("%w: exercise at %v enters the fixed period that starts at %v, but no floating period starts then", affine.ErrDates, t, start)
		}
		entries = append(entries, entry{min(t, start, b.Swap.Floating[floating].Start), fixed, floating})
	}
	return entries, nil
}

// price values the payer if side is 1, and the receiver if it is −1.
func (b Bermudan) price(model affine.Model, strike, side float64, settings *BermudanSettings) (BermudanPrice, error) {
	if settings == nil {
		settings = new(BermudanSettings)
	}
	if !numeric.Finite(strike) {
		return BermudanPrice{}, fmt.Errorf("%w: the strike is %v", affine.ErrValue, strike)
	}
	entries, err := b.entries()
	if err != nil {
		return BermudanPrice{}, err
	}
	var notional float64
	for _, p := range slices.Concat(b.Swap.Fixed, b.Swap.Floating) {
		notional = max(notional, p.Notional)
	}
	m, err := compiled.NewFor(model, max(b.Swap.Horizon(), 0))
	if err != nil {
		return BermudanPrice{}, err
	}
	legs, err := b.legs(entries, m.Discount, settings.Projection)
	if err != nil {
		return BermudanPrice{}, err
	}

	rights := make([]earlyexercise.Right, len(entries))
	for i, e := range entries {
		rights[i] = earlyexercise.Right{From: e.time, To: e.time, Payments: func(float64) []cashflow.Payment {
			return legs[i].payments(side, -side*strike)
		}}
	}
	result, err := earlyexercise.Price(m, rights, earlyexercise.Settings{
		Notional: notional, Tolerance: settings.Tolerance, MonteCarlo: settings.MonteCarlo, Boundary: settings.Boundary,
	})
	if err != nil {
		return BermudanPrice{}, err
	}
	price := BermudanPrice{Value: result.Value, ErrorEstimate: result.ErrorEstimate(), Lower: result.Lower, Upper: result.Upper}
	for _, point := range result.Boundary {
		rate, err := legs[point.Right].rate(point.Discount)
		if err != nil {
			return BermudanPrice{}, err
		}
		price.Boundary = append(price.Boundary, BoundaryPoint{point.Time, rate})
	}
	return price, nil
}

// enteredLegs are what one exercise enters, as in [cashflow.Swap.Payments].
type enteredLegs struct{ floating, annuity []cashflow.Payment }

// legs restates the longest swap that can still be entered, and gives each entry its tail.
func (b Bermudan) legs(entries []entry, discount cashflow.Discount, projection *curve.Curve) ([]enteredLegs, error) {
	if len(entries) == 0 {
		return nil, nil
	}
	first := entries[0]
	for _, e := range entries {
		first.fixed, first.floating = min(first.fixed, e.fixed), min(first.floating, e.floating)
	}
	longest := cashflow.Swap{Fixed: b.Swap.Fixed[first.fixed:], Floating: b.Swap.Floating[first.floating:]}
	floating, annuity, err := longest.Payments(discount, projected(projection))
	if err != nil {
		return nil, err
	}
	legs := make([]enteredLegs, len(entries))
	for i, e := range entries { // a floating period is two payments, and a fixed period one
		legs[i] = enteredLegs{floating[2*(e.floating-first.floating):], annuity[e.fixed-first.fixed:]}
	}
	return legs, nil
}

// payments combines multiples of the two legs.
func (l enteredLegs) payments(floating, annuity float64) []cashflow.Payment {
	payments := slices.Concat(l.floating, l.annuity)
	for i := range payments {
		if i < len(l.floating) {
			payments[i].Amount *= floating
		} else {
			payments[i].Amount *= annuity
		}
	}
	return payments
}

func (l enteredLegs) rate(discount cashflow.Discount) (float64, error) {
	floating, err := cashflow.Value(l.floating, discount)
	if err != nil {
		return 0, err
	}
	annuity, err := cashflow.Value(l.annuity, discount)
	return floating / annuity, err
}
