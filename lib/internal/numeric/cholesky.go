package numeric

import "math"

// Eliminate is one step of Cholesky's method, for a coordinate k whose variance is
// positive. It returns how a unit shock that explains all of k moves each
// coordinate, and leaves in the covariance what that shock does not explain.
// Taken in order, the results are the columns of the lower triangular factor.
func Eliminate(covariance [][]float64, k int) []float64 {
	shock, scale := make([]float64, len(covariance)), 1/math.Sqrt(covariance[k][k])
	for a := range shock {
		shock[a] = scale * covariance[k][a]
	}
	for a, row := range covariance {
		if shock[a] != 0 {
			for b, x := range shock {
				row[b] -= shock[a] * x
			}
		}
		row[k] = 0
	}
	clear(covariance[k])
	return shock
}

// Cholesky uses up a semi-definite matrix, which gonum's would refuse, and returns
// the columns of an L with LLᵀ equal to it, with the pivot of each. The first pivot is
// the given coordinate if that has a variance, and each other is the one that the
// earlier ones explain least. It stops when none keeps over a least share of its variance.
func Cholesky(covariance [][]float64, first int, least float64) (columns [][]float64, pivots []int) {
	variances := make([]float64, len(covariance))
	for a, row := range covariance {
		variances[a] = row[a]
	}
	for {
		pivot, share := -1, least
		for a, variance := range variances {
			if variance > 0 && (covariance[a][a] > share*variance || a == first && columns == nil) {
				pivot, share = a, covariance[a][a]/variance
			}
		}
		if pivot < 0 {
			return columns, pivots
		}
		columns, pivots = append(columns, Eliminate(covariance, pivot)), append(pivots, pivot)
	}
}
