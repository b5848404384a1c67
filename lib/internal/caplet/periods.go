// Package caplet prices the periods of a cap, for packages caps and calibrate:
// in a model, and at a quoted flat volatility.
//
// It works in time values: the price of whichever of caplet and floorlet is out
// of the money. They are the same for cap and floor, and free of cancellation.
package caplet

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Period is a [cashflow.Period] as a caplet, with today's view of it.
type Period struct {
	cashflow.Period
	Compounded bool    // the rate is exp(∫r) over the period, and not a term rate
	Expiry     float64 // the time over which a quoted volatility acts
	Annuity    float64 // the present value of one unit of rate
	Rate       float64 // the simple forward rate
}

// Periods are the caplets of a cap.
type Periods []Period

// A Strip is caps.Strip, which documents the fields, with the methods that only
// the library needs. Each converts to the other.
type Strip struct {
	Periods         []cashflow.Period
	BackwardLooking bool
	Projection      *curve.Curve
	VolUntilEnd     bool
}

// ErrBackwardLooking marks a backward-looking cap on a rate that cannot have one.
var ErrBackwardLooking = fmt.Errorf("%w: the cap is backward-looking", affine.ErrValue)

// Check reports the first fault in the dates.
func (s Strip) Check() error {
	if err := cashflow.Check(s.Periods); err != nil {
		return err
	}
	for i, p := range s.Periods {
		switch {
		case p.Start < 0 || p.Fixing < 0 && !s.BackwardLooking:
			return fmt.Errorf("%w: the rate of period %d, from %v, was fixed or began to accrue before the valuation time", affine.ErrDates, i+1, p.Start)
		case p.Fixing > p.Start && !s.BackwardLooking:
			return fmt.Errorf("%w: period %d fixes at %v, after its start, %v", affine.ErrDates, i+1, p.Fixing, p.Start)
		}
	}
	return nil
}

// Forwards gives today's view of each period.
func (s Strip) Forwards(discount cashflow.Discount) (Periods, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	discount = rememberLast(discount)
	projection := discount
	if s.Projection != nil {
		projection = s.Projection.Discount
	}
	periods := make(Periods, len(s.Periods))
	for i, p := range s.Periods {
		atStart, startErr := projection(p.Start)
		atEnd, endErr := projection(p.End)
		atPayment, paymentErr := discount(p.Payment)
		if err := cmp.Or(startErr, endErr, paymentErr); err != nil {
			return nil, err
		}
		rate := (atStart - atEnd) / (p.Accrual * atEnd)
		if !(atStart > 0 && atEnd > 0 && atPayment > 0 && numeric.Finite(rate)) {
			return nil, fmt.Errorf("%w: the discount factors at %v and %v are %v and %v", affine.ErrValue, p.Start, p.End, atStart, atEnd)
		}
		periods[i] = Period{p, s.BackwardLooking, s.expiry(p), p.Notional * p.Accrual * atPayment, rate}
	}
	return periods, nil
}

func (s Strip) expiry(p cashflow.Period) float64 {
	switch {
	case !s.BackwardLooking:
		return p.Fixing
	case s.VolUntilEnd:
		return p.End
	}
	return p.Start + (p.End-p.Start)/3 // a volatility that fades linearly while the rate accrues
}

// rememberLast spares a model's Riccati solver the date that ends one period and starts the next.
func rememberLast(discount cashflow.Discount) cashflow.Discount {
	last, factor := math.NaN(), 0.0
	return func(t float64) (float64, error) {
		if t != last {
			next, err := discount(t)
			if err != nil {
				return 0, err
			}
			last, factor = t, next
		}
		return factor, nil
	}
}

// Option restates the caplet as a number of options on an underlying with forward
// price 1. On a term rate it is 1 + τK puts on the bond, struck at 1/(1 + τK). On
// a compounded rate it is a call on the growth 1 + τR, struck at 1 + τK. The
// number is 0 at a strike of −1/τ or less, which no rate can fall to.
func (p *Period) Option(strike float64) (logMoneyness, number float64) {
	tau := p.Accrual
	if 1+tau*strike <= 0 {
		return 0, 0
	}
	logMoneyness = math.Log1p(tau * (strike - p.Rate) / (1 + tau*p.Rate))
	if p.Compounded {
		return logMoneyness, p.Annuity * (1/tau + p.Rate)
	}
	return -logMoneyness, p.Annuity * (1/tau + strike)
}

// AtTheMoney returns the strike at which cap and floor are worth the same.
func (periods Periods) AtTheMoney() float64 {
	var floating, annuity float64
	for _, p := range periods {
		floating, annuity = floating+p.Annuity*p.Rate, annuity+p.Annuity
	}
	return floating / annuity
}

// Intrinsic returns the values of the cap and the floor at zero volatility.
func (periods Periods) Intrinsic(strike float64) (cap, floor float64) {
	for _, p := range periods {
		cap, floor = cap+p.Annuity*max(p.Rate-strike, 0), floor+p.Annuity*max(strike-p.Rate, 0)
	}
	return cap, floor
}

// CheckStrike checks that a strike is a number.
func CheckStrike(strike float64) error {
	if !(math.Abs(strike) < 1e100) {
		return fmt.Errorf("%w: strike is %v", affine.ErrValue, strike)
	}
	return nil
}
