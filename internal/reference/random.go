package reference

import (
	"flag"
	"math"
	"math/rand/v2"

	"github.com/bondsmile/bondsmile/lib/affine"
)

var draws = flag.Int("draws", 1, "multiplies the number of random models in property tests")

// A Random draws admissible models and dates, with limits such as zero mean
// reversion, a zero state and ρ = ±1 as likely as ordinary values.
type Random struct{ *rand.Rand }

// Draws yields count seeded generators, or more under the -draws flag.
func Draws(count int) func(yield func(int, Random) bool) {
	return func(yield func(int, Random) bool) {
		for seed := range count * *draws {
			if !yield(seed, Random{rand.New(rand.NewPCG(uint64(seed), 7))}) {
				return
			}
		}
	}
}

// Between is uniform.
func (r Random) Between(low, high float64) float64 { return low + (high-low)*r.Float64() }

// Size is uniform in the logarithm.
func (r Random) Size(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }

// often returns the usual value three times in four, and else one of the others.
func (r Random) often(usual float64, others ...float64) float64 {
	if r.IntN(4) > 0 {
		return usual
	}
	return others[r.IntN(len(others))]
}

func (r Random) speed() float64 {
	return r.often(r.Size(0.02, 3), 0, r.Size(1e-10, 1e-3), r.Size(10, 1e4), -r.Size(0.001, 0.08))
}

func (r Random) rho() float64 { return r.often(r.Between(-0.95, 0.95), -1, 0, 1) }

// squareRoot draws a CIR factor of about a given level.
func (r Random) squareRoot(level float64) (kappa, theta, delta, state float64) {
	kappa = r.speed()
	return kappa, math.Copysign(r.often(level*r.Size(0.3, 3), 0, level/1000), kappa),
		math.Sqrt(level) * r.often(r.Size(0.1, 2), 0, r.Size(1e-9, 0.01), 4), r.often(level*r.Size(0.3, 3), 0, level/1000)
}

// Dates run from a day to fifty years.
func (r Random) Dates() (expiry, maturity float64) {
	expiry = r.often(r.Size(0.05, 10), 1.0/365, 30)
	return expiry, expiry + r.often(r.Size(0.25, 10), 1.0/365, 20)
}

// Vasicek draws that model.
func (r Random) Vasicek() affine.Vasicek {
	return affine.Vasicek{Kappa: r.speed(), Theta: r.Between(-0.01, 0.08), Delta: r.often(r.Size(0.002, 0.03), 0, 1e-7), Rate: r.Between(-0.02, 0.1)}
}

// CIR draws that model.
func (r Random) CIR() (m affine.CIR) {
	m.Kappa, m.Theta, m.Delta, m.Rate = r.squareRoot(0.04)
	return m
}

// MultiCIR draws that model with d factors.
func (r Random) MultiCIR(d int) (m affine.MultiCIR) {
	for range d {
		kappa, theta, delta, state := r.squareRoot(0.04 / float64(d))
		m.Kappa, m.Theta, m.Delta, m.State = append(m.Kappa, kappa), append(m.Theta, theta), append(m.Delta, delta), append(m.State, state)
	}
	return m
}

// FongVasicek draws that model. Its bonds may blow up.
func (r Random) FongVasicek() affine.FongVasicek {
	v := r.Vasicek()
	kappa, theta, delta, state := r.squareRoot(r.often(1e-4, 0.01))
	v.Kappa = r.often(v.Kappa, kappa, v.Kappa)
	return affine.FongVasicek{Kappa: [2]float64{v.Kappa, kappa}, Theta: [2]float64{v.Theta, theta}, Delta: delta, Rho: r.rho(), State: [2]float64{v.Rate, state}}
}

// Model draws from every named model, at times with a volatility term structure.
func (r Random) Model() (model affine.Model) {
	switch r.IntN(8) {
	case 0:
		model = r.Vasicek()
	case 1, 2:
		model = r.CIR()
	case 3:
		model = r.MultiCIR(2 + r.IntN(2))
	case 4:
		a, b := r.Vasicek(), r.Vasicek()
		model = affine.G2{Kappa: [2]float64{a.Kappa, b.Kappa}, Theta: [2]float64{a.Theta, 0}, Delta: [2]float64{a.Delta, b.Delta}, Rho: r.rho(), State: [2]float64{a.Rate, 0.001}}
	case 5, 6:
		model = r.FongVasicek()
	default:
		f, m := r.FongVasicek(), r.CIR()
		model = affine.ThreeFactor{Kappa: [3]float64{f.Kappa[0], m.Kappa, f.Kappa[1]}, Theta: [2]float64{m.Theta, f.Theta[1]},
			Delta: [2]float64{m.Delta, f.Delta}, Rho: f.Rho, State: [3]float64{f.State[0], m.Rate, f.State[1]}}
	}
	if r.IntN(6) == 0 {
		first := r.Size(0.02, 2)
		return affine.Scaled{Model: model, Times: []float64{first, first + r.Size(0.1, 3)}, Scales: []float64{r.often(r.Size(0.5, 2), 0), r.Size(0.5, 2)}}
	}
	return model
}

// Reversed returns a model with piecewise-constant coefficients, with its
// factors in the opposite order.
func Reversed(m *affine.General) affine.General {
	reverse := func(c affine.Coefficients) affine.Coefficients {
		matrix := func(a [][]float64) [][]float64 {
			return backwards(a, func(v []float64) []float64 { return backwards(v, nil) })
		}
		return affine.Coefficients{B: backwards(c.B, nil), Beta: matrix(c.Beta), Ell: matrix(c.Ell), Lambda: backwards(c.Lambda, matrix)}
	}
	out := affine.General{Q: m.Q, Time: m.Time, Psi: backwards(m.Psi, nil), State: backwards(m.State, nil), Coefficients: reverse(m.Coefficients)}
	for _, step := range m.Steps {
		out.Steps = append(out.Steps, affine.Step{From: step.From, Coefficients: reverse(step.Coefficients)})
	}
	return out
}

func backwards[T any](s []T, each func(T) T) []T {
	out := make([]T, len(s))
	for i, v := range s {
		if out[len(s)-1-i] = v; each != nil {
			out[len(s)-1-i] = each(v)
		}
	}
	return out
}
