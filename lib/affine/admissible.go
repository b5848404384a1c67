package affine

import (
	"fmt"
	"math"
	"slices"
)

// roundoff is how far a correlation may miss symmetry or definiteness, so that
// a matrix typed for ρ = ±1 passes.
const roundoff = 1e-12

// checkCovariance needs ℓ and each λᵢ to be positive semi-definite: ℓ is the
// covariance at y = 0, and λᵢ dominates it as yᵢ grows.
func (c Coefficients) checkCovariance() error {
	err := checkSemiDefinite("ell", c.Ell)
	for i := 0; err == nil && i < len(c.Lambda); i++ {
		err = checkSemiDefinite(field("lambda", i), c.Lambda[i])
	}
	return err
}

// checkSemiDefinite works on correlations, so the factors' units do not matter.
func checkSemiDefinite(name string, a [][]float64) error {
	var noisy []int
	for i, row := range a {
		if row[i] < 0 {
			return fmt.Errorf("%w: %s[%d][%d] is %v, a negative variance", ErrCovariance, name, i, i, row[i])
		}
		if row[i] > 0 {
			noisy = append(noisy, i)
		}
		for j := range i {
			bound := math.Sqrt(a[i][i]) * math.Sqrt(a[j][j])
			if math.Abs(a[i][j]-a[j][i]) > roundoff*bound {
				return fmt.Errorf("%w: %s is not symmetric: [%d][%d] is %v but [%d][%d] is %v",
					ErrCovariance, name, j, i, a[j][i], i, j, a[i][j])
			}
			if math.Abs(a[i][j]) > (1+roundoff)*bound {
				return fmt.Errorf("%w: %s is not positive semi-definite: [%d][%d] is %v, but its variances allow at most %v in size",
					ErrCovariance, name, j, i, a[j][i], bound)
			}
		}
	}

	// Cholesky, after a nudge that makes a semi-definite matrix definite.
	n := len(noisy)
	lower := make([]float64, n*n)
	for r, i := range noisy {
		for s, j := range noisy[:r+1] {
			x := a[i][j] / math.Sqrt(a[i][i]) / math.Sqrt(a[j][j])
			for k := range s {
				x -= lower[r*n+k] * lower[s*n+k]
			}
			if s < r {
				lower[r*n+s] = x / lower[s*n+s]
			} else if x += 2 * roundoff; x > 0 {
				lower[r*n+r] = math.Sqrt(x)
			} else {
				return fmt.Errorf("%w: %s is not positive semi-definite: row %d, %v, contradicts the rows above it",
					ErrCovariance, name, i, a[i])
			}
		}
	}
	return nil
}

// positiveFactors gives, for each factor, the reason why it must not go below
// zero, or "" if it may.
func positiveFactors(steps []Step, d int) []string {
	why := make([]string, d)
	var queue []int
	for i := range d {
		if slices.ContainsFunc(steps, func(s Step) bool { return !isZero(s.Lambda[i]) }) {
			why[i] = field("lambda", i) + " makes it a square-root factor"
			queue = append(queue, i)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		i := queue[0]
		for _, step := range steps {
			for j, beta := range step.Beta {
				if why[j] == "" && beta[i] != 0 {
					why[j] = fmt.Sprintf("beta[%d][%d] = %v puts it in the drift of square-root factor %d", j, i, beta[i], i)
					queue = append(queue, j)
				}
			}
		}
	}
	return why
}

// checkBoundary needs each positive factor to have no noise and no negative
// drift when it is at zero.
func (c Coefficients) checkBoundary(positive []string) error {
	for i, why := range positive {
		if why == "" {
			continue
		}
		refuse := func(name string, value float64, effect string) error {
			return fmt.Errorf("%w: %s is %v, so factor %d %s at zero, but %s", ErrBoundary, name, value, i, effect, why)
		}
		if c.B[i] < 0 {
			return refuse(field("b", i), c.B[i], "drifts down")
		}
		if c.Ell[i][i] != 0 {
			return refuse(field(field("ell", i), i), c.Ell[i][i], "still diffuses")
		}
		for j := range positive {
			if j != i && c.Beta[j][i] < 0 {
				return refuse(field(field("beta", j), i), c.Beta[j][i], "can drift down")
			}
			if j != i && c.Lambda[j][i][i] != 0 {
				return refuse(field(field(field("lambda", j), i), i), c.Lambda[j][i][i], "still diffuses")
			}
		}
	}
	return nil
}

func isZero(matrix [][]float64) bool {
	for _, row := range matrix {
		for _, x := range row {
			if x != 0 {
				return false
			}
		}
	}
	return true
}
