// Package bonds prices options on coupon bonds, or on any list of payments, in
// any affine model: European ones with [NewOption], and embedded calls and puts
// with [Callable].
//
// Times count from the model's valuation time. Prices are present values in the
// units of the payments. To price on a market curve, fit the model to it first
// with package curve.
package bonds

import (
	"cmp"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exerciseplane"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// Settings adjust a European price. Nil, and every zero field, means the default.
type Settings struct {
	// Tolerance is the largest estimated error in a price that is accepted, and
	// prices are refined until they are within a twentieth of it. The default is
	// 0.2% of the price at the money. With one factor, or one payment,
	// prices are then exact to about twelve digits.
	Tolerance float64
}

// An Option prices the calls and puts of one expiry on one list of payments. The
// strike is all that is paid at expiry, so it includes any accrued interest. An
// Option is safe for concurrent use.
type Option struct{ option *exerciseplane.Option }

// NewOption prepares options on up to [cashflow.MaxPeriods] payments, in any order
// and of either sign. None may be before expiry; one at expiry goes to the buyer.
func NewOption(model affine.Model, expiry float64, payments []cashflow.Payment, settings *Settings) (*Option, error) {
	tolerance := cmp.Or(settings, new(Settings)).Tolerance
	if !(tolerance >= 0) || !numeric.Finite(tolerance) {
		return nil, message.Errorf("%w: %v is %v", affine.ErrValue, message.Option("Settings.Tolerance"), tolerance)
	}
	horizon, err := lastPayment(expiry, payments)
	if err != nil {
		return nil, err
	}
	m, err := compiled.NewFor(model, horizon)
	if err != nil {
		return nil, err
	}
	basket, err := exerciseplane.NewBasket(m, expiry, payments, []cashflow.Payment{{Time: expiry, Amount: 1}})
	if err != nil {
		return nil, err
	}
	option, err := exerciseplane.New(basket, tolerance/blackformula.Density(0)) // a price at the money is φ(0) standard deviations
	if err != nil {
		return nil, err
	}
	return &Option{option}, nil
}

// lastPayment checks the dates, and returns the latest.
func lastPayment(expiry float64, payments []cashflow.Payment) (last float64, err error) {
	switch {
	case !numeric.Finite(expiry):
		return 0, fmt.Errorf("%w: expiry is %v", affine.ErrValue, expiry)
	case expiry < 0:
		return 0, fmt.Errorf("%w: expiry %v is before the valuation time", affine.ErrDates, expiry)
	case len(payments) == 0:
		return 0, fmt.Errorf("%w: there are no payments", affine.ErrShape)
	case len(payments) > cashflow.MaxPeriods:
		return 0, fmt.Errorf("%w: there are %d payments, and the most is %d", affine.ErrLimit, len(payments), cashflow.MaxPeriods)
	}
	for i, p := range payments {
		switch {
		case !numeric.Finite(p.Time) || !numeric.Finite(p.Amount):
			return 0, fmt.Errorf("%w: payment %d is %v at time %v", affine.ErrValue, i+1, p.Amount, p.Time)
		case p.Time < expiry:
			return 0, fmt.Errorf("%w: payment %d is at %v, before the expiry, %v; leave out what the buyer will not receive",
				affine.ErrDates, i+1, p.Time, expiry)
		}
		last = max(last, p.Time)
	}
	return last, nil
}

func (o *Option) check() error {
	if o == nil || o.option == nil {
		return fmt.Errorf("%w: the option did not come from NewOption", affine.ErrValue)
	}
	return nil
}

// Forward returns the payments' price for delivery at expiry, at which strike the
// call and the put are worth the same.
func (o *Option) Forward() (float64, error) {
	if err := o.check(); err != nil {
		return 0, err
	}
	return o.option.Total.Base / o.option.Total.PerStrike, nil
}

// Prices returns the call and the put. If the estimated error is over the
// tolerance, as it can be for payments of mixed sign in a model that is not
// Gaussian, the error is riccati.ErrNoConvergence.
func (o *Option) Prices(strike float64) (call, put float64, err error) {
	if err := o.check(); err != nil {
		return 0, 0, err
	}
	return o.option.Prices(strike)
}

// ErrorEstimate estimates the absolute error of both prices. It is mostly what a
// plane misses of the true exercise boundary.
func (o *Option) ErrorEstimate(strike float64) (float64, error) {
	if err := o.check(); err != nil {
		return 0, err
	}
	value, err := o.option.Value(strike)
	return value.Error, err
}

// Sensitivities returns the derivatives of the call and the put in each state
// variable, with the strike and any shift held fixed.
func (o *Option) Sensitivities(strike float64) (call, put []float64, err error) {
	if err := o.check(); err != nil {
		return nil, nil, err
	}
	return o.option.Sensitivities(strike)
}
