package numeric

import "math"

var inverseFactorial = func() (f [24]float64) {
	f[0] = 1
	for n := 1; n < len(f); n++ {
		f[n] = f[n-1] / float64(n)
	}
	return f
}()

// Phi is φₖ(x) = Σ xⁿ/(n+k)!, for k from 1 to 3: what is left of eˣ after its
// first k terms, over xᵏ. It keeps its relative accuracy as x passes zero.
func Phi(k int, x float64) float64 {
	switch size := math.Abs(x); {
	case size == 0:
		return inverseFactorial[k]
	case k == 1:
		return math.Expm1(x) / x
	case size < 1:
		return Horner(inverseFactorial[k:k+18], x)
	}
	return (Phi(k-1, x) - inverseFactorial[k-1]) / x
}
