package riccatiode

import (
	"cmp"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A sum of independent models is solved one [timeline.Part] at a time. Each part has
// its own loadings. The first carries F on from its value at maturity, and the others
// add theirs from zero. Beside a coupled part, a g2-sv's swaptions and caps are then two to
// three times as fast.

// sweepParts is [Solver.Sweep] for a sum.
func (s *Solver[T]) sweepParts(y []T, maturity float64, spans []float64, out []T) error {
	if s.parts == nil {
		s.parts = make([]Solver[T], len(s.line.Parts))
		for k, part := range s.line.Parts {
			s.parts[k].Reset(part.Line)
		}
	}
	for k, part := range s.line.Parts {
		s.partStates = numeric.Resize(s.partStates, (1+len(spans))*(len(part.Factors)+1))
		state, states := gather(part, k == 0, y, out != nil, s.partStates)
		s.parts[k].Settings = s.Settings
		if err := s.parts[k].Sweep(state, maturity, spans, states); err != nil {
			return err
		}
		scatter(part, k == 0, state, y, len(y))
		scatter(part, k == 0, states, out, len(y))
	}
	return checkFinite(y)
}

// sweepParts is [Batch.Sweep] for a sum. It sets each problem's error.
func (b *Batch) sweepParts(problems []Problem) {
	if b.parts == nil {
		b.parts = make([]Batch, len(b.line.Parts))
		for k, part := range b.line.Parts {
			b.parts[k].Reset(part.Line)
		}
	}
	states := 0
	for i := range problems {
		problems[i].Err, states = nil, states+1+len(problems[i].Spans)
	}
	b.partProblems = numeric.Resize(b.partProblems, len(problems))
	for k, part := range b.line.Parts {
		width := len(part.Factors) + 1
		b.partStates = numeric.Resize(b.partStates, states*width)
		room := b.partStates
		for i, p := range problems {
			size := (1 + len(p.Spans)) * width
			p.State, p.Out = gather(part, k == 0, p.State, p.Out != nil, room[:size])
			b.partProblems[i], room = p, room[size:]
		}
		b.parts[k].sweep(b.partProblems)
		for i := range problems {
			whole, own := &problems[i], &b.partProblems[i]
			whole.Err = cmp.Or(whole.Err, own.Err)
			scatter(part, k == 0, own.State, whole.State, len(whole.State))
			scatter(part, k == 0, own.Out, whole.Out, len(whole.State))
		}
	}
}

// gather puts a part's state at the start of some room. It returns that, and the rest
// for the states at the stops if they are wanted.
func gather[T numeric.Number](part timeline.Part, first bool, whole []T, withStops bool, room []T) (state, stops []T) {
	f := len(part.Factors)
	for i, factor := range part.Factors {
		room[i] = whole[factor]
	}
	if room[f] = 0; first {
		room[f] = whole[len(whole)-1]
	}
	if withStops {
		stops = room[f+1:]
	}
	return room[:f+1], stops
}

// scatter writes a part's states into the whole model's, each of which has a width.
func scatter[T numeric.Number](part timeline.Part, first bool, own, whole []T, width int) {
	for f := len(part.Factors); len(own) > 0; own, whole = own[f+1:], whole[width:] {
		for i, factor := range part.Factors {
			whole[factor] = own[i]
		}
		if first {
			whole[width-1] = 0
		}
		whole[width-1] += own[f]
	}
}
