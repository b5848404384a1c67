package perturbation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// loadSeparable is [mesh.load] in closed form, for independent Vasicek and CIR
// factors with constant coefficients. It reports whether it could be used.
//
// In the terms of [riccatiode.Factor], let E = e^(−γτ) and I = (1 − E)/γ. If H starts
// from n at expiry, then
//
//	G = ψI/S,    D = −nE/(S (S + λnI/2)),    S = E + Plus·I,
//
// so D needs no subtraction. While 0 ≤ λn/2 ≤ Minus, as for every bond, the poles in
// τ are π/γ off the real line, and both are as smooth as E.
func loadSeparable(problem *Problem, panels []panel) (rate float64, ok bool) {
	line, u := problem.Model.Timeline(), &problem.Underlying
	if !line.Homogeneous() || line.Form() != timeline.Separable || u.accrues() || u.Numeraire != nil {
		return 0, false
	}
	for j := range line.Factors() {
		var f riccatiode.Factor
		f.Load(line, &line.Pieces[0], j)
		rate = max(rate, f.Gamma)
		var n float64
		if u.Loading == nil {
			decay, integral := f.Decay(u.End - u.Expiry)
			n = f.Psi * integral / (decay + f.Plus*integral)
		} else if n = u.Loading[j]; f.Lambda*n < 0 {
			return 0, false // H may blow up, which the solver finds
		} else if f.Lambda*n/2 > f.Minus {
			rate = math.Inf(1)
		}
		for i := range panels {
			if !loadFactor(&f, n, &panels[i], j) {
				return 0, false
			}
		}
	}
	return rate, true
}

// loadFactor loads factor j on one panel, and reports whether the result is finite.
func loadFactor(f *riccatiode.Factor, n float64, p *panel, j int) bool {
	var decay, integral vec
	decayOnPanel(f, p, &decay, &integral)
	psi, plus, halfLambdaN := f.Psi, f.Plus, f.Lambda*n/2
	g, d := &p.g[j], &p.d[j]
	for k := range g {
		s := decay[k] + plus*integral[k]
		g[k], d[k] = psi*integral[k]/s, -n*decay[k]/(s*(s+halfLambdaN*integral[k]))
	}
	return numeric.Finite(d[nodeCount-1])
}

// maxSeriesDecay is the largest γ·length for [decayOnPanel]'s series. A node is
// within 0.481 lengths of the middle, so x < 0.77, and the first term left out is
// x¹⁶/17! = 4e-17 of the sum.
const maxSeriesDecay = 1.6

// The Taylor coefficients of sinh(x)/x and of (cosh(x) − 1)/x², in powers of x².
var sinhSeries, coshSeries = reciprocalFactorials(1), reciprocalFactorials(2)

// reciprocalFactorials returns 1/first!, 1/(first + 2)!, 1/(first + 4)! and so on.
func reciprocalFactorials(first int) (c vec) {
	for i := range c {
		c[i] = 1 / math.Gamma(float64(first+2*i+1))
	}
	return c
}

// decayOnPanel is [riccatiode.Factor.Decay] at the nodes. They pair off at τ = middle ∓ h,
// where E = E(middle)·(cosh γh ± sinh γh), so one exponential serves all eight.
func decayOnPanel(f *riccatiode.Factor, p *panel, decay, integral *vec) {
	if f.Gamma*p.length > maxSeriesDecay {
		for k := range decay {
			decay[k], integral[k] = f.Decay(p.tau(k))
		}
		return
	}
	middleDecay, middleIntegral := f.Decay(p.start + p.length/2)
	for k := range halfCount {
		h := p.length * (0.5 - rule.nodes[k])
		x := f.Gamma * h
		odd := middleDecay * h * sinhSeries.polynomial(x*x)      // E(middle) sinh(γh)/γ
		even := middleDecay * h * x * coshSeries.polynomial(x*x) // E(middle) (cosh(γh) − 1)/γ
		mirror := nodeCount - 1 - k
		decay[k], integral[k] = middleDecay+f.Gamma*(even+odd), middleIntegral-even-odd
		decay[mirror], integral[mirror] = middleDecay+f.Gamma*(even-odd), middleIntegral-even+odd
	}
}

// polynomial evaluates Σ c[i] xⁱ by Horner's rule.
func (c *vec) polynomial(x float64) float64 {
	return c[0] + x*(c[1]+x*(c[2]+x*(c[3]+x*(c[4]+x*(c[5]+x*(c[6]+x*c[7]))))))
}
