package compiled

import (
	"math"
)

// Variances returns the variance of each exponent of a [Model.Gaussian] and
// [Model.Essential] model. That is the same under every measure, and under the
// risk-neutral one X has no mean, so it is 2 log E[e^X] with nothing to cancel.
func (t *Transform) Variances() ([]float64, error) {
	s, variances := t.sweeper(), make([]float64, len(t.spans))
	for {
		if err := s.solve(0, 1); err != nil {
			return nil, err
		}
		least := math.Inf(1)
		for j := range variances {
			variances[j] = max(2*s.psi(j), 0)
			if variances[j] > 0 {
				least = min(least, variances[j])
			}
		}
		// Errors are absolute under the solver's floor, so a tiny variance lowers it.
		if !(least < s.solver.Floor/16) || least < leastVariance {
			return variances, nil
		}
		s.solver.Floor = least
	}
}

// leastVariance keeps the solver's floor, times its tolerance, a normal number.
const leastVariance = 1e-280
