package exact

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
)

// ErrNoVol marks a strike at which no implied volatility exists, because the
// option has no time value: the bond cannot reach the strike, or does so too
// rarely for a float64, or the option expires now.
var ErrNoVol = exactprice.ErrNoVol

// A Smile prices options of one expiry on one bond. Its methods take the strike
// as log-moneyness k − x = log(strike / forward). It is safe for concurrent use.
type Smile struct {
	law                  *exactprice.Law
	span                 float64 // to expiry
	atExpiry, atMaturity float64
}

// New prepares the options that expire at expiry, on the bond that matures at maturity.
func New(model affine.Model, expiry, maturity float64) (*Smile, error) {
	m, err := compiled.New(model, maturity)
	if err != nil {
		return nil, err
	}
	if err := compiled.CheckDates(m.Now(), expiry, maturity); err != nil {
		return nil, err
	}
	s := &Smile{span: expiry - m.Now()}
	if s.atExpiry, err = optionBond(m, expiry); err != nil {
		return nil, err
	}
	if s.atMaturity, err = optionBond(m, maturity); err != nil {
		return nil, err
	}
	bond, err := m.ForwardBond(cashflow.Period{Fixing: expiry, Start: expiry, End: maturity})
	if err != nil {
		return nil, err
	}
	laws, err := exactprice.Laws(m, []compiled.Exponent{bond}, exactprice.FullAccuracy)
	if err != nil {
		return nil, err
	}
	s.law = &laws[0]
	return s, nil
}

// optionBond returns a bond's price, if that is large enough to divide by.
func optionBond(m *compiled.Model, maturity float64) (float64, error) {
	logPrice, err := m.LogDiscount(maturity)
	if err != nil {
		return 0, err
	}
	if logPrice < -700 {
		return 0, fmt.Errorf("%w: the bond of maturity %v is worth e^%.6g, too little to write options on", affine.ErrValue, maturity, logPrice)
	}
	return compiled.BondPrice(logPrice, maturity)
}

// Surface is [New] for many dates, on all cores.
func Surface(model affine.Model, dates []affine.Dates) ([]*Smile, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	return parallel.Map(len(dates), func(i int) (*Smile, error) { return New(prepared, dates[i].Expiry, dates[i].Maturity) })
}

// Discount returns the price of the bond that matures at the option's expiry.
func (s *Smile) Discount() float64 { return s.atExpiry }

// Forward returns the forward price of the underlying bond.
func (s *Smile) Forward() float64 { return s.atMaturity / s.atExpiry }

// Strike returns the strike at a log-moneyness.
func (s *Smile) Strike(logMoneyness float64) float64 { return s.Forward() * math.Exp(logMoneyness) }

// LogMoneyness returns k − x for a strike, which must be positive.
func (s *Smile) LogMoneyness(strike float64) (float64, error) {
	if err := s.check(0); err != nil {
		return 0, err
	}
	if !(strike > 0) || math.IsInf(strike, 0) {
		return 0, fmt.Errorf("%w: strike is %v, but must be positive and finite", affine.ErrValue, strike)
	}
	return math.Log(strike / s.Forward()), nil
}

// Range returns the log-moneyness of the lowest and highest prices that the bond
// can have at expiry. They are infinite unless only square-root factors move the
// bond; CIR has a highest price, where the short rate is zero.
func (s *Smile) Range() (lowest, highest float64) {
	if s == nil || s.law == nil {
		return 0, 0
	}
	return s.law.Lowest, s.law.Highest
}

func (s *Smile) check(logMoneyness float64) error {
	if s == nil || s.law == nil {
		return fmt.Errorf("%w: the smile did not come from New", affine.ErrValue)
	}
	return compiled.CheckLogMoneyness(logMoneyness)
}

