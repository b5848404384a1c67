package riccatiode

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A decoupled piece, of [timeline.Decoupled] form or simpler, has two kinds of loading.
// Those of the first kind, the Gaussian factors', are linear and independent:
//
//	gᵢ′ = ψᵢ − κᵢgᵢ,   so   gᵢ(t) = gᵢ(0) + gᵢ′(0) zᵢ(t),   zᵢ = (1 − e^(−κᵢt))/κᵢ.
//
// Each of the others depends on those and on itself alone, and so has a scalar
// [equation].
type decoupled struct {
	q         float64
	linear    []linearLoading
	equations []equation

	// decays holds each linear loading's, at each of the spans less from. Problems
	// mostly share their spans, and so these exponentials.
	decays []decay
	spans  []float64
	from   float64
}

type linearLoading struct {
	row        int
	psi, kappa float64
}

// An equation is one row of the system, with its square completed:
//
//	G′ = a(t) − κG − c (G + ℓ(t))²,   a = ψ + β·g − ½ Σₖ vₖ (wₖ·g)²,   ℓ = r·g.
//
// What the linear loadings add to F is an equation too, with κ = c = 0.
type equation struct {
	row           int
	psi, kappa, c float64
	level         float64 // the constant drift of its factor, so that F gains level·∫G
	state         float64 // of its factor
	inputs        []linearLoading
	beta, r       []float64 // for each input
	squares       []inputSquare
	// a(t) − a(0) and ℓ(t) − ℓ(0) are combinations of these series in t. The forcing's
	// are each zᵢ, then each product zᵢzₖ with k ≤ i, times its share of −½ Σ v w wᵀ.
	// The offset's are each rᵢzᵢ.
	forcingBasis, offsetBasis []lanes.RealSeries
}

type inputSquare struct {
	variance float64
	weights  []float64 // for each input
}

// decouple reads a piece.
func decouple(line *timeline.Timeline, piece *timeline.Piece) *decoupled {
	model, d, nonlinear := &line.Model, line.Factors(), piece.Nonlinear
	shape := &decoupled{q: model.Q}
	for i := range d {
		if !nonlinear.Has(i) {
			shape.linear = append(shape.linear, linearLoading{i, model.Psi[i], -piece.DriftAt(i, i)})
		}
	}
	for i := range d {
		if nonlinear.Has(i) {
			e := equation{row: i, psi: model.Psi[i], kappa: -piece.DriftAt(i, i), level: piece.DriftAt(d, i), state: model.State[i]}
			e.readInputs(piece, shape.linear)
			shape.equations = append(shape.equations, e)
		}
	}
	rest := equation{row: d}
	if rest.readInputs(piece, shape.linear); len(rest.inputs) > 0 {
		shape.equations = append(shape.equations, rest)
	}
	return shape
}

// readInputs sets how the row depends on the linear loadings, and its c.
func (e *equation) readInputs(piece *timeline.Piece, linear []linearLoading) {
	covariance := slices.DeleteFunc(slices.Clone(piece.Covariance), func(t timeline.Term) bool { return t.Row != e.row })
	for _, g := range linear {
		beta := piece.DriftAt(e.row, g.row)
		if beta != 0 || slices.ContainsFunc(covariance, func(t timeline.Term) bool { return t.A == g.row }) {
			e.inputs, e.beta = append(e.inputs, g), append(e.beta, beta)
		}
	}
	e.r = make([]float64, len(e.inputs))
	for _, sq := range completeSquares(covariance, e.row) {
		weights := make([]float64, len(e.inputs))
		for i, g := range e.inputs {
			if k := slices.Index(sq.factors, g.row); k >= 0 {
				weights[i] = sq.weights[k]
			}
		}
		if sq.factors[0] == e.row {
			e.c, e.r = sq.variance/2, weights
		} else {
			e.squares = append(e.squares, inputSquare{sq.variance, weights})
		}
	}
	e.setBases()
}

// setBases expands z′ = 1 − κz and (zᵢzₖ)′ = zᵢ + zₖ − (κᵢ + κₖ) zᵢzₖ in powers of t.
func (e *equation) setBases() {
	count := len(e.inputs)
	e.forcingBasis, e.offsetBasis = make([]lanes.RealSeries, count, count*(count+3)/2), make([]lanes.RealSeries, count)
	for i, g := range e.inputs {
		for n, term := 1, 1.0; n <= lanes.MaxDegree; n++ {
			e.forcingBasis[i][n], e.offsetBasis[i][n] = term, e.r[i]*term
			term *= -g.kappa / float64(n+1)
		}
	}
	if len(e.squares) == 0 {
		return
	}
	for i := range count {
		for k := range i + 1 {
			share := 0.0
			for _, sq := range e.squares {
				share -= sq.variance * sq.weights[i] * sq.weights[k]
			}
			if k == i {
				share /= 2
			}
			var product lanes.RealSeries
			zi, zk, kappa := &e.forcingBasis[i], &e.forcingBasis[k], e.inputs[i].kappa+e.inputs[k].kappa
			for n := 1; n < lanes.MaxDegree; n++ {
				product[n+1] = (share*(zi[n]+zk[n]) - kappa*product[n]) / float64(n+1)
			}
			e.forcingBasis = append(e.forcingBasis, product)
		}
	}
}

// after is the loading after a decay, in a problem that holds its value before.
func (g *linearLoading) after(d decay, p *Problem) complex128 {
	return numeric.Scale(d.value, p.State[g.row]) + numeric.Scale(g.psi*d.integral, p.RateWeight)
}

// cross takes problems through the piece. The equations read the linear loadings
// at its start, and add to F, so the order matters.
func (s *decoupled) cross(crossings []*crossing, in *integrator) {
	for _, c := range crossings {
		s.startStops(c)
	}
	for i := range s.equations {
		in.solve(&s.equations[i], crossings)
	}
	for _, c := range crossings {
		for i := range s.linear {
			g := &s.linear[i]
			c.State[g.row] = g.after(decayAfter(g.kappa, c.to-c.from), c.Problem)
		}
		c.State[len(c.State)-1] += numeric.Scale(s.q*(c.to-c.from), c.RateWeight)
		if c.stops.skip(c.to, len(c.State)); c.Err == nil {
			c.Err = checkFinite(c.State)
		}
	}
}

// startStops writes the linear loadings, and F without the equations' part, at
// each of a problem's stops in the piece.
func (s *decoupled) startStops(c *crossing) {
	if c.count = 0; c.Out == nil {
		return
	}
	c.count = c.stops.upTo(c.to)
	spans, width := c.stops.spans[:c.count], len(c.State)
	if c.from != s.from || !slices.Equal(spans, s.spans) {
		s.from, s.spans, s.decays = c.from, append(s.spans[:0], spans...), s.decays[:0]
		for _, span := range spans {
			for _, g := range s.linear {
				s.decays = append(s.decays, decayAfter(g.kappa, span-c.from))
			}
		}
	}
	for k, span := range spans {
		state, decays := c.stops.out[k*width:][:width], s.decays[k*len(s.linear):]
		for i := range s.linear {
			state[s.linear[i].row] = s.linear[i].after(decays[i], c.Problem)
		}
		state[width-1] = c.State[width-1] + numeric.Scale(s.q*(span-c.from), c.RateWeight)
	}
}
