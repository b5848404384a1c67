package timeline

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/factorset"
)

// drivenBy returns the factors whose drift has a term in a row.
func (line *Timeline) drivenBy(row int) (set factorset.Set) {
	for p := range line.Pieces {
		for _, t := range line.Pieces[p].Drift {
			if t.Row == row {
				set = set.With(t.A)
			}
		}
	}
	return set
}

// Essential returns the model without what cannot change the law of a price
// relative to its forward: the levels of the rate and of the Gaussian factors,
// and positive factors that are stuck at zero. In the transform those would
// cancel again, and leave rounding error or stiffness behind.
func (line *Timeline) Essential() *Timeline {
	d, positive := line.Factors(), line.Positive()
	model := line.Model
	model.Q, model.State, model.Psi = 0, slices.Clone(model.State), slices.Clone(model.Psi)
	moving := line.drivenBy(d) // by a constant drift
	for i, y := range model.State {
		if !positive.Has(i) {
			model.State[i] = 0
		}
		if !positive.Has(i) || y > 0 {
			moving = moving.With(i)
		}
	}
	moving = moving.Closure(line.drivenBy)
	for i := range model.Psi {
		if !moving.Has(i) {
			model.Psi[i] = 0
		}
	}

	pieces := slices.Clone(line.Pieces)
	stuck := func(t Term) bool { return t.Row < d && !moving.Has(t.Row) }
	for p := range pieces {
		piece := &pieces[p]
		piece.Covariance = slices.DeleteFunc(slices.Clone(piece.Covariance), stuck)
		piece.Drift = slices.DeleteFunc(slices.Clone(piece.Drift), func(t Term) bool {
			return stuck(t) || t.Row == d && !positive.Has(t.A)
		})
	}
	return classified(model, pieces)
}
