package bonds

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sort"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Callable is a fixed-coupon bond that its issuer may call, or its holder may
// put, or both. Times are years from the valuation time.
type Callable struct {
	// Coupons follow one another, and each has the Notional then outstanding.
	// Principal is repaid with a coupon as far as the next Notional is lower, and
	// the rest with the last. Payments up to time 0 have been made.
	Coupons []cashflow.Period
	Rate    float64 // a coupon is Notional × Accrual × Rate
	// Calls are the issuer's rights and Puts the holder's, which prevail if both
	// are exercised at once.
	Calls, Puts []Redemption
	// Notice is the time from a decision to its redemption. One that would have had
	// to be decided before time 0 drops out.
	Notice float64
	// Spread is a continuous rate over the model's, at which all is discounted.
	Spread float64
}

// A Redemption is a right to have the whole bond repaid at any time from From
// to To. If To equals From, that is one date, and so it is if To is left at 0.
// But {From: -1, To: 0} ends today, unless another entry of its schedule leaves To
// at 0 too and so shows it to be a list of dates. To: From is never in doubt.
//
// The holder receives Price × the notional outstanding, and the interest
// accrued, which grows evenly through a period. A time from a coupon's End to its
// Payment counts as that coupon's date: the holder keeps the coupon and receives
// the price with it, and nothing has accrued. A right that begins at maturity has
// no effect.
type Redemption struct {
	From, To float64
	Price    float64 // clean, so that 1 is par
}

// CallableSettings adjust a callable bond's price. Nil means the defaults.
type CallableSettings struct {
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

// A CallablePrice holds present values, with accrued interest, in the units of
// the coupons' notionals.
type CallablePrice struct {
	// Value is Straight, that of the bond without its rights, plus Option, that of
	// the rights to the holder. A call's is negative.
	Value, Straight, Option float64
	ErrorEstimate           float64
	// Lower and Upper should enclose the true Value. From Monte Carlo they are the
	// primal and the dual bound, each widened by three standard errors.
	Lower, Upper float64
	// CallBoundary and PutBoundary have a point for each later time of decision at
	// which it could go either way, if the settings ask for them.
	CallBoundary, PutBoundary []BoundaryPoint
}

// A BoundaryPoint is the par coupon below which a bond is called, or above which
// it is put. That is the Rate at which the rest of the straight bond would be
// worth par when redeemed, spread included. With several factors it holds when
// all but the one that matters most are at their means.
type BoundaryPoint struct{ Time, Rate float64 }

// Price values the bond.
func (c Callable) Price(model affine.Model, settings *CallableSettings) (CallablePrice, error) {
	a, rights, err := c.analyse(model, earlyexercise.Query{}, settings)
	if err != nil {
		return CallablePrice{}, err
	}
	price := CallablePrice{
		Value: a.Value, Straight: a.Straight, Option: a.Value - a.Straight,
		ErrorEstimate: a.ErrorEstimate(), Lower: a.Lower, Upper: a.Upper,
	}
	for _, point := range a.Boundary {
		rate, err := c.parCoupon(point.Time+c.Notice, point.Discount)
		switch {
		case err != nil:
			return CallablePrice{}, err
		case !numeric.Finite(rate): // at maturity
		case rights[point.Right].Counterparty:
			price.CallBoundary = append(price.CallBoundary, BoundaryPoint{point.Time, rate})
		default:
			price.PutBoundary = append(price.PutBoundary, BoundaryPoint{point.Time, rate})
		}
	}
	return price, nil
}

// analyse checks the bond and answers a query. It also returns the rights.
func (c Callable) analyse(model affine.Model, query earlyexercise.Query, settings *CallableSettings) (earlyexercise.Analysis, []earlyexercise.Right, error) {
	if err := c.check(); err != nil {
		return earlyexercise.Analysis{}, nil, err
	}
	m, err := compiled.NewFor(model, max(c.Coupons[len(c.Coupons)-1].Payment, 0))
	if err != nil {
		return earlyexercise.Analysis{}, nil, err
	}
	unpaid := sort.Search(len(c.Coupons), func(i int) bool { return c.Coupons[i].Payment > 0 })
	contract := earlyexercise.Contract{
		Payments: c.paymentsFrom(unpaid, 1), Rights: append(c.rights(c.Calls, true), c.rights(c.Puts, false)...), Spread: c.Spread,
	}
	s := cmp.Or(settings, new(CallableSettings))
	query.Precise = true
	a, err := earlyexercise.Analyse(context.Background(), m, contract, query, earlyexercise.Settings{
		Notional: c.largestNotional(), Tolerance: s.Tolerance, MonteCarlo: s.MonteCarlo, Boundary: s.Boundary,
	})
	return a, contract.Rights, err
}

func (c Callable) largestNotional() (largest float64) {
	for _, p := range c.Coupons {
		largest = max(largest, p.Notional)
	}
	return largest
}

// greatestPrice tells a redemption price from one quoted per 100.
const greatestPrice = 10

func (c Callable) check() error {
	if err := cashflow.Check(c.Coupons); err != nil {
		return fmt.Errorf("in Coupons: %w", err)
	}
	for i, p := range c.Coupons[1:] {
		if before := c.Coupons[i]; p.Start < before.End-sameDate || p.End <= before.Payment {
			return fmt.Errorf("%w: Coupons[%d] runs from %v to %v, but the one before it ends at %v and is paid at %v", affine.ErrDates, i+1, p.Start, p.End, before.End, before.Payment)
		}
	}
	switch {
	case !numeric.Finite(c.Rate):
		return fmt.Errorf("%w: Rate is %v", affine.ErrValue, c.Rate)
	case !numeric.Finite(c.Spread):
		return fmt.Errorf("%w: Spread is %v", affine.ErrValue, c.Spread)
	case !(c.Notice >= 0) || math.IsInf(c.Notice, 1):
		return fmt.Errorf("%w: Notice is %v, but must be finite and not negative", affine.ErrValue, c.Notice)
	}
	if err := c.checkRedemptions("Calls", c.Calls); err != nil {
		return err
	}
	return c.checkRedemptions("Puts", c.Puts)
}

func (c Callable) checkRedemptions(field string, schedule []Redemption) error {
	lastPayment := c.Coupons[len(c.Coupons)-1].Payment
	for i, r := range schedule {
		switch {
		case !numeric.Finite(r.From + r.To):
			return fmt.Errorf("%w: %s[%d] is %+v", affine.ErrValue, field, i, r)
		case !(r.Price > 0 && r.Price <= greatestPrice):
			return fmt.Errorf("%w: %s[%d] has the Price %v, but it must be above 0 and at most %d, where par is 1", affine.ErrValue, field, i, r.Price, greatestPrice)
		case r.To < r.From && r.To != 0:
			return fmt.Errorf("%w: %s[%d] runs from %v to %v", affine.ErrDates, field, i, r.From, r.To)
		case r.From > lastPayment+sameDate:
			return fmt.Errorf("%w: %s[%d] is from %v, after the bond's last payment at %v", affine.ErrDates, field, i, r.From, lastPayment)
		}
	}
	return nil
}
