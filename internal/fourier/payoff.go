package fourier

import (
	"fmt"
	"math"
	"math/cmplx"

	"github.com/bondsmile/bondsmile/internal/numeric"
)

// A Payoff is a function f(X − Centre), given by ∫ f(x) e^(−ux) dx, which must
// converge for Lower < Re u < Upper.
type Payoff struct {
	Transform    func(u complex128) complex128
	Lower, Upper float64
	Centre       float64
}

// OTMPayoff is the out-of-the-money call or put, per unit of strike.
func OTMPayoff(logMoneyness float64) Payoff {
	p := Payoff{func(u complex128) complex128 { return 1 / (u * (u - 1)) }, 1, math.Inf(1), logMoneyness}
	if logMoneyness < 0 {
		p.Lower, p.Upper = math.Inf(-1), 0
	}
	return p
}

// underflow is the logarithm of a price that rounds to zero.
const underflow = -760

// A Contour is a payoff's integral along the line through its saddle point. The
// integrand cancels least there, so a tiny price keeps its relative accuracy.
type Contour struct {
	c, height float64 // the line, and the logarithm of the integrand's size on it
	integral  Integral
}

// At returns the expected payoff and an estimate of its error, with the payoff's
// centre moved by a distance. That must be 0 unless the contour is movable.
func (c *Contour) At(move float64) (value, bound float64) {
	scale := math.Exp(c.height - c.c*move)
	return scale * c.integral.At(move), scale * c.integral.Error
}

// NewContour integrates a payoff under the first law of a source.
func NewContour(source Source, stdDev float64, payoff Payoff, tolerance float64, movable bool) (*Contour, error) {
	exponent := func(u complex128, accuracy float64) (Cumulant, error) {
		var k [1]Cumulant
		err := source(u, accuracy, k[:])
		tilt := u * complex(payoff.Centre, 0)
		return Cumulant{k[0].Value - tilt, k[0].Noise + numeric.Epsilon*numeric.Size(tilt)}, err
	}
	step := 1 / min(max(stdDev, 1e-12), 1)
	// A second point keeps a zero of the transform from passing for a saddle.
	size := func(c float64) float64 {
		return max(cmplx.Abs(payoff.Transform(complex(c, 0))), cmplx.Abs(payoff.Transform(complex(c, (1+math.Abs(c))/4))))
	}
	c, height, found := saddle(payoff, step, func(c float64) float64 {
		if !(payoff.Lower < c && c < payoff.Upper) {
			return math.Inf(1)
		}
		k, err := exponent(complex(c, 0), 1e-3)
		if height := real(k.Value) + k.Noise + math.Log(size(c)); err == nil && numeric.Finite(height) {
			return height
		}
		return math.Inf(1)
	})
	if !found {
		return nil, fmt.Errorf("%w: the payoff's transform and the model's moments are nowhere finite together", numeric.ErrNoConvergence)
	}
	if height+math.Log1p(math.Abs(c)) < underflow {
		return &Contour{c, height, Integral{Error: 1 + math.Abs(c)}}, nil
	}

	integrand := func(s float64) (Sample, error) {
		k, err := exponent(complex(c, s), tolerance/16)
		value := cmplx.Exp(k.Value-complex(height, 0)) * payoff.Transform(complex(c, s))
		if err == nil && !numeric.Finite(numeric.Size(value)) {
			err = fmt.Errorf("%w: the integrand is %v at u = %v", numeric.ErrNoConvergence, value, complex(c, s))
		}
		return Sample{value, imag(k.Value), k.Noise * numeric.Size(value)}, err
	}
	width, err := halfWidth(integrand, step)
	if err != nil {
		return nil, err
	}
	integral, err := Integrate(integrand, Plan{Width: 2 * width, End: math.Inf(1), Tolerance: tolerance * width, AtZero: !movable})
	return &Contour{c, height, integral}, err
}

// halfWidth finds, within a factor of two, where an integrand falls from 1 to ½.
func halfWidth(f Integrand, s float64) (float64, error) {
	var wasHigh bool
	for i := range 200 {
		sample, err := f(s)
		high := cmplx.Abs(sample.Value) > 0.5
		if err != nil || i > 0 && high != wasHigh {
			return s, err
		}
		if wasHigh = high; high {
			s *= 2
		} else if s /= 2; s < 1e-9 {
			return s, nil
		}
	}
	return 0, fmt.Errorf("%w: the payoff's transform does not decay", numeric.ErrNoConvergence)
}

// saddle roughly minimises a height that is infinite outside some interval. That
// interval is the payoff's strip cut by the model's, which holds [0, 1].
func saddle(payoff Payoff, step float64, height func(float64) float64) (c, least float64, found bool) {
	anchor := min(max(0.5, payoff.Lower), payoff.Upper)
	if step = min(step, (payoff.Upper-payoff.Lower)/2); payoff.Upper-anchor < anchor-payoff.Lower {
		step = -step
	}
	type point struct{ c, height float64 }
	at := func(c float64) point { return point{c, height(c)} }
	best := at(anchor + step)
	for tries := 0; math.IsInf(best.height, 1); tries++ {
		if step /= 2; tries == 80 {
			return 0, 0, false
		}
		best = at(anchor + step)
	}

	// Walk downhill with growing steps until the least is bracketed.
	behind, ahead := at(best.c-step), at(best.c+step)
	if behind.height < ahead.height {
		behind, ahead, step = ahead, behind, -step
	}
	for ahead.height < best.height && best.height > 2*underflow && math.Abs(step) < 1e100 {
		step *= 2
		behind, best, ahead = best, ahead, at(ahead.c+step)
	}
	for range 60 {
		if best.height < 2*underflow || max(behind.height, ahead.height) < best.height+1 {
			break
		}
		if math.Abs(ahead.c-best.c) < math.Abs(behind.c-best.c) {
			behind, ahead = ahead, behind
		}
		if trial := at(best.c + 0.382*(ahead.c-best.c)); trial.height < best.height {
			behind, best = best, trial
		} else {
			ahead = trial
		}
	}
	return best.c, best.height, true
}
