package affine

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// newGeneral returns a d-factor model of zeros.
func newGeneral(d int) *General {
	rows := numeric.Matrix(3+(2+d)*d, d)
	matrix := func(k int) [][]float64 { return rows[3+k*d:][:d:d] }
	m := &General{Psi: rows[0], State: rows[1]}
	m.B, m.Beta, m.Ell, m.Lambda = rows[2], matrix(0), matrix(1), make([][][]float64, d)
	for i := range m.Lambda {
		m.Lambda[i] = matrix(2 + i)
	}
	return m
}

// clone returns a deep copy of a valid model.
func (m *General) clone() *General {
	out := newGeneral(len(m.Psi))
	copy(out.Psi, m.Psi)
	copy(out.State, m.State)
	out.Q, out.Time, out.Func, out.Breaks, out.Steps = m.Q, m.Time, m.Func, slices.Clone(m.Breaks), slices.Clone(m.Steps)
	if m.Func == nil {
		out.Coefficients.set(&m.Coefficients, 1)
	} else {
		out.Coefficients = Coefficients{}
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
	out := newGeneral(len(c.B)).Coefficients
	out.set(&c, factor)
	return out
}

// set copies coefficients of the same shape, with the covariance multiplied by a factor.
func (c *Coefficients) set(from *Coefficients, factor float64) {
	copy(c.B, from.B)
	setMatrix(c.Beta, from.Beta, 1)
	setMatrix(c.Ell, from.Ell, factor)
	for i, lambda := range from.Lambda {
		setMatrix(c.Lambda[i], lambda, factor)
	}
}

func setMatrix(to, from [][]float64, factor float64) {
	for i, row := range from {
		for j, x := range row {
			to[i][j] = factor * x
		}
	}
}
