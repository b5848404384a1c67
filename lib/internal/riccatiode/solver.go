// Package riccatiode solves the Riccati equations of an affine model,
//
//	Gᵢ′ = ψᵢ + βᵢ·G − ½ Gᵀλᵢ G,    F′ = q + b·G − ½ Gᵀℓ G,
//
// where the prime is the derivative in time to maturity (Duffie, Filipović and
// Schachermayer, Annals of Applied Probability 13, 2003).
//
// A [Solver] finds one real or complex solution. Each piece of the timeline takes
// the first method that its [timeline.Shape] allows:
//
//   - closed.go: correlated Gaussian factors, or independent Vasicek and CIR factors.
//   - confluent.go: the shape of Fong-Vasicek, by a linear recurrence.
//   - general.go: any other, by Taylor series, and Radau collocation where stiff.
//
// A [Batch] finds many complex solutions, several at once:
//
//   - decoupled.go: Gaussian factors on independent square-root factors leave one
//     scalar equation for each of those.
//   - scalar.go and slow.go step through it, where it is not stiff and where it is.
//
// Either solves a sum of independent models one part at a time (parts.go). A [Bond]
// keeps the one solution that all bonds share if the coefficients are constant.
//
// A state is the slice G₁, …, G_d, F.
package riccatiode

import (
	"errors"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// ErrBlowUp marks a solution that becomes infinite, or too large for a float64.
var ErrBlowUp = errors.New("the Riccati solution blows up")

// FullAccuracy is the tightest tolerance that double precision repays.
const FullAccuracy = 2e-16

const (
	maxSteps = 100_000
	// A step shorter than leastStep times the time elapsed barely moves the clock,
	// which means that the solution is at a pole.
	leastStep = 16 * numeric.Epsilon
	// leastScale is the unit of time under which a series that still overflows is given up.
	leastScale = 1e-200
)

func tooManySteps(elapsed, span float64) error {
	return fmt.Errorf("%w: the Riccati solver took %d steps and covered only %v of %v years", numeric.ErrNoConvergence, maxSteps, elapsed, span)
}

// Settings say what a [Solver] is to find, and how well.
type Settings[T numeric.Number] struct {
	// Tolerance bounds each step's error relative to the size of the state.
	Tolerance float64
	// Floor is the size of F under which its error counts as absolute, and
	// likewise for each term of G·y.
	Floor float64
	// RateWeight multiplies q and ψ.
	RateWeight T
	// Numerical turns off the methods that need a special shape of model.
	Numerical bool
	// LoadingsOnly says that F is not wanted, and may be left wrong.
	LoadingsOnly bool
}

// A Solver integrates one timeline. It keeps its memory between calls, and so
// is not safe for concurrent use.
type Solver[T numeric.Number] struct {
	Settings[T]

	line     *timeline.Timeline
	maturity float64

	// These are made when first needed.
	general    *general[T]
	parts      []Solver[T]
	partStates []T
}

// Reset points the solver at a timeline, with full accuracy and the plain rate.
func (s *Solver[T]) Reset(line *timeline.Timeline) {
	if s.line != line {
		s.line, s.parts = line, nil
	}
	s.Settings = Settings[T]{Tolerance: FullAccuracy, Floor: 1, RateWeight: 1}
}

// Advance moves the state y from maturity back over span years.
func (s *Solver[T]) Advance(y []T, maturity, span float64) error {
	return s.Sweep(y, maturity, []float64{span}, nil)
}

// Sweep moves the state y from maturity back to the last of the spans, which
// must not fall. Unless out is nil, it receives the state after each span.
func (s *Solver[T]) Sweep(y []T, maturity float64, spans []float64, out []T) error {
	if s.line.Parts != nil && !s.Numerical {
		return s.sweepParts(y, maturity, spans, out)
	}
	s.maturity = maturity
	stops := stops[T]{spans, out}
	elapsed := 0.0
	for i := s.line.Before(maturity); len(stops.spans) > 0; i-- {
		end := endOfPiece(s.line, i, maturity, spans)
		if err := s.cross(&s.line.Pieces[i], y, elapsed, end, &stops); err != nil {
			return err
		}
		elapsed = end
	}
	return nil
}

// endOfPiece is the span at which a sweep leaves piece i, or ends in it.
func endOfPiece(line *timeline.Timeline, i int, maturity float64, spans []float64) float64 {
	if i == 0 {
		return spans[len(spans)-1]
	}
	return min(spans[len(spans)-1], maturity-line.Pieces[i].From)
}

// cross goes through a piece, from one span to another, by the fastest method.
func (s *Solver[T]) cross(piece *timeline.Piece, y []T, from, to float64, stops *stops[T]) error {
	if from == to || !s.Numerical && hasClosedForm(piece, s.RateWeight == 1) {
		return s.closedForm(piece, y, from, to, stops)
	}
	if !s.Numerical && piece.FongVasicek {
		if from = s.crossConfluent(piece, y, from, to, stops); from == to {
			return checkFinite(y)
		}
	}
	return s.integrate(piece, y, from, to, stops)
}

// stops are the spans whose states are still to be written.
type stops[T numeric.Number] struct {
	spans []float64
	out   []T
}

// next takes the first stop if it is not past end, with the room for its state.
func (s *stops[T]) next(end float64, width int) (span float64, state []T, ok bool) {
	for ; len(s.spans) > 0 && s.spans[0] <= end; s.spans = s.spans[1:] {
		if s.out != nil {
			span, state, s.spans, s.out = s.spans[0], s.out[:width], s.spans[1:], s.out[width:]
			return span, state, true
		}
	}
	return 0, nil, false
}

// upTo counts the stops that are not past end.
func (s *stops[T]) upTo(end float64) (count int) {
	for count < len(s.spans) && s.spans[count] <= end {
		count++
	}
	return count
}

// skip drops the stops that are not past end.
func (s *stops[T]) skip(end float64, width int) {
	count := s.upTo(end)
	if s.spans = s.spans[count:]; s.out != nil {
		s.out = s.out[count*width:]
	}
}

func checkFinite[T numeric.Number](y []T) error {
	for _, v := range y {
		if !numeric.Finite(numeric.Size(v)) {
			return ErrBlowUp
		}
	}
	return nil
}
