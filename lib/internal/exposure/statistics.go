package exposure

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/simulation"
	"gonum.org/v1/gonum/floats"
)

// An Estimate is a statistic of the paths, with its standard error.
type Estimate struct{ Value, StdError float64 }

// A Point holds the statistics of a value V at one time, with D the path's discount.
type Point struct {
	Mean, Positive, Negative Estimate // E[DV], E[DV⁺] and E[DV⁻]
	Quantile                 Estimate // of V⁺
}

// mean takes its standard error from the antithetic pairs, which are independent.
func mean(paths int, value func(path int) float64) Estimate {
	var pairs simulation.Tally
	for i := 0; i < paths; i += 2 {
		pairs.Add((value(i) + value(i+1)) / 2)
	}
	return Estimate{pairs.Mean, pairs.StdErr()}
}

func summarise(values, discounts []float64, probability float64) Point {
	n := len(values)
	return Point{
		Mean:     mean(n, func(i int) float64 { return discounts[i] * values[i] }),
		Positive: mean(n, func(i int) float64 { return discounts[i] * max(values[i], 0) }),
		Negative: mean(n, func(i int) float64 { return discounts[i] * max(-values[i], 0) }),
		Quantile: positiveQuantile(values, probability),
	}
}

// positiveQuantile interpolates between order statistics of V⁺. Its standard error is a
// quarter of the range of the quantiles within two standard errors of the share of
// paths below it (Woodruff, J. Amer. Statist. Assoc. 47, 1952).
func positiveQuantile(values []float64, probability float64) Estimate {
	n, ordered := len(values), slices.Clone(values)
	rank := func(p float64) float64 { return min(max(p, 0), 1) * float64(n-1) }
	// A pair's paths are at worst equal, which doubles the variance of that share.
	widest := 2 * math.Sqrt(2*probability*(1-probability)/float64(n))
	from, to := int(rank(probability-widest)), min(int(rank(probability+widest))+2, n)
	partition(ordered, from)
	partition(ordered[from:], to-from-1)
	slices.Sort(ordered[from:to])
	at := func(p float64) float64 {
		i, fraction := math.Modf(rank(p))
		below, above := max(ordered[int(i)], 0), max(ordered[min(int(i)+1, n-1)], 0)
		return below + fraction*(above-below)
	}
	quantile := at(probability)
	share := mean(n, func(i int) float64 {
		if values[i] <= quantile {
			return 1
		}
		return 0
	})
	reach := min(2*share.StdError, widest)
	return Estimate{quantile, (at(probability+reach) - at(probability-reach)) / 4}
}

// partition puts the kth least value at x[k], with none larger before it and none
// smaller after it (Hoare's FIND, Comm. ACM 4, 1961). No value may be NaN.
func partition(x []float64, k int) {
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[k], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
}

// ExpectedLoss returns, for each time t, the present value of losing the positive
// part of the values at a default by t, which comes at a constant hazard rate h:
//
//	∫₀ᵗ E[D(s)V⁺(s)] h e^(−hs) ds,
//
// by the trapezoidal rule in the probability of default. The first time must be 0.
func (s *Simulation) ExpectedLoss(values Values, hazard float64) []Estimate {
	n := s.paths.count
	losses, before, now := make([]float64, n), make([]float64, n), make([]float64, n)
	estimates := make([]Estimate, len(values))
	for k, d := range s.dates {
		for i, v := range values[k] {
			now[i] = d.discounts[i] * max(v, 0)
		}
		if k > 0 {
			defaults := math.Exp(-hazard*s.dates[k-1].time) - math.Exp(-hazard*d.time)
			floats.AddScaled(losses, defaults/2, before)
			floats.AddScaled(losses, defaults/2, now)
			estimates[k] = mean(n, func(i int) float64 { return losses[i] })
		}
		before, now = now, before
	}
	return estimates
}
