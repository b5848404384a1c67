package riccatiode

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// confluent solves a piece shaped like Fong-Vasicek: one Gaussian factor, whose
// loading g obeys g′ = ψ − κg, and its variance, whose loading obeys
//
//	G′ = a₀ + a₁g + a₂g² + bG − c (G + r g)².
//
// From a step's start put G = G₀ + N/(1 + cV). Then V′ = N and N′ = ã (1 + cV) + b̃ N,
// which is linear; ã and b̃ are the right-hand side and its derivative at G₀. And
// ∫G = G₀τ + log(1 + cV)/c.
//
// On the clock z = (1 − e^(−κτ))/κ, g is linear too, and d/dτ is (1 − κz) d/dz. This
// is then the confluent hypergeometric equation of Lorig and Suaysom's Appendix B.
// Its power series needs no convolution, so a term costs a few products where the
// general method's costs dozens. That makes explicit smiles and swaptions 1.4 times as fast.
type confluent[T numeric.Number] struct {
	gaussian, variance int
	kappa, c, floor    float64
	psi, q             T // with the rate's weight
	a0, a1, a2, b, r   T
	// The two factors' constant drifts, which multiply ∫g and ∫G in F.
	gaussianDrift, varianceDrift T

	guess      float64 // at the next step's length
	start      [3]T    // the state at the step's start
	slope      T       // of g there
	clockStep  float64 // the step, in z
	n, v       [memory + maxTerms]T
	count      int // the highest power in those series
	nEnd, vEnd T   // their sums
}

const (
	// The series start with this many zeros, for the powers −2 to 0, which is how far
	// back the recurrence looks. Terms come in blocks that are longer than that, so
	// that if one block is small then so is the next.
	memory, block = 3, 4
	maxTerms      = 56

	// The clock ends at z = 1/κ, which is the series' radius. A step of κτ = 0.46 is
	// 0.37 of that, at which the terms fall under 2e-16 within two thirds of maxTerms.
	// A negative κ takes it to 0.58, where the steps are halved if need be.
	maxDecay = 0.46
	// maxConfluentSteps is where the general solver, which copes with stiffness
	// and finds blow-ups, takes over.
	maxConfluentSteps = 60

	// maxLogArgument keeps 1 + cV clear of zero and of the logarithm's cut.
	maxLogArgument = 0.9
	// maxCancellation is how far the sum of the terms' sizes may exceed the result: four bits.
	maxCancellation = 16
)

// load reads a piece of that shape.
func (k *confluent[T]) load(line *timeline.Timeline, piece *timeline.Piece, rateWeight T, floor float64) {
	model, of := &line.Model, numeric.FromReal[T]
	g, v := 0, 1
	if piece.Nonlinear.Has(0) {
		g, v = 1, 0
	}
	k.gaussian, k.variance, k.floor = g, v, loadingFloor(floor, model.State[v])
	k.psi, k.a0, k.q = rateWeight*of(model.Psi[g]), rateWeight*of(model.Psi[v]), rateWeight*of(model.Q)
	k.kappa, k.a1, k.b = -piece.DriftAt(g, g), of(piece.DriftAt(v, g)), of(piece.DriftAt(v, v))
	k.gaussianDrift, k.varianceDrift = of(piece.DriftAt(2, g)), of(piece.DriftAt(2, v))
	k.c = piece.CovarianceAt(v, v, v) / 2
	own, cross := piece.CovarianceAt(v, g, g), piece.CovarianceAt(v, g, v)
	rest := own // of the Gaussian factor's variance, once the square is completed
	if cross != 0 {
		k.r, rest = of(cross/(2*k.c)), own-cross*cross/(2*k.c)
	}
	if rest >= singular*own {
		k.a2 = of(-rest / 2)
	}
}

