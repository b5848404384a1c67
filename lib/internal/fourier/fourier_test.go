package fourier

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/mathext"
)

// A gammaLaw is X = top − scale·Z, with Z a gamma variable. Its transform decays only
// like s^(−shape), and its prices are incomplete gamma functions.
type gammaLaw struct{ shape, scale float64 }

var gammaLaws = []gammaLaw{{0.01, 0.3}, {0.4, 0.02}, {3, 0.005}, {60, 0.004}}

func (g gammaLaw) top() float64    { return g.shape * math.Log1p(g.scale) }
func (g gammaLaw) stdDev() float64 { return g.scale * math.Sqrt(g.shape) }

// otm returns the out-of-the-money price, and the probability of its exercise.
func (g gammaLaw) otm(k float64) (price, probability float64) {
	z := max(g.top()-k, 0) / g.scale
	if k < 0 {
		probability = mathext.GammaIncRegComp(g.shape, z)
		return math.Exp(k)*probability - mathext.GammaIncRegComp(g.shape, z*(1+g.scale)), probability
	}
	probability = mathext.GammaIncReg(g.shape, z)
	return mathext.GammaIncReg(g.shape, z*(1+g.scale)) - math.Exp(k)*probability, probability
}

// sourceOf counts its points, and uses all the error that it is allowed.
func sourceOf(count *int, laws ...gammaLaw) Source {
	return func(points []Point, out []Cumulant) error {
		*count += len(points)
		width := len(out) / len(points)
		for i := range out {
			g, p := laws[i%width], points[i/width]
			x := numeric.Scale(g.scale, p.U)
			if imag(x) == 0 && real(x) <= -1 {
				return errors.New("the moment is infinite")
			}
			drift, log := numeric.Scale(g.top(), p.U), numeric.Scale(g.shape, numeric.Log1p(x, 1+x))
			miss := complex(min(p.Accuracy, roughly)*math.Sin(imag(p.U)*1e3), 0)
			out[i] = Cumulant{drift - log + miss, 4 * numeric.Epsilon * (numeric.Size(drift) + numeric.Size(log))}
		}
		return nil
	}
}

// Re ∫ e^(−(1 − iw)s) e^(−isk) ds / π is the Cauchy density at k − w.
func TestFilonIntegratesAWave(t *testing.T) {
	for _, w := range []float64{0, 3, -1e4} {
		integral := Must(Integrate(func(out *Samples) error {
			for n, s := range out.S {
				value := cmplx.Exp(complex(-s, w*s))
				out.Re[n], out.Im[n], out.Phase[n], out.Noise[n] = real(value), imag(value), w*s, numeric.Epsilon*(1+math.Abs(w*s))*cmplx.Abs(value)
			}
			return nil
		}, Plan{Width: 0.25, End: math.Inf(1), Tolerance: 1e-15}))
		slope := integral.Derivative(0.7)
		for _, x := range []float64{0, 1e-9, -0.3, 2, 7.7, -31, 33, 200, 1e7} {
			density := 1 / (math.Pi * (1 + x*x))
			tolerance := 2e-15 + 2*numeric.Epsilon*math.Abs(w)
			Near(t, fmt.Sprint("the integral at ", x), integral.At(w+x), density, min(tolerance, 2e-16+integral.ErrorAt(w+x)))
			Near(t, fmt.Sprint("its derivative at ", x), slope.At(w+x), (0.7-2*x/(1+x*x))*density, 10*tolerance)
		}
	}
}

func TestIntegrateGivesUpOnNoise(t *testing.T) {
	_, err := Integrate(func(out *Samples) error {
		for n := range out.S {
			out.Re[n], out.Im[n], out.Phase[n], out.Noise[n] = float64(n%2)/out.S[n], 0, 0, 0
		}
		return nil
	}, Plan{Width: 1, End: math.Inf(1), Tolerance: 1e-12})
	if !errors.Is(err, numeric.ErrNoConvergence) {
		t.Errorf("got %v", err)
	}
}

// The terms 1/(1 + n)² fall far more slowly than any panel's.
func TestMillerOrderIsHighEnough(t *testing.T) {
	terms := make([]lanes.Complex, 8)
	for n := range terms {
		terms[n].Re[0] = 1 / float64((1+n)*(1+n))
	}
	for x := 0.0; x <= PanelNodes+1; x += 0.1 {
		angle := lanes.Angle{X: lanes.Real{x}, Sin: lanes.Real{math.Sin(x)}, Cos: lanes.Real{math.Cos(x), 1, 1, 1}}
		var got, want lanes.Complex
		lanes.BesselDownward(&got, terms, &angle, millerOrder(x))
		lanes.BesselDownward(&want, terms, &angle, 100)
		Near(t, fmt.Sprint("the sum at ", x), got.Re[0], want.Re[0], 1e-15)
	}
}

