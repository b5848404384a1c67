package flow

import (
	"errors"
	"fmt"

	"github.com/bondsmile/bondsmile/internal/numeric"
	"github.com/bondsmile/bondsmile/internal/timeline"
	"github.com/bondsmile/bondsmile/lib/affine"
)

// A BlowUpError says from which maturity on a Riccati solution is infinite, or
// too large for a float64. It matches [ErrBlowUp].
type BlowUpError struct{ Maturity float64 }

func (e *BlowUpError) Error() string {
	return fmt.Sprintf("%v at maturity %.6g, so later prices are not finite", ErrBlowUp, e.Maturity)
}

func (e *BlowUpError) Unwrap() error { return ErrBlowUp }

// Solve returns the state at time t that ends in G = terminal and F = 0 at
// maturity. A nil terminal is the zero-coupon bond.
func (s *Solver[T]) Solve(terminal []T, t, maturity float64) ([]T, error) {
	y := make([]T, s.line.Factors()+1)
	solve := func(maturity float64) error {
		clear(y)
		copy(y, terminal)
		return s.Advance(y, maturity, maturity-t)
	}
	err := solve(maturity)
	if errors.Is(err, ErrBlowUp) {
		err = &BlowUpError{numeric.Bisect(t, maturity, 1e-11*(maturity-t), func(m float64) bool { return solve(m) == nil })}
	}
	if err != nil {
		return nil, err
	}
	return y, nil
}

// LogBond returns the log price of a zero-coupon bond at the valuation time,
// with the model's shift.
func LogBond(line *timeline.Timeline, maturity float64) (float64, error) {
	var solver Solver[float64]
	solver.Reset(line)
	y, err := solver.Solve(nil, line.Model.Time, maturity)
	if err != nil {
		return 0, err
	}
	shift, err := ShiftBetween(line.Model, line.Model.Time, maturity)
	return Exponent(y, line.Model.State) - shift, err
}

// Exponent is log Γ = −F − G·state.
func Exponent[T numeric.Number](y []T, state []float64) T {
	sum := y[len(state)]
	for i, x := range state {
		sum += y[i] * numeric.FromReal[T](x)
	}
	return -sum
}

// ShiftBetween integrates the model's deterministic shift over an interval.
func ShiftBetween(model *affine.General, from, to float64) (float64, error) {
	if model.Shift == nil || from == to {
		return 0, nil
	}
	start, err := model.Shift(from)
	if err != nil {
		return 0, err
	}
	end, err := model.Shift(to)
	if err == nil && !numeric.Finite(end-start) {
		err = fmt.Errorf("%w: the shift is %v at time %v and %v at time %v", affine.ErrValue, start, from, end, to)
	}
	return end - start, err
}