// crossConfluent steps from one span towards another, and returns how far it came.
func (s *Solver[T]) crossConfluent(piece *timeline.Piece, y []T, from, to float64, stops *stops[T]) float64 {
	var k confluent[T]
	if k.load(s.line, piece, s.RateWeight, s.Floor); math.Abs(k.kappa)*(to-from) > maxDecay*maxConfluentSteps/2 {
		return from
	}
	elapsed := 0.0
	for range maxConfluentSteps {
		remaining := to - from - elapsed
		length := k.step(y, remaining, s.Tolerance, s.LoadingsOnly)
		if length == 0 {
			break
		}
		end := from + elapsed + length
		if length == remaining {
			end = to
		}
		for span, state, ok := stops.next(end, len(y)); ok; span, state, ok = stops.next(end, len(y)) {
			if copy(state, y); span < end {
				k.at(span-from-elapsed, state, s.LoadingsOnly)
			}
		}
		if elapsed += length; end == to {
			return to
		}
	}
	return from + elapsed
}

// step moves the state by at most the remaining time, and returns how far. That is 0 if
// even a step of the safe length fails.
func (k *confluent[T]) step(y []T, remaining, tolerance float64, loadingsOnly bool) float64 {
	k.start, k.slope = [3]T(y), k.psi-numeric.FromReal[T](k.kappa)*y[k.gaussian]
	for safe := k.safeLength(); ; {
		length := evenStep(min(max(k.guess, safe), maxDecay/math.Abs(k.kappa)), remaining)
		if use := k.expand(length, tolerance); use <= 1 {
			k.assemble(length, k.clockStep, k.nEnd, k.vEnd, y, loadingsOnly)
			// V grows like the square of the step, so one that is √2 longer has room.
			if k.guess = length; use < 0.4 && k.count < maxTerms*2/3 {
				k.guess *= math.Sqrt2
			}
			return length
		}
		if !(min(k.guess, length) > safe) {
			return 0
		}
		k.guess = length / 2
	}
}

// evenStep stretches or shortens a step so that no sliver is left after it.
func evenStep(length, remaining float64) float64 {
	if length > 0.9*remaining {
		return remaining
	}
	return min(length, remaining/2)
}

// safeLength is a step over which the linear system turns by about a radian and a
// half. Its rates are b̃, √(cã), and the square root of the rate at which those change.
func (k *confluent[T]) safeLength() float64 {
	a, b, _ := k.linearise()
	change := (2*k.c*numeric.Size(k.r) + math.Sqrt(k.c*numeric.Size(k.a2))) * numeric.Size(k.slope)
	return 1.5 / (numeric.Size(b) + math.Sqrt(k.c*numeric.Size(a)) + math.Sqrt(change)/2)
}

// linearise returns ã, b̃ and c (G + r g) at the step's start.
func (k *confluent[T]) linearise() (a, b, damping T) {
	g, loading := k.start[k.gaussian], k.start[k.variance]
	form := loading + k.r*g
	damping = numeric.FromReal[T](k.c) * form
	return k.a0 + (k.a1+k.a2*g)*g + k.b*loading - damping*form, k.b - 2*damping, damping
}

