package riccatiode

import (
	"math"
	"math/cmplx"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// transients are the differences D = G − G₊ between each lane's solution and the
// attracting one of slow.go.
//
// Two solutions of a Riccati equation give all the others. Subtracting their equations
// shows that (G − G₊)/(G − G₋) decays like E = exp(−∫Ω), where Ω = c (G₊ − G₋) is about λ.
// Solving that for D, with the subscript 0 for the step's start,
//
//	D = (D₀/Ω₀) E Ω / (1 + y),   ∫D = log(1 + y)/c,   y = q (1 − E),   q = cD₀/Ω₀.
//
// G₋ grows like 1/c, so it is kept as cG₋. That solves the same equation with ca, cℓ
// and 1 in place of a, ℓ and c.
type transients struct {
	present           laneMask                // the lanes in which D₀ is not negligible
	start, separation [lanes.Width]complex128 // D₀ and Ω₀
	kernel            lanes.Riccati           // the equation of cG
	repelling         lanes.Series            // cG₋
}

// findTransients is given the steps over which G₊ holds, and returns those over which
// G₊ + D does.
func (in *integrator) findTransients(steps laneSteps, rates *lanes.Complex) laneSteps {
	t := &in.transients
	t.present = laneMask{}
	for i := range steps.holds.all {
		l := &in.lanes[i]
		// After a slow step, what is left of a transient is that step's own error.
		t.start[i] = l.value - in.series[0].At(i)
		t.present[i] = numeric.Size(t.start[i]) > (4*l.Tolerance+passNoise)*max(numeric.Size(l.value), l.floor)
	}
	if !t.present.any() {
		return steps
	}
	repelling := in.findRepelling(laneSteps{t.present, steps.ends}, rates)
	for i := range t.present.all {
		t.separation[i] = numeric.Scale(in.c, in.series[0].At(i)) - t.repelling[0].At(i)
		q := numeric.Scale(in.c, t.start[i]) / t.separation[i]
		steps.holds[i], steps.ends[i] = repelling.holds[i] && principalLogHolds(q, t.separation[i]), repelling.ends[i]
	}
	return steps
}

// findRepelling finds cG₋, from the equilibrium cH₋ = −(λ + κ)/2, and returns how far it holds.
func (in *integrator) findRepelling(wanted laneSteps, rates *lanes.Complex) laneSteps {
	t := &in.transients
	r := relaxation{kernel: &t.kernel, series: &t.repelling, steps: wanted}
	t.kernel.Scale, t.kernel.Kappa, t.kernel.C = in.kernel.Scale, in.kappa, 1
	clear(t.repelling[:])
	for i := range wanted.holds.all {
		for n := range in.degree + 1 {
			t.kernel.Forcing[n].Set(i, numeric.Scale(in.c, in.kernel.Forcing[n].At(i)))
			t.kernel.Offset[n].Set(i, numeric.Scale(in.c, in.kernel.Offset[n].At(i)))
		}
		rate := rates.At(i)
		r.inverseRates.Set(i, -1/rate)
		r.floors[i] = numeric.Size(rate)
		r.guessConstantH(i, in.degree, -(rate+complex(in.kappa, 0))/2)
	}
	return in.relax(&r)
}

// principalLogHolds reports whether 1 + q (1 − E) stays clear of the logarithm's cut.
// It does for |q| < ½, as |E| ≤ 1. Otherwise, with Ω within 60° of the real axis, the
// argument of 1 − E falls from that of Ω to 0, and overshoots by under
// arcsin(e^(−π/tan 60°)) < 10°. So it is enough that q and qΩ are 30° from the cut.
func principalLogHolds(q, separation complex128) bool {
	return cmplx.Abs(q) < 0.5 || !within(-q, cos30) && !within(-q*separation, cos30)
}

const (
	cos30 = 0.8660254037844386
	cos60 = 0.5
)

// within reports whether z is within an angle of the positive real axis.
func within(z complex128, cosine float64) bool { return real(z) > cosine*cmplx.Abs(z) }

// addTo turns a reading of G₊ at x into one of G, in some lanes.
func (t *transients) addTo(reading *lanes.Reading, in *integrator, x *lanes.Real, wanted laneMask) {
	if !t.present.any() {
		return
	}
	var repelling lanes.Reading
	t.repelling.Evaluate(in.degree, x, &repelling)
	for i := range wanted.all {
		if !t.present[i] {
			continue
		}
		time := x[i] * in.kernel.Scale[i]
		if time <= 0 { // G₊ + D₀ could cancel
			reading.Value.Set(i, in.lanes[i].value)
			continue
		}
		separation := numeric.Scale(in.c, reading.Value.At(i)) - repelling.Value.At(i)
		meanSeparation := numeric.Scale(in.c, reading.Mean.At(i)) - repelling.Mean.At(i)
		value, integral := transient(in.c, t.start[i]/t.separation[i], separation, numeric.Scale(-time, meanSeparation))
		reading.Value.Set(i, reading.Value.At(i)+value)
		reading.Mean.Set(i, reading.Mean.At(i)+numeric.Scale(1/time, integral))
	}
}

// transient returns D and ∫D, given D₀/Ω₀, Ω and log E.
func transient(c float64, amplitude, separation, logDecay complex128) (value, integral complex128) {
	decay, complement := 0i, 1+0i // E and 1 − E
	if real(logDecay) > 2*math.Log(numeric.Epsilon) {
		decay, complement = cmplx.Exp(logDecay), -numeric.Expm1(logDecay)
	}
	integral = amplitude * complement // y/c, the limit for a small y
	y := numeric.Scale(c, integral)
	if numeric.Size(y) > numeric.Epsilon {
		integral = numeric.Scale(1/c, numeric.Log1p(y, 1+y))
	}
	return amplitude * decay * separation / (1 + y), integral
}
