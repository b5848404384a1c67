package expansion

import (
	"fmt"
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/internal/flow"
	"github.com/bondsmile/bondsmile/internal/numeric"
	"github.com/bondsmile/bondsmile/internal/timeline"
)

// The engine expands the cumulant of the log forward price,
//
//	log E[exp(u (X_T − x))] = U φ,    U = u(u − 1) = ω² − ¼,    ω = u − ½.
//
// Let U·P be the transform's loading on the coordinates z. The generator is
// affine in y, so its symbol is U (R_d + Σ yᵢ Rᵢ), with one row for each factor
// and one for the constant part:
//
//	Rᵢ = cᵢ + Σⱼ (fᵢⱼ + hᵢⱼ ω) Pⱼ + U Σⱼₖ gᵢⱼₖ Pⱼ Pₖ.
//
// In the time τ left to expiry, φ′ is the symbol at the expansion point and Pⱼ′
// is ε times its derivative in zⱼ. The εⁿ parts of R and φ are polynomials of
// degree n in ω, and that of P has degree n − 1, so each order is a running
// integral of the ones before. The two schemes differ only in the point and in
// how the rows drive P.
type engine struct {
	problem
	order int
	span  float64 // from the valuation time to expiry
	d     int

	line   timeline.Timeline
	solver flow.Solver[float64]

	live   []bool // rows that are not identically zero
	active []int  // coordinates whose P is not identically zero
	slot   []int  // each coordinate's place in active, or −1

	mesh
	symbol
	linear linearSystem

	p      []vec     // for each active coordinate, orders 1 to n on the current panel
	carry  []float64 // the same where the panel starts
	rows   []vec     // each row at the current order
	work   []vec
	phi    polynomials
	revert reversion
}

var engines = sync.Pool{New: func() any { return new(engine) }}

// instant stands in for a span of zero. The smile's limit is reached to the last bit.
const instant = 1e-18

// solve writes the coefficients of Σ₀ to Σₙ.
func (p *problem) solve(order int, terms polynomials) error {
	e := engines.Get().(*engine)
	e.problem, e.order, e.d = *p, order, len(p.model.Psi)
	e.span = max(p.expiry-p.model.Time, instant)
	err := e.solve(terms)
	engines.Put(e)
	return err
}

func (e *engine) solve(terms polynomials) error {
	if err := e.line.Reset(e.model, max(e.expiry, e.maturity)); err != nil {
		return err
	}
	e.findActive()
	if err := e.buildMesh(); err != nil || e.expiry == e.maturity {
		return err
	}
	e.phi = numeric.Zeros(e.phi, triangle(e.order+1))
	e.carry = numeric.Zeros(e.carry, len(e.active)*triangle(e.order))
	e.p = numeric.Resize(e.p, len(e.carry))
	e.rows = numeric.Resize(e.rows, (e.d+1)*(e.order+1))
	e.work = numeric.Resize(e.work, e.order+1)
	e.placePoint()
	for i := range e.panels {
		e.cross(&e.panels[i])
	}

	variance := 2 * e.phi[0]
	if variance > 0 {
		e.revert.toVolatility(terms, e.phi, e.order, e.span)
	} else if e.scheme == Frozen && len(e.active) > 0 {
		// Zero is right only if the bond has no variance along its mean path either.
		meanPath := problem{e.model, e.expiry, e.maturity, MeanPath}
		if err := meanPath.solve(0, terms[:1]); err != nil || terms[0] > 0 {
			return singular("the variance at the frozen state is %.3g", variance)
		}
	}
	for _, c := range terms {
		if !numeric.Finite(c) || math.IsNaN(variance) {
			return fmt.Errorf("%w: the coefficients of the expansion overflow", flow.ErrBlowUp)
		}
	}
	return nil
}

func singular(format string, args ...any) error {
	return fmt.Errorf("%w: %s; use the mean-path scheme", ErrSingular, fmt.Sprintf(format, args...))
}

