package affine

import (
	"fmt"
	"math"
	"slices"
	"sort"
)

// Scaled gives a model a piecewise-constant term structure of volatility. From
// Times[i] on, the whole diffusion matrix σ is multiplied by Scales[i]. Before
// Times[0] the model is unchanged.
type Scaled struct {
	Model         Model
	Times, Scales []float64
}

// maxSteppedNumbers bounds memory, since each time copies all d³ coefficients.
const maxSteppedNumbers = 1 << 24

// General implements [Model].
func (s Scaled) General() (*General, error) {
	base, err := Resolve(s.Model)
	if err != nil {
		return nil, err
	}
	if d := len(base.Psi); len(s.Times) > maxSteppedNumbers/(d*d*d) {
		return nil, fmt.Errorf("%w: scaled.times has %d entries, and the most for %d factors is %d", ErrLimit, len(s.Times), d, maxSteppedNumbers/(d*d*d))
	}
	if err := s.validate(); err != nil {
		return nil, err
	}
	times, scales := slices.Clone(s.Times), slices.Clone(s.Scales)
	coefficients := func(c Coefficients, t float64) Coefficients {
		if i := sort.Search(len(times), func(i int) bool { return times[i] > t }); i > 0 {
			return c.scaled(scales[i-1] * scales[i-1])
		}
		return c
	}

	m := *base
	if base.Func != nil {
		m.Func = func(t float64) Coefficients { return coefficients(base.Func(t), t) }
		m.Breaks = union(base.Breaks, times)
		return m.General()
	}
	m.Steps = nil
	for _, t := range union(stepTimes(base.Steps), times) {
		c, err := base.CoefficientsAt(t)
		if err != nil {
			return nil, err
		}
		m.Steps = append(m.Steps, Step{t, coefficients(c, t)})
	}
	return m.General()
}

func (s Scaled) validate() error {
	if len(s.Scales) != len(s.Times) {
		return fmt.Errorf("%w: there are %d scales for %d times", ErrShape, len(s.Scales), len(s.Times))
	}
	for i, scale := range s.Scales {
		if !(scale >= 0) || math.IsInf(scale, 0) {
			return fmt.Errorf("%w: scales[%d] is %v, but must be finite and not negative", ErrValue, i, scale)
		}
	}
	return checkIncreasing("times", s.Times)
}

func union(a, b []float64) []float64 {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}
