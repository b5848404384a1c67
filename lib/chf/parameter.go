package chf

import "math"

// A parameter is the unrounded sum high + low + shift. The functions turn on
// how far b − a and the like are from an integer, which rounding would blur.
type parameter struct {
	high, low complex128
	shift     float64 // an integer
}

func exactly(z complex128) parameter { return parameter{high: z} }

// difference returns x − y, by Knuth's error-free addition.
func difference(x, y complex128) parameter {
	high := x - y
	part := high - x
	return parameter{high: high, low: (x - (high - part)) - (y + part)}
}

func (p parameter) plus(n float64) parameter {
	p.shift += n
	return p
}

// at returns p + n, for an integer n, with a small relative error.
func (p parameter) at(n float64) complex128 { return p.high + complex(p.shift+n, 0) + p.low }

// split returns the integer nearest to p, and the rest.
func (p parameter) split() (whole float64, rest complex128) {
	high, low := math.Round(real(p.high)), math.Round(real(p.low))
	return high + low + p.shift, (p.high - complex(high, 0)) + (p.low - complex(low, 0))
}

func (p parameter) isInteger() bool {
	_, rest := p.split()
	return rest == 0
}

// terminates reports whether p is 0, −1, −2, …, so that (p)ₙ vanishes in the end.
func (p parameter) terminates() bool {
	whole, rest := p.split()
	return rest == 0 && whole <= 0
}

// leastFrom returns the smallest modulus among p + n, p + n + 1, ….
func (p parameter) leastFrom(n float64) float64 {
	z := p.at(n)
	if real(z) < 0 {
		_, z = p.split()
	}
	return max(math.Abs(real(z)), math.Abs(imag(z)))
}