// findActive finds what can be skipped: for Vasicek, everything but c.
func (e *engine) findActive() {
	pieces := e.line.Pieces
	e.live = numeric.Zeros(e.live, e.d+1)
	for i := range pieces {
		for k := range pieces[i].Covariance {
			e.live[pieces[i].Covariance[k].Row] = true
		}
	}
	isActive := func(j int) bool { return e.live[j] || e.needsEta() }
	for changed := true; changed; {
		changed = false
		for i := range pieces {
			for k := range pieces[i].Drift {
				if t := &pieces[i].Drift[k]; !e.live[t.Row] && e.isFactor(t.A) && isActive(t.A) {
					e.live[t.Row], changed = true, t.Row < e.d || changed
				}
			}
		}
	}
	e.active, e.slot = e.active[:0], numeric.Resize(e.slot, e.d)
	for j := range e.slot {
		if e.slot[j] = -1; isActive(j) {
			e.slot[j], e.active = len(e.active), append(e.active, j)
		}
	}
}

// isFactor reports whether coordinate j is the factor yⱼ. The frozen scheme
// replaces the first factor with x.
func (e *engine) isFactor(j int) bool { return j > 0 || e.scheme == MeanPath }

// needsEta reports whether the generator depends on the factor that x replaces.
func (e *engine) needsEta() bool { return e.scheme == Frozen && e.live[0] }

// cross carries every order over one panel.
func (e *engine) cross(panel *panel) {
	e.loadSymbol(panel)
	if e.scheme == MeanPath && e.order > 0 {
		e.linear.factor(e, panel, backward)
	}
	point := e.point(panel)
	for n := 0; ; n++ {
		e.evaluateRows(n)
		phi := e.phi.row(n)
		for i, live := range e.live {
			if !live {
				continue
			}
			for power := range phi {
				phi[power] += point[i].dot(&e.rows[i*(n+1)+power])
			}
		}
		switch {
		case n == e.order || len(e.active) == 0:
			return
		case e.scheme == Frozen:
			e.driveFrozen(panel, n)
		default:
			e.driveMeanPath(n)
		}
	}
}

// loading returns the εⁿ part of Pⱼ, for n ≥ 1, by powers of ω.
func (e *engine) loading(j, n int) []vec { return e.p[e.offset(j, n):][:n] }

func (e *engine) offset(j, n int) int { return e.slot[j]*triangle(e.order) + triangle(n-1) }

// evaluateRows sets the εⁿ part of each row.
func (e *engine) evaluateRows(n int) {
	rows := e.rows[:(e.d+1)*(n+1)]
	if n == 0 {
		copy(rows, e.c)
		return
	}
	clear(rows)
	for k := range e.links {
		link := &e.links[k]
		row, p := rows[link.row*(n+1):][:n+1], e.loading(link.j, n)
		for power := range p {
			if link.hasF {
				row[power].addProduct(&link.f, &p[power])
			}
			if link.hasH {
				row[power+1].addProduct(&link.h, &p[power])
			}
		}
	}
	for k := 0; n > 1 && k < len(e.pairs); k++ {
		pair := &e.pairs[k]
		row, square := rows[pair.row*(n+1):][:n+1], e.work[:n-1]
		clear(square)
		for m := 1; m < n; m++ {
			left, right := e.loading(pair.j, m), e.loading(pair.k, n-m)
			for a := range left {
				for b := range right {
					square[a+b].addProduct(&left[a], &right[b])
				}
			}
		}
		for power := range square {
			term := &square[power]
			term.product(term, &pair.g)
			row[power].addScaled(-0.25, term)
			row[power+2].addScaled(1, term)
		}
	}
}

// driveFrozen integrates order n+1 of P. With x = A + D·y, the chain rule gives
// ∂ₓ = R₀/D₀ and ∂ⱼ = Rⱼ − Dⱼ R₀/D₀.
func (e *engine) driveFrozen(panel *panel, n int) {
	var inX vec
	for power := range n + 1 {
		if e.needsEta() {
			inX.product(&e.rows[power], &panel.inverse)
		}
		for _, j := range e.active {
			slope := &inX
			if j > 0 {
				slope = &e.rows[j*(n+1)+power]
			}
			if j > 0 && e.needsEta() {
				e.work[0].product(&inX, &e.difference(panel)[j])
				slope.addScaled(-1, &e.work[0])
			}
			at := e.offset(j, n+1) + power
			e.carry[at] = e.p[at].integrate(e.carry[at], panel.length, slope)
		}
	}
}

// driveMeanPath integrates order n+1 of P, in which the drift stays exact.
func (e *engine) driveMeanPath(n int) {
	for power := range n + 1 {
		at := func(j int) int { return e.offset(j, n+1) + power }
		e.linear.solve(e.active, func(j int) (*float64, *vec, *vec) {
			return &e.carry[at(j)], &e.rows[j*(n+1)+power], &e.p[at(j)]
		})
	}
}
