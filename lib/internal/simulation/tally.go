package simulation

import "math"

// A Tally sums up independent samples: paths, or the means of antithetic pairs.
// It keeps central moments, so nothing cancels (Pébay, Sandia report 2008-6212).
type Tally struct {
	Count, Mean    float64
	squares, cubes float64 // sums of powers of the deviations from the mean
}

// Add adds one sample.
func (t *Tally) Add(x float64) { t.Merge(Tally{Count: 1, Mean: x}) }

// Merge adds the samples of another tally. Its rounding depends on the order, so
// keep to one that does not depend on the number of cores.
func (t *Tally) Merge(other Tally) {
	if other.Count == 0 {
		return
	}
	gap, share := other.Mean-t.Mean, other.Count/(t.Count+other.Count)
	between := t.Count * share * gap * gap
	t.cubes += other.cubes + gap*(between*(1-2*share)+3*((1-share)*other.squares-share*t.squares))
	t.squares += other.squares + between
	t.Mean += share * gap
	t.Count += other.Count
}

// Variance estimates that of one sample. It needs two.
func (t *Tally) Variance() float64 { return t.squares / (t.Count - 1) }

// StdErr is the standard error of the mean. It needs two samples.
func (t *Tally) StdErr() float64 { return math.Sqrt(t.Variance() / t.Count) }

// Skewness is that of the samples, or 0 if they are all alike.
func (t *Tally) Skewness() float64 {
	if t.squares == 0 {
		return 0
	}
	return t.cubes / t.squares * math.Sqrt(t.Count/t.squares)
}
