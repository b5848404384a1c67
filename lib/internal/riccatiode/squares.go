package riccatiode

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// singular is the share of a variance under which what correlation leaves of it
// is rounding error.
const singular = 8 * numeric.Epsilon

// A square is variance·(Σ weights·G[factors])². Its first weight is 1.
type square struct {
	variance float64
	factors  []int
	weights  []float64
}

// completeSquares writes a semi-definite GᵀλG as a sum of squares. It starts with
// a given factor, if that has a variance.
func completeSquares(terms []timeline.Term, first int) (squares []square) {
	var factors []int
	for _, t := range terms {
		if t.A == t.B {
			factors = append(factors, t.A)
		}
	}
	covariance := numeric.Matrix(len(factors), len(factors))
	for _, t := range terms {
		a, b := slices.Index(factors, t.A), slices.Index(factors, t.B)
		covariance[a][b], covariance[b][a] = t.Value, t.Value
	}
	columns, pivots := numeric.Cholesky(covariance, slices.Index(factors, first), singular)
	for k, column := range columns {
		root := column[pivots[k]]
		sq := square{root * root, []int{factors[pivots[k]]}, []float64{1}}
		for i, x := range column {
			if x != 0 && i != pivots[k] {
				sq.factors, sq.weights = append(sq.factors, factors[i]), append(sq.weights, x/root)
			}
		}
		squares = append(squares, sq)
	}
	return squares
}
