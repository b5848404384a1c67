package perturbation

import (
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// An engine expands one problem at a time, and keeps its memory and its programs
// for the next.
type engine struct {
	programs programCache
	mesh     mesh
	linear   collocation
	mean     []coordinate // of the positive factors, with their drift at y = 0 as sources
	carried  []float64    // the running integrals that place the expansion point
}

// Deriving a program afresh would make a smile of order 2 about ten times as slow.
var engines = sync.Pool{New: func() any { return new(engine) }}

// expand fills phi.
func (e *engine) expand(problem *Problem, phi Series) error {
	p, err := e.programs.find(problem.Model.Timeline(), problem.Scheme, phi.Order())
	if err != nil {
		return err
	}
	if err := e.mesh.build(problem, &p.shape); err != nil {
		return err
	}
	clear(phi)
	if problem.Underlying.isConstant() {
		return nil
	}
	e.integrate(problem, p)
	copy(phi, p.phi)
	return nil
}

// integrate sets the program's φ, in two passes. The expansion point moves
// forwards from today, so from the last panel to the first. The transform's
// loadings then move backwards from expiry.
func (e *engine) integrate(problem *Problem, p *program) {
	panels, state := e.mesh.panels, problem.Model.State()
	e.startPoint(p, state)
	for i := len(panels) - 1; i >= 0; i-- {
		p.enter(problem, &panels[i])
		e.placePoint(p, &panels[i], state)
	}
	clear(p.phi)
	clear(p.carry)
	for i := range panels {
		panel := &panels[i]
		if i > 0 { // the first pass ended on panel 0
			p.enter(problem, panel)
		}
		for j := range p.point {
			p.point[j].vec = panel.point[j]
		}
		if p.scheme == MeanPath && len(p.carry) > 0 {
			e.linear.factor(p, panel.length, backward)
		}
		p.run(p.orders, panel.length, &e.linear)
	}
}

// enter works out the generator's coefficients on a panel.
func (p *program) enter(problem *Problem, panel *panel) {
	for j := range p.g {
		p.g[j].vec, p.d[j].vec = panel.g[j], panel.d[j]
	}
	p.inverse.vec = panel.inverse
	piece := &problem.Model.Timeline().Pieces[panel.piece]
	load := func(registers []register, entries []entry, terms []timeline.Term) {
		for k, entry := range entries { // a piece has some of the entries, in the same order
			if len(terms) == 0 || entryOf(&terms[0]) != entry {
				registers[k].fill(0)
				continue
			}
			panel.evaluate(&registers[k].vec, problem.Underlying.Expiry, piece, &terms[0])
			terms = terms[1:]
		}
	}
	load(p.driftTerms, p.drift, piece.Drift)
	load(p.covarianceTerms, p.covariance, piece.Covariance)
	p.run(p.symbol, 0, nil)
}
