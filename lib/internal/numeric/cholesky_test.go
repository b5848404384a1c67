package numeric

import (
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

func TestCholeskyFindsTheRank(t *testing.T) {
	// There are two shocks, and a coordinate that neither moves.
	product := func(shocks [][]float64) [][]float64 {
		matrix := Matrix(4, 4)
		for a, row := range matrix {
			for b := range row {
				row[b] = shocks[0][a]*shocks[0][b] + shocks[1][a]*shocks[1][b]
			}
		}
		return matrix
	}
	shocks := [][]float64{{1e-8, 0, 3, -1}, {2e-8, 0, 1, 0.1}}
	for first, wantPivot := range []int{0, 0, 2, 3} {
		columns, pivots := Cholesky(product(shocks), first, 1e-14)
		if len(columns) != 2 || pivots[0] != wantPivot {
			t.Fatalf("from %d: got the columns %v with pivots %v, want two that start at %d", first, columns, pivots, wantPivot)
		}
		got := product(columns)
		for a, row := range product(shocks) {
			for b, want := range row {
				Near(t, "product", got[a][b], want, 1e-14*math.Abs(want))
			}
		}
	}
}
