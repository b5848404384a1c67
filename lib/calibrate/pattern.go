package calibrate

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A pattern is what tells a model's family: which factors make up the rate, and
// which coefficients are ever other than zero. The drift's constant is left out.
type pattern struct {
	psi     []float64
	entries map[entry]bool
}

// An entry is the place of a [timeline.Term].
type entry struct {
	covariance bool
	row, a, b  int
}

// patternOf takes a valid model without a Func.
func patternOf(model *affine.General) pattern {
	line, _ := timeline.New(model, math.Inf(1)) // only a Func can fail
	p := pattern{model.Psi, map[entry]bool{}}
	for _, piece := range line.Pieces {
		for _, t := range piece.Drift {
			if t.Row < line.Factors() {
				p.entries[entry{false, t.Row, t.A, t.B}] = true
			}
		}
		for _, t := range piece.Covariance {
			p.entries[entry{true, t.Row, t.A, t.B}] = true
		}
	}
	return p
}

// pattern is that of a built-in family's model with no parameter at zero.
func (f *family) pattern() pattern {
	f.patternOnce.Do(func() {
		v := f.usual()
		for name := range v {
			v[name] += 0.1
		}
		model, _ := f.build(v).General() // a test builds each
		f.knownPattern = patternOf(model)
	})
	return f.knownPattern
}

// within reports whether a model of this pattern can be one of a family's.
func (p pattern) within(f *family) bool {
	allowed := f.pattern()
	for e := range p.entries {
		if !allowed.entries[e] {
			return false
		}
	}
	return slices.Equal(p.psi, allowed.psi)
}

// family returns the family with the fewest parts that has this pattern, or nil.
func (p pattern) family() *family {
	for count := 1; count <= maxParts; count++ {
		for _, parts := range partitions(p.psi, count) {
			if f := sumOf(parts); p.within(f) {
				return f
			}
		}
	}
	return nil
}

// partitions returns each list of count families whose ψ, end to end, are the given one.
func partitions(psi []float64, count int) (lists [][]*family) {
	for _, f := range slices.Concat(families, largerFamilies) {
		own := f.pattern().psi
		switch {
		case count == 1 && slices.Equal(own, psi):
			lists = append(lists, []*family{f})
		case count > 1 && len(own) < len(psi) && slices.Equal(own, psi[:len(own)]):
			for _, rest := range partitions(psi[len(own):], count-1) {
				lists = append(lists, append([]*family{f}, rest...))
			}
		}
	}
	return lists
}
