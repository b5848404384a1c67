package earlyexercise

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A frame gives the state coordinates ξ that move with its law, so that one
// small grid fits it at all times:
//
//	y = centre(t) + basis·scale(t)·ξ.
//
// The Gaussian factors are centred on their mean, and scale is the Cholesky
// factor of their covariance. So their coordinates are independent standard
// normals, whatever the correlations, and the first points along the payoffs'
// gradient. A positive factor is only divided by about its mean, which keeps its
// boundary at ξ = 0. What is not random has no coordinate.
type frame struct {
	gaussian, size int // the first coordinates are Gaussian, and the others positive
	// dual·basis is the identity. The Gaussian rows of dual have unit variance on
	// average over time.
	basis, dual matrix
	factor      [MaxGridFactors]int // that a positive coordinate measures
	widestRoot  vector              // its largest rootSpread
	// The scale stands still until firstExercise, since the state's law is then
	// narrower than any detail of the value.
	firstExercise, lastExercise float64
}

const (
	// negligibleVariance is the share of a direction's variance that counts as
	// none. Rounding leaves 1e-16, and dropping it moves a price by as little.
	negligibleVariance = 1e-11
	// negligibleSpread is the same for a positive factor's root, as a share of its
	// mean. Nodes that much closer than their size still differ by five digits.
	negligibleSpread = 1e-10
	// leastVariance is added to the variances that set the scale, as a share of
	// their usual size, since a model may have none for a while.
	leastVariance = 0.01
)

// newFrame lays the first Gaussian coordinates along the given directions.
func newFrame(h *history, positive func(factor int) bool, directions []vector, firstExercise float64) *frame {
	f := &frame{firstExercise: firstExercise, lastExercise: h.times[len(h.times)-1]}
	var usual matrix
	var widest, highest vector
	for n := 1; n < len(h.times); n++ {
		m := &h.laws[n]
		usual.add((h.times[n]-h.times[n-1])/f.lastExercise, &m.covariance)
		for i := range widest {
			widest[i], highest[i] = max(widest[i], m.rootSpread(i)), max(highest[i], m.mean[i])
		}
	}
	var roots []int
	for i := range usual {
		if !positive(i) {
			continue
		}
		if highest[i] > 0 && widest[i] > negligibleSpread*math.Sqrt(highest[i]) {
			roots = append(roots, i)
		}
		usual[i], usual[0][i], usual[1][i], usual[2][i] = vector{}, 0, 0, 0
	}
	for _, direction := range slices.Concat(directions, identity[:]) {
		for i := range direction {
			if positive(i) {
				direction[i] = 0
			}
		}
		f.addGaussian(direction, &usual)
	}
	f.size = f.gaussian
	for _, i := range roots {
		f.factor[f.size], f.widestRoot[f.size], f.dual[f.size][i], f.basis[i][f.size] = i, widest[i], 1, 1
		f.size++
	}
	return f
}

// addGaussian is a step of Gram-Schmidt, with the covariance as inner product.
func (f *frame) addGaussian(direction vector, covariance *matrix) {
	var gross float64
	for i, x := range direction {
		gross += x * x * covariance[i][i]
	}
	for range 2 { // the second pass removes the rounding error of the first
		overlaps := direction.times(&f.basis)
		explained := overlaps.times(&f.dual)
		direction.add(-1, &explained)
	}
	response := covariance.apply(&direction)
	variance := direction.dot(&response)
	if !(variance > negligibleVariance*gross) || gross == 0 {
		return
	}
	for i := range direction {
		f.dual[f.gaussian][i], f.basis[i][f.gaussian] = direction[i]/math.Sqrt(variance), response[i]/math.Sqrt(variance)
	}
	f.gaussian++
}

// A placement is a frame at one time.
type placement struct {
	mean  vector // of the state
	scale matrix // lower triangular
}

// placements follows a history.
func (f *frame) placements(h *history) []placement {
	all := make([]placement, len(h.times))
	first, _ := slices.BinarySearch(h.times, f.firstExercise)
	for n := range all {
		shape := &h.laws[max(n, first)]
		floor := leastVariance * h.times[max(n, first)] / f.lastExercise
		covariance := f.dual.transport(&shape.covariance)
		covariance.add(floor, &identity)
		p := &all[n]
		p.mean = h.laws[n].mean
		for b := range f.gaussian {
			for a, x := range numeric.Eliminate(covariance.rows(f.gaussian), b)[b:] {
				p.scale[a+b][b] = x
			}
		}
		for a := f.gaussian; a < f.size; a++ {
			// The scale is the mean plus a margin, (√mean + spread)² in all. Before the
			// first exercise the margin shrinks with the mean, so that a factor which
			// starts at 0 need not cross the grid.
			i := f.factor[a]
			mean, shapeMean := max(p.mean[i], 0), max(shape.mean[i], 0)
			spread := math.Hypot(shape.rootSpread(i), math.Sqrt(floor)*f.widestRoot[a])
			margin := spread * (spread + 2*math.Sqrt(shapeMean))
			if max(mean, h.laws[0].mean[i]) < shapeMean { // the mean of one that dies out is rounding error
				mean = max(mean, 1e-12*shapeMean)
				margin *= mean / shapeMean
			}
			p.mean[i], p.scale[a][a] = mean, mean+margin
		}
	}
	return all
}

// locate returns the centre and the matrix with which y = centre + axes·ξ.
func (f *frame) locate(p *placement) (centre vector, axes matrix) {
	centre = p.mean
	for _, i := range f.factor[f.gaussian:f.size] {
		centre[i] = 0
	}
	return centre, f.basis.times(&p.scale)
}

// invert returns the centre and the matrix with which ξ = inverse·(y − centre).
func (f *frame) invert(p *placement) (centre vector, inverse matrix) {
	centre, _ = f.locate(p)
	inverse = p.scale.inverseOfLower(f.size)
	return centre, inverse.times(&f.dual)
}

// coordinates returns the ξ of a state.
func (f *frame) coordinates(p *placement, y vector) vector {
	centre, inverse := f.invert(p)
	y.add(-1, &centre)
	return inverse.apply(&y)
}
