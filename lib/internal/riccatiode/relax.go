package riccatiode

import (
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A relaxation finds the power series of a slowly varying solution, in some lanes. It
// is the iteration G ← G + (R(G) − G′)/λ, where R is the equation's right-hand side and
// −λ its derivative in G; see [lanes.Riccati.Relax]. Each pass gains one more term of an
// asymptotic series in λ′/λ², so it converges at first and would diverge in the end.
type relaxation struct {
	kernel       *lanes.Riccati
	series       *lanes.Series // the first guess, and then the solution
	inverseRates lanes.Complex // 1/λ for the attracting solution, and −1/λ for the repelling one
	floors       lanes.Real    // the size of solution under which errors count as absolute
	steps        laneSteps     // the lanes that are wanted, and how far
}

const (
	// The changes in the first passes are those of a rough guess, and need not fall.
	firstPasses = 3
	// maxPasses is twice what 16 digits take at [mostVariation], or two digits a pass.
	maxPasses = 16
	// passNoise is the relative rounding error of a pass, a sum of about that many terms.
	passNoise = 16 * numeric.Epsilon
)

// guessConstantH sets one lane's series to G = h − ℓ.
func (r *relaxation) guessConstantH(i, degree int, h complex128) {
	for n := range degree + 1 {
		r.series[n].Set(i, -r.kernel.Offset[n].At(i))
	}
	r.series[0].Set(i, r.series[0].At(i)+h)
}

// size is that to which lane i's tolerance is relative.
func (r *relaxation) size(i int) float64 { return max(numeric.Size(r.series[0].At(i)), r.floors[i]) }

// relax repeats passes until each lane's series has settled at both ends of its step,
// or has failed. It returns the steps of those that settled, which it may have shortened.
func (in *integrator) relax(r *relaxation) (settled laneSteps) {
	open, ends, earlier := r.steps.holds, r.steps.ends, &in.earlierPass
	var lastChange lanes.Real
	for pass := 0; open.any(); pass++ {
		copy(earlier[:in.degree+1], r.series[:])
		r.kernel.Relax(r.series, in.degree, &r.inverseRates)
		for i := range open.all {
			ends[i] = min(ends[i], in.validRange(r.series, i, r.size(i)))
		}
		var before, after lanes.Reading
		earlier.Evaluate(in.degree, &ends, &before)
		r.series.Evaluate(in.degree, &ends, &after)

		for i := range open.all {
			allowed := (in.lanes[i].Tolerance + passNoise) * r.size(i)
			atStart := numeric.Size(r.series[0].At(i) - earlier[0].At(i))
			atEnd := numeric.Size(after.Value.At(i) - before.Value.At(i))
			diverges := pass >= firstPasses && !(atStart <= max(lastChange[i]/2, allowed))
			switch {
			case !(ends[i] > 0): // the series has overflowed
				open[i] = false
			case pass > 0 && atStart <= allowed && atEnd <= allowed:
				open[i] = false
				settled.set(i, ends[i])
			case diverges || pass == maxPasses:
				open[i] = false
			case pass >= firstPasses && atStart <= allowed: // the equation is less stiff towards the end
				ends[i] *= retreat
			}
			if lastChange[i] = atStart; !open[i] {
				r.inverseRates.Set(i, 0) // so that further passes leave the lane alone
			}
		}
	}
	return settled
}
