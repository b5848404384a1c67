package perturbation

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

const (
	// maxCells bounds panels times factors, and so holds a mesh to about 70 MB.
	maxCells = 1 << 18
	// maxHalvings is more than a float64 can tell apart.
	maxHalvings = 64
	// ordersPerPanel follows from the rule. Even where D is constant, order n is a
	// polynomial of degree up to 2n in time, and running integrals are exact to degree 8.
	ordersPerPanel = 4
	// lengthSlack lets two lengths that differ by rounding compare as equal.
	lengthSlack = 1e-9
	// MinLoading is the least D₀/G₀ at which η is trusted. D₀ then keeps four
	// digits above [loadingNoise].
	MinLoading = 1e-10
)

// A mesh cuts the time left to expiry, τ = T − s, into panels on which
// everything is smooth.
type mesh struct {
	panels, finer []panel
	fields        []vec // the memory of the panels
	resolution    resolution
	sweep         sweep
}

// A panel is an interval of τ, with the loadings at its nodes. The forward price of
// the underlying at time s is exp(A(s) + D(s)·y), and the bond that matures at expiry
// is exp(−F(s) − G(s)·y).
type panel struct {
	piece         int     // of the timeline
	start, length float64 // in τ
	first, last   float64 // the ends of the smooth interval that it was cut from
	g, d          []vec   // G and D, by factor
	point         []vec   // see [engine.placePoint]
	inverse       vec     // 1/D₀, if η is needed
}

// tau returns the time to expiry at a node.
func (p *panel) tau(node int) float64 { return p.start + p.length*rule.nodes[node] }

// evaluate sets v to one of the model's terms at the nodes.
func (p *panel) evaluate(v *vec, expiry float64, piece *timeline.Piece, t *timeline.Term) {
	if t.Higher == nil {
		v.fill(t.Value)
		return
	}
	for k := range v {
		v[k] = t.At(piece.Coordinate(expiry - p.tau(k)))
	}
}

// build halves panels until all are resolved, and leaves the loadings on them.
func (m *mesh) build(problem *Problem, s *shape) error {
	m.cut(problem, s.order)
	for round := 0; round < maxHalvings && len(m.panels)*s.factors <= maxCells; round++ {
		m.allocate(s.factors)
		rate, err := m.load(problem, s.order)
		if err != nil || problem.Underlying.isConstant() {
			return err
		}
		if s.needsEta() {
			if err := m.invertLoading(problem.Underlying.Expiry); err != nil {
				return err
			}
		}
		if rate*problem.Span() <= exponentFor(s.order) || !m.refine(problem, s) {
			return nil
		}
	}
	return fmt.Errorf("%w: %d panels do not resolve the expansion's integrands", numeric.ErrNoConvergence, len(m.panels))
}

// cut starts the mesh. It cuts at every jump of the coefficients, and where the
// underlying starts to earn the short rate.
func (m *mesh) cut(problem *Problem, order int) {
	line, expiry, span := problem.Model.Timeline(), problem.Underlying.Expiry, problem.Span()
	leastPanels := max((order+ordersPerPanel-1)/ordersPerPanel, 1)
	longest := span / float64(leastPanels)
	accrual := expiry - problem.Underlying.Start
	m.panels = m.panels[:0]
	for piece, first := line.Before(expiry), 0.0; first < span; piece-- {
		last := span
		if piece > 0 {
			last = expiry - line.Pieces[piece].From
		}
		if first < accrual && accrual < last {
			m.addPanels(piece, first, accrual, longest)
			first = accrual
		}
		m.addPanels(piece, first, last, longest)
		first = last
	}
}

// addPanels cuts an interval evenly.
func (m *mesh) addPanels(piece int, first, last, longest float64) {
	count := 1.0
	if last-first > longest {
		count = math.Ceil((last - first) / longest * (1 - lengthSlack))
	}
	length := (last - first) / count
	for i := 0.0; i < count && length > 0; i++ {
		m.panels = append(m.panels, panel{piece: piece, start: first + i*length, length: length, first: first, last: last})
	}
}

// allocate gives each panel its fields.
func (m *mesh) allocate(d int) {
	width := 3*d + 1
	m.fields = numeric.Resize(m.fields, len(m.panels)*width)
	for i := range m.panels {
		p, fields := &m.panels[i], m.fields[i*width:][:width]
		p.g, p.d, p.point = fields[:d], fields[d:2*d], fields[2*d:]
	}
}

// refine halves the panels that need it, and reports whether any did.
func (m *mesh) refine(problem *Problem, s *shape) bool {
	m.resolution.measure(m.panels, s.order)
	resolved := func(i int) bool { return m.resolution.accepts(problem, s, &m.panels[i]) }
	good := 0
	for good < len(m.panels) && resolved(good) {
		good++
	}
	if good == len(m.panels) {
		return false
	}
	finer := append(m.finer[:0], m.panels[:good]...)
	for i := good; i < len(m.panels); i++ {
		p := m.panels[i]
		if !resolved(i) {
			p.length /= 2
			finer = append(finer, p)
			p.start += p.length
		}
		finer = append(finer, p)
	}
	m.panels, m.finer = finer, m.panels
	return true
}

// invertLoading prepares the change of variable from the first factor to x, which
// needs D₀ to keep one sign.
func (m *mesh) invertLoading(expiry float64) error {
	sign := math.Copysign(1, m.panels[0].d[0][0])
	for i := range m.panels {
		p := &m.panels[i]
		least := MinLoading * p.g[0].size()
		for k, d := range &p.d[0] {
			if !(sign*d > least) {
				return fmt.Errorf("%w; use the mean-path scheme", NoEta(expiry-p.tau(k)))
			}
		}
		p.inverse.reciprocal(&p.d[0])
	}
	return nil
}

// NoEta is the error for a time at which x cannot replace the first factor.
func NoEta(t float64) error {
	return fmt.Errorf("%w: the first factor barely moves the forward bond price near time %.3g, so η does not exist", ErrSingular, t)
}
