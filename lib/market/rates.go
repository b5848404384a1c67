package market

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/curve"
)

var timesPerYear = map[Compounding]int{Annual: 1, Semiannual: 2, Quarterly: 4, Monthly: 12}

func newCurve(kind CurveKind, compounding Compounding, maturities, values []float64) (*curve.Curve, error) {
	switch {
	case kind == DiscountFactors:
		return curve.FromDiscountFactors(maturities, values)
	case kind.isPar() && compounding == Continuous:
		return fromContinuousParYields(maturities, values)
	case kind.isPar():
		return curve.FromParYields(maturities, values, timesPerYear[compounding])
	}
	rates := make([]float64, len(values))
	for i, value := range values {
		rates[i] = continuousRate(value, maturities[i], compounding)
	}
	if kind == ForwardRates {
		rates = meanForwards(maturities, rates)
	}
	return curve.FromZeroRates(maturities, rates)
}

// continuousRate returns the continuously compounded equivalent of a rate.
func continuousRate(rate, maturity float64, compounding Compounding) float64 {
	period := maturity
	if n := timesPerYear[compounding]; n > 0 {
		period = 1 / float64(n)
	}
	if compounding == Continuous || period == 0 {
		return rate
	}
	return math.Log1p(rate*period) / period
}

// meanForwards returns the zero rates (1/T)∫f of instantaneous forward rates f
// that are linear between the maturities, and flat before the first.
func meanForwards(maturities, forwards []float64) []float64 {
	zeros := slices.Clone(forwards)
	integral := forwards[0] * maturities[0]
	for i := 1; i < len(forwards); i++ {
		integral += (forwards[i-1] + forwards[i]) / 2 * (maturities[i] - maturities[i-1])
		zeros[i] = integral / maturities[i]
	}
	return zeros
}

// fromContinuousParYields bootstraps bonds whose coupons flow continuously, so that
// y·∫P = 1 − P(T) with the integral from 0 to T. The curve's forward rate f is flat
// over a step h from P, which adds P·(1 − e^(−fh))/f to the integral.
func fromContinuousParYields(maturities, yields []float64) (*curve.Curve, error) {
	factors := make([]float64, len(yields))
	last, factor, annuity := 0.0, 1.0, 0.0
	for i, maturity := range maturities {
		h := maturity - last
		added := func(f float64) float64 {
			if f == 0 {
				return factor * h
			}
			return -factor * math.Expm1(-f*h) / f
		}
		// The price crosses par at most once: it falls with f, or for a negative yield is convex in P.
		abovePar := func(f float64) bool { return yields[i]*(annuity+added(f))+factor*math.Exp(-f*h) > 1 }
		low, high := -2*maxRate, 2*maxRate
		if h > 0 && (!abovePar(low) || abovePar(high)) {
			return nil, fmt.Errorf("%w: no plausible forward rate gives the yield %v at maturity %v", curve.ErrBootstrap, yields[i], maturity)
		}
		for range 60 { // to 4e-18
			if middle := (low + high) / 2; abovePar(middle) {
				low = middle
			} else {
				high = middle
			}
		}
		last, factor, annuity = maturity, factor*math.Exp(-low*h), annuity+added(low)
		factors[i] = factor
	}
	return curve.FromDiscountFactors(maturities, factors)
}
