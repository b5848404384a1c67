package exactprice

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A gammaMixture prices options on a sum of [gammaPart]s with no normal part, as in a
// model of CIR factors. With γ the least of their scales, the sum is top − γZ, where Z is
// a gamma variable whose shape is ν = Σνᵢ plus a [mixingCount] with the weights wⱼ. With
// z the value of Z at the strike, the call is
//
//	strike · Σ Dₙ z^(ν+n) e^(−z) / Γ(ν+n+1),    Dₙ = Σ_{j<n} wⱼ ((1+γ)^(n−j) − 1).
//
// That follows from the series of the incomplete gamma function (DLMF 8.7.1) in both
// non-central χ² terms of Cox, Ingersoll and Ross's formula. They have merged into
// one polynomial in z, with positive coefficients that all strikes share. Beside the
// Fourier integral it makes a smile 3 times as fast, and a cap 8 times.
type gammaMixture struct {
	top, gamma, shape float64
	centre, limit     float64   // the polynomial is in z/centre, and holds up to z = limit
	terms             []float64 // padded to whole blocks
	rounding, stdDev  float64
}

// maxLimit allows one part a mean of 300, whose limit is at most 301 + 5√600 + 10. That
// keeps the terms under about 650, and e^(−centre) and w₀ ≥ e^(−mean) clear of underflow.
const maxLimit = 440

// gammaMixture returns the series for a law of modest gamma parts.
func (s sumOfParts) gammaMixture() (*gammaMixture, bool) {
	gamma, widest := math.Inf(1), 0.0
	for _, part := range s.parts {
		gamma, widest = min(gamma, part.gamma), max(widest, part.gamma)
	}
	if s.variance > 0 || gamma < 0 || gamma > 1 {
		return nil, false
	}
	var top, shape, unmixed, mean, variance float64 // the last two of Z
	for _, part := range s.parts {
		scale := part.gamma / gamma
		top, shape, unmixed = top+part.top(), shape+part.shape, unmixed+part.shape+part.count
		mean, variance = mean+scale*(part.shape+part.count), variance+scale*scale*(part.shape+2*part.count)
	}
	// A put comes by parity, and so is mostly rounding error beyond five deviations. With
	// a small shape the tail is exponential, and takes 10 of its scale more to fall as far.
	limit := mean + 1 + 5*math.Sqrt(variance) + 10*widest/gamma
	if !(limit <= maxLimit) {
		return nil, false
	}
	// Coefficient n is its term over (z/centre)ⁿ e^(centre − z). With z ≤ 3·centre that is at
	// most e^(650 log 3 − 293) = e^421, so none that matters underflows.
	m := &gammaMixture{top: top, gamma: gamma, shape: shape, centre: max(mean+1, limit/3), limit: limit, stdDev: gamma * math.Sqrt(variance)}

	logGamma, _ := math.Lgamma(shape + 1)
	power := shape * math.Log(m.centre)
	// Rounding grows with the exponents, and with the powers of each qᵢ that mixing adds.
	m.rounding = numeric.Epsilon * (8 + power + math.Abs(logGamma) + limit + 2*(mean-unmixed))
	m.terms = make([]float64, m.length(limit))
	counts, weight := newMixingCount(s.parts, gamma)
	density := math.Exp(power - m.centre - logGamma)
	d, below := 0.0, 0.0 // Dₙ, and the weights under n
	for n := range m.terms {
		m.terms[n] = d * density
		below += weight
		d += gamma * (d + below)
		density *= m.centre / (shape + float64(n+1))
		if weight > 1e-20*below { // the rest would turn subnormal, and slow
			weight = counts.next(weight) * (1 / float64(n+1))
		} else {
			weight = 0
		}
	}
	return m, true
}

// length is the number of terms that matter at z. Past their peak they fall like
// Poisson weights in ν + n of mean z(1 + γ), and so to e^(−8.3²/2) = 1e-15 of it
// within 8.3 deviations, or within 14 more terms where that law is skewed.
func (m *gammaMixture) length(z float64) int {
	if z < m.centre {
		z = math.Sqrt(z * m.centre) // Dₙ still grows fast there, which delays the peak
	}
	z *= 1 + m.gamma
	count := int(max(z-m.shape, 0)+8.3*math.Sqrt(z)) + 14
	return (count + lanes.PolynomialBlock - 1) / lanes.PolynomialBlock * lanes.PolynomialBlock
}

// lowestStrike is the log-moneyness just inside the polynomial's limit.
func (m *gammaMixture) lowestStrike() float64 { return m.top - m.gamma*m.limit*(1-1e-9) }

func (m *gammaMixture) OTM(logMoneyness float64) (price, bound float64) {
	z := (m.top - logMoneyness) / m.gamma
	if z <= 0 {
		return 0, 0
	}
	if z > m.limit {
		price, bound = m.OTM(m.lowestStrike())
		return 0, price + bound // a lower strike's put is worth less
	}
	x := z / m.centre
	call := numeric.Exp(logMoneyness+m.centre-z+m.shape*numeric.Log(x)) * lanes.Polynomial(m.terms[:m.length(z)], x)
	if logMoneyness < 0 {
		return call + logMoneyness*numeric.Phi(1, logMoneyness), m.rounding * call
	}
	return call, m.rounding * call
}

// Tail uses that the call falls with its strike at the rate P(X > k).
func (m *gammaMixture) Tail(logMoneyness float64) (probability, bound float64) {
	z := (m.top - logMoneyness) / m.gamma
	if z <= 0 {
		return 0, 0
	}
	if z > m.limit {
		probability, bound = m.Tail(m.lowestStrike())
		return 0, probability + bound
	}
	x := z / m.centre
	var value, slope float64
	for n := m.length(z) - 1; n >= 0; n-- {
		value, slope = value*x+m.terms[n], slope*x+value
	}
	// The call is strike·weight·value, and z falls by 1/γ for each unit of log strike.
	weight := math.Exp(m.centre - z + m.shape*math.Log(x))
	rising, falling := (slope/m.centre+value*m.shape/z)/m.gamma, value*(1+1/m.gamma)
	above, bound := weight*(rising-falling), m.rounding*weight*(rising+falling)
	if logMoneyness < 0 {
		return 1 - above, bound
	}
	return above, bound
}
