package surrogate

import (
	"math"
	"math/cmplx"

	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// The Fourier integral is a midpoint sum over x = frequency × deviation. Its
// spacing repeats the law every 2π/0.3 = 21 deviations. A transform that has not
// faded by the last node is cut off smoothly, which blurs the law by about a
// twentieth of a deviation.
const (
	nodes   = 64
	spacing = 0.3
	samples = 10
	// negligible is the −log of a transform that no longer matters.
	negligible = 20
)

type quadrature struct {
	sampled [samples]float64 // the x at which the transform is computed
	nodes   [nodes]struct {
		x, weight float64
		gaussian  float64 // exp(−x²/2)
	}
	interpolation [samples * nodes]float64 // each sample's weight at each node
}

// rule interpolates on Chebyshev points in t = log(1 + x²), in which the
// singularities of the transform, at imaginary x, stay distant.
var rule = func() (q quadrature) {
	const end = nodes * spacing
	ts := make([]float64, samples)
	for k := range ts {
		ts[k] = math.Log1p(end*end) * (1 - math.Cos(math.Pi*(float64(k)+0.5)/samples)) / 2
		q.sampled[k] = math.Sqrt(math.Expm1(ts[k]))
	}
	for n := range q.nodes {
		node, x := &q.nodes[n], (float64(n)+0.5)*spacing
		node.x, node.gaussian = x, math.Exp(-x*x/2)
		node.weight = spacing / math.Pi * math.Exp(-12*math.Pow(x/end, 10))
		for k := range ts {
			q.interpolation[k*nodes+n] = lagrange(ts, k, math.Log1p(x*x))
		}
	}
	return q
}()

// A Smile prices one option at any strike.
type Smile struct {
	option    *Option
	curvature float64
	deviation float64 // of X
	// terms are those of Lewis's integral for the price less Black's at the
	// deviation: (1/π) ∫ Re[e^(−isk) (φ_Black − φ)(½ + is)]/(s² + ¼) ds.
	// Zeros pad them to whole groups of lanes, and so to an even count.
	terms []complex128
	wings [2]wing // below the money, and above it
}

// setTerms is given Re R and Im R / x at the sampled x; see [Pricer.addTerms]. With
// s = x/deviation, a node's term is its weight in s, times
//
//	(exp(−(s² + ¼)·deviation²/2) − exp(−(s² + ¼) R))/(s² + ¼).
//
// The arrays size and sin hold the two parts of R, then of the exponent, and then their functions.
func (s *Smile) setTerms(even, odd *[samples]float64) {
	var size, sin, cos [nodes]float64
	lanes.AddRows(size[:], even[:], rule.interpolation[:], nodes)
	lanes.AddRows(sin[:], odd[:], rule.interpolation[:], nodes)
	count, perDeviation := 0, 1/s.deviation
	poles := func(x float64) float64 { return (x*perDeviation)*(x*perDeviation) + 0.25 }
	for ; count < nodes; count++ {
		x := rule.nodes[count].x
		size[count], sin[count] = -poles(x)*size[count], -poles(x)*x*sin[count]
		if size[count] < -negligible && x*x/2 > negligible {
			break
		}
	}
	groups := lanes.Padded(count)
	lanes.Exp(size[:], size[:groups])
	lanes.SinCos(sin[:], cos[:], sin[:groups])
	blackAtZero := math.Exp(-s.deviation * s.deviation / 8)
	s.terms = numeric.Zeros(s.terms, groups)
	for n := range count {
		node := &rule.nodes[n]
		s.terms[n] = numeric.Scale(node.weight*perDeviation/poles(node.x), complex(node.gaussian*blackAtZero-size[n]*cos[n], -size[n]*sin[n]))
	}
}

// A wing continues a smile where the integral's error would swamp the price. From
// its edge on, the normal implied variance is linear in the distance from the
// money, which is how both normal and exponential tails end.
type wing struct{ edge, variance, slope float64 }

// The integral is used within nearMoney deviations of X, and further out while
// the strike is within trusted deviations at its own implied volatility.
const nearMoney, trusted = 2, 3.3

// TimeValue is the present value of whichever of call and put is out of the money.
func (s *Smile) TimeValue(strike float64) float64 {
	move := strike - s.option.rate
	distance := math.Abs(move)
	if len(s.terms) > 0 && distance > nearMoney*s.rateDeviation() {
		if w := s.wing(move); distance > w.edge {
			// A law with an end loses its variance fast, but never all of it here.
			variance := max(w.variance+w.slope*(distance-w.edge), w.variance/16)
			return s.option.annuity * blackformula.NormalOTMPrice(distance, math.Sqrt(variance))
		}
	}
	return s.option.annuity * s.integral(move)
}

func (s *Smile) rateDeviation() float64 { return s.deviation / math.Abs(s.curvature) }

// integral is the time value per unit of annuity, at a strike of S₀ + move.
func (s *Smile) integral(move float64) float64 {
	ratio := 1 + s.curvature*move
	if !(ratio > 0) {
		return 0
	}
	k := math.Log1p(s.curvature * move)
	price := blackformula.OTMPrice(k, s.deviation)
	if len(s.terms) > 0 {
		price += math.Sqrt(ratio) * s.sumTerms(-k*spacing/s.deviation)
	}
	return max(price, 0) / math.Abs(s.curvature)
}

// sumTerms is Re Σ termₙ e^(i(n + ½)θ). Horner's rule waits on each product, so the even
// terms and the odd ones have a chain each, in Goertzel's real form: with ω = e^(2iθ) and
// bₙ = cₙ + 2 Re ω bₙ₊₁ − bₙ₊₂, the sum Σ cₙωⁿ is b₀ − ω̄b₁ (American Mathematical Monthly 65, 1958).
func (s *Smile) sumTerms(theta float64) float64 {
	sin, cos := math.Sincos(theta / 2)
	half := complex(cos, sin)
	turn := half * half
	back := cmplx.Conj(turn * turn)
	var even, evenAbove, odd, oddAbove complex128
	for n := len(s.terms) - 2; n >= 0; n -= 2 {
		even, evenAbove = s.terms[n]-evenAbove+numeric.Scale(2*real(back), even), even
		odd, oddAbove = s.terms[n+1]-oddAbove+numeric.Scale(2*real(back), odd), odd
	}
	return real(half * (even - back*evenAbove + turn*(odd-back*oddAbove)))
}

// wing returns the wing on the side of a move, which is built on first use.
func (s *Smile) wing(move float64) *wing {
	w := &s.wings[0]
	if move > 0 {
		w = &s.wings[1]
	}
	if w.edge == 0 {
		least := nearMoney * s.rateDeviation()
		implied := func(distance float64) float64 {
			deviation, _ := blackformula.NormalImpliedStdDev(distance, s.integral(math.Copysign(distance, move)))
			return max(deviation, least/8)
		}
		w.edge = max(least, trusted*implied(least))
		outer, inner := implied(w.edge), implied(0.8*w.edge)
		w.variance, w.slope = outer*outer, (outer*outer-inner*inner)/(0.2*w.edge)
	}
	return w
}
