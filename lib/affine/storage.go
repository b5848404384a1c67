package affine

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// newGeneral returns a d-factor model of zeros.
func newGeneral(d int) *General {
	return &General{Psi: make([]float64, d), State: make([]float64, d), Coefficients: newCoefficients(d)}
}

func newCoefficients(d int) Coefficients {
	rows := numeric.Matrix(1+(2+d)*d, d)
	matrix := func(k int) [][]float64 { return rows[1+k*d:][:d:d] }
	c := Coefficients{B: rows[0], Beta: matrix(0), Ell: matrix(1), Lambda: make([][][]float64, d)}
	for i := range c.Lambda {
		c.Lambda[i] = matrix(2 + i)
	}
	return c
}

// clone returns a deep copy of a valid model.
func (m *General) clone() *General {
	out := &General{Q: m.Q, Psi: slices.Clone(m.Psi), Steps: slices.Clone(m.Steps), Func: m.Func, Breaks: slices.Clone(m.Breaks),
		State: slices.Clone(m.State), Time: m.Time}
	if m.Func == nil {
		out.Coefficients = m.scaled(1)
	}
	for i, step := range m.Steps {
		out.Steps[i].Coefficients = step.scaled(1)
	}
	if m.Shift != nil {
		out.Shift = &Shift{m.Shift.Time, slices.Clone(m.Shift.State), m.Shift.LogBond}
	}
	return out
}

// scaled returns a deep copy with the covariance multiplied by a factor.
// Coefficients of the wrong shape come back as they are, for validation to refuse.
func (c Coefficients) scaled(factor float64) Coefficients {
	if c.checkShape(len(c.B)) != nil {
		return c
	}
	out := newCoefficients(len(c.B))
	copy(out.B, c.B)
	setMatrix(out.Beta, c.Beta, 1)
	setMatrix(out.Ell, c.Ell, factor)
	for i, lambda := range c.Lambda {
		setMatrix(out.Lambda[i], lambda, factor)
	}
	return out
}

func setMatrix(to, from [][]float64, factor float64) {
	for i, row := range from {
		for j, x := range row {
			to[i][j] = factor * x
		}
	}
}
