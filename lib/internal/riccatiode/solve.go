package riccatiode

import (
	"errors"
	"fmt"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A BlowUpError says from which maturity on a Riccati solution is infinite, or
// too large for a float64. It matches [ErrBlowUp].
type BlowUpError struct{ Maturity float64 }

func (e *BlowUpError) Error() string {
	return fmt.Sprintf("%v at maturity %.6g, so later prices are not finite", ErrBlowUp, e.Maturity)
}

func (e *BlowUpError) Unwrap() error { return ErrBlowUp }

// Solve sets y to the state at time t that ends in G = terminal and F = 0 at
// maturity. A nil terminal is the zero-coupon bond.
func (s *Solver[T]) Solve(y, terminal []T, t, maturity float64) error {
	solve := func(maturity float64) error {
		clear(y)
		copy(y, terminal)
		return s.Advance(y, maturity, maturity-t)
	}
	err := solve(maturity)
	if errors.Is(err, ErrBlowUp) {
		return &BlowUpError{numeric.Bisect(t, maturity, 1e-11*(maturity-t), func(m float64) bool { return solve(m) == nil })}
	}
	return err
}

// Exponent is log Γ = −F − G·state.
func Exponent[T numeric.Number](y []T, state []float64) T {
	sum := y[len(state)]
	for i, x := range state {
		sum += y[i] * numeric.FromReal[T](x)
	}
	return -sum
}
