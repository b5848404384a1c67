package riccatiode

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// An integrator solves one [equation] for a queue of problems. Each lane holds a
// problem, takes steps of its own length, and is refilled when it is through.
//
// A step is a power series in x = t/scale. It is the solution's Taylor series, or,
// where the equation is stiff, that of its slowly varying solution (see slow.go).
type integrator struct {
	*equation
	queue  []*crossing
	lanes  [lanes.Width]lane
	degree int

	kernel  lanes.Riccati
	series  lanes.Series
	weights []lanes.Complex // of the forcing's basis
	slopes  []lanes.Complex // of the inputs, which are the weights of the offset's basis
	values  []complex128    // of the inputs, in one lane

	// These serve a slow step.
	transients  transients
	earlierPass lanes.Series
}

// A lane is one problem's progress. It is idle if it has no crossing.
type lane struct {
	*crossing
	elapsed, remaining float64
	value, integral    complex128 // G, and its integral over the elapsed time
	stop, steps        int        // how many are done

	floor, logTolerance float64 // the second to base 2
	maxScale            float64
	wait, backoff       int // steps until the slow solution is tried, and after it has failed
}

// scaleRange is the factor by which a scale may exceed the step before, and by
// which it is cut if a series overflows. Its highest power must be far from overflow.
const scaleRange = 1e6

// solve sets the equation's row, and adds its part of F, in each problem's state
// and at its stops.
func (in *integrator) solve(e *equation, crossings []*crossing) {
	tolerance := 1.0
	for _, c := range crossings {
		tolerance = min(tolerance, c.Tolerance)
	}
	in.equation, in.queue, in.degree = e, crossings, min(taylorDegree(tolerance)+extraDegree, lanes.MaxDegree)
	in.kernel.Kappa, in.kernel.C = e.kappa, e.c
	in.weights, in.slopes = numeric.Zeros(in.weights, len(e.forcingBasis)), numeric.Zeros(in.slopes, len(e.inputs))
	in.values = numeric.Resize(in.values, len(e.inputs))
	for in.refill() {
		in.expandCoefficients()
		in.taylorStep(in.slowStep())
	}
}

// extraDegree is added to the best degree for one solution, because here the terms
// are cheap beside the rest of a step.
const extraDegree = 8

// refill gives each idle lane a problem, and reports whether any lane has one.
func (in *integrator) refill() (busy bool) {
	for i := range in.lanes {
		l := &in.lanes[i]
		for ; l.crossing == nil && len(in.queue) > 0; in.queue = in.queue[1:] {
			c := in.queue[0]
			if c.Err != nil {
				continue
			}
			*l = lane{crossing: c, remaining: c.to - c.from, floor: c.Floor, logTolerance: roughLog2(c.Tolerance), maxScale: math.Inf(1), backoff: 1}
			if in.row < len(c.State)-1 {
				l.value, l.floor = c.State[in.row], loadingFloor(c.Floor, math.Abs(in.state)+math.Abs(in.level)*l.remaining)
			}
		}
		busy = busy || l.crossing != nil
	}
	return busy
}

// expandCoefficients sets the series of a and ℓ about each lane's time.
func (in *integrator) expandCoefficients() {
	var forcing, offset lanes.Complex
	for i := range in.lanes {
		in.kernel.Scale[i] = 1
		if l := &in.lanes[i]; l.crossing != nil {
			in.kernel.Scale[i] = min(l.remaining, l.maxScale)
			a, ell := in.setWeights(i, l)
			forcing.Set(i, a)
			offset.Set(i, ell)
		}
	}
	in.kernel.Forcing.Combine(in.degree, in.forcingBasis, in.weights, &in.kernel.Scale)
	in.kernel.Offset.Combine(in.degree, in.offsetBasis, in.slopes, &in.kernel.Scale)
	in.kernel.Forcing[0], in.kernel.Offset[0] = forcing, offset
}

