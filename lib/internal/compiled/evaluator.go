package compiled

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/fourier"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

// An Evaluator works out a [Transform]'s cumulants, for one goroutine.
type Evaluator struct {
	*Transform
	first int
	// growth is the size of the terms whose sum is a cumulant, for each unit of |u|.
	growth float64

	*workspace // with a problem for each point
}

// Evaluator serves the group's exponents from the given one on.
func (t *Transform) Evaluator(first int) *Evaluator {
	return &Evaluator{Transform: t, first: first, workspace: t.model.borrowWorkspace()}
}

// Switch turns to all of another transform of the same model, and keeps what the
// solver has learnt about that model.
func (e *Evaluator) Switch(t *Transform) { e.Transform, e.first, e.growth = t, 0, 0 }

const (
	// stepErrors is about how many steps' errors add up in one solution.
	stepErrors = 32
	// loosestTolerance keeps the solver's error estimates in the range where they hold.
	loosestTolerance = 1e-7
	// negligible is the Re K under which e^K, at 4e-18, is lost in rounding beside 1.
	negligible = -40
)

// Cumulants is a [fourier.Source]. The solver's tolerance is relative to the terms
// of which a cumulant is the sum, so it is tightened if those prove larger than thought.
func (e *Evaluator) Cumulants(points []fourier.Point, out []fourier.Cumulant) error {
	count := len(out) / len(points)
	moments := e.Moments[e.first:][:count]
	e.growth = max(e.growth, math.Abs(moments[0].LogMean), math.Abs(moments[count-1].LogMean))
	for {
		if err := e.solve(points, e.spans[e.first:][:count]); err != nil {
			return err
		}
		assumed := e.growth
		for i, point := range points {
			u := point.U
			largest := e.read(&e.problems[i], u, moments, out[i*count:])
			if e.problems[i].Tolerance > riccatiode.FullAccuracy && largest > 4*(stepErrors+numeric.Size(u)*assumed) {
				e.growth = max(e.growth, largest/numeric.Size(u))
			}
		}
		if !(e.growth > assumed) {
			return nil
		}
	}
}

// solve finds the states that give Ψ at each point and span.
func (e *Evaluator) solve(points []fourier.Point, spans []float64) error {
	width := e.model.Factors() + 1
	stride := (1 + len(spans)) * width
	e.problems, e.states = numeric.Resize(e.problems, len(points)), numeric.Zeros(e.states, len(points)*stride)
	start, accrual := e.model.Now()+spans[len(spans)-1], []float64(nil)
	if e.shape.Accrual > 0 {
		accrual = []float64{e.shape.Accrual}
	}
	for i, point := range points {
		p, u, terms := &e.problems[i], point.U, numeric.Size(point.U)*e.growth
		p.State, p.Out = e.states[i*stride:][:width], nil
		p.Tolerance = min(max(point.Accuracy/(stepErrors+terms), riccatiode.FullAccuracy), loosestTolerance)
		p.Floor = min(max(terms, relativeFloor), 1)
		p.Maturity, p.Spans, p.RateWeight = start+e.shape.Accrual, accrual, 1-u
		setTerminal(p.State, e.shape, 1, u)
	}
	if accrual != nil {
		if err := e.batch.Sweep(e.problems); err != nil {
			return err
		}
	}
	for i := range e.problems {
		p := &e.problems[i]
		p.Maturity, p.Spans, p.RateWeight, p.Out = start, spans, 1, e.states[i*stride:][width:stride]
	}
	return e.batch.Sweep(e.problems)
}

// Loading returns G(u) of the evaluator's first exponent, at one of the points of
// the last call of Cumulants. It is −∂Ψ/∂y, and holds until the next call.
func (e *Evaluator) Loading(point int) []complex128 { return e.problems[point].Out[:e.model.Factors()] }

// read turns one point's states into cumulants, and returns the size of the largest
// terms in any whose exponential still matters.
func (e *Evaluator) read(p *riccatiode.Problem, u complex128, moments []Moments, out []fourier.Cumulant) (largest float64) {
	state := e.model.State()
	for j, m := range moments {
		y, drift := p.Out[j*len(p.State):], numeric.Scale(m.LogMean, u)
		sum := y[len(state)]
		size := p.Floor + math.Abs(m.LogNumeraire) + numeric.Size(drift) + numeric.Size(sum)
		for i, x := range state {
			term := numeric.Scale(x, y[i])
			sum, size = sum+term, size+numeric.Size(term)
		}
		k := -sum - complex(m.LogNumeraire, 0) - drift
		out[j] = fourier.Cumulant{Value: k, Noise: 4 * numeric.Epsilon * size}
		if real(k) > negligible && size > largest {
			largest = size
		}
	}
	return largest
}
