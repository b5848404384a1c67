package expansion

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/perturbation"
)

// A Smile is the approximate implied volatility at one expiry, as a function of
// log-moneyness k − x = log(strike / forward). It is safe for concurrent use.
//
// A nil or zero Smile has no volatilities. Its methods return an error if they
// can, and otherwise NaN.
type Smile struct {
	problem perturbation.Problem
	terms   perturbation.Series                 // Σ₀ to Σₙ
	sum     []float64                           // the coefficients of Σ̄ₙ
	ahead   atomic.Pointer[perturbation.Series] // terms to two orders further, once asked for
}

func (s *Smile) isEmpty() bool { return s == nil || s.sum == nil }

// Order returns the order n of the approximation.
func (s *Smile) Order() int {
	if s.isEmpty() {
		return 0
	}
	return len(s.sum) - 1
}

// Vol returns Σ̄ₙ, without allocating. It is the polynomial's value and no more:
// far from the money it can be negative, which means the approximation has failed.
func (s *Smile) Vol(logMoneyness float64) float64 {
	if s == nil || s.sum == nil { // written out, which lets the compiler inline this method
		return math.NaN()
	}
	if len(s.sum) == 3 { // the paper's order, at half the cost of a loop
		return s.sum[0] + logMoneyness*(s.sum[1]+logMoneyness*s.sum[2])
	}
	return numeric.Horner(s.sum, logMoneyness)
}

// Vols returns the partial sums Σ̄₀ to Σ̄ₙ.
func (s *Smile) Vols(logMoneyness float64) []float64 {
	if s.isEmpty() {
		return []float64{math.NaN()}
	}
	vols, sum := make([]float64, len(s.sum)), make([]float64, len(s.sum))
	for n := range vols {
		clear(sum)
		s.terms.AddTo(sum[:n+1])
		vols[n] = numeric.Horner(sum[:n+1], logMoneyness)
	}
	return vols
}

// Coefficients returns c such that Σₙ = c[n][0] + c[n][1] (k − x) + … + c[n][n] (k − x)ⁿ.
func (s *Smile) Coefficients() [][]float64 {
	if s.isEmpty() {
		return [][]float64{{math.NaN()}}
	}
	c := make([][]float64, len(s.sum))
	for n := range c {
		c[n] = slices.Clone(s.terms.Term(n))
	}
	return c
}

// AtTheMoney returns Σ̄ₙ and its first two derivatives in k − x, at k = x.
func (s *Smile) AtTheMoney() (level, skew, curvature float64) {
	if s.isEmpty() {
		return math.NaN(), math.NaN(), math.NaN()
	}
	var c [3]float64
	copy(c[:], s.sum)
	return c[0], c[1], 2 * c[2]
}

// ErrorEstimate estimates |Σ − Σ̄ₙ| from the next two terms of the series, which
// are worked out on the first call. It is an estimate and not a bound, and knows
// nothing of strikes that the bond cannot reach.
func (s *Smile) ErrorEstimate(logMoneyness float64) (float64, error) {
	if err := s.check(logMoneyness); err != nil {
		return 0, err
	}
	n, ahead := s.Order(), s.ahead.Load()
	if ahead == nil { // racing callers work out the same numbers
		ahead = new(perturbation.NewSeries(n + 2))
		if err := s.problem.Volatility(*ahead); err != nil {
			return 0, err
		}
		s.ahead.Store(ahead)
	}
	estimate := perturbation.TruncationError(ahead.TermAt(n+1, logMoneyness), ahead.TermAt(n+2, logMoneyness), s.terms[0])
	if !numeric.Finite(estimate) {
		return 0, fmt.Errorf("%w: the series overflows at log-moneyness %v", numeric.ErrNoConvergence, logMoneyness)
	}
	return estimate, nil
}

func (s *Smile) check(logMoneyness float64) error {
	if s.isEmpty() {
		return fmt.Errorf("%w: the smile did not come from New", affine.ErrValue)
	}
	return compiled.CheckLogMoneyness(logMoneyness)
}
