package riccatiode

import (
	"math/cmplx"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// At a high frequency, or with fast mean reversion, the equation
//
//	G′ = a − κG − c (G + ℓ)²
//
// is stiff. With H = G + ℓ it reads H′ = f − κH − cH², where f = a + κℓ + ℓ′. If f were
// constant there would be two equilibria, H± = (−κ ± λ)/2c with λ² = κ² + 4cf. Solutions
// would leave H₋ and approach H₊ at the rate λ, and no Taylor step can be much longer
// than 1/|λ|.
//
// While f changes little in that time, two solutions G₊ and G₋ stay near the equilibria
// and vary only as fast as f does. They are those of the Liouville-Green (WKB)
// approximation (DLMF §2.8, case I). A slow step has no limit from λ:
//
//  1. tryRate judges whether the step is possible, and pays;
//  2. findAttracting finds the power series of G₊, by the iteration of relax.go;
//  3. findTransients adds the way from the present G to G₊, in closed form (transient.go).
//
// A lane that fails at any stage takes a Taylor step instead. These steps make a cap
// twice as fast at κ = 20, and 30 times where the variance starts near zero. Without
// them some transforms cannot be followed at all.

// These two are tuned, on the benchmark's caps and random models. They decide only
// which kind of step is tried, and not its accuracy.
const (
	// leastStiffness is the |λ|t whose Taylor steps cost as much as one slow step.
	leastStiffness = 150
	// mostVariation bounds |λ′/λ²|, the factor by which each pass of the iteration cuts the error.
	mostVariation = 1.0 / 150
)

// slowStep advances the lanes in which that is possible and pays, and returns those.
func (in *integrator) slowStep() laneMask {
	var tried laneMask
	var rates lanes.Complex
	for i := range in.lanes {
		if rate, ok := in.tryRate(i); ok {
			tried[i] = true
			rates.Set(i, rate)
		}
	}
	if !tried.any() {
		return tried
	}
	step := in.findTransients(in.findAttracting(tried, &rates), &rates)
	for i := range in.lanes {
		if l := &in.lanes[i]; step.holds[i] {
			l.backoff = 1
		} else if tried[i] {
			l.wait, l.backoff = l.backoff, 2*l.backoff
		}
	}
	in.advance(&step, &in.transients)
	return step.holds
}

// tryRate returns λ, if a lane should try a slow step now. It counts down the lane's wait.
func (in *integrator) tryRate(i int) (rate complex128, ok bool) {
	l := &in.lanes[i]
	if l.crossing == nil {
		return 0, false
	}
	if l.wait--; l.wait >= 0 {
		return 0, false
	}
	square := complex(in.kappa*in.kappa, 0) + numeric.Scale(4*in.c, in.forcingOfH(i, 0))
	if !(numeric.Size(square)*l.remaining*l.remaining > leastStiffness*leastStiffness) {
		return 0, false
	}
	rate = cmplx.Sqrt(square)
	// 2λλ′ = 4cf′, so λ′/λ² = 2cf′/λ³.
	variation := 2 * in.c * numeric.Size(in.forcingOfH(i, 1)) / in.kernel.Scale[i] / numeric.Size(square*rate)
	return rate, variation < mostVariation && within(rate, cos60) // as [principalLogHolds] needs
}

// forcingOfH is the coefficient of xⁿ in f = a + κℓ + ℓ′, in lane i.
func (in *integrator) forcingOfH(i, n int) complex128 {
	k := &in.kernel
	return k.Forcing[n].At(i) + numeric.Scale(k.Kappa, k.Offset[n].At(i)) + numeric.Scale(float64(n+1)/k.Scale[i], k.Offset[n+1].At(i))
}

// findAttracting puts G₊ in the integrator's series, and returns how far it holds.
//
// The first guess is the equilibrium H₊ = 2f/(λ + κ), written so that a small c cancels
// nothing. Where cℓ is small beside λ, it is G that barely moves and not H. The guess
// is then a constant G, from 0 = a − κG − c (G + ℓ)² with its rate taken as λ.
func (in *integrator) findAttracting(wanted laneMask, rates *lanes.Complex) laneSteps {
	r := relaxation{kernel: &in.kernel, series: &in.series, steps: laneSteps{holds: wanted}}
	clear(in.series[:])
	for i := range wanted.all {
		rate, a, ell := rates.At(i), in.kernel.Forcing[0].At(i), in.kernel.Offset[0].At(i)
		r.inverseRates.Set(i, 1/rate)
		r.floors[i], r.steps.ends[i] = in.lanes[i].floor, 1
		sum, cEll := rate+complex(in.kappa, 0), numeric.Scale(in.c, ell)
		if numeric.Size(cEll) < numeric.Size(rate)/8 {
			in.series[0].Set(i, 2*(a-cEll*ell)/(sum+2*cEll))
		} else {
			r.guessConstantH(i, in.degree, 2*in.forcingOfH(i, 0)/sum)
		}
	}
	return in.relax(&r)
}
