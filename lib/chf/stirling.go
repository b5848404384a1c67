package chf

import "math/big"

// A stirling evaluates ratios of gamma functions in high precision.
type stirling struct {
	precision
	terms []wide // B₂ₖ/(2k(2k−1)) for k = 1, 2, …
}

// newStirling takes enough terms for arguments whose real part is at least
// half the number of bits: each then gains more than ten bits.
func newStirling(p precision) stirling {
	// The tangent numbers Tₖ, by Knuth and Buckholtz's recurrence, give the
	// terms as (−1)ᵏ⁻¹ Tₖ/((2k−1) 4ᵏ (4ᵏ−1)).
	tangent := make([]big.Int, p/10+2)
	tangent[0].SetInt64(1)
	for k := 1; k < len(tangent); k++ {
		tangent[k].Mul(&tangent[k-1], big.NewInt(int64(k)))
	}
	var left big.Int
	for k := 1; k < len(tangent); k++ {
		for j := k; j < len(tangent); j++ {
			left.Mul(&tangent[j-1], big.NewInt(int64(j-k)))
			tangent[j].Mul(&tangent[j], big.NewInt(int64(j-k+2))).Add(&tangent[j], &left)
		}
	}
	s := stirling{p, make([]wide, len(tangent))}
	for i := range tangent {
		power := wideReal(1).ldexp(2 * (i + 1))
		signedOdd := wideReal(float64((2*i + 1) * (1 - 2*(i%2))))
		divisor := p.mul(signedOdd, p.mul(power, p.shift(power, -1)))
		s.terms[i] = p.quo(wide{p.float().SetInt(&tangent[i]), p.float()}, divisor)
	}
	return s
}

// ratio returns exp(logFactor)·Γ(above)/Γ(below). above must not be a pole.
func (s stirling) ratio(above, below, logFactor wide) wide {
	logAbove, productAbove := s.parts(above)
	logBelow, productBelow := s.parts(below)
	return s.mul(s.exp(s.add(s.sub(logAbove, logBelow), logFactor)), s.quo(productBelow, productAbove))
}

// parts writes Γ(z) as √(2π)·exp(log)/product.
func (s stirling) parts(z wide) (log, product wide) {
	product = wideReal(1)
	n := 0.0
	for end := float64(s.precision)/2 - real(z.narrow()); n < end; n++ {
		product = s.mul(product, s.shift(z, n))
	}
	z = s.shift(z, n)
	inverseSquare := s.quo(wideReal(1), s.mul(z, z))
	tail := wideReal(0)
	for k := len(s.terms) - 1; k >= 0; k-- {
		tail = s.add(s.mul(tail, inverseSquare), s.terms[k])
	}
	return s.add(s.sub(s.mul(s.shift(z, -0.5), s.log(z)), z), s.quo(tail, z)), product
}
