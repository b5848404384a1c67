package surrogate

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A sweep solves the Riccati equations backward in time, for many u at once,
// from loadings that are linear in u.
//
// The model's form must be [timeline.Decoupled] or simpler. The linear factors'
// loadings then stay linear in u and have a closed form. Each of the others has
// a scalar equation, in the time to maturity,
//
//	G′ = c + bG − aG²,
//
// where b is linear in u and c quadratic. Each step replaces b and c by their
// means and solves that equation exactly, which is accurate to second order and
// stable however large u is.
type sweep struct {
	line              *timeline.Timeline
	linear, nonlinear []int // the factors of each kind

	// At the current time, a linear factor's loading is level + u·slope.
	level, slope []float64
	// The path so far: a step for each nonlinear factor in turn, and the variance
	// of the Gaussian part of the exponent's slope in u.
	steps    []step
	variance float64

	samples []sample // of the linear loadings in one step, by factor
	rows    []step   // of one step, by factor, and then for the constant part
}

// A sample is a linear loading at the points of Boole's rule.
type sample struct{ level, slope [len(boole)]float64 }

var boole = [...]float64{7.0 / 90, 32.0 / 90, 12.0 / 90, 32.0 / 90, 7.0 / 90}

func newSweep(line *timeline.Timeline) sweep {
	d := line.Factors()
	s := sweep{line: line, level: make([]float64, d), slope: make([]float64, d), samples: make([]sample, d), rows: make([]step, d+1)}
	for i := range d {
		if slices.ContainsFunc(line.Pieces, func(p timeline.Piece) bool { return p.Nonlinear.Has(i) }) {
			s.nonlinear = append(s.nonlinear, i)
		} else {
			s.linear = append(s.linear, i)
		}
	}
	return s
}

// begin starts a path from the loadings in level and slope.
func (s *sweep) begin() { s.steps, s.variance = s.steps[:0], 0 }

// extend continues the path from one time back to another, with the short rate
// weighted by 1 + u·rateSlope. The first step is at most firstStep long. Later
// ones grow, as the fast factors' loadings settle.
func (s *sweep) extend(from, to, rateSlope, firstStep float64) {
	const growth = 0.6
	for t := from; t > to; {
		piece := &s.line.Pieces[s.line.Before(t)]
		end := max(piece.From, to)
		if count := math.Ceil((t - end) / (firstStep + growth*(from-t))); count > 1 {
			end = t - (t-end)/count
		}
		s.addStep(piece, t-end, rateSlope)
		t = end
	}
}

// addStep advances the linear loadings γ, and records each nonlinear factor's
// equation. With w = 1 + u·rateSlope, and that factor's Beta β and Lambda Λ,
//
//	a = Λᵢᵢ/2,   b = βᵢ − Λᵢ·γ,   c = wψᵢ + β·γ − ½ γᵀΛγ.
func (s *sweep) addStep(piece *timeline.Piece, length, rateSlope float64) {
	h, psi := length/float64(len(boole)-1), s.line.Model.Psi
	for _, g := range s.linear {
		// Over h, G′ = wψ − κG takes G to G + (wψ − κG)·(1 − e^(−κh))/κ.
		kappa := -piece.DriftAt(g, g)
		gain, x := h*numeric.Phi(1, -kappa*h), &s.samples[g]
		level, slope := s.level[g], s.slope[g]
		x.level[0], x.slope[0] = level, slope
		for k := 1; k < len(boole); k++ {
			level += (psi[g] - kappa*level) * gain
			slope += (rateSlope*psi[g] - kappa*slope) * gain
			x.level[k], x.slope[k] = level, slope
		}
		s.level[g], s.slope[g] = level, slope
	}

	constant := len(psi)
	clear(s.rows)
	for i := range piece.Drift {
		switch t := &piece.Drift[i]; t.Row {
		case constant:
			s.rows[t.A].drift = t.Value
		case t.A:
			s.rows[t.Row].b[0] += t.Value
		default:
			level, slope := s.samples[t.A].mean()
			s.rows[t.Row].c[0] += t.Value * level
			s.rows[t.Row].c[1] += t.Value * slope
		}
	}
	for i := range piece.Covariance {
		t := &piece.Covariance[i]
		switch row := &s.rows[t.Row]; {
		case t.A == t.Row && t.B == t.Row:
			row.a = t.Value / 2
		case t.A == t.Row || t.B == t.Row:
			level, slope := s.samples[t.A+t.B-t.Row].mean() // of the other factor
			row.b[0], row.b[1] = row.b[0]-t.Value*level, row.b[1]-t.Value*slope
		case t.A == t.B:
			row.subtractProduct(t.Value/2, &s.samples[t.A], &s.samples[t.A])
		default: // a term off the diagonal stands for two
			row.subtractProduct(t.Value, &s.samples[t.A], &s.samples[t.B])
		}
	}
	s.variance -= 2 * length * s.rows[constant].c[2]
	for _, i := range s.nonlinear {
		row := s.rows[i]
		row.length, row.a = length, max(row.a, 1e-10) // so that the equation has both its roots
		row.c[0], row.c[1] = row.c[0]+psi[i], row.c[1]+rateSlope*psi[i]
		s.steps = append(s.steps, row)
	}
}

// mean is that of a loading over the step.
func (x *sample) mean() (level, slope float64) {
	for k, w := range &boole {
		level, slope = level+w*x.level[k], slope+w*x.slope[k]
	}
	return level, slope
}

// subtractProduct takes from c a multiple of the step's mean of two loadings' product.
func (s *step) subtractProduct(factor float64, x, y *sample) {
	var constant, linear, square float64
	for k, w := range &boole {
		level, slope := w*x.level[k], w*x.slope[k]
		constant += level * y.level[k]
		linear += level*y.slope[k] + slope*y.level[k]
		square += slope * y.slope[k]
	}
	s.c[0], s.c[1], s.c[2] = s.c[0]-factor*constant, s.c[1]-factor*linear, s.c[2]-factor*square
}

// solve takes the nth nonlinear factor's loadings along the path, from their values at
// its start, and adds to F.
func (s *sweep) solve(n int, at *points) error {
	for k := n; k < len(s.steps); k += len(s.nonlinear) {
		if !s.steps[k].advance(at) {
			return errBlowUp
		}
	}
	return nil
}
