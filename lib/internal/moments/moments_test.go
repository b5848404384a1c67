package moments

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
	"github.com/bondsmile/bondsmile/lib/riccati"
)

func lineOf(model affine.Model) *timeline.Timeline {
	return Must(timeline.New(Must(model.General()), 30))
}

// decayed integrates exp(−κs) from 0 to t.
func decayed(kappa, t float64) float64 { return t * numeric.Phi(1, -kappa*t) }

var (
	g2 = affine.G2{Kappa: [2]float64{0.03, 0.8}, Theta: [2]float64{0.04, 0}, Delta: [2]float64{0.01, 0.02}, Rho: -0.7, State: [2]float64{0.01, 0.005}}
	sv = affine.G2SV{Kappa: []float64{0.04, 0.4, 0.2}, Theta: []float64{0.04, 0, 1}, Delta: []float64{0.015, 0.018, 1.1},
		Rho: [][]float64{{1, -0.6, 0.6}, {-0.6, 1, -0.9}, {0.6, -0.9, 1}}, State: []float64{0.05, 0, 1.3}}
)

func TestGaussianFactorsAtAnySpeed(t *testing.T) {
	for _, kappa := range []float64{-0.1, 0, 0.8, 300, 1e9} {
		m := g2
		m.Kappa[1] = kappa
		law, correlation := Must(OfState(lineOf(m), 4)), [2][2]float64{{1, m.Rho}, {m.Rho, 1}}
		for a, row := range law.Covariance {
			Near(t, fmt.Sprint("mean at speed ", kappa), law.Mean[a], m.Theta[a]+(m.State[a]-m.Theta[a])*math.Exp(-4*m.Kappa[a]), 1e-16)
			for b, got := range row {
				want := correlation[a][b] * m.Delta[a] * m.Delta[b] * decayed(m.Kappa[a]+m.Kappa[b], 4)
				Near(t, fmt.Sprint("covariance at speed ", kappa), got/want, 1, 1e-14)
			}
		}
	}
}

func TestCIR(t *testing.T) {
	m := affine.CIR{Kappa: 0.3, Theta: 0.05, Delta: 0.2, Rate: 0.02}
	for _, span := range []float64{1e-6, 0.1, 4, 30} {
		law, decay, integral := Must(OfState(lineOf(m), span)), math.Exp(-m.Kappa*span), decayed(m.Kappa, span)
		Near(t, "mean", law.Mean[0], m.Theta+(m.Rate-m.Theta)*decay, 1e-16)
		Near(t, "variance", law.Covariance[0][0]/(m.Delta*m.Delta*integral*(m.Rate*decay+m.Theta*m.Kappa*integral/2)), 1, 1e-14)
		average := []float64{0}
		NewStep(At(lineOf(m), 0), span).Average(average, []float64{m.Rate})
		Near(t, "average", average[0], m.Theta+(m.Rate-m.Theta)*integral/span, 1e-16)
	}
}

func TestDoublingAgreesWithTheClosedForm(t *testing.T) {
	for _, kappa := range [][]float64{{0.04, 0.4, 0.2}, {0, 0, 0}, {0.1, 0.1, 0.2}, {-0.1, 1e9, 1e-7}, {0.01, 5, 300}} {
		m := sv
		m.Kappa = kappa
		for _, h := range []float64{1e-3, 0.7, 20} {
			e := At(lineOf(m), 0)
			closed, doubled := NewStep(e, h), NewStep(e, h)
			doubled.setByDoubling(e, h)
			for i, want := range closed.Parts {
				name := fmt.Sprintf("speeds %v, step %v, part %d", kappa, h, i)
				for a, mean := range want.Mean {
					Near(t, name+": mean", doubled.Parts[i].Mean[a], mean, 1e-14*max(1, mean))
					Near(t, name+": average", doubled.averages[i].Mean[a], closed.averages[i].Mean[a], 1e-14*max(1, mean))
				}
				for a, row := range want.Covariance {
					for b, c := range row {
						Near(t, name+": covariance", doubled.Parts[i].Covariance[a][b], c, 1e-13*math.Abs(c)+1e-18)
					}
				}
			}
		}
	}
}

// log E[exp(iw·Y)] is iw·mean − ½wᵀCw + O(w³), in a model with no short rate.
func TestAgainstTheCharacteristicFunction(t *testing.T) {
	base := Must(sv.General())
	smooth := *base
	smooth.Coefficients, smooth.Func = affine.Coefficients{}, func(t float64) affine.Coefficients {
		m := sv
		m.Kappa, m.Delta = []float64{0.04, 0.4 + 0.3*math.Sin(t), 0.2}, []float64{0.015 * math.Exp(-t/4), 0.018, 1.1}
		return Must(m.General()).Coefficients
	}
	coupled := Must(sv.General())
	coupled.Beta[2][0], coupled.Beta[0][1], coupled.Beta[1][0] = 0.01, 0.3, -0.5
	for name, model := range map[string]affine.Model{
		"constant": sv, "coupled": coupled, "smooth": smooth, "steps": affine.Scaled{Model: sv, Times: []float64{1, 2.5}, Scales: []float64{0, 1.5}},
	} {
		general := Must(model.General())
		clear(general.Psi)
		law := Must(OfState(lineOf(general), 5))
		for _, w := range [][]float64{{0.003, 0, 0}, {0.003, -0.003, 0}, {0, 0.003, 1e-4}, {0, 0, 1e-4}} {
			var variance float64
			nu := make([]complex128, len(w))
			for a, row := range law.Covariance {
				variance, nu[a] = variance+w[a]*numeric.Dot(row, w), complex(0, w[a])
			}
			psi := cmplx.Log(Must(Must(riccati.Solve(general, 0, 5, nu)).Gamma(general.State)))
			Near(t, name+": mean", numeric.Dot(w, law.Mean)/imag(psi), 1, 1e-6)
			Near(t, name+": variance", variance/(-2*real(psi)), 1, 1e-6)
		}
	}
}

func TestSmoothVolatility(t *testing.T) {
	model := affine.General{Psi: []float64{1}, State: []float64{0}, Func: func(t float64) affine.Coefficients {
		return affine.Coefficients{B: []float64{0}, Beta: [][]float64{{-0.5}}, Ell: [][]float64{{math.Exp(-0.3 * t)}}, Lambda: [][][]float64{{{0}}}}
	}}
	Near(t, "variance", Must(OfState(lineOf(model), 10)).Covariance[0][0]/(math.Exp(-3)*decayed(0.7, 10)), 1, 1e-12)
}

func TestTiltTakesTheCovarianceTimesTheLoadings(t *testing.T) {
	e, loadings := At(lineOf(sv), 0), []float64{8, 2, -0.01}
	before := e.In(sv.State)
	e.Tilt(loadings)
	for a, got := range e.In(sv.State).Mean {
		Near(t, "drift", got, before.Mean[a]-numeric.Dot(before.Covariance[a], loadings), 1e-16)
	}
}

func BenchmarkOfState(b *testing.B) {
	for name, model := range map[string]affine.Model{"g2": g2, "g2-sv": sv} {
		line := lineOf(model)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				Must(OfState(line, 5))
			}
		})
	}
}
