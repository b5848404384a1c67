// Package expansion gives the explicit approximation of Lorig and Suaysom for
// the implied volatility of an option on a zero-coupon bond, in any affine
// model and to any order.
//
// The nth term Σₙ is a polynomial of degree n in log-moneyness k − x, and
// Σ̄ₙ = Σ₀ + … + Σₙ. [New] works out the coefficients once per expiry, after
// which a strike costs one polynomial evaluation.
//
// The series is asymptotic. It is best for short expiries and near the money,
// and it goes on giving numbers where they mean nothing, so look at
// [Smile.ErrorEstimate] before trusting a new case.
//
// Expiries and maturities are on the model's own clock, and do not count from its
// valuation time. For many smiles from one model, pass it through riccati.Prepare.
package expansion

import (
	"fmt"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/internal/perturbation"
)

// MaxOrder is the highest order. Beyond it the error is [affine.ErrLimit].
const MaxOrder = perturbation.MaxOrder

// ErrSingular marks a model and expiry at which the frozen scheme breaks down.
var ErrSingular = perturbation.ErrSingular

// A Scheme chooses the point about which the generator is expanded.
type Scheme int

const (
	// Frozen is the paper's scheme: today's forward price and today's factors,
	// all but the first. It depends on the order of the factors, and diverges
	// once mean reversion times expiry passes about 1.
	Frozen Scheme = iota
	// MeanPath expands the covariance about the factors' mean under the forward
	// measure, and keeps their drift exact. It suits long expiries.
	MeanPath
)

// String returns "frozen" or "mean-path".
func (s Scheme) String() string {
	switch s {
	case Frozen:
		return "frozen"
	case MeanPath:
		return "mean-path"
	}
	return fmt.Sprintf("Scheme(%d)", int(s))
}

// Settings choose the approximation. Nil stands for the paper's, which is order
// 2 and [Frozen]. Otherwise both fields count as written: order 0 is Σ₀ alone.
type Settings struct {
	Order  int
	Scheme Scheme
}

// New expands the smile of options that expire at expiry, on the bond that
// matures at maturity. At an expiry equal to the valuation time it gives the
// limit for short expiries.
func New(model affine.Model, expiry, maturity float64, settings *Settings) (*Smile, error) {
	// This is short enough to be inlined, so a smile that is not kept stays off the heap,
	// which saves a tenth of its time.
	return new(Smile).expandBond(model, expiry, maturity, settings)
}

func (s *Smile) expandBond(model affine.Model, expiry, maturity float64, settings *Settings) (*Smile, error) {
	if settings == nil {
		settings = &Settings{Order: 2}
	}
	s.problem.Underlying = perturbation.Bond(expiry, maturity)
	return s.expand(model, *settings)
}

// NewCompounded expands the smile of options on exp(∫r), the growth of the money
// market account from start to end, that expire and pay at end. These are
// caplets on compounded overnight rates. The scheme is [MeanPath], because the
// frozen one needs an underlying that is a function of the factors.
func NewCompounded(model affine.Model, start, end float64, order int) (*Smile, error) {
	s := &Smile{problem: perturbation.Problem{Underlying: perturbation.Compounded(start, end)}}
	return s.expand(model, Settings{Order: order, Scheme: MeanPath})
}

// Surface is [New] for many dates, on all cores.
func Surface(model affine.Model, dates []affine.Dates, settings *Settings) ([]*Smile, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	return parallel.Map(len(dates), func(i int) (*Smile, error) {
		return New(prepared, dates[i].Expiry, dates[i].Maturity, settings)
	})
}

// expand checks the dates and the settings, and completes a smile that has its underlying.
func (s *Smile) expand(model affine.Model, settings Settings) (*Smile, error) {
	problem, underlying := &s.problem, &s.problem.Underlying
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	if err := compiled.CheckDates(prepared.Now(), underlying.Start, underlying.End); err != nil {
		return nil, err
	}
	if err := perturbation.CheckOrder(settings.Order); err != nil {
		return nil, err
	}
	switch settings.Scheme {
	case Frozen:
		problem.Scheme = perturbation.Frozen
	case MeanPath:
		problem.Scheme = perturbation.MeanPath
	default:
		return nil, fmt.Errorf("%w: the scheme is %v", affine.ErrValue, settings.Scheme)
	}
	if problem.Model, err = prepared.Until(underlying.End); err != nil {
		return nil, err
	}
	length := perturbation.SeriesLen(settings.Order)
	cells := make([]float64, length+settings.Order+1)
	s.terms, s.sum = cells[:length], cells[length:]
	if err := problem.Volatility(s.terms); err != nil {
		return nil, err
	}
	s.terms.AddTo(s.sum)
	return s, nil
}
