package compiled

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

// Variances returns the variance of each exponent of a [Model.Gaussian] and
// [Model.Essential] model. That is the same under every measure, and under the
// risk-neutral one X has no mean, so it is 2 log E[e^X] with nothing to cancel.
func (t *Transform) Variances() ([]float64, error) {
	s, variances := newSweeper[float64](t), make([]float64, len(t.spans))
	for {
		if err := s.solveWeighted(0, 1, t.spans); err != nil {
			return nil, err
		}
		least := math.Inf(1)
		for j := range variances {
			variances[j] = max(2*riccatiode.Exponent(s.state(j), t.model.State()), 0)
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

// StateMoments returns the risk-neutral mean and covariance of Y(t) in a
// [Model.Essential] model. Each factor's scale is the size of the loadings that
// will multiply it; a factor with a scale of 0 is left out.
//
// They come from log E[exp(−i w·Y)] = −i w·mean − ½ wᵀCw + O(w³), at w along each
// factor and each sum of two. In a Gaussian model that is exact. In any other, w
// is a thousandth of the scale, which leaves about six digits.
func (m *Model) StateMoments(t float64, scales []float64) (mean []float64, covariance [][]float64, err error) {
	d, step := m.Factors(), 1e-3
	if m.Gaussian() {
		step = 1
	}
	w := make([]float64, d)
	s := newSweeper[complex128](&Transform{model: m, shape: Exponent{Loading: w}})
	spans := []float64{t - m.Now()}
	mean, covariance = make([]float64, d), make([][]float64, d)
	for a := range d {
		covariance[a] = make([]float64, d)
		for b := a; b >= 0 && scales[a] > 0; b-- {
			if scales[b] == 0 {
				continue
			}
			clear(w)
			w[a], w[b] = step*scales[a], step*scales[b]
			if err := s.solveWeighted(0, 1i, spans); err != nil {
				return nil, nil, err
			}
			psi := riccatiode.Exponent(s.state(0), m.State())
			if variance := -2 * real(psi); a == b {
				mean[a], covariance[a][a] = -imag(psi)/w[a], variance/(w[a]*w[a])
			} else {
				covariance[a][b] = (variance - w[a]*w[a]*covariance[a][a] - w[b]*w[b]*covariance[b][b]) / (2 * w[a] * w[b])
				covariance[b][a] = covariance[a][b]
			}
		}
	}
	return mean, covariance, nil
}
