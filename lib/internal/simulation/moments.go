package simulation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// An equation is the SDE of the extended state x = (y₁, …, y_d, ∫r, 1), with
// coefficients that do not depend on time. Its drift is linear in x, and its
// covariance is ell + Σ yᵢ·lambda[i].
type equation struct {
	drift, ell matrix
	lambda     []matrix
}

// averageEquation averages a model's coefficients over a step, by Gauss's rule
// of two points. An average of admissible coefficients is admissible.
func averageEquation(line *timeline.Timeline, from, step float64) equation {
	model, d := line.Model, line.Factors()
	e := equation{newMatrix(d + 2), newMatrix(d + 2), make([]matrix, d)}
	for i := range d {
		e.lambda[i] = newMatrix(d + 2)
	}
	copy(e.drift.row(d), model.Psi)
	e.drift.row(d)[d+1] = model.Q
	for _, side := range [...]float64{-1, 1} {
		c := line.CoefficientsAt(from + step*(0.5+side/math.Sqrt(12)))
		for i := range d {
			e.drift.row(i)[d+1] += c.B[i] / 2
			for j := range d {
				e.drift.row(i)[j] += c.Beta[j][i] / 2
				e.ell.row(i)[j] += c.Ell[i][j] / 2
				for k := range d {
					e.lambda[k].row(i)[j] += c.Lambda[k][i][j] / 2
				}
			}
		}
	}
	return e
}

// A propagator integrates a linear SDE over a step, by doubling an interval so
// short that the midpoint rule is exact on it. Stiffness costs only doublings.
type propagator struct {
	instant  float64  // the shortest interval
	midpoint matrix   // the mean's map over half of it
	maps     []matrix // the mean's maps over 1, 2, 4, … instants, up to the step
}

// extraDoublings leaves the midpoint rule a relative error of 4⁻¹⁶.
const extraDoublings = 16

func newPropagator(drift matrix, step float64) propagator {
	_, stiffness := math.Frexp(drift.largest() * step)
	doublings := extraDoublings + max(0, stiffness)
	p := propagator{instant: math.Ldexp(step, -doublings)}
	// change is the map less the identity, which keeps its digits while small.
	x := drift.scaled(p.instant / 2)
	change := x.times(x.times(x.scaled(1.0 / 3).plusIdentity()).scaled(0.5).plusIdentity())
	p.midpoint = change.plusIdentity()
	for range doublings + 1 {
		change = change.times(change).plus(2, change)
		p.maps = append(p.maps, change.plusIdentity())
	}
	return p
}

// mean maps a state to its expectation one step on.
func (p propagator) mean() matrix { return p.maps[len(p.maps)-1] }

// covariances returns the covariance at the end of the step, for noise whose
// covariance is rate times a level. For carried, the level starts at 1 and grows
// like exp(growth·t). For inflow, it starts at 0 and is also fed at unit speed.
func (p propagator) covariances(rate matrix, growth float64) (carried, inflow matrix) {
	h := p.instant
	rate = p.midpoint.transport(rate)
	carried, inflow = rate.scaled(h*math.Exp(growth*h/2)), rate.scaled(h*filled(growth, h/2))
	for _, m := range p.maps[:len(p.maps)-1] {
		inflow = m.transport(inflow).plus(1, inflow).plus(filled(growth, h), carried)
		carried = m.transport(carried).plus(math.Exp(growth*h), carried)
		h *= 2
	}
	return carried, inflow
}

// filled is the level that a unit inflow reaches in time h.
func filled(growth, h float64) float64 { return h * numeric.Phi(1, growth*h) }