// setWeights returns a and ℓ at a lane's time. With g + g′z for each input, the
// weight of zᵢ in a is gᵢ′ ∂a/∂gᵢ, and that of zᵢzₖ is gᵢ′gₖ′.
func (in *integrator) setWeights(i int, l *lane) (a, ell complex128) {
	a = numeric.Scale(in.psi, l.RateWeight)
	for k := range in.inputs {
		g := &in.inputs[k]
		d := decayAfter(g.kappa, l.elapsed)
		value := g.after(d, l.Problem)
		slope := numeric.Scale(d.value, numeric.Scale(g.psi, l.RateWeight)-numeric.Scale(g.kappa, l.State[g.row]))
		in.values[k] = value
		in.slopes[k].Set(i, slope)
		in.weights[k].Set(i, numeric.Scale(in.beta[k], slope))
		a, ell = a+numeric.Scale(in.beta[k], value), ell+numeric.Scale(in.r[k], value)
	}
	if len(in.squares) == 0 {
		return a, ell
	}
	for _, sq := range in.squares {
		var form complex128
		for k, w := range sq.weights {
			form += numeric.Scale(w, in.values[k])
		}
		a -= numeric.Scale(sq.variance/2, form*form)
		for k, w := range sq.weights {
			in.weights[k].Set(i, in.weights[k].At(i)-numeric.Scale(sq.variance*w, form*in.slopes[k].At(i)))
		}
	}
	next := len(in.inputs)
	for k := range in.inputs {
		for m := range k + 1 {
			in.weights[next].Set(i, in.slopes[k].At(i)*in.slopes[m].At(i))
			next++
		}
	}
	return a, ell
}

// taylorStep advances the busy lanes that have not moved in this round.
func (in *integrator) taylorStep(moved laneMask) {
	var wanted laneMask
	in.series[0] = lanes.Complex{}
	for i := range in.lanes {
		if l := &in.lanes[i]; l.crossing != nil && !moved[i] {
			wanted[i] = true
			in.series[0].Set(i, l.value)
		}
	}
	if !wanted.any() {
		return
	}
	in.kernel.Expand(&in.series, in.degree)
	var steps laneSteps
	for i := range wanted.all {
		l, end := &in.lanes[i], in.stepEnd(i)
		switch length := end * in.kernel.Scale[i]; {
		case end == 0 && in.kernel.Scale[i] > leastScale: // the series has overflowed
			l.maxScale = in.kernel.Scale[i] / scaleRange
		case length <= leastStep*l.elapsed && length < l.remaining || in.poleAhead(i):
			l.Err, l.crossing = ErrBlowUp, nil
		case l.steps == maxSteps:
			l.Err, l.crossing = tooManySteps(l.elapsed, l.to-l.from), nil
		default:
			steps.set(i, end)
		}
	}
	in.advance(&steps, nil)
}

// advance moves some lanes to the ends of their steps, and on the way writes the stops.
// The solution is the series, plus any transients.
func (in *integrator) advance(steps *laneSteps, transients *transients) {
	var lengths, times, x lanes.Real
	for moving := steps.holds; moving.any(); {
		for i := range moving.all {
			lengths[i] = steps.ends[i] * in.kernel.Scale[i]
			times[i] = min(in.lanes[i].untilStop(), lengths[i])
			x[i] = times[i] / in.kernel.Scale[i]
		}
		var reading lanes.Reading
		if in.series.Evaluate(in.degree, &x, &reading); transients != nil {
			transients.addTo(&reading, in, &x, moving)
		}
		for i := range moving.all {
			l := &in.lanes[i]
			value, integral := reading.Value.At(i), l.integral+numeric.Scale(times[i], reading.Mean.At(i))
			for width := len(l.State); l.untilStop() <= times[i]; l.stop++ {
				in.write(l.stops.out[l.stop*width:][:width], value, integral)
			}
			if !(times[i] < lengths[i]) {
				in.endStep(l, lengths[i], value, integral)
				moving[i] = false
			}
		}
	}
}

// untilStop is the time to the next stop, which rounding cannot put past the end.
func (l *lane) untilStop() float64 {
	if l.stop == l.count {
		return math.Inf(1)
	}
	return min(l.stops.spans[l.stop]-l.from-l.elapsed, l.remaining)
}

func (in *integrator) endStep(l *lane, length float64, value, integral complex128) {
	l.value, l.integral, l.elapsed, l.maxScale = value, integral, l.elapsed+length, scaleRange*length
	l.steps++
	if length == l.remaining {
		in.write(l.State, value, integral)
		l.crossing = nil
		return
	}
	l.remaining = max(l.to-l.from-l.elapsed, leastScale)
}

func (in *integrator) write(state []complex128, value, integral complex128) {
	if f := len(state) - 1; in.row == f {
		state[f] += value
	} else {
		state[in.row], state[f] = value, state[f]+numeric.Scale(in.level, integral)
	}
}
