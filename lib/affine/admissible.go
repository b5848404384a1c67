package affine

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/factorset"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A history is all the coefficients that share one state space. Those that hold
// before any step are from −∞.
type history []Step

// validate checks the conditions under which an affine diffusion stays in its
// state space (Duffie, Filipović and Schachermayer, Annals of Applied Probability
// 13, 2003, definition 2.6).
func (h history) validate(state []float64) error {
	for i := range h {
		if err := h[i].checkShape(len(state)); err != nil {
			return h[i].dated(err)
		}
		if err := h[i].checkCovariance(); err != nil {
			return h[i].dated(err)
		}
	}
	positive := h.positiveFactors()
	for j, y := range state {
		if !positive.Has(j) {
			continue
		}
		for i := range h {
			if err := h[i].checkBoundary(j); err != nil {
				return h[i].dated(fmt.Errorf("%w, but %s", err, h.whyPositive(j)))
			}
		}
		if y < 0 {
			return fmt.Errorf("%w: state[%d] is %v, but %s", ErrBoundary, j, y, h.whyPositive(j))
		}
	}
	return nil
}

// dated adds a step's time to an error.
func (s *Step) dated(err error) error {
	if math.IsInf(s.From, -1) {
		return err
	}
	return fmt.Errorf("%w (coefficients at time %v)", err, s.From)
}

// roundoff is how far a correlation may miss symmetry or definiteness, so that
// a matrix typed for ρ = ±1 passes.
const roundoff = 1e-12

// checkCovariance needs ℓ and each λᵢ to be positive semi-definite: ℓ is the
// covariance at y = 0, and λᵢ dominates it as yᵢ grows.
func (c *Coefficients) checkCovariance() error {
	if err := checkSemiDefinite("ell", c.Ell); err != nil {
		return err
	}
	for i, lambda := range c.Lambda {
		if checkSemiDefinite("lambda", lambda) != nil { // write out its name only when that is needed
			return checkSemiDefinite(field("lambda", i), lambda)
		}
	}
	return nil
}

// checkSemiDefinite works on correlations, so the factors' units do not matter.
func checkSemiDefinite(name string, a [][]float64) error {
	var noisy factorset.Set
	for i, row := range a {
		if row[i] < 0 {
			return fmt.Errorf("%w: %s[%d][%d] is %v, a negative variance", ErrCovariance, name, i, i, row[i])
		}
		if row[i] > 0 {
			noisy = noisy.With(i)
		}
		for j := range i {
			if row[j] == 0 && a[j][i] == 0 {
				continue
			}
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
	if noisy.Rank(len(a)) <= 2 { // then the bounds on the correlations are enough
		return nil
	}
	return checkCholesky(name, a, slices.Collect(noisy.All()))
}

// checkCholesky factors the correlations of the noisy factors, after a nudge to the
// diagonal that makes a semi-definite matrix definite.
func checkCholesky(name string, a [][]float64, noisy []int) error {
	correlations := numeric.Matrix(len(noisy), len(noisy))
	for r, i := range noisy {
		for s, j := range noisy {
			correlations[r][s] = a[i][j] / math.Sqrt(a[i][i]) / math.Sqrt(a[j][j])
		}
		correlations[r][r] += 2 * roundoff
	}
	for r, i := range noisy {
		if !(correlations[r][r] > 0) {
			return fmt.Errorf("%w: %s is not positive semi-definite: row %d, %v, contradicts the rows above it", ErrCovariance, name, i, a[i])
		}
		numeric.Eliminate(correlations, r)
	}
	return nil
}

// positiveFactors returns the factors that must not go below zero: those on which
// the covariance depends, and any in the drift of one.
func (h history) positiveFactors() factorset.Set { return h.squareRootFactors().Closure(h.inDriftOf) }

// squareRootFactors needs semi-definite matrices, which are zero if their diagonals are.
func (h history) squareRootFactors() (set factorset.Set) {
	for step := range h {
		for i, lambda := range h[step].Lambda {
			for j, row := range lambda {
				if row[j] != 0 {
					set = set.With(i)
				}
			}
		}
	}
	return set
}

// inDriftOf returns the factors on which the drift of factor i depends.
func (h history) inDriftOf(i int) (set factorset.Set) {
	for step := range h {
		for j, beta := range h[step].Beta {
			if beta[i] != 0 {
				set = set.With(j)
			}
		}
	}
	return set
}

// whyPositive says why factor j is one of the positive factors.
func (h history) whyPositive(j int) string {
	known := h.squareRootFactors()
	for !known.Has(j) { // widen by one link at a time, so that the reason is not circular
		for i := range known.All() {
			for _, c := range h {
				if beta := c.Beta[j][i]; beta != 0 {
					return fmt.Sprintf("beta[%d][%d] = %v puts it in the drift of square-root factor %d", j, i, beta, i)
				}
			}
			known |= h.inDriftOf(i)
		}
	}
	return field("lambda", j) + " makes it a square-root factor"
}

// checkBoundary needs a positive factor to have no noise and no negative drift
// when it is at zero.
func (c *Coefficients) checkBoundary(i int) error {
	refuse := func(name string, value float64, effect string) error {
		return fmt.Errorf("%w: %s is %v, so factor %d %s at zero", ErrBoundary, name, value, i, effect)
	}
	if c.B[i] < 0 {
		return refuse(field("b", i), c.B[i], "drifts down")
	}
	if c.Ell[i][i] != 0 {
		return refuse(field(field("ell", i), i), c.Ell[i][i], "still diffuses")
	}
	for j := range c.B {
		if j != i && c.Beta[j][i] < 0 {
			return refuse(field(field("beta", j), i), c.Beta[j][i], "can drift down")
		}
		if j != i && c.Lambda[j][i][i] != 0 {
			return refuse(field(field(field("lambda", j), i), i), c.Lambda[j][i][i], "still diffuses")
		}
	}
	return nil
}
