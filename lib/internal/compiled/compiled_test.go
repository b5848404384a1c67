package compiled

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/fourier"
)

var g2 = affine.G2{Kappa: [2]float64{0.5, 0.05}, Theta: [2]float64{0.03, 0}, Delta: [2]float64{0.01, 0.008}, Rho: -0.7, State: [2]float64{0.02, 0.01}}

// decayed is ∫₀ᵗ e^(−κs) ds.
func decayed(kappa, t float64) float64 { return -math.Expm1(-kappa*t) / kappa }

func TestLoadingsOfG2InAnyOrder(t *testing.T) {
	m := Must(New(g2, 30))
	for _, maturities := range [][]float64{{2, 3, 30}, {30, 2, 3}} {
		for i, bond := range Must(m.Loadings(2, maturities)) {
			for j, kappa := range g2.Kappa {
				Near(t, fmt.Sprint("maturity ", maturities[i]), bond[j], decayed(kappa, maturities[i]-2), 1e-13)
			}
		}
	}
}

func TestTheShiftRepricesItsCurveAndIntegrates(t *testing.T) {
	// With no volatility and r = θ, the shift to a flat 5% curve is a constant 2%.
	general := Must(affine.Vasicek{Kappa: 0.3, Theta: 0.03, Rate: 0.03}.General())
	general.Shift = &affine.Shift{State: general.State, LogBond: func(t float64) (float64, error) { return -0.05 * t, nil }}
	m := Must(New(general, 10))
	Near(t, "log discount", Must(m.LogDiscount(7)), -0.35, 1e-16)
	Near(t, "integral", Must(m.ShiftIntegral(2, 7)), 0.1, 1e-15)
	later := Must(New(Must(affine.At(general, 2, 0.04)), 10))
	Near(t, "from a later state", Must(later.Discount(5)), math.Exp(-0.25-0.01*decayed(0.3, 5)), 1e-15)
}

func TestGaussianCumulantsAreQuadraticUnderEveryMeasure(t *testing.T) {
	for _, delta := range []float64{0.01, 1e-9} {
		const kappa, start, end = 0.2, 3.0, 3.5
		m := Must(New(affine.Vasicek{Kappa: kappa, Theta: 0.05, Delta: delta, Rate: 0.02}, end)).Essential()
		loading, rateVariance := decayed(kappa, end-start), func(t float64) float64 { return delta * delta * decayed(2*kappa, t) }
		accrued := delta * delta / (kappa * kappa) * (end - start - 2*loading + decayed(2*kappa, end-start))
		period := []cashflow.Period{{Fixing: 1, Start: start, End: end}}
		for want, group := range map[float64][]Exponent{
			math.Pow(loading*math.Exp(-kappa*2), 2) * rateVariance(1): Must(m.ForwardBonds(period)),
			loading*loading*rateVariance(start) + accrued:             m.Accruals(period),
		} {
			transform := Must(m.Transform(group))
			Near(t, "variance", Must(transform.Variances())[0], want, 1e-13*want)
			var k [1]fourier.Cumulant
			u := complex(0.5, 1/math.Sqrt(want))
			Near(t, "cumulant", cmplx.Abs(Must(&k[0], transform.Evaluator(0).Cumulants([]fourier.Point{{U: u}}, k[:])).Value-complex(want/2, 0)*u*(u-1)), 0, 1e-12)
		}
	}
}

func TestOnlyEqualPeriodsOfAConstantModelShareASolution(t *testing.T) {
	periods := []cashflow.Period{
		{Fixing: 0.1, Start: 0.1, End: 0.2}, {Fixing: 0.2, Start: 0.2, End: 0.45},
		{Fixing: 20.3, Start: 20.3, End: 20.4}, {Fixing: 30, Start: 30.01, End: 30.11},
	}
	stepped := affine.Scaled{Model: g2, Times: []float64{1}, Scales: []float64{2}}
	for _, c := range []struct {
		model affine.Model
		want  [][]int
	}{{g2, [][]int{{0, 2}, {1}, {3}}}, {stepped, [][]int{{0}, {1}, {2}, {3}}}} {
		m := Must(New(c.model, 31))
		if got := m.Groups(Must(m.ForwardBonds(periods))); !slices.EqualFunc(got, c.want, slices.Equal) {
			t.Errorf("%T: got %v, want %v", c.model, got, c.want)
		}
	}
}
