package riccatiode

import (
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// general solves a piece of any shape, by two methods. It tries the implicit one
// when stability alone holds the explicit one back, and keeps it while it pays.
type general[T numeric.Number] struct {
	system system[T]
	taylor taylor[T]
	radau  radau[T]

	explicit, implicit float64 // the next step of each method; implicit is 0 when it is off
	wait, backoff      int     // Taylor steps until the next try, and after a failed one
}

const (
	// implicitCost is the work of a Radau step, counted in Taylor steps.
	implicitCost = 20
	// stableStep is about the longest Taylor step, times the fastest rate, that damps
	// errors. At degree n that is (n!)^(1/n), or about n/e.
	stableStep = 8
	// Stiffness is looked for after a transient's worth of Taylor steps, and then
	// every few, since finding the fastest rate costs a fraction of one.
	firstWait, laterWait = 8, 4
)

// integrate steps numerically through a piece, from one span to another.
func (s *Solver[T]) integrate(piece *timeline.Piece, y []T, from, to float64, stops *stops[T]) error {
	if s.general == nil {
		s.general = new(general[T])
	}
	g := s.general
	g.system.load(s.line, piece, s.RateWeight, s.Floor)
	g.start(to - from)
	// Time runs from the piece's start, since a large state begins with tiny steps.
	elapsed := 0.0
	for range maxSteps {
		remaining := to - from - elapsed
		arc := g.step(y, s.maturity-from-elapsed, remaining, s.Tolerance)
		last := arc != nil && arc.length >= remaining
		if arc == nil || !last && arc.length < leastStep*elapsed {
			return ErrBlowUp
		}
		end := from + elapsed + arc.length
		if last {
			end = to
		}
		for span, state, ok := stops.next(end, len(y)); ok; span, state, ok = stops.next(end, len(y)) {
			arc.at(span-from-elapsed, state)
		}
		arc.at(arc.length, y)
		if elapsed += arc.length; last {
			return checkFinite(y)
		}
	}
	return tooManySteps(elapsed, to-from)
}

// start forgets the steps of any earlier solution, and guesses at the first.
func (g *general[T]) start(length float64) {
	g.explicit, g.implicit, g.wait, g.backoff = length, 0, firstWait, implicitCost
}

// step returns the next arc, or nil if the solution overflows.
func (g *general[T]) step(y []T, now, remaining, tolerance float64) *arc[T] {
	if g.wait--; g.wait < 0 {
		// A Radau step pays if it is longer than breakEven. The first try is twice that,
		// and needs room for a second.
		limit := stableStep / g.system.fastestRate(y, now)
		breakEven := implicitCost * limit
		if g.implicit == 0 && g.explicit > limit/2 && remaining > 4*breakEven {
			g.implicit = 2 * breakEven
		}
		for g.implicit > breakEven {
			arc, next := g.radau.step(&g.system, y, now, min(g.implicit, remaining), tolerance)
			if g.implicit = next; arc != nil {
				g.explicit = limit
				return arc
			}
		}
		if g.wait = laterWait; g.implicit > 0 {
			g.implicit, g.wait, g.backoff = 0, g.backoff, 2*g.backoff
		}
	}
	arc := g.taylor.step(&g.system, y, now, min(g.explicit, remaining), remaining, tolerance)
	if arc != nil {
		g.explicit = arc.length
	}
	return arc
}

// An arc is the solution over one step, as a polynomial for each component in
// the time since the step's start, measured in units of scale.
type arc[T numeric.Number] struct {
	rows          []series[T]
	degree        int
	scale, length float64
}

func (a *arc[T]) at(elapsed float64, y []T) {
	x := numeric.FromReal[T](elapsed / a.scale)
	square := x * x
	for i := range y {
		// Two chains, because Horner's rule waits on each product.
		c := &a.rows[i]
		var even, odd T
		n := a.degree
		if n%2 == 0 {
			even, n = c[n], n-1
		}
		for ; n > 0; n -= 2 {
			odd, even = odd*square+c[n], even*square+c[n-1]
		}
		y[i] = even + x*odd
	}
}