// expand sums the series over a step, in θ = z/h with h the step in z. If hã = Σ αⱼθʲ
// and hb̃ = Σ βⱼθʲ, the coefficients of θᵐ give
//
//	(m + 1) Nₘ₊₁ = αₘ + c (α₀Vₘ + α₁Vₘ₋₁ + α₂Vₘ₋₂) + (β₀ + mκh) Nₘ + β₁Nₘ₋₁
//	(m + 1) Vₘ₊₁ = mκh Vₘ + h Nₘ.
//
// It returns the larger share that the step uses of maxLogArgument and of
// maxCancellation, or +Inf if the series do not converge.
func (k *confluent[T]) expand(length, tolerance float64) (use float64) {
	k.clockStep = decayAfter(k.kappa, length).integral
	h, c, kappaH := numeric.FromReal[T](k.clockStep), numeric.FromReal[T](k.c), numeric.FromReal[T](k.kappa*k.clockStep)
	g0, g1 := k.start[k.gaussian], k.slope*h
	a, b, damping := k.linearise()
	alpha := [block]T{h * a, h * g1 * (k.a1 + 2*k.a2*g0 - 2*damping*k.r), h * g1 * g1 * (k.a2 - c*k.r*k.r)}
	cAlpha0, cAlpha1, cAlpha2, beta0, beta1 := c*alpha[0], c*alpha[1], c*alpha[2], h*b, -2*h*c*k.r*g1

	reciprocals, scale := inversesOf[T](), max(numeric.Size(k.start[k.variance]), k.floor)
	var nSize, vSize float64
	var mKappaH T
	k.nEnd, k.vEnd = 0, 0
	for k.count = 0; k.count < maxTerms; {
		n, v := (*[memory + block]T)(k.n[k.count:]), (*[memory + block]T)(k.v[k.count:])
		for i, inverse := range (*[block]T)(reciprocals[k.count+1:]) { // index i + 2 is the power m
			n[i+3] = inverse * (alpha[i] + beta1*n[i+1] + cAlpha1*v[i+1] + cAlpha2*v[i] + cAlpha0*v[i+2] + (beta0+mKappaH)*n[i+2])
			v[i+3] = inverse * (mKappaH*v[i+2] + h*n[i+2])
			mKappaH += kappaH
		}
		k.count, alpha = k.count+block, [block]T{}
		k.nEnd, k.vEnd = k.nEnd+(n[3]+n[4]+(n[5]+n[6])), k.vEnd+(v[3]+v[4]+(v[5]+v[6]))
		nLast, vLast := numeric.Size4((*[block]T)(n[memory:])), numeric.Size4((*[block]T)(v[memory:]))
		nSize, vSize = nSize+nLast, vSize+vLast
		// Each term is under half the one before, so what is left is a sixteenth of a block.
		if nLast+vLast/length <= 16*tolerance*(scale+nSize) {
			return max(k.c*vSize/maxLogArgument, nSize/(maxCancellation*max(scale, numeric.Size(k.nEnd))))
		}
	}
	return math.Inf(1)
}

var complexInverses = func() (table [len(inverses)]complex128) {
	for n, x := range inverses {
		table[n] = complex(x, 0)
	}
	return table
}()

// inversesOf is [inverses] in either type, since converting each is slow in generic code.
func inversesOf[T numeric.Number]() *[len(inverses)]T {
	if table, ok := any(&inverses).(*[len(inverses)]T); ok {
		return table
	}
	return any(&complexInverses).(*[len(inverses)]T)
}

// at writes the state at a time since the step's start.
func (k *confluent[T]) at(tau float64, y []T, loadingsOnly bool) {
	z := decayAfter(k.kappa, tau).integral
	theta := numeric.FromReal[T](z / k.clockStep)
	square := theta * theta
	fourth := square * square
	var n0, n1, n2, n3, v0, v1, v2, v3 T // a chain for each place in a block, because Horner's rule waits on each product
	for i := memory + k.count - block; i >= memory; i -= block {
		n, v := (*[block]T)(k.n[i:i+block]), (*[block]T)(k.v[i:i+block])
		n0, n1, n2, n3 = n0*fourth+n[0], n1*fourth+n[1], n2*fourth+n[2], n3*fourth+n[3]
		v0, v1, v2, v3 = v0*fourth+v[0], v1*fourth+v[1], v2*fourth+v[2], v3*fourth+v[3]
	}
	k.assemble(tau, z, theta*(n0+theta*n1+square*(n2+theta*n3)), theta*(v0+theta*v1+square*(v2+theta*v3)), y, loadingsOnly)
}

// assemble turns N and V back into the state.
func (k *confluent[T]) assemble(tau, z float64, n, v T, y []T, loadingsOnly bool) {
	of := numeric.FromReal[T]
	g, loading, cv := k.start[k.gaussian], k.start[k.variance], of(k.c)*v
	y[k.gaussian], y[k.variance] = g+k.slope*of(z), loading+n/(1+cv)
	if loadingsOnly {
		return
	}
	if x := numeric.ToComplex(cv); numeric.Size(x) > numeric.Epsilon {
		v = numeric.FromComplex[T](numeric.Scale(1/k.c, numeric.Log1p(x, 1+x)))
	}
	y[2] = k.start[2] + k.q*of(tau) + k.varianceDrift*(loading*of(tau)+v)
	if k.gaussianDrift != 0 {
		y[2] += k.gaussianDrift * (g*of(tau) + k.slope*of(secondIntegral(k.kappa, tau)))
	}
}
