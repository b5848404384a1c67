package simulation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A span is a stretch of equal steps within one leg and one smooth piece.
type span struct {
	leg             int
	from, to, steps float64
	piece           *timeline.Piece
}

// distinct is how many transitions the span needs.
func (s span) distinct() float64 {
	if s.piece.Constant {
		return 1
	}
	return s.steps
}

func (s span) step() float64 { return (s.to - s.from) / s.steps }

// A stepKey is the same for steps that can share a transition: those of a constant
// piece whose lengths differ by the rounding of their times alone.
type stepKey struct {
	from   float64
	length uint64
}

// key is that of step n. It drops 16 of the length's 53 bits, or 1.5e-11 of it.
func (s span) key(n int) stepKey {
	key := stepKey{s.piece.From, (math.Float64bits(s.step()) + 1<<15) >> 16}
	if !s.piece.Constant {
		key.from = s.from + float64(n)*s.step()
	}
	return key
}

// divide lays out steps that land on every time and on every break.
func divide(line *timeline.Timeline, times []float64, stepsPerYear float64) (spans []span) {
	now := line.Model.Time
	from, pieces := now, line.Pieces
	for leg, t := range times {
		for from < t {
			piece := &pieces[0]
			if piece.To <= from {
				pieces = pieces[1:]
				continue
			}
			to := min(t, piece.To)
			steps := math.Ceil((to-from)*stepsPerYear*refinement(line, piece, t-now) - 1e-9) // a month is one step of 1/12
			spans = append(spans, span{leg, from, to, max(1, steps), piece})
			from = to
		}
	}
	return spans
}

const (
	// shortHorizon is the time, in years, below which the step count stops falling.
	shortHorizon = 0.5
	// fastReversion is the speed above which steps shrink in proportion.
	fastReversion = 8
	// maxStiffRefinement ends that shrinking. Two moments are exact at any
	// speed, and the others fade as it grows.
	maxStiffRefinement = 32
	// smoothRefinement is for coefficients that vary within a step.
	smoothRefinement = 4
)

// refinement is the multiple of StepsPerYear that a piece needs, for an
// observation that is horizon years away. It is 0 if any step is exact.
func refinement(line *timeline.Timeline, piece *timeline.Piece, horizon float64) float64 {
	if line.Gaussian() && piece.Constant {
		return 0
	}
	coupled := false
	for a := range line.Positive().All() {
		for i := range (line.Positive() & piece.Nonlinear).All() {
			coupled = coupled || i != a && piece.DriftAt(i, a) != 0
		}
	}
	stiffness := fastest(line, piece) / fastReversion
	if !coupled { // else the covariance is exact only in the limit of short steps
		stiffness = min(stiffness, maxStiffRefinement)
	}
	multiple := max(1, stiffness, shortHorizon/max(horizon, 1e-300))
	if !piece.Constant {
		multiple = max(multiple, smoothRefinement, 1/(piece.To-piece.From))
	}
	return multiple
}

// fastest is the largest speed of mean reversion in a piece.
func fastest(line *timeline.Timeline, piece *timeline.Piece) (speed float64) {
	for a := range line.Factors() {
		speed = max(speed, math.Abs(piece.DriftAt(a, a)))
	}
	return speed
}

// DefaultSteps is a StepsPerYear that keeps the bias in a normal volatility under 0.2 bp, in
// models of market size: 12, or 24 or 36 for mean reversion faster than 3 or 6. The bias is of
// second order in the step. TestBiasOfTheStep tunes this.
func DefaultSteps(line *timeline.Timeline) int {
	var speed float64
	for i := range line.Pieces {
		speed = max(speed, fastest(line, &line.Pieces[i]))
	}
	return 12 * int(min(max(math.Ceil(speed/3), 1), 3))
}
