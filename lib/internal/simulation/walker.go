package simulation

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// Draws say which random numbers make the paths.
type Draws struct {
	Seed uint64
	// Antithetic makes paths 2k − 1 and 2k a pair, whose normal numbers have opposite
	// signs. Pairs are independent, so a standard error comes from their means.
	Antithetic bool
	// Brownian asks for [Walker.Brownian], which has the given Correlation with the
	// first factor's noise. It does not change the paths.
	Brownian    bool
	Correlation float64
}

// A Point is a path at one time.
type Point struct {
	State []float64
	// Discount is exp(−∫r) since the valuation time, with the model's shift.
	Discount float64
}

// A Walker draws one path after another, in the same memory.
type Walker struct {
	plan  *Plan
	draws Draws
	// A pair shares the streams of its normal numbers, which the sign mirrors. A
	// step takes a fixed count of those, so the two paths stay in phase.
	mirrored, companion, own stream
	sign                     float64

	normals     []float64
	state, next []float64 // y₁, …, y_d, ∫r and 1
	ends        []float64 // each root's value at the end of the step
	path        []Point
	brownian    []float64
}

// Walker returns a walker for one goroutine.
func (p *Plan) Walker(draws Draws) *Walker {
	d := len(p.start)
	w := &Walker{
		plan: p, draws: draws, mirrored: newStream(), companion: newStream(), own: newStream(),
		normals: make([]float64, p.normals), state: make([]float64, d+2), next: make([]float64, d+2), ends: make([]float64, d),
		path: make([]Point, len(p.legs)), brownian: make([]float64, len(p.legs)),
	}
	w.state[d+1], w.next[d+1] = 1, 1
	for i, state := range numeric.Matrix(len(p.legs), d) {
		w.path[i].State = state
	}
	return w
}

// Path returns path n, counted from 1, with a point for each of the plan's times.
// They hold until the next call.
func (w *Walker) Path(n int) ([]Point, error) {
	w.start(n)
	d, brownian := len(w.plan.start), 0.0
	for i := range w.plan.legs {
		leg := &w.plan.legs[i]
		for _, run := range leg.runs {
			for range run.count {
				for k := range run.normals {
					w.normals[k] = w.sign * w.mirrored.NormFloat64()
				}
				if w.draws.Brownian {
					brownian += w.brownianStep(run.transition)
				}
				w.step(run.transition)
			}
		}
		point := &w.path[i]
		point.Discount, w.brownian[i] = numeric.Exp(-w.state[d]-leg.shift), brownian
		size := point.Discount + math.Abs(w.state[d])
		for a, y := range w.state[:d] {
			point.State[a], size = y, size+math.Abs(y)
		}
		if !numeric.Finite(size) {
			return nil, fmt.Errorf("%w: path %d overflows by time %v, at %+v", affine.ErrValue, n, leg.time, *point)
		}
	}
	return w.path, nil
}

func (w *Walker) start(n int) {
	pair := n
	w.sign = 1
	if w.draws.Antithetic && n%2 == 0 {
		pair, w.sign = n-1, -1
	}
	w.mirrored.start(w.draws.Seed, 0, pair)
	w.companion.start(w.draws.Seed, 1, pair)
	w.own.start(w.draws.Seed, 2, n)
	w.state[copy(w.state, w.plan.start)] = 0
}

func (w *Walker) step(t *transition) {
	for i, row := range t.mean {
		w.next[i] = row.dot(w.state)
	}
	w.shake(&t.gaussian, 1)
	for k := range t.roots {
		r := &t.roots[k]
		w.ends[k] = w.draw(&r.carried, w.state[r.index], carriedLaw)
	}
	// By now the root's next value includes the response to the noise of the
	// roots that drive it.
	for k := range t.roots {
		r := &t.roots[k]
		w.ends[k] += w.draw(&r.inflow, r.speed(w.state[r.index], w.next[r.index]), inflowLaw)
	}
	for k := range t.roots {
		w.next[t.roots[k].index] = w.ends[k]
	}
	w.state, w.next = w.next, w.state
}

// speed is the size of the inflow: what the root's mean at the end of the step
// holds besides the carried part.
func (r *root) speed(start, mean float64) float64 {
	return (mean - r.carried.mean*start) / r.inflow.mean
}

// shake adds a source's Gaussian shocks, with the given scale, to the next state.
func (w *Walker) shake(s *source, scale float64) {
	normals := w.normals[s.first+len(s.noise)-len(s.shocks):]
	for k, shock := range s.shocks {
		shock.addTo(w.next, scale*normals[k])
	}
}

// draw returns a source's end value, and adds its noise to the other
// coordinates of the next state.
func (w *Walker) draw(s *source, size float64, law law) float64 {
	if size <= 0 {
		return 0
	}
	mean, deviation := size*s.mean, 0.0
	if shape := mean * (s.mean / s.variance); mean > 0 && shape < mostShape {
		if deviation = -1; shape > leastShape {
			deviation = law(w.own, shape, w.normals[s.first])
		}
		s.response.addTo(w.next, mean*deviation)
	}
	w.shake(s, math.Sqrt(size*max(0, 1+s.feedback*deviation)))
	return mean * (1 + deviation)
}
