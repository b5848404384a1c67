package perturbation

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// load sets G and D at every node. G is the loading of the numeraire's present value,
// H that of the underlying's, and D = G − H. Both solve the Riccati equations.
//
// If both are as smooth as e^(−γτ), it returns that γ, and otherwise +Inf.
func (m *mesh) load(problem *Problem, order int) (rate float64, err error) {
	if rate, ok := loadSeparable(problem, m.panels); ok {
		return rate, nil
	}
	return math.Inf(1), m.sweep.load(problem, m.panels, order)
}

const (
	// minSeparation is the least ratio of D to G that leaves D seven digits above [loadingNoise].
	minSeparation = 1e-7
	// sweepTolerance is the accuracy wanted of D, a hundredth of [quadratureError].
	sweepTolerance = 1e-12
	// maxRelaxedOrder is the highest order for which that will do. Higher ones
	// magnify the solver's error, and get all the accuracy that it has.
	maxRelaxedOrder = 4
)

// A sweep finds the loadings of any model with the Riccati solver.
type sweep struct {
	solver   riccatiode.Solver[float64]
	spans    []float64
	states   []float64 // the solver's, at each span
	state    []float64
	terminal []float64 // H at its maturity
}

func (s *sweep) load(problem *Problem, panels []panel, order int) error {
	line, u := problem.Model.Timeline(), &problem.Underlying
	tenor := equivalentTenor(line, u)
	if tenor != 0 && tenor < minSeparation*problem.Span() {
		return fmt.Errorf("%w: the underlying lasts %.3g years, which is lost in rounding beside the time to expiry",
			numeric.ErrNoConvergence, tenor)
	}

	// The first half of the spans and states is G's, and the second H's. Nodes after
	// H's maturity get its terminal value: money that earns the short rate has no loading.
	count, gap := len(panels)*nodeCount, u.ClaimMaturity()-u.Expiry
	s.spans = numeric.Resize(s.spans, 2*count)
	for i := range panels {
		for k := range nodeCount {
			tau := panels[i].tau(k)
			s.spans[i*nodeCount+k], s.spans[count+i*nodeCount+k] = tau, max(tau+gap, 0)
		}
	}
	width := line.Factors()
	s.states = numeric.Resize(s.states, 2*count*width)
	if u.Loading != nil || u.Numeraire != nil || !problem.Model.SharedBonds(s.spans, s.states) {
		width++ // for F
		s.states = numeric.Resize(s.states, 2*count*width)
		if err := s.solveBoth(problem, order, tenor); err != nil {
			return err
		}
	}

	g, h := s.states[:count*width], s.states[count*width:]
	for i := range panels {
		p := &panels[i]
		for j := range p.g {
			for k := range nodeCount {
				at := (i*nodeCount+k)*width + j
				p.g[j][k], p.d[j][k] = g[at], g[at]-h[at]
			}
		}
	}
	return nil
}

// solveBoth sets the states at the spans, from the underlying's own terminal values.
func (s *sweep) solveBoth(problem *Problem, order int, tenor float64) error {
	line, u := problem.Model.Timeline(), &problem.Underlying
	s.solver.Reset(line)
	s.solver.LoadingsOnly = true
	if order <= maxRelaxedOrder { // D is a difference, so G and H need more digits the closer they are
		s.solver.Tolerance = max(sweepTolerance*min(tenor/problem.Span(), 1), riccatiode.FullAccuracy)
	}
	s.terminal = numeric.Zeros(s.terminal, line.Factors())
	copy(s.terminal, u.Loading)
	for j, g := range u.Numeraire {
		s.terminal[j] += g
	}
	count, half := len(s.spans)/2, len(s.states)/2
	if err := s.solve(problem, u.ClaimMaturity(), s.terminal, s.spans[count:], s.states[half:]); err != nil {
		return err
	}
	return s.solve(problem, u.Expiry, u.Numeraire, s.spans[:count], s.states[:half])
}

// solve writes the solution that has a terminal value at a maturity, at spans before that.
func (s *sweep) solve(problem *Problem, maturity float64, terminal, spans, out []float64) error {
	s.state = numeric.Zeros(s.state, problem.Model.Factors()+1)
	copy(s.state, terminal)
	err := s.solver.Sweep(s.state, maturity, spans, out)
	if errors.Is(err, riccatiode.ErrBlowUp) { // solve again, to name the maturity
		return cmp.Or(s.solver.Solve(s.state, terminal, problem.Model.Now(), maturity), err)
	}
	return err
}

// equivalentTenor is the length of a short bond that moves as much as the underlying.
// Such a bond has the loading ψ times its length.
func equivalentTenor(line *timeline.Timeline, u *Underlying) float64 {
	if u.Loading == nil {
		return u.End - u.Start
	}
	var loading, psi float64
	for j, n := range u.Loading {
		loading, psi = loading+math.Abs(n), psi+math.Abs(line.Model.Psi[j])
	}
	if psi == 0 { // then G is zero, and nothing cancels
		return math.Inf(1)
	}
	return loading / psi
}