// timeValue returns the out-of-the-money price per unit of the underlying's present
// value, and an estimate of its error.
func (s *Smile) timeValue(logMoneyness float64) (price, bound float64, err error) {
	if err := s.check(logMoneyness); err != nil {
		return 0, 0, err
	}
	return s.law.OTM(logMoneyness, exactprice.RelativeAccuracy)
}

// Prices returns the call and the put.
func (s *Smile) Prices(logMoneyness float64) (call, put float64, err error) {
	timeValue, _, err := s.timeValue(logMoneyness)
	if err != nil {
		return 0, 0, err
	}
	return s.byParity(logMoneyness, timeValue)
}

func (s *Smile) byParity(logMoneyness, timeValue float64) (call, put float64, err error) {
	gain := -math.Expm1(logMoneyness)
	call, put = s.atMaturity*(timeValue+max(gain, 0)), s.atMaturity*(timeValue+max(-gain, 0))
	if !numeric.Finite(put) {
		return 0, 0, fmt.Errorf("%w: the strike at log-moneyness %v overflows", affine.ErrValue, logMoneyness)
	}
	return call, put, nil
}

// Vol returns the Black implied volatility. It is 0 if the bond's price at
// expiry is certain, and an [ErrNoVol] if only this strike has no time value.
func (s *Smile) Vol(logMoneyness float64) (float64, error) {
	price, bound, err := s.timeValue(logMoneyness)
	if err != nil {
		return 0, err
	}
	return s.imply(logMoneyness, price, bound)
}

// imply turns a time value into a volatility. Its every error is an [ErrNoVol].
func (s *Smile) imply(logMoneyness, price, bound float64) (float64, error) {
	if s.span == 0 {
		return 0, fmt.Errorf("%w: the option expires now", ErrNoVol)
	}
	stdDev, known := s.law.Lognormal()
	if !known {
		if err := s.checkTimeValue(logMoneyness, price, bound); err != nil {
			return 0, err
		}
		if stdDev, known = blackformula.ImpliedStdDev(logMoneyness, price); !known || stdDev > maxStdDev {
			return 0, fmt.Errorf("%w: at log-moneyness %v the price is within rounding of its upper bound", ErrNoVol, logMoneyness)
		}
	}
	return stdDev / math.Sqrt(s.span), nil
}

// maxStdDev is where a price comes so near its upper bound that rounding moves
// the volatility by a part in 10⁸.
const maxStdDev = 10

func (s *Smile) checkTimeValue(logMoneyness, price, bound float64) error {
	switch lowest, highest := s.Range(); {
	case price > 0 && exactprice.Resolved(price, bound, exactprice.RelativeAccuracy):
		return nil
	case s.law.OutOfReach(logMoneyness) && highest-logMoneyness < logMoneyness-lowest:
		return fmt.Errorf("%w: strike %.6g is beyond the bond's highest possible price, %.6g", ErrNoVol, s.Strike(logMoneyness), s.Strike(highest))
	case s.law.OutOfReach(logMoneyness):
		return fmt.Errorf("%w: strike %.6g is beyond the bond's lowest possible price, %.6g", ErrNoVol, s.Strike(logMoneyness), s.Strike(lowest))
	case bound == exactprice.Underflow:
		return fmt.Errorf("%w: the time value at log-moneyness %v rounds to zero", ErrNoVol, logMoneyness)
	}
	return fmt.Errorf("%w: the time value at log-moneyness %v, about %.1e, is too small to resolve (%w)",
		ErrNoVol, logMoneyness, price, numeric.ErrNoConvergence)
}

// Sensitivities returns the derivatives of the call and the put in each state
// variable, with the strike and any shift held fixed.
func (s *Smile) Sensitivities(logMoneyness float64) (call, put []float64, err error) {
	if err := s.check(logMoneyness); err != nil {
		return nil, nil, err
	}
	call, put, err = s.law.Gradients(logMoneyness)
	for i := range call {
		call[i] *= s.atMaturity
		put[i] *= s.atMaturity
	}
	return call, put, err
}
