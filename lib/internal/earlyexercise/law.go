package earlyexercise

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A law describes the state at one time.
type law struct {
	mean       vector
	covariance matrix
	// rootVariance is s² for each square-root factor, which is s² times a
	// non-central χ² variable. So √y spreads like a normal variable of variance s².
	rootVariance vector
}

// rootSpread is the standard deviation of a positive factor's square root. It
// allows for noise that reaches the factor only through its drift.
func (m *law) rootSpread(i int) float64 {
	mean, stdDev := max(m.mean[i], 0), math.Sqrt(max(m.covariance[i][i], 0))
	return max(math.Sqrt(max(m.rootVariance[i], 0)), math.Sqrt(mean+stdDev)-math.Sqrt(mean))
}

// A propagator carries the state's law from today through steps of constant dynamics.
type propagator struct {
	dynamics  moments.Dynamics // of the next step
	step      moments.Step
	now, next moments.Law
}

func newPropagator(line *timeline.Timeline) *propagator {
	d := line.Factors()
	p := &propagator{dynamics: moments.NewDynamics(d, line.Positive().Has), now: moments.NewLaw(d), next: moments.NewLaw(d)}
	copy(p.now.Mean, line.Model.State)
	return p
}

// advance returns the law after the next step, and the mean's average over it.
func (p *propagator) advance(from *law, step float64) (to law, average vector) {
	d := len(p.now.Mean)
	p.step.Set(p.dynamics, step)
	p.step.Average(average[:d], p.now.Mean)
	p.step.Advance(p.next, p.now)
	p.now, p.next = p.next, p.now
	to.mean, to.covariance = vectorOf(p.now.Mean), matrixOf(p.now.Covariance)
	for i, part := range p.dynamics[:d] {
		if part.Covariance != nil {
			growth := part.Mean[i] * step
			to.rootVariance[i] = math.Exp(growth)*from.rootVariance[i] + part.Covariance[i][i]/4*step*numeric.Phi(1, growth)
		}
	}
	return to, average
}
