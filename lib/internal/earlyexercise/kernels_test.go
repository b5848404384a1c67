package earlyexercise

import (
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

func positivePart(before, at, after float64) float64 {
	values := make([]float64, 3)
	kink{1, []bool{false, true, false}}.add(values, 1, []float64{before, at, after})
	return values[1]
}

// Against a normal density, max(x − k, 0) sums to φ(k) − k·Φ(−k). Plain samples
// would miss that by up to spacing²·φ/12, which is 3e-4 here.
func TestTheKinkIsOfFourthOrderWhereverItFalls(t *testing.T) {
	const spacing = 0.1
	density := func(x float64) float64 { return math.Exp(-x*x/2) / math.Sqrt(2*math.Pi) }
	for k := 0.3; k < 0.4; k += 0.0125 {
		var sum float64
		for j := -90.0; j <= 90; j++ {
			x := j * spacing
			sum += spacing * density(x) * positivePart(x-spacing-k, x-k, x+spacing-k)
		}
		Near(t, fmt.Sprint("a kink at ", k), sum, density(k)-k*math.Erfc(k/math.Sqrt2)/2, 1e-6)
	}
}

func TestPositiveAndNegativePartsMakeTheWhole(t *testing.T) {
	for _, g := range [][3]float64{{-1, 0.2, 1}, {1, -0.1, 1}, {0, 0, 0}, {1, 0, 1}, {-3, 0.5, 0.4}, {2, 3, 4}} {
		Near(t, fmt.Sprint(g), positivePart(g[0], g[1], g[2])-positivePart(-g[0], -g[1], -g[2]), g[1], 1e-14)
	}
}

func TestStencilsAreExactForQuartics(t *testing.T) {
	x := newAxis([]float64{-2, -1.1, -0.3, 0.1, 0.8, 1.9, 3.5}, false)
	for j := 2; j < len(x.nodes)-2; j++ {
		var first, second float64
		for k, node := range x.nodes[j-2 : j+3] {
			first, second = first+x.first[j][k]*math.Pow(node, 4), second+x.second[j][k]*math.Pow(node, 4)
		}
		Near(t, "the slope", first, 4*math.Pow(x.nodes[j], 3), 1e-12)
		Near(t, "the curvature", second, 12*x.nodes[j]*x.nodes[j], 1e-12)
	}
}

func TestExtrapolationRemovesTheLeadingErrors(t *testing.T) {
	for _, c := range []struct {
		weights []float64
		value   func(h float64) float64
	}{
		{bermudanWeights, func(h float64) float64 { return 1 + 3*h*h }},
		{americanWeights, func(h float64) float64 { return 1 + 3*h - 2*h*math.Sqrt(h) }},
	} {
		var sum float64
		for k, weight := range c.weights {
			sum += weight * c.value(math.Ldexp(0.3, -k))
		}
		Near(t, "the limit", sum, 1, 1e-14)
	}
}
