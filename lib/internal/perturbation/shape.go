package perturbation

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/factorset"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A shape is all that a program depends on.
type shape struct {
	scheme            Scheme
	order, factors    int
	drift, covariance []entry // the coefficients that are not always zero, in the timeline's order
	// positive are the factors on which the generator depends. It follows from the entries.
	positive factorset.Set
}

// An entry places a [timeline.Term].
type entry struct{ row, a, b int }

func entryOf(t *timeline.Term) entry { return entry{t.Row, t.A, t.B} }

// needsEta reports whether the generator depends on the factor that x replaces.
func (s *shape) needsEta() bool { return s.scheme == Frozen && s.positive.Has(0) }

// A programCache holds the programs that were compiled last. Two of them serve a
// smile and its error estimate.
type programCache struct {
	programs          [4]*program
	line              *timeline.Timeline // that was seen last
	drift, covariance []entry            // its entries, which take a sort for each piece
}

// find returns the program for a model, and compiles it if need be.
func (c *programCache) find(line *timeline.Timeline, scheme Scheme, order int) (*program, error) {
	if c.line != line {
		c.line, c.drift, c.covariance = line, c.drift[:0], c.covariance[:0]
		for i := range line.Pieces {
			c.drift = unite(c.drift, line.Pieces[i].Drift)
			c.covariance = unite(c.covariance, line.Pieces[i].Covariance)
		}
	}
	for _, p := range &c.programs {
		if p != nil && p.order == order && p.scheme == scheme && p.factors == line.Factors() &&
			slices.Equal(p.drift, c.drift) && slices.Equal(p.covariance, c.covariance) {
			return p, nil
		}
	}
	p, err := compile(shape{scheme, order, line.Factors(), slices.Clone(c.drift), slices.Clone(c.covariance), line.Positive()})
	if err != nil {
		return nil, err
	}
	copy(c.programs[1:], c.programs[:])
	c.programs[0] = p
	return p, nil
}

// unite adds the places of some terms to a set of entries. Both are in order.
func unite(entries []entry, terms []timeline.Term) []entry {
	wasEmpty := len(entries) == 0
	for k := range terms {
		entries = append(entries, entryOf(&terms[k]))
	}
	if wasEmpty {
		return entries
	}
	slices.SortFunc(entries, func(x, y entry) int { return cmp.Or(x.row-y.row, x.a-y.a, x.b-y.b) })
	return slices.Compact(entries)
}
