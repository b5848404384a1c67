package simulation

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/riccati"
	"gonum.org/v1/gonum/stat/distuv"
)

// If no root drives another, the steps form an affine chain. So their transform is known
// exactly, and their bias needs no paths.

func (v vector) complexDot(w []complex128) (sum complex128) {
	for _, e := range v {
		sum += complex(e.value, 0) * w[e.index]
	}
	return sum
}

// cumulant is log E[exp(w·noise)] of a source, per unit of its size.
func (s *source) cumulant(w []complex128, index int, isInflow bool) (sum complex128) {
	for _, shock := range s.shocks {
		sum += shock.complexDot(w) * shock.complexDot(w) / 2
	}
	if s.variance == 0 {
		return sum
	}
	mean, scale := complex(s.mean, 0), complex(s.variance/s.mean, 0)
	theta := w[index] + s.response.complexDot(w) + sum*complex(s.feedback, 0)/mean
	if isInflow {
		return sum - mean*(cmplx.Log(1-theta*scale)/scale+theta)
	}
	return sum + mean*theta*(1/(1-theta*scale/2)-1)
}

// transform is E[exp(−∫r + ν·Y)] at the plan's last time.
func (p *Plan) transform(nu []complex128) complex128 {
	w, before := append(slices.Clone(nu), -1, 0), make([]complex128, len(nu)+2)
	for _, leg := range slices.Backward(p.legs) {
		for _, t := range slices.Backward(leg.runs) {
			for range t.count {
				clear(before)
				add := func(v vector, weight complex128) {
					for _, e := range v {
						before[e.index] += weight * complex(e.value, 0)
					}
				}
				for i, row := range t.mean {
					add(row, w[i])
				}
				before[len(nu)+1] += w[len(nu)+1] + t.gaussian.cumulant(w, -1, false)
				for _, r := range t.roots {
					perMean := r.inflow.cumulant(w, r.index, true) / complex(r.inflow.mean, 0)
					add(t.mean[r.index], perMean)
					before[r.index] += r.carried.cumulant(w, r.index, false) - perMean*complex(r.carried.mean, 0)
				}
				w, before = before, w
			}
		}
	}
	return cmplx.Exp(sparse(append(slices.Clone(p.start), 0, 1), 1).complexDot(w))
}

// One step of five years has a bias that paths can see.
func TestTheWalkerHasThatTransform(t *testing.T) {
	_, m := planOf(sv, 1, 5)
	step := newTransition(m.Timeline(), 0, 5)
	plan := &Plan{start: m.State(), legs: []leg{{time: 5, runs: []run{{step, 1}}}}, normals: step.normals}
	nu, walker := []complex128{-10i, 60i, 0}, plan.Walker(Draws{})
	var wave Tally
	for n := range 400_000 {
		end := Must(walker.Path(n + 1))[0]
		wave.Add(end.Discount * math.Cos(imag(nu[0])*end.State[0]+imag(nu[1])*end.State[1]))
	}
	agree(t, "the transform", wave, real(plan.transform(nu)))
	if exact := real(Must(Must(riccati.Solve(sv, 0, 5, nu)).Gamma(sv.State))); !(math.Abs(wave.Mean-exact) > 8*wave.StdErr()) {
		t.Errorf("the paths give %v ± %v, and the model %v: too close to tell the two transforms apart", wave.Mean, wave.StdErr(), exact)
	}
}

// volBias is the largest bias in the normal volatility of options on the ten-year zero rate z,
// within two standard deviations of the money. E[D(z − k)⁺] is the integral of Re E[D e^(s(z − k))]/πs²
// along a line with Re s > 0, and the put's has Re s < 0.
func volBias(model affine.Model, stepsPerYear int, expiry float64) (worst float64) {
	plan, m := planOf(model, stepsPerYear, expiry)
	loadings, law := Must(m.StateLoadings(expiry, []float64{expiry + 10}))[0], Must(moments.OfState(m.Timeline(), expiry))
	var variance float64
	for a, row := range law.Covariance {
		variance += loadings[a] * numeric.Dot(row, loadings)
	}
	stdDev, mean := math.Sqrt(variance), numeric.Dot(loadings, law.Mean) // of 10z
	const damping, spacing, reach = 0.4, 0.2, 40
	for _, side := range []float64{-1, 1} {
		var gaps [3]float64 // at 0, 1 and 2 standard deviations, in units of one
		for u := spacing / 2; u < reach; u += spacing {
			s, nu := complex(side*damping, u), make([]complex128, len(loadings))
			for a, g := range loadings {
				nu[a] = s * complex(g/stdDev, 0)
			}
			gap := plan.transform(nu) - Must(Must(riccati.Solve(m.Source(), 0, expiry, nu)).Gamma(m.State()))
			for k := range gaps {
				gaps[k] += spacing / math.Pi * real(gap*cmplx.Exp(-s*complex(mean/stdDev+side*float64(k), 0))/(s*s))
			}
		}
		for k, gap := range gaps {
			vega := Must(m.Discount(expiry)) * math.Sqrt(expiry) * distuv.UnitNormal.Prob(float64(k))
			worst = max(worst, math.Abs(gap)*stdDev/10/vega)
		}
	}
	return worst
}

// With -v this prints the figures in docs/scenarios.md.
func TestBiasOfTheStep(t *testing.T) {
	withSpeed := func(speed float64) affine.G2SV {
		m := sv
		m.Kappa, m.Delta = []float64{0.04, 5 * speed / 6, speed}, []float64{0.01, 0.03, speed}
		return m
	}
	for name, model := range map[string]affine.Model{"CIR": cir, "g2-sv": sv, "speed 3": withSpeed(3), "speed 6": withSpeed(6)} {
		_, m := planOf(model, 1, 30)
		for _, steps := range []int{DefaultSteps(m.Timeline()) / 2, DefaultSteps(m.Timeline())} {
			if testing.Short() && (name != "g2-sv" || steps != DefaultSteps(m.Timeline())) {
				continue
			}
			plan, _ := planOf(model, steps, 30)
			yield := math.Abs(math.Log(real(plan.transform(make([]complex128, m.Factors())))/Must(m.Discount(30)))) / 30
			short, long := volBias(model, steps, 1), volBias(model, steps, 10)
			t.Logf("%s, %d steps a year: %.1e bp of the 30-year yield; %.1e and %.1e bp of volatility at 1 and 10 years", name, steps, 1e4*yield, 1e4*short, 1e4*long)
			if steps == DefaultSteps(m.Timeline()) && !(yield < 0.02e-4 && max(short, long) < 0.2e-4) {
				t.Errorf("%s: the default step leaves over 0.02 bp of yield, or 0.2 bp of volatility", name)
			}
		}
	}
}
