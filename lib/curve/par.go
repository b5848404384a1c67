package curve

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// These bound the number of coupons, and so the work, per bond.
const (
	maxCouponsPerYear = 12
	maxParMaturity    = 200
)

// FromParYields returns the curve on which, under its own interpolation, a
// bond of each maturity with the given yield as its coupon rate is worth par.
//
// Coupons fall couponsPerYear times a year (1 to 12), counting back from the
// maturity (at most 200 years). A short first period earns simple interest for
// its length. So a maturity T within one period has P(T) = 1/(1 + yield·T),
// which is the bond-equivalent yield of a Treasury bill.
func FromParYields(maturities, yields []float64, couponsPerYear int) (*Curve, error) {
	if couponsPerYear < 1 || couponsPerYear > maxCouponsPerYear {
		return nil, fmt.Errorf("%w: %d coupons a year, want 1 to %d", ErrInvalid, couponsPerYear, maxCouponsPerYear)
	}
	return build(maturities, yields, "par yield", func(shorter *Curve, maturity, yield float64) (float64, error) {
		if maturity > maxParMaturity {
			return 0, fmt.Errorf("%w: par maturity %v is past the limit of %d years", ErrInvalid, maturity, maxParMaturity)
		}
		frequency := float64(couponsPerYear)
		var coupons []cashflow.Payment
		for n := 0.0; n/frequency < maturity; n++ {
			date := maturity - n/frequency
			coupons = append(coupons, cashflow.Payment{Time: date, Amount: yield * min(date, 1/frequency)})
		}
		return shorter.extendToPar(coupons, maturity, yield)
	})
}

// FromParBonds is [FromParYields] on real dates. Each bond starts today, has the
// coupons that the convention gives it, and puts a point on the day on which it is
// repaid. Those days must increase.
func FromParBonds(convention dates.Convention, today dates.Date, maturities []dates.Date, yields []float64) (*Curve, error) {
	bonds, repaid := make([][]cashflow.Period, len(maturities)), make([]float64, len(maturities))
	for i, maturity := range maturities {
		periods, err := convention.Bond(today, maturity)
		if err != nil {
			return nil, fmt.Errorf("%w: the bond that matures on %v: %w", ErrInvalid, maturity, err)
		}
		bonds[i] = dates.Times(today, periods)
		repaid[i] = cashflow.Horizon(bonds[i])
	}
	return build(repaid, yields, "par yield", func(shorter *Curve, maturity, yield float64) (float64, error) {
		var coupons []cashflow.Payment
		for _, p := range bonds[len(shorter.times)-1] {
			coupons = append(coupons, cashflow.Payment{Time: p.Payment, Amount: yield * p.Accrual})
		}
		return shorter.extendToPar(coupons, maturity, yield)
	})
}

// extendToPar returns the log P(maturity) that extends c so that a bond with the
// given coupons is worth par.
func (c *Curve) extendToPar(coupons []cashflow.Payment, maturity, yield float64) (float64, error) {
	if maturity == 0 {
		return 0, nil
	}
	// A payment past the curve's end lies at some weight between the end and
	// the new point.
	type payment struct{ amount, weight float64 }
	pending := []payment{{amount: 1, weight: 1}}
	end, logEnd := c.End(), c.logFactors[len(c.logFactors)-1]
	known := 0.0
	for _, coupon := range coupons {
		if coupon.Time <= end {
			known += coupon.Amount * math.Exp(c.logDiscount(coupon.Time))
		} else {
			pending = append(pending, payment{coupon.Amount, (coupon.Time - end) / (maturity - end)})
		}
	}
	abovePar := func(logP float64) bool {
		price := known
		for _, p := range pending {
			price += p.amount * math.Exp(logEnd+p.weight*(logP-logEnd))
		}
		return price > 1
	}

	// The price is increasing in P for a positive yield and convex for a
	// negative one, so it crosses par at most once.
	low, high := -float64(maxLogFactor), float64(maxLogFactor)
	if abovePar(low) || !abovePar(high) {
		return 0, fmt.Errorf("%w: no positive discount factor gives the yield %v at maturity %v", ErrBootstrap, yield, maturity)
	}
	const halvings = 68 // Narrows the bracket to 5e-18, below the rounding of the price.
	for range halvings {
		if middle := (low + high) / 2; abovePar(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return low, nil
}
