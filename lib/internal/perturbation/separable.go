package perturbation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// loadSeparable is [mesh.load] in closed form, for independent Vasicek and CIR
// factors with constant coefficients. It reports whether it could be used. It makes a
// smile of order 2 in one or two CIR factors twice as fast.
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
	g, d := &p.g[j], &p.d[j]
	for k := range g {
		decay, integral := f.Decay(p.tau(k))
		s := decay + f.Plus*integral
		g[k], d[k] = f.Psi*integral/s, -n*decay/(s*(s+f.Lambda*n/2*integral))
	}
	return numeric.Finite(d[nodeCount-1])
}
