package expansion

import (
	"github.com/bondsmile/bondsmile/internal/numeric"
	"github.com/bondsmile/bondsmile/internal/timeline"
)

// A symbol holds the generator's coefficients on one panel, row by row, leaving
// out those that are zero. The comment on [engine] defines them.
type symbol struct {
	c     []vec
	links []link
	pairs []pair
	index []int // one more than the place in links of each row and coordinate
}

// A link is the part (f + hω) Pⱼ of a row.
type link struct {
	row, j     int
	hasF, hasH bool
	f, h       vec
}

// A pair is the part U g Pⱼ Pₖ of a row.
type pair struct {
	row, j, k int
	g         vec
}

func (e *engine) loadSymbol(panel *panel) {
	e.c, e.index = numeric.Zeros(e.c, e.d+1), numeric.Zeros(e.index, (e.d+1)*e.d)
	e.links, e.pairs = e.links[:0], e.pairs[:0]
	d := e.difference(panel)
	var value, half, covariance vec
	for k := range panel.piece.Covariance {
		t := &panel.piece.Covariance[k]
		e.coefficient(&value, panel, t)
		covariance.product(&value, &d[t.B])
		e.addCovariance(t.Row, t.A, &covariance)
		if t.A == t.B {
			value.scale(0.5, &value)
			covariance.scale(0.5, &covariance)
		} else {
			half.product(&value, &d[t.A])
			e.addCovariance(t.Row, t.B, &half)
		}
		e.c[t.Row].addProduct(&covariance, &d[t.A])
		if e.moves(t.A) && e.moves(t.B) {
			e.pairs = append(e.pairs, pair{t.Row, t.A, t.B, value})
		}
	}
	if e.scheme == MeanPath {
		return
	}

	if e.needsEta() {
		// For x the drift is −c and the variance 2c, which makes its f zero.
		for k := range e.links {
			link := &e.links[k]
			e.pairs = append(e.pairs, pair{link.row, 0, link.j, link.h})
		}
		for row := range e.c {
			if c := &e.c[row]; e.live[row] {
				e.pairs = append(e.pairs, pair{row, 0, 0, *c})
				link := e.link(row, 0)
				link.h.scale(2, c)
				link.hasH = true
			}
		}
	}
	e.eachDrift(panel, func(row, j int, drift *vec) {
		link := e.link(row, j)
		link.f.addScaled(1, drift)
		link.hasF = true
	})
}

// moves reports whether factor j is a coordinate with a loading.
func (e *engine) moves(j int) bool { return e.slot[j] >= 0 && e.isFactor(j) }

// addCovariance adds to the covariance of x with yⱼ. It multiplies u = ω + ½.
func (e *engine) addCovariance(row, j int, covariance *vec) {
	if e.moves(j) {
		link := e.link(row, j)
		link.h.addScaled(1, covariance)
		link.f.addScaled(0.5, covariance)
		link.hasF, link.hasH = true, true
	}
}

func (e *engine) link(row, j int) *link {
	place := &e.index[row*e.d+j]
	if *place == 0 {
		e.links = append(e.links, link{row: row, j: j})
		*place = len(e.links)
	}
	return &e.links[*place-1]
}

// eachDrift visits the parts of the forward-measure drift β − λG(s; T) of every
// factor that moves.
func (e *engine) eachDrift(panel *panel, visit func(row, j int, drift *vec)) {
	drift, g := &e.work[0], e.loadings(panel)
	for k := range panel.piece.Drift {
		if t := &panel.piece.Drift[k]; e.moves(t.A) {
			e.coefficient(drift, panel, t)
			visit(t.Row, t.A, drift)
		}
	}
	side := func(t *timeline.Term, j, other int) {
		if e.moves(j) {
			e.coefficient(drift, panel, t)
			drift.product(drift, &g[other])
			drift.scale(-1, drift)
			visit(t.Row, j, drift)
		}
	}
	for k := range panel.piece.Covariance {
		t := &panel.piece.Covariance[k]
		if side(t, t.A, t.B); t.A != t.B {
			side(t, t.B, t.A)
		}
	}
}

// coefficient evaluates one of the model's terms at a panel's nodes.
func (e *engine) coefficient(v *vec, panel *panel, t *timeline.Term) {
	if t.Higher == nil {
		v.fill(t.Value)
		return
	}
	for i, x := range &rule.nodes {
		v[i] = t.At(panel.piece.Coordinate(e.expiry - panel.start - panel.length*x))
	}
}
