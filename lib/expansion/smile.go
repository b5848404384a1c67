package expansion

import (
	"math"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/internal/numeric"
	"github.com/bondsmile/bondsmile/internal/timeline"
)

// A Smile is the approximate implied volatility at one expiry, as a function of
// log-moneyness k − x = log(strike / forward). It is safe for concurrent use.
type Smile struct {
	sum     []float64   // coefficients of Σ̄ₙ
	terms   polynomials // of Σ₀ to Σₙ
	storage [9]float64  // enough for order 2, to save an allocation
	problem problem

	ahead struct {
		once  sync.Once
		terms polynomials // to two orders further
		err   error
	}
}

// polynomials holds one polynomial of each degree from 0 up, end to end.
type polynomials []float64

func (p polynomials) row(n int) []float64 { return p[triangle(n):triangle(n+1)] }

func triangle(n int) int { return n * (n + 1) / 2 }

// Order returns the order n of the approximation.
func (s *Smile) Order() int { return len(s.sum) - 1 }

// Vol returns Σ̄ₙ, without allocating. It is the polynomial's value and no more:
// far from the money it can be negative, which means the approximation has failed.
func (s *Smile) Vol(logMoneyness float64) float64 {
	n := len(s.sum) - 1
	vol := s.sum[n]
	for n--; n >= 0; n-- {
		vol = vol*logMoneyness + s.sum[n]
	}
	return vol
}

// Vols returns the partial sums Σ̄₀ to Σ̄ₙ.
func (s *Smile) Vols(logMoneyness float64) []float64 {
	vols, sum := make([]float64, len(s.sum)), make([]float64, len(s.sum))
	for n := range vols {
		for i, c := range s.terms.row(n) {
			sum[i] += c
		}
		vols[n] = numeric.Horner(sum[:n+1], logMoneyness)
	}
	return vols
}

// Coefficients returns c such that Σₙ = c[n][0] + c[n][1] (k − x) + … + c[n][n] (k − x)ⁿ.
func (s *Smile) Coefficients() [][]float64 {
	c := make([][]float64, len(s.sum))
	for n := range c {
		c[n] = slices.Clone(s.terms.row(n))
	}
	return c
}

// AtTheMoney returns Σ̄ₙ and its first two derivatives in k − x, at k = x.
func (s *Smile) AtTheMoney() (level, skew, curvature float64) {
	var c [3]float64
	copy(c[:], s.sum)
	return c[0], c[1], 2 * c[2]
}

// ErrorEstimate estimates |Σ − Σ̄ₙ| from the next two terms of the series, which
// are worked out on the first call. It is an estimate and not a bound, and knows
// nothing of strikes that the bond cannot reach.
func (s *Smile) ErrorEstimate(logMoneyness float64) (float64, error) {
	if err := timeline.CheckLogMoneyness(logMoneyness); err != nil {
		return 0, err
	}
	order, ahead := s.Order(), &s.ahead
	ahead.once.Do(func() {
		ahead.terms = make(polynomials, triangle(order+3))
		ahead.err = s.problem.solve(order+2, ahead.terms)
	})
	if ahead.err != nil {
		return 0, ahead.err
	}
	size := func(n int) float64 { return math.Abs(numeric.Horner(ahead.terms.row(n), logMoneyness)) }
	return 2*(size(order+1)+size(order+2)) + quadratureError*s.terms[0], nil
}
