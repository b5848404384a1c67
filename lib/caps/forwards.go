package caps

import (
	"cmp"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/black"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Forwards are a schedule's forward rates and discount factors, which is all
// that a quote needs to become a price.
//
// A flat volatility acts on each caplet until its rate is fixed. In a
// backward-looking cap it acts until a third of the way through the period,
// unless [Strip.VolUntilEnd] is set.
type Forwards struct{ periods caplet.Periods }

// NewForwards reads a schedule's forward rates off a curve.
func NewForwards(c *curve.Curve, schedule Schedule) (*Forwards, error) {
	strip, err := schedule.Strip()
	if err != nil {
		return nil, err
	}
	return NewStripForwards(c, strip)
}

// NewStripForwards is [NewForwards] for any periods.
func NewStripForwards(discount *curve.Curve, strip Strip) (*Forwards, error) {
	periods, err := caplet.Strip(strip).Forwards(discount.Discount)
	if err != nil {
		return nil, err
	}
	return &Forwards{periods}, nil
}

// AtTheMoney returns the annuity-weighted forward rate, at which strike the cap
// and the floor are worth the same. It is NaN for the zero Forwards.
func (f *Forwards) AtTheMoney() float64 { return cmp.Or(f, new(Forwards)).periods.AtTheMoney() }

// Prices returns the cap and the floor at a flat volatility.
func (f *Forwards) Prices(strike, vol float64, convention Convention) (cap, floor float64, err error) {
	timeValue, err := f.timeValue(strike, vol, convention)
	if err != nil {
		return 0, 0, err
	}
	cap, floor = f.periods.Intrinsic(strike)
	return cap + timeValue, floor + timeValue, nil
}

// ImpliedVol returns the flat volatility of a cap, if kind is [black.Call], or of
// a floor. A price at intrinsic value, or a rounding error under it, gives 0.
// Outside the no-arbitrage bounds the error is [black.ErrBounds].
func (f *Forwards) ImpliedVol(kind black.Kind, strike, price float64, convention Convention) (float64, error) {
	flat, err := f.flat(strike, convention)
	if err != nil {
		return 0, err
	}
	intrinsic, floor := f.periods.Intrinsic(strike)
	if kind == black.Put {
		intrinsic = floor
	}
	// Each forward rate is a difference of discount factors near 1.
	rounding := 4 * numeric.Epsilon * (intrinsic + float64(len(f.periods)))
	switch {
	case kind != black.Call && kind != black.Put, !numeric.Finite(price):
		return 0, fmt.Errorf("%w: the kind is %v and the price %v", affine.ErrValue, kind, price)
	case price < intrinsic-rounding:
		return 0, fmt.Errorf("%w: price %v is under the intrinsic value %v", black.ErrBounds, price, intrinsic)
	}
	return flat.Vol(max(price-intrinsic, 0), 0)
}

// Convert restates a flat volatility in another convention.
func (f *Forwards) Convert(strike, vol float64, from, to Convention) (float64, error) {
	timeValue, err := f.timeValue(strike, vol, from)
	if err != nil {
		return 0, err
	}
	flat, err := f.flat(strike, to)
	if err != nil {
		return 0, err
	}
	if vol > 0 && timeValue < 1e-300 {
		return 0, fmt.Errorf("%w: volatility %v gives strike %v a time value that rounds to zero", affine.ErrValue, vol, strike)
	}
	return flat.Vol(timeValue, 0)
}

func (f *Forwards) timeValue(strike, vol float64, convention Convention) (float64, error) {
	flat, err := f.flat(strike, convention)
	if err != nil {
		return 0, err
	}
	timeValue, _, err := flat.TimeValue(vol)
	return timeValue, err
}

func (f *Forwards) flat(strike float64, c Convention) (caplet.Flat, error) {
	flat := caplet.Flat{Periods: cmp.Or(f, new(Forwards)).periods, Strike: strike, Lognormal: c.Type != Normal, Shift: c.Shift}
	return flat, cmp.Or(c.Check(), flat.Check())
}
