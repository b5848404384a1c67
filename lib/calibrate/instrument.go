package calibrate

import (
	"cmp"
	"errors"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/surrogate"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/exerciseplane"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// An instrument is a series of options, each on one rate, that share a strike. A
// cap has one for each period. A swaption is one option on the swap rate, and a
// bond option one on the bond's forward price.
type instrument interface {
	// horizon is the time of the last payment.
	horizon() float64
	// forwards gives each option's rate, annuity and expiry.
	forwards(discount cashflow.Discount) (caplet.Periods, error)
	// exact prepares a model's prices. The periods are the model's forwards.
	exact(model *compiled.Model, periods caplet.Periods, how precision) (timeValuer, error)
	// surrogate restates one of the options for the search, given roughly its
	// rate's standard deviation.
	surrogate(p caplet.Period, discount cashflow.Discount, deviation float64) (*surrogate.Option, error)
}

// A timeValuer prices the first options of an instrument, as [caplet.Pricer] does.
type timeValuer interface {
	TimeValues(strike float64, out []caplet.Value, shortest int, accuracy float64) error
}

// oneOption is the timeValuer of an instrument with a single option.
type oneOption func(strike float64) (timeValue float64, resolved bool, err error)

func (f oneOption) TimeValues(strike float64, out []caplet.Value, _ int, _ float64) error {
	timeValue, resolved, err := f(strike)
	if out[0] = (caplet.Value{Price: timeValue}); !resolved {
		out[0].Bound = math.Inf(1)
	}
	return err
}

// A precision is a way of computing exact prices.
type precision struct {
	tolerance float64 // of caplets, relative to a standard deviation
	accuracy  float64 // of a cap's time value, relative to itself
	swaptions float64 // as swaptions.Settings.Tolerance
}

var (
	// searching is good to about a hundredth of a basis point.
	searching = precision{tolerance: 1e-9, accuracy: 1e-4, swaptions: 5e-4}
	reporting = precision{tolerance: exactprice.FullAccuracy, accuracy: exactprice.RelativeAccuracy}
)

type capStrip struct{ caplet.Strip }

func (c capStrip) horizon() float64 { return cashflow.Horizon(c.Periods) }

func (c capStrip) forwards(discount cashflow.Discount) (caplet.Periods, error) {
	return c.Forwards(discount)
}

func (c capStrip) exact(model *compiled.Model, periods caplet.Periods, how precision) (timeValuer, error) {
	return caplet.New(model, periods, how.tolerance)
}

func (c capStrip) surrogate(p caplet.Period, _ cashflow.Discount, deviation float64) (*surrogate.Option, error) {
	if p.Compounded {
		return surrogate.NewCompounded(p.Period, p.Rate, p.Annuity, deviation), nil
	}
	notional := p.Annuity / p.Accrual // at the period's end
	floating := []cashflow.Payment{{Time: p.Start, Amount: notional * (1 + p.Accrual*p.Rate)}, {Time: p.End, Amount: -notional}}
	return surrogate.NewOption(p.Fixing, floating, []cashflow.Payment{{Time: p.End, Amount: p.Annuity}}, deviation), nil
}

type swaption struct {
	swaptions.Swaption
	projection *curve.Curve
}

func (s swaption) horizon() float64 { return s.Swap.Horizon() }

func (s swaption) forwards(discount cashflow.Discount) (caplet.Periods, error) {
	rate, annuity, err := s.Swap.Rate(discount, discountOf(s.projection))
	return caplet.Periods{{Expiry: s.Expiry, Annuity: annuity, Rate: rate}}, err
}

// exact is swaptions.New, but gives a number even where that would not vouch for it.
func (s swaption) exact(model *compiled.Model, periods caplet.Periods, how precision) (timeValuer, error) {
	floating, annuity, err := s.Swap.Payments(model.Discount, discountOf(s.projection))
	if err != nil {
		return nil, err
	}
	basket, err := exerciseplane.NewBasket(model, s.Expiry, floating, annuity)
	if err != nil {
		return nil, err
	}
	option, err := exerciseplane.New(basket, how.swaptions*periods[0].Annuity*math.Sqrt(s.Expiry))
	return oneOption(func(strike float64) (float64, bool, error) {
		const doubt = 0.005 // the share of a volatility that its estimated error may be
		v, err := option.Value(strike)
		return max(v.TimeValue, 0), v.TimeValue > exactprice.Underflow && v.Error <= doubt*v.StdDev*v.Vega, err
	}), err
}

func (s swaption) surrogate(_ caplet.Period, discount cashflow.Discount, deviation float64) (*surrogate.Option, error) {
	floating, annuity, err := s.Swap.Payments(discount, discountOf(s.projection))
	if err = cmp.Or(err, toPresentValues(floating, discount), toPresentValues(annuity, discount)); err != nil {
		return nil, err
	}
	return surrogate.NewOption(s.Expiry, floating, annuity, deviation), nil
}

func toPresentValues(payments []cashflow.Payment, discount cashflow.Discount) error {
	for i, p := range payments {
		factor, err := discount(p.Time)
		if err != nil {
			return err
		}
		payments[i].Amount *= factor
	}
	return nil
}

type bondOption affine.Dates

func (b bondOption) horizon() float64 { return b.Maturity }

func (b bondOption) forwards(discount cashflow.Discount) (caplet.Periods, error) {
	atExpiry, early := discount(b.Expiry)
	atMaturity, late := discount(b.Maturity)
	return caplet.Periods{{Expiry: b.Expiry, Annuity: atExpiry, Rate: atMaturity / atExpiry}}, cmp.Or(early, late)
}

func (b bondOption) exact(model *compiled.Model, periods caplet.Periods, _ precision) (timeValuer, error) {
	smile, err := exact.New(model.Source(), model.Now()+b.Expiry, model.Now()+b.Maturity)
	return oneOption(func(strike float64) (float64, bool, error) {
		p := periods[0]
		logMoneyness := math.Log(strike / p.Rate)
		vol, err := smile.Vol(logMoneyness)
		if errors.Is(err, exact.ErrNoVol) { // a strike that the model cannot reach counts as a volatility of 0
			return 0, false, nil
		}
		return p.Annuity * p.Rate * blackformula.OTMPrice(logMoneyness, vol*math.Sqrt(b.Expiry)), true, err
	}), err
}

func (b bondOption) surrogate(p caplet.Period, _ cashflow.Discount, deviation float64) (*surrogate.Option, error) {
	return surrogate.NewOption(b.Expiry, []cashflow.Payment{{Time: b.Maturity, Amount: p.Annuity * p.Rate}},
		[]cashflow.Payment{{Time: b.Expiry, Amount: p.Annuity}}, deviation), nil
}
