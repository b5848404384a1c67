package expansion

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/perturbation"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"gonum.org/v1/gonum/floats"
)

// ForwardCalls returns the price approximations v̄₀ to v̄ₙ: the call's price for
// delivery at expiry, per unit of face. Like Σ̄ₙ they can be negative far from
// the money. The Black price at Σ̄ₙ agrees with v̄ₙ to order n.
func (s *Smile) ForwardCalls(logMoneyness float64) ([]float64, error) {
	if err := s.check(logMoneyness); err != nil {
		return nil, err
	}
	forward, err := s.forward()
	if err != nil {
		return nil, err
	}
	calls := perturbation.Calls(s.terms, s.problem.Underlying.Expiry-s.problem.Model.Now(), logMoneyness)
	floats.Scale(forward, calls)
	return calls, nil
}

// forward is the underlying's price today, over that of the bond that matures at expiry.
func (s *Smile) forward() (float64, error) {
	model, underlying := s.problem.Model, &s.problem.Underlying
	atExpiry, err := model.LogDiscount(underlying.Expiry)
	if err != nil {
		return 0, err
	}
	atMaturity, err := model.LogDiscount(underlying.ClaimMaturity())
	if err != nil {
		return 0, err
	}
	forward := math.Exp(atMaturity - atExpiry)
	if !numeric.Finite(forward) {
		return 0, fmt.Errorf("%w: the forward price is e^%.6g", riccatiode.ErrBlowUp, atMaturity-atExpiry)
	}
	return forward, nil
}
