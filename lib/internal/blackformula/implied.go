package blackformula

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

const (
	// maxSteps bounds the iterations; three are enough.
	maxSteps = 8
	// lastStep is the relative step after which none is needed: the error
	// left is of the order of its fourth power.
	lastStep = 1e-4
	// nearRatio is how close a price must be to its target for the equation
	// to be as good as linear, which saves a logarithm.
	nearRatio = 1e-4
)

// ImpliedStdDev inverts OTMPrice. A price of 0 gives 0. ok is false for a
// price outside [0, min(1, K/F)) and for a log-moneyness that is not finite.
func ImpliedStdDev(logMoneyness, otmPrice float64) (stdDev float64, ok bool) {
	stdDev, _, ok = impliedStdDev(logMoneyness, otmPrice)
	return stdDev, ok
}

func impliedStdDev(logMoneyness, price float64) (s float64, steps int, ok bool) {
	x := math.Abs(logMoneyness)
	if !(price > 0 && x <= math.MaxFloat64) {
		return 0, 0, price == 0 && x <= math.MaxFloat64
	}
	target, nearBound := price, false
	if s, ok = narrowGuess(logMoneyness, price); !ok {
		bound := upperBound(logMoneyness)
		if !(price < bound) {
			return 0, 0, false
		}
		// As a share of its bound, a put is the call at the opposite strike.
		logMoneyness, target = x, price/bound
		gap := (bound - price) / bound
		s = wideGuess(x, target, gap)
		// The price flattens towards its bound; the gap to it stays well scaled.
		if nearBound = gap < target; nearBound {
			target = -gap
		}
	}
	if s < 0x1p-1000 {
		// 1/s may overflow, and Black's model is Bachelier's by now.
		return refineNormal(x, price, s)
	}
	for steps = 1; steps <= maxSteps; steps++ {
		inverse := 1 / s
		h, t := x*inverse, s/2
		wanted := overDensity(target, logMoneyness*inverse-t) * inverse
		var have float64
		if nearBound {
			have = -(mills(t-h) + mills(t+h)) * inverse
		} else {
			have = millsSecant(h, t)
		}
		step := relativeStep(have, wanted, h*h, t*t)
		s += s * step
		// The price turns over a range of s of about 1, however large s is.
		if math.Abs(step)*(1+t/2) < lastStep {
			return s, steps, true
		}
	}
	return 0, maxSteps, false
}

// NormalImpliedStdDev inverts NormalOTMPrice. A price of 0 gives 0. ok is
// false for a negative argument, or if an argument or the result is not finite.
func NormalImpliedStdDev(distance, otmPrice float64) (stdDev float64, ok bool) {
	stdDev, _, ok = normalImpliedStdDev(distance, otmPrice)
	return stdDev, ok
}

func normalImpliedStdDev(distance, price float64) (s float64, steps int, ok bool) {
	if !(distance >= 0 && distance <= math.MaxFloat64 && price >= 0) {
		return 0, 0, false
	}
	if price == 0 {
		return 0, 0, true
	}
	return refineNormal(distance, price, normalGuess(distance, price))
}

// refineNormal iterates from the guess s to the Bachelier standard deviation.
func refineNormal(distance, price, s float64) (stdDev float64, steps int, ok bool) {
	for steps = 1; steps <= maxSteps; steps++ {
		h := distance / s
		step := relativeStep(millsSlope(h), overDensity(price, h)/s, h*h, 0)
		next := s + s*step
		if math.Abs(step) < lastStep || next == s {
			return next, steps, next <= math.MaxFloat64
		}
		s = next
	}
	return 0, maxSteps, false
}

// overDensity returns value/φ(d), also where φ(d) alone would underflow.
func overDensity(value, d float64) float64 {
	root := numeric.Exp(d * d / 4)
	return value * root * (sqrt2Pi * root)
}

// relativeStep returns a step in s, over s and of fourth order, that takes a
// price from have to wanted. Both are in units of s·vega; h2 and t2 are h², t².
func relativeStep(have, wanted, h2, t2 float64) float64 {
	// second and third are the price's derivatives in those units.
	second := h2 - t2
	third := second*second - 3*h2 - t2
	newton := wanted - have
	if math.Abs(newton) < nearRatio*math.Abs(have) {
		// The reversed Taylor series needs neither logarithm nor division.
		return newton + newton*newton*(newton*(second*second/2-third*(1.0/6))-second/2)
	}
	// Householder's method on the logarithm, which is much closer to linear.
	q := 1 / have
	newton = have * numeric.Log(wanted*q)
	third += q * (2*q - 3*second)
	second -= q
	return newton * (6 + 3*second*newton) / (6 + newton*(6*second+third*newton))
}
