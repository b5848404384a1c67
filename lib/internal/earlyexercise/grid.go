package earlyexercise

import (
	"math"
	"slices"
)

// Each level is run with its steps whole, halved and so on, and these weights
// extrapolate to steps of no length. Between fixed dates the error goes like h².
// A right that is always open is exercised at the end of each step, which loses
// a·h + b·h^(3/2), so its weights solve Σw = 1, Σw/2ᵏ = 0 and Σw/(2√2)ᵏ = 0.
var (
	bermudanWeights = []float64{-1.0 / 3, 4.0 / 3}
	americanWeights = []float64{1 / (2*math.Sqrt2 - 1), -(2 + 2*math.Sqrt2) / (2*math.Sqrt2 - 1), 4 * math.Sqrt2 / (2*math.Sqrt2 - 1)}
)

func (c *option) extrapolation() []float64 {
	if c.american {
		return americanWeights
	}
	return bermudanWeights
}

// A grid is the [solver] of one level.
type grid struct {
	*induction
	level   level
	runs    []*run
	weights []float64 // of the runs
	traces  bool      // whether the finest run records the boundary
}

func (p *plan) newGrid(lv level) (g *grid, err error) {
	g = &grid{level: lv, weights: p.extrapolation()}
	if p.american {
		if p, err = p.withDates(p.subdivide(p.layout.times, lv.parts<<(len(g.weights)-1))); err != nil {
			return nil, err
		}
	}
	g.induction, g.runs = newInduction(p, p.lattice(lv)), make([]*run, len(g.weights))
	for k := range g.runs {
		if g.runs[k], err = p.newRun(p.subdivide(p.layout.times, lv.parts<<k)); err != nil {
			return nil, err
		}
	}
	return g, nil
}

func (p *plan) lattice(lv level) *lattice {
	axes := make([]axis, len(p.axes))
	for a := range axes {
		axes[a] = newAxis(p.axes[a].nodes(lv), p.axes[a].positive)
	}
	return newLattice(axes)
}

func (g *grid) waiting(spreads ...float64) ([]float64, error) {
	sums := make([]float64, len(spreads))
	defer func() { g.tracing = false }()
	for k, r := range g.runs {
		g.tracing = g.traces && k == len(g.runs)-1
		values, err := g.back(r, spreads)
		if err != nil {
			return nil, err
		}
		addScaled(sums, g.weights[k], values)
	}
	return sums, nil
}

// like keeps the steps, the nodes and the measure if they suit the other option,
// so that only the frame moves, and that smoothly.
func (g *grid) like(o *option) (solver, error) {
	layout := o.layout(nil)
	if slices.Equal(o.knots, g.knots) && len(o.line.Pieces) == len(g.line.Pieces) {
		layout = g.plan.layout
	}
	p, err := newPlan(o, layout)
	if err != nil {
		return nil, err
	}
	if p.frame.size == g.frame.size && p.frame.gaussian == g.frame.gaussian && p.frame.factor == g.frame.factor {
		p.axes, p.main = g.axes, g.main
	}
	if err := p.checkSize(g.level, maxNodeSteps); err != nil {
		return nil, err
	}
	return p.newGrid(g.level)
}
