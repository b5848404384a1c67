// Package timeline turns a model's coefficients, however they depend on time,
// into the one form that the solvers read: pieces of time, each with a sparse
// list of terms that are polynomials in time. It is also the one place that tells
// a model's shape, from which every pricer chooses its method.
//
//   - timeline.go reads constant coefficients and steps;
//   - fit.go fits polynomials to a function, with chebyshev.go;
//   - shape.go classifies a piece's equations, and finds the positive factors;
//   - blocks.go splits a sum of independent models into its parts;
//   - essential.go leaves out what cannot matter to an option.
package timeline

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/factorset"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Term is one entry of a model's coefficients that is not zero.
//
// Row i < d holds the part that multiplies yᵢ, and row d the constant part. So a
// drift term is βᵢ[A] or b[A], and a covariance term is λᵢ[A][B] or ℓ[A][B]
// with A ≤ B. A drift term has B = A.
type Term struct {
	Row, A, B int
	Value     float64   // in the middle of the piece
	Higher    []float64 // coefficients of x, x², …, with x from −1 to 1 over the piece
}

// A Piece is an interval on which the coefficients are smooth.
type Piece struct {
	From, To          float64
	Drift, Covariance []Term // in order of Row, A and B
	Shape
}

// Constants are the parts of an [affine.General] that never depend on time.
type Constants struct {
	Q, Time    float64
	Psi, State []float64
}

// A Timeline covers a model, without its shift, from its valuation time to a
// horizon. It is read-only, and safe for concurrent use.
type Timeline struct {
	Model  Constants
	Pieces []Piece
	// Parts is nil unless the model is best solved as a sum; see [Part].
	Parts    []Part
	positive factorset.Set
}

// New returns the timeline of a validated model, with which it shares ψ and the state.
func New(model *affine.General, horizon float64) (*Timeline, error) {
	var pieces []Piece
	if model.Func == nil {
		pieces = readSteps(model, horizon)
	} else {
		var err error
		if pieces, err = fitFunc(model, horizon); err != nil {
			return nil, err
		}
	}
	return classified(Constants{model.Q, model.Time, model.Psi, model.State}, pieces), nil
}

// readSteps returns a piece for each set of coefficients in force before the horizon.
func readSteps(model *affine.General, horizon float64) (pieces []Piece) {
	from, current := model.Time, &model.Coefficients
	for i := range model.Steps {
		step := &model.Steps[i]
		if step.From > from {
			if step.From >= horizon {
				break
			}
			pieces, from = append(pieces, constantPiece(from, step.From, current)), step.From
		}
		current = &step.Coefficients
	}
	return append(pieces, constantPiece(from, math.Inf(1), current))
}

func constantPiece(from, to float64, c *affine.Coefficients) Piece {
	d := len(c.B)
	terms := make([]Term, 0, 4*d-1) // as many as most named models have
	for i := range d + 1 {
		drift, _ := row(c, i)
		for a, value := range drift {
			if value != 0 {
				terms = append(terms, Term{Row: i, A: a, B: a, Value: value})
			}
		}
	}
	drifts := len(terms)
	for i := range d + 1 {
		_, covariance := row(c, i)
		for a, values := range covariance {
			for b := a; b < d; b++ {
				if values[b] != 0 {
					terms = append(terms, Term{Row: i, A: a, B: b, Value: values[b]})
				}
			}
		}
	}
	return Piece{From: from, To: to, Drift: terms[:drifts:drifts], Covariance: terms[drifts:]}
}

// row returns the coefficients that multiply yᵢ, or for i = d the constant ones.
func row(c *affine.Coefficients, i int) (drift []float64, covariance [][]float64) {
	if i == len(c.B) {
		return c.B, c.Ell
	}
	return c.Beta[i], c.Lambda[i]
}

// Factors is the model's dimension d.
func (line *Timeline) Factors() int { return len(line.Model.Psi) }

// Before returns the index of the piece in force just before t, or of the first.
func (line *Timeline) Before(t float64) int {
	i := len(line.Pieces) - 1
	for i > 0 && line.Pieces[i].From >= t {
		i--
	}
	return i
}

// CoefficientsAt returns, as whole matrices, the coefficients in force just before t.
func (line *Timeline) CoefficientsAt(t float64) affine.Coefficients {
	d, piece := line.Factors(), &line.Pieces[line.Before(t)]
	c := affine.Coefficients{B: make([]float64, d), Beta: numeric.Matrix(d, d), Ell: numeric.Matrix(d, d), Lambda: make([][][]float64, d)}
	for i := range c.Lambda {
		c.Lambda[i] = numeric.Matrix(d, d)
	}
	x := piece.Coordinate(t)
	for _, term := range piece.Drift {
		drift, _ := row(&c, term.Row)
		drift[term.A] = term.At(x)
	}
	for _, term := range piece.Covariance {
		_, covariance := row(&c, term.Row)
		covariance[term.A][term.B], covariance[term.B][term.A] = term.At(x), term.At(x)
	}
	return c
}

// DriftAt returns the Value of βᵢ[a] for row i, or of b[a] for row d.
func (p *Piece) DriftAt(row, a int) float64 { return valueAt(p.Drift, row, a, a) }

// CovarianceAt returns the Value of λᵢ[a][b] for row i, or of ℓ[a][b] for row d.
func (p *Piece) CovarianceAt(row, a, b int) float64 {
	return valueAt(p.Covariance, row, min(a, b), max(a, b))
}

func valueAt(terms []Term, row, a, b int) float64 {
	for i := range terms {
		if t := &terms[i]; t.Row == row && t.A == a && t.B == b {
			return t.Value
		}
	}
	return 0
}

// Coordinate maps a time to the x of [Term.Higher].
func (p *Piece) Coordinate(t float64) float64 {
	if p.Constant {
		return 0
	}
	return min(max(2*(t-p.From)/(p.To-p.From)-1, -1), 1) // rounding can put t outside a tiny piece
}

// At evaluates the term at a [Piece.Coordinate].
func (t *Term) At(x float64) float64 { return t.Value + x*numeric.Horner(t.Higher, x) }
