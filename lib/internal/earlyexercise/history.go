package earlyexercise

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A measure is a choice of numeraire. A grid needs values that stay bounded in
// its far corners. Those of a right to pay fixed amounts do in cash, and those of a
// right to receive them do in units of the last payment's bond.
type measure int

const (
	riskNeutral measure = iota
	forward             // of the last payment
)

// measures returns the one that keeps the values bounded. If one party would
// receive fixed amounts and the other pay them, neither does, and the grid must
// cover both.
func (o *option) measures() []measure {
	var holder, counterparty float64 // what each party's payoffs gain as rates fall
	for _, t := range o.knots {
		if d := o.dates[t]; d != nil {
			holder, counterparty = holder+duration(d.payoffs[d.holder:], t), counterparty-duration(d.payoffs[:d.holder], t)
		}
	}
	switch {
	case holder*counterparty < 0:
		return []measure{riskNeutral, forward}
	case holder+counterparty > 0:
		return []measure{forward}
	}
	return []measure{riskNeutral}
}

// duration sums each amount times its distance from t.
func duration(payoffs []*payoff, t float64) (sum float64) {
	for _, p := range payoffs {
		for _, b := range p.bonds {
			sum += b.amount * (b.maturity - t)
		}
	}
	return sum
}

// A history follows the state's law under one measure, at rising times from 0.
type history struct {
	line      *timeline.Timeline
	times     []float64
	laws      []law
	deflators []deflator
	// For the step that starts at each time:
	averages []vector // of the mean
	tilts    []vector // the numeraire's loadings in its middle, or nil
	// psi gives the rate at which deflated values are still discounted, which is
	// psi·(y − mean).
	psi vector
}

// A deflator exp(logScale + loadings·y) turns cash in the state y into the values
// on a grid. It is 1 today.
type deflator struct {
	logScale float64
	loadings vector
}

func (o *option) newHistory(times []float64, m measure) (*history, error) {
	h := &history{line: o.line, times: times, laws: make([]law, len(times)),
		deflators: make([]deflator, len(times)), averages: make([]vector, len(times)-1)}
	if m == riskNeutral {
		h.psi = vectorOf(o.line.Model.Psi)
	} else if err := h.deflateByBond(max(o.lastPayment, o.lastExercise)); err != nil {
		return nil, err
	}
	h.laws[0].mean = vectorOf(o.line.Model.State)
	p := newPropagator(o.line)
	for n := range h.averages {
		step := times[n+1] - times[n]
		h.read(p.dynamics, n, m)
		h.laws[n+1], h.averages[n] = p.advance(&h.laws[n], step)
		if m == riskNeutral {
			h.deflators[n+1].logScale = h.deflators[n].logScale - h.psi.dot(&h.averages[n])*step
		}
	}
	return h, nil
}

// deflateByBond makes a bond the numeraire, from one sweep back to today.
func (h *history) deflateByBond(maturity float64) error {
	var spans []float64 // to each time and each step's middle, from the last back
	for n, t := range slices.Backward(h.times) {
		if spans = append(spans, maturity-t); n > 0 {
			spans = append(spans, maturity-(h.times[n-1]+t)/2)
		}
	}
	d, model := h.line.Factors(), h.line.Model
	today, solutions := make([]float64, d+1), make([]float64, len(spans)*(d+1))
	var solver riccatiode.Solver[float64]
	solver.Reset(h.line)
	if err := solver.Sweep(today, model.Time+maturity, spans, solutions); err != nil {
		return err
	}
	logToday := riccatiode.Exponent(today, model.State)
	h.tilts = make([]vector, len(h.averages))
	for i := range spans {
		solution := solutions[(len(spans)-1-i)*(d+1):]
		if loadings := vectorOf(solution[:d]); i%2 == 0 {
			h.deflators[i/2] = deflator{logToday + solution[d], loadings}
		} else {
			h.tilts[i/2] = loadings
		}
	}
	return nil
}

// read sets e to the dynamics in the middle of the step that starts at time n,
// under the history's own measure or the risk-neutral one.
func (h *history) read(e moments.Dynamics, n int, m measure) {
	e.Read(h.line, h.line.Model.Time+(h.times[n]+h.times[n+1])/2)
	if m == forward {
		e.Tilt(h.tilts[n][:h.line.Factors()])
	}
}
