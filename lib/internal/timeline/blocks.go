package timeline

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/factorset"
)

// Blocks divides the factors into the smallest sets that are independent of one
// another, in order of their first factors. The model is the sum of one model on each.
func (line *Timeline) Blocks() (blocks []factorset.Set) {
	d := line.Factors()
	var linked [factorset.Capacity]factorset.Set // the factors that share a term with each
	for p := range line.Pieces {
		for _, terms := range [...][]Term{line.Pieces[p].Drift, line.Pieces[p].Covariance} {
			for i := range terms {
				t := &terms[i]
				factors := factorset.Set(0).With(t.A).With(t.B)
				if t.Row < d {
					factors = factors.With(t.Row)
				}
				for a := range factors.All() {
					linked[a] |= factors
				}
			}
		}
	}
	var placed factorset.Set
	for a := range d {
		if !placed.Has(a) {
			block := factorset.Set(0).With(a).Closure(func(i int) factorset.Set { return linked[i] })
			blocks, placed = append(blocks, block), placed|block
		}
	}
	return blocks
}

// A Part is a model of its own on some of the factors. The parts of a sum have
// their own loadings, and their F add up, so each can take the method that suits it.
//
// Each block that has no closed form is a part, and those that have one are together
// one more. The first part has the rate's constant q.
type Part struct {
	Factors []int // of the whole model, in order
	Line    *Timeline
}

// split returns the parts, or nil if there would be only one.
func (line *Timeline) split() (parts []Part) {
	if line.Form() <= ClosedForm {
		return nil
	}
	blocks := line.Blocks()
	if len(blocks) == 1 {
		return nil
	}
	var closed factorset.Set
	for _, block := range blocks {
		if part := line.part(block); part.Line.Form() <= ClosedForm {
			closed |= block
		} else {
			parts = append(parts, part)
		}
	}
	if closed != 0 {
		parts = append(parts, line.part(closed))
	}
	parts[0].Line.Model.Q = line.Model.Q
	return parts
}

// part returns the model on a union of blocks.
func (line *Timeline) part(factors factorset.Set) Part {
	indices, model := slices.Collect(factors.All()), Constants{Time: line.Model.Time}
	for _, i := range indices {
		model.Psi, model.State = append(model.Psi, line.Model.Psi[i]), append(model.State, line.Model.State[i])
	}
	restrict := func(terms []Term) []Term {
		kept := slices.DeleteFunc(slices.Clone(terms), func(t Term) bool { return !factors.Has(t.A) })
		for i := range kept {
			t := &kept[i]
			t.Row, t.A, t.B = factors.Rank(t.Row), factors.Rank(t.A), factors.Rank(t.B) // row d goes to the part's own
		}
		return kept
	}
	pieces := make([]Piece, len(line.Pieces))
	for i, p := range line.Pieces {
		pieces[i] = Piece{From: p.From, To: p.To, Drift: restrict(p.Drift), Covariance: restrict(p.Covariance)}
	}
	return Part{indices, classified(model, pieces)}
}
