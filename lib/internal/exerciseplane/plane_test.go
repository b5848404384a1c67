package exerciseplane

import (
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/montecarlo"
)

// These are of market size, with the corners in which ξ is least like a normal variable.
var models = []struct {
	name  string
	model affine.Model
}{
	{"vasicek", affine.Vasicek{Kappa: 0.02, Theta: 0.03, Delta: 0.012, Rate: 0.03}},
	{"cir that sticks at zero", affine.CIR{Kappa: 0.05, Delta: 0.12, Rate: 0.03}},
	{"g2", affine.G2{Kappa: [2]float64{0.4, 0.02}, Theta: [2]float64{0.03, 0}, Delta: [2]float64{0.03, 0.012}, Rho: -0.9, State: [2]float64{0.03, 0}}},
	{"cir2d", affine.CIR2D{Kappa: [2]float64{0.5, 0.02}, Theta: [2]float64{0.02, 0.005}, Delta: [2]float64{0.25, 0.08}, State: [2]float64{0.02, 0.01}}},
	{"fong-vasicek", affine.FongVasicek{Kappa: [2]float64{0.05, 0.1}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.008, Rho: 0.3, State: [2]float64{0.03, 1e-4}}},
	{"fong-vasicek that sticks at zero", affine.FongVasicek{Kappa: [2]float64{0.05, 0.05}, Delta: 0.006, Rho: 0.9, State: [2]float64{0, 1e-4}}},
	{"three-factor", affine.ThreeFactor{Kappa: [3]float64{0.4, 0.05, 0.3}, Theta: [2]float64{0.02, 2e-4}, Delta: [2]float64{0.08, 0.03}, Rho: -0.5, State: [3]float64{0.03, 0.02, 2e-4}}},
}

func swapBasket(model affine.Model, expiry, tenor, period float64) *Basket {
	m, leg := Must(compiled.New(model, expiry+tenor)), Must(cashflow.Regular(expiry, expiry+tenor, period))
	floating, annuity, err := cashflow.Swap{Fixed: leg, Floating: leg}.Payments(m.Discount, nil)
	return Must(NewBasket(m, expiry, Must(floating, err), annuity))
}

// strikesOf lie at −2, 0 and 2 standard deviations.
func strikesOf(b *Basket) []float64 {
	forward := b.Total.Base / b.Total.PerStrike
	stdDev, _ := b.spread(forward)
	return []float64{forward - 2*stdDev/b.Total.PerStrike, forward, forward + 2*stdDev/b.Total.PerStrike}
}

func TestASkeletonIsSmallAndWithinItsEstimate(t *testing.T) {
	for _, c := range models {
		basket := swapBasket(c.model, 5, 15, 0.25)
		option, strikes := Must(New(basket, 1e-7)), strikesOf(basket)
		whole := Must(option.withLaws(basket.Plane(Skeleton{Bonds: basket.Bonds}, strikes[1])))
		for _, tolerance := range []float64{1e-4, 1e-6} {
			skeleton := basket.Skeleton(strikes[1], tolerance)
			if len(skeleton.Bonds) > 14 {
				t.Errorf("%s: %d of %d bonds for a tolerance of %v", c.name, len(skeleton.Bonds), len(basket.Bonds), tolerance)
			}
			for _, strike := range strikes {
				got, want := option.try(Must(option.withLaws(basket.Plane(skeleton, strikes[1]))), strike, new(room)), option.try(whole, strike, new(room))
				Near(t, fmt.Sprint(c.name, " at ", strike), got.TimeValue, want.TimeValue, got.skeletonError+got.lawError+want.lawError+0.05*want.planeError)
			}
		}
	}
}

// What a plane misses is tiny on every path, so a simulation finds it closely.
func TestTheEstimateCoversWhatThePlaneMisses(t *testing.T) {
	const expiry = 8
	for _, c := range models[3:] {
		basket := swapBasket(c.model, expiry, 15, 3)
		option, essential := Must(New(basket, 1e-4)), basket.Model.Essential()
		strikes := strikesOf(basket)
		shared := Must(option.withLaws(basket.Plane(Skeleton{Bonds: basket.Bonds}, strikes[1])))
		discount := Must(essential.Discount(expiry))
		var values []trial
		var misses []montecarlo.Payoff
		strikes = append(strikes, strikes...)
		for i, strike := range strikes {
			v := option.try(shared, strike, new(room))
			if i >= len(strikes)/2 {
				v = option.refine(v, strike)
			}
			loading, scale, origin := v.plane.Exponent()
			values = append(values, v)
			misses = append(misses, func(path []montecarlo.Point) float64 {
				y, payoff := path[0].State, 0.0
				for _, bond := range basket.Bonds {
					payoff += bond.At(strike) * math.Exp(numeric.Dot(bond.Loading, basket.Mean)-numeric.Dot(bond.Loading, y)-bond.Convexity)
				}
				position, exercised := (-numeric.Dot(loading, y)-origin)/scale, false
				for _, in := range v.exercised {
					exercised = exercised || in.from < position && position < in.to
				}
				if exercised == (payoff*math.Copysign(1, v.Forward) < 0) {
					return 0
				}
				return path[0].Discount / discount * math.Abs(payoff)
			})
		}
		settings := &montecarlo.Settings{Paths: 50_000, StepsPerYear: 2}
		line := essential.Timeline()
		general := affine.General{Psi: line.Model.Psi, State: line.Model.State, Coefficients: line.CoefficientsAt(expiry)}
		for i, miss := range Must(montecarlo.Expect(general, []float64{expiry}, settings, misses...)) {
			added := values[i].planeError / nonGaussianDoubt
			Near(t, fmt.Sprint(c.name, " at ", strikes[i]), added, miss.Mean, values[i].planeError+4*miss.StdErr)
		}
	}
}

func TestQuadratureAgreesWithThePlaneAndItsCorrection(t *testing.T) {
	basket := swapBasket(models[2].model, 10, 20, 1)
	option := Must(New(basket, 0))
	for _, strike := range strikesOf(basket) {
		plane := basket.Plane(Skeleton{Bonds: basket.Bonds}, strike)
		v := option.try(plane, strike, new(room))
		timeValue, bound, _ := plane.integrate(strike, v.Forward)
		Near(t, fmt.Sprint("strike ", strike), v.TimeValue, timeValue, bound+0.05*v.planeError)
	}
}

func TestEveryRootIsFound(t *testing.T) {
	// (x − a)(x − b) with x = eᵗ, for roots that one step of the scan holds, and for ones far apart.
	for _, want := range [][2]float64{{0.3, 0.31}, {-4, 2.5}} {
		a, b := math.Exp(want[0]), math.Exp(want[1])
		plane := &Plane{Slopes: []float64{0, 1, 2}, Offsets: make([]float64, 3), Normal: []float64{1},
			Skeleton: Skeleton{Bonds: []Bond{{Amount: Amount{Base: a * b}}, {Amount: Amount{Base: -a - b}}, {Amount: Amount{Base: 1}}}}}
		s := plane.section(0, nil)
		if _, _, _, simple := s.simpleRoot(); simple {
			t.Errorf("the roots %v passed for one", want)
		}
		roots, positiveFirst := s.roots(gaussianReach)
		if len(roots) != 2 || !positiveFirst {
			t.Fatalf("got the roots %v, want %v", roots, want)
		}
		Near(t, "first root", roots[0], want[0], 1e-8)
		Near(t, "second root", roots[1], want[1], 1e-8)
	}
}
