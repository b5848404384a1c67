package simulation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/factorset"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A transition is one time step of the state (y₁, …, y_d, ∫r, 1).
//
// The state moves to its exact mean, plus noise. The noise of ℓ is Gaussian.
// That of each square-root factor has two independent sources, as the factor is
// the sum of two processes: one that carries its starting value with no inflow,
// and one that starts at zero and receives the inflow. Each source's covariance
// is a fixed matrix times its size, so nothing is factorised along a path.
type transition struct {
	length   float64
	mean     []vector // the rows of the mean's map
	gaussian source   // from ℓ, with a size of 1
	roots    []root
	normals  int // how many standard normal numbers drive the step
}

// A root is a factor that cannot be negative.
type root struct {
	index           int
	carried, inflow source
}

// A source is one part of the noise. In a root, its size is the root's starting
// value, or the speed of the inflow, and its moments are given per unit of size.
type source struct {
	// mean and variance are those of the part's end value.
	mean, variance float64
	// response is the regression of the other coordinates on that value.
	response vector
	// shocks give the rest of the covariance.
	shocks []vector
	// feedback is the regression of the part's integral on its end value, both
	// relative to their means. The shocks' variance follows that integral.
	feedback float64

	// first is the place of its normal numbers among the step's: one for the end
	// value, if that has a variance, and then one for each shock.
	first int
	// noise is how each of those moves the first factor's noise. Together they
	// give that the variance explained, out of the whole.
	noise            []float64
	explained, whole float64
}

func newTransition(line *timeline.Timeline, from, h float64) *transition {
	e, d, t := averageDynamics(line, from, h), line.Factors(), &transition{length: h}
	level, constant := d+levelAt, d+extras

	parts := extendedStep(line.Model, e, e.Constant().Covariance, 0, h).Parts
	row := make([]float64, d+2)
	for a := range d + 1 {
		for i := range d + 1 {
			row[i] = parts[i].Mean[a]
		}
		row[d+1] = parts[constant].Mean[a]
		t.mean = append(t.mean, sparse(row, 1))
	}
	t.gaussian = t.newSource(parts[level].Covariance, -1, line.Positive())

	for i := range line.Positive().All() {
		growth := e[i].Mean[i]
		parts := extendedStep(line.Model, e, e[i].Covariance, growth, h).Parts
		r := root{i, t.newSource(parts[level].Covariance, i, line.Positive()), t.newSource(parts[constant].Covariance, i, line.Positive())}
		r.carried.mean, r.inflow.mean = math.Exp(growth*h), h*numeric.Phi(1, growth*h)
		r.carried.feedback, r.inflow.feedback = feedbacks(growth * h)
		t.roots = append(t.roots, r)
	}
	return t
}

// unexplained is the share of a variance below which it counts as rounding
// error, as it is for perfectly correlated factors.
const unexplained = 1e-12

// newSource uses up a covariance of the extended state. It belongs to the root of
// the given index, or for −1 to ℓ. The coordinates are taken in order, so that a
// small change of the model makes a small change of each path.
func (t *transition) newSource(covariance [][]float64, index int, positive factorset.Set) source {
	d := len(covariance) - extras
	noise, whole := d+noiseAt, moments.Law{Mean: make([]float64, d+extras), Covariance: covariance}.Clone().Covariance
	s := source{first: t.normals, whole: whole[noise][noise]}
	eliminate := func(k int) []float64 {
		shock := numeric.Eliminate(covariance, k)
		s.noise, s.explained = append(s.noise, shock[noise]), s.explained+shock[noise]*shock[noise]
		t.normals++
		return shock[:d+1]
	}
	if index >= 0 && whole[index][index] > 0 {
		shock := eliminate(index)
		s.variance, shock[index] = whole[index][index], 0
		s.response = sparse(shock, 1/math.Sqrt(s.variance))
	}
	// A Gaussian shock could push another root below zero. The variance that
	// this drops is of third order in the step.
	for i := range positive.All() {
		clear(covariance[i])
		for _, row := range covariance {
			row[i] = 0
		}
	}
	for k := range d + 1 {
		if left := covariance[k][k]; left > 0 && left > unexplained*whole[k][k] {
			s.shocks = append(s.shocks, sparse(eliminate(k), 1))
		}
	}
	return s
}

// feedbacks returns the feedback of both sources, for x = growth·step. As x
// tends to 0 they are ½, which is the trapezoid rule, and ⅔.
func feedbacks(x float64) (carried, inflow float64) {
	x = min(max(x, -300), 300) // nothing changes beyond, but eˣ would overflow
	phi1, phi2 := numeric.Phi(1, x), numeric.Phi(2, x)
	sinhRest := (numeric.Phi(3, x) + numeric.Phi(3, -x)) / 2 // (sinh x − x)/x³
	return math.Exp(x) / phi1 * phi2 / phi1, 2 * math.Exp(x) / phi1 * sinhRest / phi2
}