func TestVanillasAloneAndTogether(t *testing.T) {
	for _, tolerance := range []float64{1e-13, 1e-9, 1e-6} {
		together := Must(Vanillas(sourceOf(new(int), gammaLaws...), len(gammaLaws), tolerance))
		for j, g := range gammaLaws {
			for _, v := range []*Vanilla{&Must(Vanillas(sourceOf(new(int), g), 1, tolerance))[0], &together[j]} {
				for z := -6.0; z <= 6; z += 0.37 {
					what, k := fmt.Sprintf("%v to %v at %.2f deviations", g, tolerance, z), z*g.stdDev()
					wantPrice, wantTail := g.otm(k)
					price, bound := v.OTM(k)
					Near(t, what, price, wantPrice, min(bound, 2*tolerance*g.stdDev())+3e-15)
					tail, bound := v.Tail(k)
					Near(t, what+", tail", tail, wantTail, bound+1e-14)
				}
			}
		}
	}
}

func TestANearlyNormalLawTakesFewPoints(t *testing.T) {
	var count int
	if Must(Vanillas(sourceOf(&count, gammaLaws[3]), 1, 1e-13)); count > 40 {
		t.Errorf("took %d points", count)
	}
}

func TestContourKeepsRelativeAccuracy(t *testing.T) {
	for _, g := range gammaLaws {
		for _, k := range []float64{-5 * g.stdDev(), -20 * g.stdDev(), -100 * g.scale, 0.7 * g.top(), 0.99 * g.top()} {
			contour := Must(NewContour(sourceOf(new(int), g), g.stdDev(), OTMPayoff(k), 1e-13))
			for _, move := range []float64{0, 0.001 * k} {
				what := fmt.Sprintf("%v at %v", g, k+move)
				wantPrice, wantTail := g.otm(k + move)
				price, bound, err := contour.At(move)
				Near(t, what, Must(price, err)*math.Exp(k+move)/wantPrice, 1, 1e-9)
				if !(bound < 1e-8*price && price <= contour.Ceiling(move)) {
					t.Errorf("%s: %v has the bound %v and the ceiling %v", what, price, bound, contour.Ceiling(move))
				}
				// The integral is cut where the price allows. A density with a pole leaves
				// more of its slope beyond that, which the bound must own to.
				tail, bound, err := contour.Tail(move)
				Near(t, what+", tail", Must(tail, err), wantTail, bound+1e-12*wantTail)
				if g.shape > 1 {
					Near(t, what+", tail", tail/wantTail, 1, 1e-9)
				}
			}
		}
	}
}

// The height falls with slope 1 until a pole of some weight at c = 1000 turns it up.
func TestSaddleStandsClearOfAWeakPole(t *testing.T) {
	for _, weight := range []float64{1e4, 1, 1e-12} {
		var count int
		best, clearance, found := saddle(OTMPayoff(1), 3, func(c float64) float64 {
			if count++; !(1 < c && c < 1000) {
				return math.Inf(1)
			}
			return weight/(1000-c) - c
		})
		Near(t, fmt.Sprint("the height at weight ", weight), best.height, 2*math.Sqrt(weight)-1000, 2*flatEnough)
		if !found || count > 30 || !(0.1 < clearance && clearance <= 1000-best.c) {
			t.Errorf("weight %v: got %+v with the clearance %v after %d heights", weight, best, clearance, count)
		}
	}
}

func TestSharedContour(t *testing.T) {
	laws := []gammaLaw{{2, 0.001}, {1, 0.0099}, {1.5, 0.01}, {2, 0.01}, {2, 0.01}}
	contour := Must(NewContour(sourceOf(new(int), laws[3]), laws[3].stdDev(), OTMPayoff(-1), 1e-13))
	lead, _ := laws[3].otm(-1)
	options := []Option{{LogMoneyness: -1}, {LogMoneyness: -1.02}, {LogMoneyness: -0.99}, {LogMoneyness: -1}, {LogMoneyness: -0.3}}
	for j := range options {
		options[j].Enough = 1e-8 * lead
	}
	contour.PriceOthers(sourceOf(new(int), laws...), options)
	for j, o := range options[:4] {
		want, _ := laws[j].otm(o.LogMoneyness)
		if Near(t, fmt.Sprint("option ", j), o.Price, want/math.Exp(o.LogMoneyness), o.Bound); !(o.Bound <= o.Enough) {
			t.Errorf("option %d: the bound %v is over %v", j, o.Bound, o.Enough)
		}
	}
	if !math.IsInf(options[4].Bound, 1) {
		t.Errorf("an option far larger than the contour's own got %+v", options[4])
	}

	greedy := []Option{{LogMoneyness: -1, Enough: 1e-30 * lead, Error: lead}}
	contour.PriceOthers(sourceOf(new(int), laws[3]), greedy)
	Near(t, "an option that asks too much", greedy[0].Price, lead*math.E, min(greedy[0].Bound, 1e-9*lead))
}

// What a source cannot follow counts as error if it is tiny, and is otherwise an error.
func TestLostTransform(t *testing.T) {
	g := gammaLaws[0]
	failingBeyond := func(limit float64) Source {
		return func(points []Point, out []Cumulant) error {
			for _, p := range points {
				if imag(p.U) > limit {
					return errors.New("too stiff")
				}
			}
			return sourceOf(new(int), g)(points, out)
		}
	}
	want, _ := g.otm(0)
	price, bound := Must(Vanillas(failingBeyond(1e12), 1, 1e-13))[0].OTM(0)
	Near(t, "the price", price, want, min(bound, 1e-11))
	if _, err := Vanillas(failingBeyond(1e6), 1, 1e-13); !errors.Is(err, numeric.ErrNoConvergence) {
		t.Errorf("got %v", err)
	}
}
