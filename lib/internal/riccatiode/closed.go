package riccatiode

import (
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// hasClosedForm allows for the rate's weight. A CIR factor's formula needs a real γ,
// and so the plain rate.
func hasClosedForm(piece *timeline.Piece, plainRate bool) bool {
	return piece.Form <= timeline.ClosedForm && (plainRate || piece.Nonlinear == 0)
}

// A closedFactor is a [Factor], with its decay over the time being crossed if it is Gaussian.
type closedFactor struct {
	Factor
	decay decay
}

// closedForm crosses a piece that has one, from one span to another.
func (s *Solver[T]) closedForm(piece *timeline.Piece, y []T, from, to float64, stops *stops[T]) error {
	var few [4]closedFactor
	factors := numeric.Resize(few[:], len(y)-1)
	for i := range factors {
		factors[i].Load(s.line, piece, i)
	}
	for span, state, ok := stops.next(to, len(y)); ok; span, state, ok = stops.next(to, len(y)) {
		copy(state, y)
		if err := s.jump(piece, factors, state, span-from); err != nil {
			return err
		}
		if span == to && stops.upTo(to) == 0 {
			copy(y, state)
			return nil
		}
	}
	return s.jump(piece, factors, y, to-from)
}

// jump moves a state over tau years.
func (s *Solver[T]) jump(piece *timeline.Piece, factors []closedFactor, y []T, tau float64) error {
	if tau == 0 {
		return nil
	}
	of, d, weight := numeric.FromReal[T], len(factors), s.RateWeight
	for i := range factors {
		if f := &factors[i]; f.Lambda == 0 {
			f.decay = decayAfter(f.Kappa, tau)
		}
	}

	// A Gaussian loading is g(0) e + weight·ψ z, and F loses ½ ∫ gᵀℓg.
	y[d] += weight * of(s.line.Model.Q*tau)
	for k := range piece.Covariance {
		t := &piece.Covariance[k]
		if t.Row != d || s.LoadingsOnly {
			continue
		}
		a, b, share := &factors[t.A], &factors[t.B], t.Value
		if t.A == t.B {
			share /= 2
		}
		o := overlapsOf(a.Kappa, b.Kappa, a.decay, b.decay, tau)
		y[d] -= y[t.A]*(y[t.B]*of(share*o.ee)+weight*of(share*b.Psi*o.ez)) +
			weight*(y[t.B]*of(share*a.Psi*o.ze)+weight*of(share*a.Psi*b.Psi*o.zz))
	}

	for i := range factors {
		f := &factors[i]
		if f.Lambda != 0 {
			g, growth, ok := advance(&f.Factor, y[i], tau, s.LoadingsOnly)
			if !ok {
				return ErrBlowUp
			}
			y[i], y[d] = g, y[d]+growth
			continue
		}
		if f.B != 0 && !s.LoadingsOnly {
			y[d] += y[i]*of(f.B*f.decay.integral) + weight*of(f.B*f.Psi*secondIntegral(f.Kappa, tau))
		}
		y[i] = y[i]*of(f.decay.value) + weight*of(f.Psi*f.decay.integral)
	}
	return checkFinite(y)
}
