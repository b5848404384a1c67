package affine

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Sum is the model whose short rate is the sum of those of independent models:
//
//	r = r₁ + … + rₙ.
//
// Its factors are those of each part in turn, and its bond prices are the products
// of theirs. The parts need one valuation time and no shift: fit the sum to a curve.
type Sum []Model

// General implements [Model].
func (s Sum) General() (*General, error) {
	if len(s) == 0 {
		return nil, fmt.Errorf("%w: parts is empty, but a sum needs at least one model", ErrShape)
	}
	var m General
	var parts []*General
	var times []float64 // at which any part is known to jump
	for i, model := range s {
		part, err := Resolve(model)
		switch {
		case err != nil:
			return nil, fmt.Errorf("in %s: %w", field("parts", i), err)
		case part.Shift != nil:
			return nil, fmt.Errorf("%w: %s is shifted to a curve; add the unshifted models, and shift their sum", ErrValue, field("parts", i))
		case i > 0 && part.Time != m.Time:
			return nil, fmt.Errorf("%w: %s is valued at time %v, but parts[0] at %v", ErrDates, field("parts", i), part.Time, m.Time)
		}
		m.Q, m.Time = m.Q+part.Q, part.Time
		m.Psi, m.State = append(m.Psi, part.Psi...), append(m.State, part.State...)
		if err := checkFactorCount("the sum", len(m.Psi)); err != nil {
			return nil, err
		}
		parts, times = append(parts, part), union(times, slices.Concat(stepTimes(part.Steps), part.Breaks))
	}

	d := len(m.Psi)
	if slices.ContainsFunc(parts, func(part *General) bool { return part.Func != nil }) {
		m.Func, m.Breaks = func(t float64) Coefficients { return blockDiagonal(parts, d, t) }, times
		return m.General()
	}
	if most := maxSteppedNumbers / (d * d * d); len(times) > most {
		return nil, fmt.Errorf("%w: the parts step at %d times, and the most for %d factors is %d", ErrLimit, len(times), d, most)
	}
	m.Coefficients = blockDiagonal(parts, d, math.Inf(-1))
	for _, t := range times {
		m.Steps = append(m.Steps, Step{t, blockDiagonal(parts, d, t)})
	}
	return m.General()
}

// blockDiagonal sets the parts' coefficients at time t side by side. What is wrong
// in those of a Func stays wrong in the result, for validation to refuse.
func blockDiagonal(parts []*General, d int, t float64) Coefficients {
	all, first := newGeneral(d).Coefficients, 0
	for _, part := range parts {
		c, err := part.CoefficientsAt(t)
		if errors.Is(err, ErrShape) {
			return Coefficients{}
		}
		end := first + len(part.Psi)
		place := func(to, from [][]float64) {
			for i := range min(len(from), end-first) {
				copy(to[first+i][first:end], from[i])
			}
		}
		copy(all.B[first:end], c.B)
		place(all.Beta, c.Beta)
		place(all.Ell, c.Ell)
		for i := range min(len(c.Lambda), end-first) {
			place(all.Lambda[first+i], c.Lambda[i])
		}
		first = end
	}
	return all
}
