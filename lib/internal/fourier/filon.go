package fourier

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

const (
	// PanelNodes is the number of Gauss nodes in a panel, and of Legendre terms.
	PanelNodes = lanes.BlockSize
	maxPanels  = 200
)

// Samples are an integrand's values on one panel.
type Samples struct {
	S      lanes.Block // the nodes, rising
	Re, Im lanes.Block
	Phase  lanes.Block // a continuous estimate of each value's argument
	Noise  lanes.Block // a bound on each value's error
}

// An Integrand is a function on s ≥ 0 that decays at least like 1/s. It reads the
// nodes, and fills in the rest.
type Integrand func(*Samples) error

// A Plan says how to cover the half line.
type Plan struct {
	Width     float64 // of the first panel
	End       float64 // where the integrand is known to be negligible, or +Inf
	Tolerance float64
	// AtZero means that the tolerance is needed only at k = 0, so that the
	// integrand's own oscillation can be trusted to cancel its tail.
	AtZero bool
}

// A filon is the memory for one call of [Integrate].
type filon struct {
	samples Samples
	re, im  lanes.Block // the Legendre coefficients of the last panel
	panels  []panel
	terms   [PanelNodes]lanes.Complex // of the group of panels that is being filled
}

// A filon takes 4 kB, which would add a sixth to the time of a cap.
var filons = sync.Pool{New: func() any { return new(filon) }}

// Integrate samples the integrand, panel by panel, until the rest of its integral
// is below the tolerance.
func Integrate(integrand Integrand, plan Plan) (Integral, error) {
	f := filons.Get().(*filon)
	defer filons.Put(f)
	f.panels = f.panels[:0]
	var in Integral
	start, width := 0.0, plan.Width
	for range maxPanels {
		width = min(width, plan.End-start)
		p, truncation, err := f.fit(integrand, start, width, plan.Tolerance)
		if err != nil {
			return Integral{}, err
		}
		k := p.frequency // where nothing cancels
		if plan.AtZero {
			k = 0
		}
		if !(truncation <= p.error+plan.Tolerance/p.surviving(k)) {
			width /= 2
			continue
		}
		p.error += truncation
		start, in.Error, in.last = start+width, in.Error+p.error, f.lastSize()
		done := p.rest(in.last, k) <= plan.Tolerance || start >= plan.End*(1-1e-12)
		if f.keep(p); done || len(f.panels)%lanes.Width == 0 {
			in.terms = append(in.terms, f.group())
		}
		if done {
			in.panels, in.Error = slices.Clone(f.panels), in.Error+p.rest(in.last, p.frequency)
			return in, nil
		}
		// The integrand's singularities lie off the line near s = 0, so what limits a
		// panel is the ratio of its ends. A ratio of 3 suits 32 terms, and one of 7 suits
		// an integrand that has just needed half of them.
		growth := 2.0
		if p.count < PanelNodes/2 {
			growth = 6
		}
		width = growth * min(start, 2*width)
	}
	return Integral{}, fmt.Errorf("%w: the Fourier integral is not within %.1e after %d panels, at frequency %.3g",
		numeric.ErrNoConvergence, plan.Tolerance, maxPanels, start)
}

// A legendreRule takes values at the Gauss nodes to Legendre coefficients, by
// aₙ = (n + ½) Σₖ wₖ Pₙ(xₖ) f(xₖ).
type legendreRule struct {
	nodes, weights []float64
	columns        [PanelNodes]lanes.Block
}

var legendre = sync.OnceValue(func() *legendreRule {
	var r legendreRule
	r.nodes, r.weights = numeric.Gauss(PanelNodes, -1, 1)
	for k, x := range r.nodes {
		for n := range r.columns[k] {
			r.columns[k][n] = (float64(n) + 0.5) * r.weights[k] * numeric.Legendre(n, x)
		}
	}
	return &r
})

// highTermEffect bounds |jₙ(x)| for the last terms and those left out: the largest
// value of j₃₀ is 0.047, and it falls with n.
const highTermEffect = 1.0 / 20

// fit expands the integrand on one panel. The panel's error is so far only that
// of the samples, and truncation is the effect of the terms left out.
func (f *filon) fit(integrand Integrand, start, width, tolerance float64) (p panel, truncation float64, err error) {
	rule, samples := legendre(), &f.samples
	p.middle, p.half = start+width/2, width/2
	for k, x := range rule.nodes {
		samples.S[k] = start + p.half*(1+x)
	}
	if err := integrand(samples); err != nil {
		return p, 0, err
	}
	// The frequency is measured in the first half, where most of the weight is.
	const from, to = 2, PanelNodes / 2
	p.frequency = (samples.Phase[to] - samples.Phase[from]) / (samples.S[to] - samples.S[from])

	var sin, cos, re, im lanes.Block
	for k, x := range rule.nodes {
		sin[k] = p.frequency * p.half * x
		p.error += p.half * rule.weights[k] * samples.Noise[k]
	}
	lanes.SinCos(sin[:], cos[:], sin[:])
	for k := range re { // divided by the wave
		re[k], im[k] = samples.Re[k]*cos[k]+samples.Im[k]*sin[k], samples.Im[k]*cos[k]-samples.Re[k]*sin[k]
	}
	lanes.Multiply(&f.re, &rule.columns, &re)
	lanes.Multiply(&f.im, &rule.columns, &im)

	size := func(n int) float64 { return width / math.Pi * (math.Abs(f.re[n]) + math.Abs(f.im[n])) }
	p.count = PanelNodes
	for p.count > 1 && size(p.count-1) < tolerance/4 {
		p.count--
	}
	return p, highTermEffect * (size(PanelNodes-1) + size(PanelNodes-2)), nil
}

// lastSize is the integrand's size at the end of the last panel. It takes a few
// nodes, in case one is near a zero.
func (f *filon) lastSize() (size float64) {
	for k := PanelNodes - 4; k < PanelNodes; k++ {
		size = max(size, math.Abs(f.samples.Re[k])+math.Abs(f.samples.Im[k]))
	}
	return size
}

// keep puts the last panel's terms in the next lane of its group.
func (f *filon) keep(p panel) {
	lane := len(f.panels) % lanes.Width
	if lane == 0 {
		clear(f.terms[:])
	}
	factor := complex(2*p.half/math.Pi, 0)
	for n := range p.count {
		f.terms[n].Set(lane, factor*complex(f.re[n], f.im[n]))
		factor = complex(imag(factor), -real(factor)) // times −i
	}
	f.panels = append(f.panels, p)
}

// group returns a copy of the terms of the last group of panels.
func (f *filon) group() []lanes.Complex {
	count := 0
	for _, p := range f.panels[(len(f.panels)-1)/lanes.Width*lanes.Width:] {
		count = max(count, p.count)
	}
	return slices.Clone(f.terms[:count])
}
