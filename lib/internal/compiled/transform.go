package compiled

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/fourier"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

// A Transform gives the cumulants K(u) = log E[exp(u(X − log E[e^X]))] of a group
// of exponents, so that K(0) = K(1) = 0. With
//
//	Ψ(u) = log E[exp(−∫r − Numeraire·Y(Time) + uX)] = −F − G·y,
//
// K(u) is Ψ(u) − Ψ(0) − u(Ψ(1) − Ψ(0)). F and G solve the Riccati equations from
// G = Numeraire + u·Loading at Time, with the rate weighted by 1 − u while it
// accrues (Duffie, Pan and Singleton, Econometrica 68, 2000, proposition 1). They
// exist for 0 ≤ Re u ≤ 1 if they do at both ends. One solution passes every Time
// of the group. A Transform is safe for concurrent use.
type Transform struct {
	// Moments has an entry for each exponent.
	Moments []Moments

	model *Model
	shape Exponent  // what the group shares
	spans []float64 // from the valuation time to each start of accrual
}

// Moments are an exponent's transform at u = 0 and 1.
type Moments struct {
	LogNumeraire float64 // Ψ(0)
	LogMean      float64 // log E[e^X] = Ψ(1) − Ψ(0)
}

// Transform prepares one of the [Model.Groups].
func (m *Model) Transform(group []Exponent) (*Transform, error) {
	t := &Transform{Moments: make([]Moments, len(group)), model: m, shape: group[0], spans: make([]float64, len(group))}
	for j, e := range group {
		t.spans[j] = max(e.Time-e.Accrual-m.Now(), 0)
	}
	psi, err := t.atZeroAndOne()
	if err != nil {
		_, located := m.unshiftedLogDiscount(group[len(group)-1].Time)
		return nil, cmp.Or(located, err)
	}
	for j := range t.Moments {
		t.Moments[j] = Moments{psi[j], psi[len(group)+j] - psi[j]}
	}
	return t, nil
}

// atZeroAndOne returns Ψ(0) of every exponent, and then Ψ(1).
func (t *Transform) atZeroAndOne() ([]float64, error) {
	psi := make([]float64, 0, 2*len(t.spans))
	if t.model.prefersBatch() {
		e := t.Evaluator(0)
		defer e.Release()
		err := e.solve([]fourier.Point{{U: 0}, {U: 1}}, t.spans)
		for _, p := range e.problems {
			for y := range slices.Chunk(p.Out, len(p.State)) {
				psi = append(psi, real(riccatiode.Exponent(y, t.model.State())))
			}
		}
		return psi, err
	}
	s := t.sweeper()
	for u := range 2 {
		if err := s.solve(1, float64(u)); err != nil {
			return nil, err
		}
		for j := range t.spans {
			psi = append(psi, s.psi(j))
		}
	}
	return psi, nil
}

// A sweeper finds a transform at real points, for one goroutine.
type sweeper struct {
	*Transform
	solver riccatiode.Solver[float64]
	y      []float64
	states []float64 // G and F of each exponent, after a solution
}

func (t *Transform) sweeper() sweeper {
	width := t.model.Factors() + 1
	cells := make([]float64, (1+len(t.spans))*width)
	s := sweeper{Transform: t, y: cells[:width], states: cells[width:]}
	s.solver.Reset(t.model.line)
	s.solver.Floor = relativeFloor
	return s
}

// psi returns Ψ of one exponent, after a solution.
func (s *sweeper) psi(j int) float64 {
	return riccatiode.Exponent(s.states[j*len(s.y):], s.model.State())
}

// solve finds Ψ(u), with the discounting and the numeraire multiplied by a weight. A
// weight of 0 is the risk-neutral measure.
func (s *sweeper) solve(weight, u float64) error {
	setTerminal(s.y, s.shape, weight, u)
	start := s.model.Now() + s.spans[len(s.spans)-1]
	if accrual := s.shape.Accrual; accrual > 0 {
		s.solver.RateWeight = weight - u
		if err := s.solver.Advance(s.y, start+accrual, accrual); err != nil {
			return err
		}
	}
	s.solver.RateWeight = weight
	return s.solver.Sweep(s.y, start, s.spans, s.states)
}

// setTerminal sets the loadings in a state to weight·Numeraire + u·Loading.
func setTerminal[T numeric.Number](y []T, e Exponent, weight, u T) {
	clear(y)
	for i, g := range e.Numeraire {
		y[i] = weight * numeric.FromReal[T](g)
	}
	for i, g := range e.Loading {
		y[i] += u * numeric.FromReal[T](g)
	}
}
