package chf

import (
	"math"
	"math/big"
	"math/cmplx"
)

// A wide is an immutable complex number of any precision.
type wide struct{ re, im *big.Float }

func widen(z complex128) wide { return wide{big.NewFloat(real(z)), big.NewFloat(imag(z))} }

func wideReal(x float64) wide { return widen(complex(x, 0)) }

func (x wide) narrow() complex128 {
	re, _ := x.re.Float64()
	im, _ := x.im.Float64()
	return complex(re, im)
}

func (x wide) isZero() bool { return x.re.Sign() == 0 && x.im.Sign() == 0 }

func (x wide) neg() wide { return wide{new(big.Float).Neg(x.re), new(big.Float).Neg(x.im)} }

// ldexp returns x·2ⁿ.
func (x wide) ldexp(n int) wide {
	return wide{new(big.Float).SetMantExp(x.re, n), new(big.Float).SetMantExp(x.im, n)}
}

// magnitude returns log₂|x|, to within 1.
func (x wide) magnitude() int { return max(magnitude(x.re), magnitude(x.im)) }

func magnitude(x *big.Float) int {
	if x.Sign() == 0 {
		return -1 << 30
	}
	return x.MantExp(nil)
}

// A precision is a number of bits. Its methods round their results to it.
type precision int

// unrounded holds any sum of a few float64 values exactly.
const unrounded precision = 2400

func (p precision) float() *big.Float { return new(big.Float).SetPrec(uint(p)) }

// sum skips an operand that cannot matter, which math/big would align bit by bit.
func (p precision) sum(x, y *big.Float) *big.Float {
	switch gap := magnitude(x) - magnitude(y); {
	case gap > int(p)+2:
		return x
	case gap < -int(p)-2:
		return y
	}
	return p.float().Add(x, y)
}

func (p precision) add(x, y wide) wide { return wide{p.sum(x.re, y.re), p.sum(x.im, y.im)} }

func (p precision) sub(x, y wide) wide { return p.add(x, y.neg()) }

// shift returns x + n.
func (p precision) shift(x wide, n float64) wide { return wide{p.sum(x.re, big.NewFloat(n)), x.im} }

func (p precision) mul(x, y wide) wide {
	cross := p.float().Mul(x.im, y.im)
	return wide{
		p.sum(p.float().Mul(x.re, y.re), cross.Neg(cross)),
		p.sum(p.float().Mul(x.re, y.im), p.float().Mul(x.im, y.re)),
	}
}

// quo returns x/y, for y ≠ 0.
func (p precision) quo(x, y wide) wide {
	divisor := y.re
	if y.im.Sign() != 0 {
		x = p.mul(x, wide{y.re, new(big.Float).Neg(y.im)})
		divisor = p.sum(p.float().Mul(y.re, y.re), p.float().Mul(y.im, y.im))
	}
	return wide{p.float().Quo(x.re, divisor), p.float().Quo(x.im, divisor)}
}

// maxExponent keeps exp within the range of big.Float. A result that it
// changes is far outside the range of complex128 either way.
const maxExponent = 1e8

// exp halves x until the Taylor series is short, and squares the sum back.
func (p precision) exp(x wide) wide {
	if re := real(x.narrow()); math.Abs(re) > maxExponent {
		x.re = big.NewFloat(math.Copysign(maxExponent, re))
	}
	smallness := int(math.Sqrt(float64(p)))
	halvings := max(0, x.magnitude()+smallness)
	p += precision(halvings) // each squaring doubles the error
	x = x.ldexp(-halvings)
	sum, term := wideReal(1), wideReal(1)
	for n := 1.0; term.magnitude() > -int(p); n++ {
		term = p.quo(p.mul(term, x), wideReal(n))
		sum = p.add(sum, term)
	}
	for range halvings {
		sum = p.mul(sum, sum)
	}
	return sum
}

// log corrects the double-precision logarithm of x ≠ 0, and keeps its branch.
func (p precision) log(x wide) wide {
	size := x.magnitude()
	sum := widen(cmplx.Log(x.ldexp(-size).narrow()) + complex(float64(size)*math.Ln2, 0))
	// What is left is log(1 − miss) = −Σ missⁿ/n.
	miss := p.shift(p.mul(x, p.exp(sum.neg())), -1).neg()
	for n, power := 1.0, miss; power.magnitude() > -int(p); n++ {
		sum = p.sub(sum, p.quo(power, wideReal(n)))
		power = p.mul(power, miss)
	}
	return sum
}
