package swaptions

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// A Schedule names a swaption as a screen does, in years.
type Schedule struct {
	Expiry, Tenor float64
	// FixedPeriod and FloatPeriod are by default the convention's. On year
	// fractions they default to a year, and to the fixed period.
	FixedPeriod, FloatPeriod float64
}

// Quoted returns the swaption that a quote stands for, as the commands and package
// calibrate read it. Its dates are those of [dates.Convention.QuotedSwaption], or
// of [Regular] for a nil convention.
func Quoted(s Schedule, convention *dates.Convention, today dates.Date) (swaption Swaption, err error) {
	if convention == nil {
		fixed := cmp.Or(s.FixedPeriod, 1)
		return Regular(s.Expiry, s.Tenor, fixed, cmp.Or(s.FloatPeriod, fixed))
	}
	c := *convention
	if err := cmp.Or(setPeriod(&c.Fixed, "fixed", s.FixedPeriod), setPeriod(&c.Floating, "floating", s.FloatPeriod)); err != nil {
		return swaption, err
	}
	swaption.Expiry, swaption.Swap, err = c.QuotedSwaption(today, s.Expiry, s.Tenor)
	return swaption, err
}

// setPeriod leaves the leg as it is for a period of 0.
func setPeriod(leg *dates.Leg, name string, years float64) error {
	months := math.Round(12 * years)
	if !(math.Abs(12*years-months) <= 1e-3*months && months <= 12) { // a month may be typed as 0.0833
		return fmt.Errorf("%w: the %s period is %v years, but on real dates it must be from 1 to 12 whole months", affine.ErrValue, name, years)
	}
	leg.Months = cmp.Or(int(months), leg.Months)
	return nil
}
