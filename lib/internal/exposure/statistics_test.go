package exposure

import (
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"gonum.org/v1/gonum/stat"
)

func TestQuantileIsThatOfASort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{4, 10, 1002} {
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(random.IntN(n)) - float64(n)/4 // with ties
		}
		sorted := slices.Sorted(slices.Values(values))
		for rank := 1; rank < n-1; rank += 1 + n/50 {
			Near(t, "quantile", positiveQuantile(values, float64(rank)/float64(n-1)).Value, max(sorted[rank], 0), 1e-9)
		}
	}
}

func TestStandardErrorsMatchTheSpreadOverSeeds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	values, discounts := make([]float64, 1000), slices.Repeat([]float64{1}, 1000)
	var estimates, stdErrors [2][]float64
	for range 400 {
		for i := 0; i < len(values); i += 2 {
			z := random.NormFloat64()
			values[i], values[i+1] = 1+z, 1-z
		}
		p := summarise(values, discounts, 0.95)
		for j, e := range []Estimate{p.Positive, p.Quantile} {
			estimates[j], stdErrors[j] = append(estimates[j], e.Value), append(stdErrors[j], e.StdError)
		}
	}
	for j, name := range []string{"epe", "quantile"} {
		Near(t, name, stat.Mean(stdErrors[j], nil)/stat.StdDev(estimates[j], nil), 1, 0.12)
	}
}
