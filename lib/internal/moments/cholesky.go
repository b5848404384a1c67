package moments

import "math"

// Eliminate is one step of Cholesky's method, for a coordinate k whose variance is
// positive. It returns how a unit shock that explains all of k moves each
// coordinate, and leaves in the covariance what that shock does not explain.
// Taken in order, the results are the columns of the lower triangular factor.
func Eliminate(covariance [][]float64, k int) []float64 {
	shock := make([]float64, len(covariance))
	addScaled(shock, 1/math.Sqrt(covariance[k][k]), covariance[k])
	for a, row := range covariance {
		addScaled(row, -shock[a], shock)
		row[k] = 0
	}
	clear(covariance[k])
	return shock
}

// unexplained is the share of a variance under which what the other coordinates
// leave of it is rounding error.
const unexplained = 1e-14

// Cholesky uses up a semi-definite matrix, which gonum's would refuse, and returns
// the columns of an L with LLᵀ equal to it. They are as many as its rank. Each
// pivot is the coordinate that the earlier ones explain least.
func Cholesky(covariance [][]float64) (columns [][]float64) {
	variances := make([]float64, len(covariance))
	for a, row := range covariance {
		variances[a] = row[a]
	}
	for {
		pivot, share := -1, unexplained
		for a, variance := range variances {
			if variance > 0 && covariance[a][a] > share*variance {
				pivot, share = a, covariance[a][a]/variance
			}
		}
		if pivot < 0 {
			return columns
		}
		columns = append(columns, Eliminate(covariance, pivot))
	}
}
