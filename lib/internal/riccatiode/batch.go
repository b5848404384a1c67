package riccatiode

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A Problem is one complex solution for a [Batch] to find.
type Problem struct {
	// State holds G and F at Maturity, and is moved back to the last of the Spans,
	// which must not fall. Unless Out is nil, it receives the state after each span.
	State, Out []complex128
	Maturity   float64
	Spans      []float64
	// These are as in a [Solver], and have no defaults.
	RateWeight       complex128
	Tolerance, Floor float64
	// Err is set by [Batch.Sweep]. If it is not nil, the states mean nothing.
	Err error
}

// A Batch solves many problems on one timeline. On [decoupled] pieces it advances
// several at once, which makes smiles and caps 1.3 to 3 times as fast. Elsewhere it hands
// them to a [Solver]. It keeps its memory between calls, and so is not safe for concurrent use.
type Batch struct {
	line       *timeline.Timeline
	shapes     []*decoupled // of each piece, once it has been read
	solver     Solver[complex128]
	integrator integrator
	progress   []crossing
	crossings  []*crossing

	// These serve a sum.
	parts        []Batch
	partProblems []Problem
	partStates   []complex128
}

// A crossing is a problem's way through one piece.
type crossing struct {
	*Problem
	piece    int
	from, to float64           // spans
	stops    stops[complex128] // those still to come
	count    int               // how many of them are in this piece, and wanted
}

// Reset points the batch at a timeline.
func (b *Batch) Reset(line *timeline.Timeline) {
	if b.line != line {
		b.line, b.shapes, b.parts = line, numeric.Zeros(b.shapes, len(line.Pieces)), nil
	}
	b.solver.Reset(line)
}

// Sweep solves every problem, and returns the first one's error if any fails.
func (b *Batch) Sweep(problems []Problem) error {
	b.sweep(problems)
	if k := slices.IndexFunc(problems, func(p Problem) bool { return p.Err != nil }); k >= 0 {
		return problems[k].Err
	}
	return nil
}

func (b *Batch) sweep(problems []Problem) {
	// Decoupled equations are solved one by one in any case, and faster in lanes than
	// by a closed form at each stop.
	if b.line.Parts != nil && b.line.Form() == timeline.Coupled {
		b.sweepParts(problems)
		return
	}
	b.progress = numeric.Resize(b.progress, len(problems))
	latest := 0
	for k := range problems {
		p := &problems[k]
		p.Err, b.progress[k] = nil, crossing{Problem: p, piece: b.line.Before(p.Maturity), stops: stops[complex128]{p.Spans, p.Out}}
		latest = max(latest, b.progress[k].piece)
	}
	for i := latest; i >= 0; i-- {
		b.cross(i)
	}
}

// cross takes all the problems that have reached a piece through it.
func (b *Batch) cross(i int) {
	piece := &b.line.Pieces[i]
	b.crossings = b.crossings[:0]
	for k := range b.progress {
		c := &b.progress[k]
		if c.piece < i || c.Err != nil || len(c.stops.spans) == 0 {
			continue
		}
		c.from, c.to = c.to, endOfPiece(b.line, i, c.Maturity, c.Spans)
		if c.from == c.to || hasClosedForm(piece, c.RateWeight == 1) || piece.Form > timeline.Decoupled {
			c.Err = b.solverFor(c.Problem).cross(piece, c.State, c.from, c.to, &c.stops)
		} else {
			b.crossings = append(b.crossings, c)
		}
	}
	if len(b.crossings) > 0 {
		b.shape(i).cross(b.crossings, &b.integrator)
	}
}

func (b *Batch) shape(i int) *decoupled {
	if b.shapes[i] == nil {
		b.shapes[i] = decouple(b.line, &b.line.Pieces[i])
	}
	return b.shapes[i]
}

func (b *Batch) solverFor(p *Problem) *Solver[complex128] {
	s := &b.solver
	s.maturity, s.RateWeight, s.Tolerance, s.Floor = p.Maturity, p.RateWeight, p.Tolerance, p.Floor
	return s
}
