// Package forward gives the law of an option's underlying under the forward
// measure of its payment date, and exact prices from that law.
package forward

import (
	"cmp"
	"math"

	"github.com/bondsmile/bondsmile/internal/flow"
	"github.com/bondsmile/bondsmile/internal/fourier"
	"github.com/bondsmile/bondsmile/internal/numeric"
	"github.com/bondsmile/bondsmile/internal/timeline"
)

// A Strip is a list of periods of one length, with an underlying for each.
// Prices here leave out the model's shift, which moves no law in log-moneyness.
type Strip struct {
	Line   *timeline.Timeline
	Starts []float64 // rising
	Tenor  float64
	// Compounded chooses exp(∫r) over the period, paid at its end. Otherwise the
	// underlying is the bond over the period, priced and paid at its start.
	Compounded bool
}

// A transform evaluates E[discount · underlyingᵘ] for a strip whose periods all
// end in the same Riccati state, so that one sweep passes through every start.
// That needs a single period or a homogeneous model.
type transform struct {
	Strip
	spans   []float64 // from the valuation time to each start
	bond    []float64 // the Riccati state of the bond over one period
	moments []moments
}

// moments are the transform at u = 0 and 1, as logarithms.
type moments struct{ logDiscount, logForward float64 }

func newTransform(strip Strip) (*transform, error) {
	t := &transform{Strip: strip, moments: make([]moments, len(strip.Starts))}
	model, width := strip.Line.Model, strip.Line.Factors()+1
	for _, start := range strip.Starts {
		t.spans = append(t.spans, start-model.Time)
	}
	var solver flow.Solver[float64]
	solver.Reset(strip.Line)
	count := len(t.spans) * width
	cells := make([]float64, 2*width+2*count)
	t.bond = cells[:width:width]
	y, atStart, atEnd := cells[width:2*width], cells[2*width:][:count], cells[2*width+count:]

	last := t.lastStart(len(t.spans))
	err := cmp.Or(solver.Advance(t.bond, last+t.Tenor, t.Tenor), solver.Sweep(y, last, t.spans, atStart))
	copy(y, t.bond)
	if err = cmp.Or(err, solver.Sweep(y, last, t.spans, atEnd)); err != nil {
		_, locatedAtStart := flow.LogBond(strip.Line, last)
		_, locatedAtEnd := flow.LogBond(strip.Line, last+t.Tenor)
		return nil, cmp.Or(locatedAtStart, locatedAtEnd, err)
	}
	for j := range t.moments {
		paid, other := flow.Exponent(atStart[j*width:], model.State), flow.Exponent(atEnd[j*width:], model.State)
		if t.Compounded {
			paid, other = other, paid
		}
		t.moments[j] = moments{paid, other - paid}
	}
	return t, nil
}

func (t *transform) lastStart(count int) float64 { return t.Starts[count-1] }

// only returns the transform of one period.
func (t *transform) only(j int) *transform {
	one := *t
	one.Starts, one.spans, one.moments = t.Starts[j:j+1], t.spans[j:j+1], t.moments[j:j+1]
	return &one
}

// An evaluator holds the memory for one goroutine's calls to a transform.
type evaluator struct {
	*transform
	solver flow.Solver[complex128]
	y      []complex128
	states []complex128 // G and F of each period, after a call
}

func (t *transform) evaluator() *evaluator {
	width := len(t.bond)
	cells := make([]complex128, width*(1+len(t.spans)))
	e := &evaluator{transform: t, y: cells[:width], states: cells[width:]}
	e.solver.Reset(t.Line)
	return e
}

// cumulants is a [fourier.Source].
func (e *evaluator) cumulants(u complex128, accuracy float64, out []fourier.Cumulant) error {
	state, width, last := e.Line.Model.State, len(e.y), e.lastStart(len(out))
	// The cumulant is what remains of terms about this large.
	terms := 32 + numeric.Size(u)*(math.Abs(e.moments[0].logForward)+math.Abs(e.moments[len(out)-1].logForward))
	e.solver.Tolerance = min(max(accuracy/terms, flow.FullAccuracy), 1e-7)
	for i, v := range e.bond {
		e.y[i] = u * complex(v, 0)
	}
	if e.Compounded {
		clear(e.y)
		e.solver.RateWeight = 1 - u
		err := e.solver.Advance(e.y, last+e.Tenor, e.Tenor)
		if e.solver.RateWeight = 1; err != nil {
			return err
		}
	}
	if err := e.solver.Sweep(e.y, last, e.spans[:len(out)], e.states); err != nil {
		return err
	}
	for j := range out {
		y, m := e.states[j*width:][:width], e.moments[j]
		drift := u * complex(m.logForward, 0)
		size := 1 + math.Abs(m.logDiscount) + numeric.Size(drift) + numeric.Size(y[width-1])
		for i, x := range state {
			size += math.Abs(x) * numeric.Size(y[i])
		}
		out[j] = fourier.Cumulant{
			Value: flow.Exponent(y, state) - complex(m.logDiscount, 0) - drift,
			Noise: 4 * numeric.Epsilon * size,
		}
	}
	return nil
}
