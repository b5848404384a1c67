package riccatiode

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A Bond is the zero-coupon bond's solution on a [timeline.Timeline.Homogeneous] timeline,
// where it depends on the time to maturity alone and so serves every date. It keeps the
// series of each step, and takes more steps when a longer bond is asked for. Their
// lengths follow from the model alone, so no result depends on what was asked before.
// It is not safe for concurrent use.
type Bond struct {
	line  *timeline.Timeline
	floor float64

	// As in a [Solver], the general method goes on from where the confluent one stops.
	confluent []confluent[float64]
	arcs      []arc[float64]
	general   general[float64]

	times []float64 // 0, and the end of each step
	state []float64 // at the last of those
	stuck bool      // no further step can be taken
}

// maxArcs holds a Bond of the most factors to 13 MB, at 65 series of 200 bytes in an arc.
const maxArcs = 1000

// Reset points the bond at a timeline, unless it is there already. The floor is that of [Settings].
func (b *Bond) Reset(line *timeline.Timeline, floor float64) {
	if b.line != line || b.floor != floor {
		b.line, b.floor, b.confluent, b.arcs, b.stuck = line, floor, b.confluent[:0], b.arcs[:0], false
		b.times, b.state = numeric.Zeros(b.times, 1), numeric.Zeros(b.state, line.Factors()+1)
	}
}

// At writes G at each time to maturity, each followed by F if out has room for that. It
// reports false if one is out of reach, and a [Solver] then says why.
func (b *Bond) At(spans, out []float64) bool {
	width, i := len(out)/len(spans), 0
	for k, span := range spans {
		span = max(span, 0) // a difference of two times may round under it
		for !(span < b.times[len(b.times)-1]) {
			if b.stuck = b.stuck || !b.extend(); b.stuck {
				return false
			}
		}
		for i > 0 && span < b.times[i] {
			i--
		}
		for span >= b.times[i+1] {
			i++
		}
		if state := out[k*width:][:width]; i < len(b.confluent) {
			b.confluent[i].at(span-b.times[i], state, width < len(b.state))
		} else {
			b.arcs[i-len(b.confluent)].at(span-b.times[i], state)
		}
	}
	return true
}

// extend takes one step, of at most the time covered so far or two years.
func (b *Bond) extend() bool {
	elapsed := b.times[len(b.times)-1]
	longest := max(elapsed, 2)
	length := b.confluentStep(longest)
	if length == 0 {
		length = b.generalStep(elapsed, longest)
	}
	if !(length > leastStep*elapsed) || checkFinite(b.state) != nil {
		return false
	}
	b.times = append(b.times, elapsed+length)
	return true
}

// confluentStep and generalStep move the state, and return the step's length, or 0 if they cannot.
func (b *Bond) confluentStep(longest float64) float64 {
	n, piece := len(b.confluent), &b.line.Pieces[0]
	if !piece.FongVasicek || n == maxConfluentSteps || len(b.arcs) > 0 {
		return 0
	}
	b.confluent = slices.Grow(b.confluent, 1)[:n+1]
	k := &b.confluent[n]
	if n == 0 {
		*k = confluent[float64]{}
		k.load(b.line, piece, 1, b.floor)
	} else {
		*k = b.confluent[n-1]
	}
	length := k.step(b.state, longest, FullAccuracy, false)
	if length == 0 {
		b.confluent = b.confluent[:n]
	}
	return length
}

func (b *Bond) generalStep(elapsed, longest float64) float64 {
	n := len(b.arcs)
	if n == 0 {
		b.general.system.load(b.line, &b.line.Pieces[0], 1, b.floor)
		b.general.start(longest)
	}
	step := b.general.step(b.state, -elapsed, longest, FullAccuracy)
	if step == nil || n == maxArcs {
		return 0
	}
	step.at(step.length, b.state)
	b.arcs = slices.Grow(b.arcs, 1)[:n+1]
	kept := &b.arcs[n] // whose rows may be left from another timeline
	*kept = arc[float64]{append(kept.rows[:0], step.rows[:len(b.state)]...), step.degree, step.scale, step.length}
	return step.length
}
