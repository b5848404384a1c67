package flow

import (
	"math"

	"github.com/bondsmile/bondsmile/internal/numeric"
	"github.com/bondsmile/bondsmile/internal/timeline"
)

// A system is the right-hand side on one piece: for each component, a constant
// plus multiples of sources. A source is a component of G or a product of two.
type system[T numeric.Number] struct {
	piece    *timeline.Piece
	constant []T
	products []product // product k is source d+1+k
	terms    []term[T]
	floor    []float64 // the size under which a component's error counts as absolute
	sources  []T
	index    []int
}

type product struct{ a, b int }

type term[T numeric.Number] struct {
	row, source int
	value       T // on a constant piece
	sign        float64
	origin      *timeline.Term
}

func (s *system[T]) load(line *timeline.Timeline, piece *timeline.Piece, rateWeight T, floor float64) {
	model, d := line.Model, line.Factors()
	s.constant, s.floor = numeric.Resize(s.constant, d+1), numeric.Resize(s.floor, d+1)
	for i, psi := range model.Psi {
		s.constant[i] = rateWeight * numeric.FromReal[T](psi)
		s.floor[i] = floorOf(floor, model.State[i])
	}
	s.constant[d], s.floor[d] = rateWeight*numeric.FromReal[T](model.Q), floor
	if s.piece == piece {
		return
	}

	s.piece, s.products, s.terms = piece, s.products[:0], s.terms[:0]
	add := func(t *timeline.Term, source int, sign float64) {
		s.terms = append(s.terms, term[T]{t.Row, source, numeric.FromReal[T](sign * t.Value), sign, t})
	}
	for i := range piece.Drift {
		add(&piece.Drift[i], piece.Drift[i].A, 1)
	}
	s.index = numeric.Zeros(s.index, d*d)
	for i := range piece.Covariance {
		t := &piece.Covariance[i]
		source := &s.index[t.A*d+t.B]
		if *source == 0 {
			*source = d + 1 + len(s.products)
			s.products = append(s.products, product{t.A, t.B})
		}
		if t.A == t.B {
			add(t, *source, -0.5)
		} else {
			add(t, *source, -1)
		}
	}
	s.sources = numeric.Resize(s.sources, d+1+len(s.products))
}

// floorOf turns the floor of F into that of the loading on a factor with state y.
func floorOf(floor, y float64) float64 { return floor / max(floor, math.Abs(y)) }

func (s *system[T]) coefficient(t *term[T], now float64) T {
	if t.origin.Higher == nil {
		return t.value
	}
	return numeric.FromReal[T](t.sign * t.origin.At(s.piece.Coordinate(now)))
}

// slope writes the derivative of the state y at time now.
func (s *system[T]) slope(y []T, now float64, slope []T) {
	copy(s.sources, y)
	for k, p := range s.products {
		s.sources[len(y)+k] = y[p.a] * y[p.b]
	}
	copy(slope, s.constant)
	for i := range s.terms {
		t := &s.terms[i]
		slope[t.row] += s.coefficient(t, now) * s.sources[t.source]
	}
}

// slopeNoise is the rounding error in one component of the last slope.
func (s *system[T]) slopeNoise(row int, now float64) float64 {
	sum := numeric.Size(s.constant[row])
	for i := range s.terms {
		if t := &s.terms[i]; t.row == row {
			sum += numeric.Size(s.coefficient(t, now) * s.sources[t.source])
		}
	}
	return numeric.Epsilon * sum
}

// jacobian calls add with parts of ∂slope[row]/∂y[column].
func (s *system[T]) jacobian(y []T, now float64, add func(row, column int, value T)) {
	for i := range s.terms {
		t := &s.terms[i]
		c := s.coefficient(t, now)
		if t.source < len(y) {
			add(t.row, t.source, c)
			continue
		}
		p := s.products[t.source-len(y)]
		add(t.row, p.a, c*y[p.b])
		add(t.row, p.b, c*y[p.a])
	}
}
