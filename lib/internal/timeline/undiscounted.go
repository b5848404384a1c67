package timeline

import "slices"

// Undiscounted returns the same factors with a short rate of zero.
func (line *Timeline) Undiscounted() *Timeline {
	model := line.Model
	model.Q, model.Psi = 0, make([]float64, len(model.Psi))
	return classified(model, slices.Clone(line.Pieces))
}
