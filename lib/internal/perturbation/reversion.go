package perturbation

import (
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Revert replaces the cumulant's series φ with that of the implied volatility,
// in powers of log-moneyness k − x. It needs φ₀ > 0.
//
// Let w = 2φ₀ be the total variance, z = (k − x)/√w, and s = Σ/Σ₀. With
// u − ½ = ζ/√w, the corrections to the cumulant are Vψ, where V = ζ² − w/4 and
// ψ = (φ − φ₀)/w. On Black's gamma, ζʲ acts as the Hermite polynomial Heⱼ(z); call
// that map L. Equating the derivatives in ε of the model's price and Black's gives
//
//	s′ K(s) = L[ψ′ exp(Vψ)],
//
// where K is the ratio of vegas of [vegaSeries]. The εⁿ part of s has degree n in
// z, because the higher powers cancel, so those are never formed.
func Revert(series Series, span float64) {
	w := 2 * series[0]
	level := math.Sqrt(w / span)
	if len(series) <= SeriesLen(2) {
		revertToSecondOrder(series, level, 1/w)
		return
	}
	r := reversions.Get().(*reversion)
	r.revert(series, level, w)
	reversions.Put(r)
}

// revertToSecondOrder is the recursion carried out by hand, for the paper's own order. Its
// loops would add a third to the time of a CIR smile. With m = k − x, φ₁ = a₀ + a₁ω and
// φ₂ = b₀ + b₁ω + b₂ω², put α = a₀/w and β = a₁/w². Then
//
//	Σ₁/Σ₀ = α + βm,
//	Σ₂/Σ₀ = b₀/w − b₂/w² − α²/2 + βa₁(3/(2w) + 1/8) + (b₁/w² − 3αβ) m + (b₂/w³ − 3β²) m².
func revertToSecondOrder(series Series, level, perW float64) {
	series[0] = level
	if len(series) < SeriesLen(1) {
		return
	}
	first := series.Term(1)
	a0, a1 := first[0], first[1]
	alpha, beta := a0*perW, a1*perW*perW
	first[0], first[1] = level*alpha, level*beta
	if len(series) < SeriesLen(2) {
		return
	}
	second := series.Term(2)
	b0, b1, b2 := second[0], second[1], second[2]
	second[0] = level * ((b0-b2*perW)*perW - alpha*alpha/2 + beta*a1*(1.5*perW+0.125))
	second[1] = level * (b1*perW*perW - 3*alpha*beta)
	second[2] = level * (b2*perW*perW*perW - 3*beta*beta)
}

// A reversion is the memory of [Revert].
type reversion struct {
	psi   Series
	exp   []float64 // the orders of exp(Vψ), in ζ; order n has degree 3n
	mixed []float64 // one order of ψ′ exp(Vψ)
	vega  vegaSeries
}

// Fresh memory would add an eighth to the time of a smile of order 4.
var reversions = sync.Pool{New: func() any { return new(reversion) }}

func (r *reversion) revert(s Series, level, w float64) {
	order, perStdDev := s.Order(), 1/math.Sqrt(w)
	r.psi = append(r.psi[:0], s...)
	r.psi.rescale(1/w, perStdDev)

	width := 3*order + 1
	r.exp = numeric.Zeros(r.exp, (order+1)*width)
	exp := func(n int) []float64 { return r.exp[n*width:][:3*n+1] }
	exp(0)[0], s[0] = 1, 1
	r.vega.reset(order, order+1, w)
	for n := 1; n <= order; n++ {
		r.mixed = numeric.Zeros(r.mixed, 3*n-1)
		for k := 1; k <= n; k++ {
			addProduct(r.mixed, float64(k), r.psi.Term(k), exp(n-k))
		}
		addProduct(exp(n), 1/float64(n), []float64{-w / 4, 0, 1}, r.mixed) // exp(Vψ)′ = Vψ′ exp(Vψ)

		term := s.Term(n)
		for power := range term {
			term[power] = hermiteCoefficient(r.mixed, power)
		}
		r.vega.addEarlier(term, -1, n)
		for power := range term {
			term[power] /= float64(n)
		}
		if n < order {
			r.vega.extend(n, term, []float64{0, 0, 1})
		}
	}
	s.rescale(level, perStdDev)
}

// hermiteCoefficient is the coefficient of zᵏ in Σ p[j] Heⱼ(z). That of He₍k+2i₎ is
// (−1)ⁱ (k + 2i)!/(k! i! 2ⁱ) (Abramowitz and Stegun, 22.3.11).
func hermiteCoefficient(p []float64, k int) (sum float64) {
	for j, weight := k, 1.0; j < len(p); j += 2 {
		sum += weight * p[j]
		weight *= -float64((j+1)*(j+2)) / float64(j+2-k)
	}
	return sum
}
