package simulation

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// The laws are compared with their distribution functions, at value/mean = x.
func TestLawsAreExact(t *testing.T) {
	gamma := func(shape, x float64) float64 { return mathext.GammaIncReg(shape, shape*x) }
	mixture := func(shape, x float64) float64 {
		count := distuv.Poisson{Lambda: 2 * shape}
		sum := count.Prob(0)
		for n := 1.0; n < 4*shape+50; n++ {
			sum += count.Prob(n) * mathext.GammaIncReg(n, 2*shape*x)
		}
		return sum
	}
	const draws = 50_000
	s := newStream()
	for name, c := range map[string]struct {
		law law
		cdf func(shape, x float64) float64
	}{"inflow": {inflowLaw, gamma}, "carried": {carriedLaw, mixture}} {
		for i, shape := range []float64{0.02, 0.3, 1, 4, 200} {
			s.start(1, 0, i)
			values := make([]float64, draws)
			for n := range values {
				values[n] = 1 + c.law(s, shape, s.NormFloat64())
			}
			slices.Sort(values)
			for _, x := range []float64{1e-9, 0.01, 0.3, 0.85, 1, 1.1, 2, 6} {
				below, _ := slices.BinarySearch(values, x)
				want := c.cdf(shape, x)
				Near(t, fmt.Sprintf("%s of shape %v, below %v", name, shape, x), float64(below), want*draws, 1+4*math.Sqrt(draws*want*max(0, 1-want)))
			}
		}
	}
}

func TestNarrowLawsKeepTheirVariance(t *testing.T) {
	s := newStream()
	for _, law := range []law{inflowLaw, carriedLaw} {
		for _, shape := range []float64{1e7, 1e9, 1e22} {
			var tally Tally
			for range 10_000 {
				tally.Add(law(s, shape, s.NormFloat64()) * math.Sqrt(shape))
			}
			Near(t, "mean", tally.Mean, 0, 0.04)
			Near(t, "variance", tally.Variance(), 1, 0.06)
		}
	}
}

func TestMergedTalliesHaveTheMomentsOfTheWhole(t *testing.T) {
	values := []float64{3, -1, 4, 1, 50, 9, 2, 6}
	var first, second Tally
	for i, x := range values {
		if i < 3 {
			first.Add(x)
		} else {
			second.Add(x)
		}
	}
	first.Merge(second)
	first.Merge(Tally{})
	Near(t, "mean", first.Mean, stat.Mean(values, nil), 1e-14)
	Near(t, "standard error", first.StdErr(), stat.StdDev(values, nil)/math.Sqrt(8), 1e-14)
	Near(t, "skewness", first.Skewness(), stat.Moment(3, values, nil)/math.Pow(stat.Moment(2, values, nil), 1.5), 1e-14)
}
