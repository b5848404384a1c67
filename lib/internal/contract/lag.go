package contract

import (
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A LagEstimator says how far off it is to discount a payment's lag on today's
// curve. It is safe for concurrent use.
type LagEstimator struct {
	Curves
	Model affine.Model

	variances sync.Map // of the short rate, by number of quarters from today
}

// Error estimates that approximation's absolute error in a contract of a given value.
//
// A floating coupon τR is truly discounted over its lag δ by about δ·r, where r is
// the short rate at the period's end. With V the variance of r, holding r at its
// forward misses δτ·Cov(R, r) ≲ δτV, in the states in which the coupon is paid. A
// right also feels δτR·(r − E r) in the states in which it is used, whose mean is at
// most δτ|R|·√(V/2π) for a normal r.
//
// An option worth v, on rates that move it by S for one standard deviation, pays
// with a chance below 2√(v/S): Bachelier's formula gives 0.4 of that at the money,
// and less further out, which leaves room for heavier tails.
func (l *LagEstimator) Error(c *Contract, value Value) (float64, error) {
	var missed, deviation float64
	options := c.Optional || len(c.Floating) > 0 && c.Floating[len(c.Floating)-1].Gearing == 0
	for i := range c.Floating {
		p := &c.Floating[i]
		if p.Index == Known || p.Payment == p.End {
			continue
		}
		variance, err := l.variance(p.End)
		if err != nil {
			return 0, err
		}
		discount, err := l.Discount.Discount(p.Payment)
		if err != nil {
			return 0, err
		}
		growth, err := l.Growth(p.Start, p.End)
		if err != nil {
			return 0, err
		}
		present := math.Abs(p.Notional) * discount * c.spreadFactor(p.Payment)
		perLag := (p.End - p.Start) * growth * variance
		if len(c.Rights) > 0 {
			perLag += math.Abs(growth-1) * math.Sqrt(variance/(2*math.Pi))
		}
		missed += present * (p.Payment - p.End) * perLag
		deviation += present * (p.End - p.Start) * math.Sqrt(variance)
	}
	if options && deviation > 0 {
		missed *= min(2*math.Sqrt(math.Abs(value.Total().Value)/deviation), 1)
	}
	return missed, nil
}

// variance returns that of the short rate at a time. It is scaled up from the last
// whole quarter, so that a book needs few of them, and none beyond its horizon.
func (l *LagEstimator) variance(t float64) (float64, error) {
	const quarter = 0.25
	quarters := max(math.Floor(t/quarter), 1)
	at := quarters * quarter
	if variance, known := l.variances.Load(quarters); known {
		return variance.(float64) * t / at, nil
	}
	model, err := compiled.NewFor(l.Model, at)
	if err != nil {
		return 0, err
	}
	line := model.Timeline()
	state, err := moments.OfState(line, model.Now()+at)
	if err != nil {
		return 0, err
	}
	var variance float64
	for a, row := range state.Covariance {
		variance += line.Model.Psi[a] * numeric.Dot(row, line.Model.Psi)
	}
	variance = max(variance, 0)
	l.variances.Store(quarters, variance)
	return variance * t / at, nil
}
