package simulation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Brownian returns the standard Brownian motion of [Draws.Brownian] along the last
// path, at each of the plan's times.
func (w *Walker) Brownian() []float64 { return w.brownian }

// brownianStep returns the motion's increment over the step that is about to be taken.
//
// The first factor's noise over the step is about Σ aₖzₖ in the step's normal
// numbers, and the aₖ are known at its start. So that sum, over its standard
// deviation, is normal and independent of the past, whatever the volatility does.
// The motion is therefore exact, and so is its correlation in a Gaussian model. In
// any other, that is exact in the limit of short steps.
func (w *Walker) brownianStep(t *transition) float64 {
	var sum, explained, whole float64
	add := func(s *source, size float64) {
		if size > 0 {
			sum += math.Sqrt(size) * numeric.Dot(s.noise, w.normals[s.first:][:len(s.noise)])
			explained, whole = explained+size*s.explained, whole+size*s.whole
		}
	}
	add(&t.gaussian, 1)
	for k := range t.roots {
		r := &t.roots[k]
		add(&r.carried, w.state[r.index])
		add(&r.inflow, r.speed(w.state[r.index], t.mean[r.index].dot(w.state)))
	}
	var weight float64
	if whole > 0 {
		weight = w.draws.Correlation / math.Sqrt(max(whole, explained))
	}
	rest := math.Sqrt(max(0, 1-weight*weight*explained))
	return math.Sqrt(t.length) * (weight*sum + rest*w.sign*w.companion.NormFloat64())
}
