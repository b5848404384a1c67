package scenario

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/simulation"
)

// An estimator takes one value from each path. The two paths of an antithetic pair are
// not independent, so the pair's mean is one sample.
type estimator struct {
	paths, pairs simulation.Tally
	previous     float64
}

// add takes a path's value. Paired says that the last path was its twin.
func (e *estimator) add(x float64, paired bool) {
	e.paths.Add(x)
	if paired {
		e.pairs.Add((e.previous + x) / 2)
	}
	e.previous = x
}

// stdErr is that of the mean over all paths, of which some may lack their twin. It is
// 0 for a single path.
func (e *estimator) stdErr() float64 {
	switch {
	case e.paths.Count < 2:
		return 0
	case e.pairs.Count < 2:
		return e.paths.StdErr()
	}
	singles := e.paths.Count - 2*e.pairs.Count
	return math.Sqrt(4*e.pairs.Count*e.pairs.Variance()+singles*e.paths.Variance()) / e.paths.Count
}

// samples are the independent ones that most paths belong to.
func (e *estimator) samples() *simulation.Tally {
	if 4*e.pairs.Count > e.paths.Count {
		return &e.pairs
	}
	return &e.paths
}

// score turns a miss in standard errors into one that is nearly normal. Prices are skewed
// to the right, which makes large negative misses more common than that. Hall's
// transformation (Journal of the Royal Statistical Society B 54, 1992) removes the
// skew's first-order effect, and serves where it shrinks the miss.
func (e *estimator) score(miss float64) float64 {
	samples := e.samples()
	skew := samples.Skewness() / math.Sqrt(samples.Count)
	hall := miss + skew*(miss*miss/3+1.0/6) + skew*skew*miss*miss*miss/27
	if hall*miss > 0 && math.Abs(hall) < math.Abs(miss) {
		return hall
	}
	return miss
}
