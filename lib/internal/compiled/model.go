// Package compiled is the one form in which pricers see a model. A [Prepared] model
// is validated once, and gives a [Model] for each horizon. That owns the shift to a
// curve, and answers two questions: what the loadings of a bond are, and what the
// cumulant of an [Exponent] is. Instruments are data for those.
//
// Times are on the model's own clock, and do not count from the valuation time.
package compiled

import (
	"fmt"
	"sync/atomic"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A Model is a validated affine model, from its valuation time to a horizon.
// It is safe for concurrent use.
type Model struct {
	*dynamics
	source  Prepared
	horizon float64 // which only a shift needs
}

// dynamics are what the models of one [Prepared] share.
type dynamics struct {
	line      *timeline.Timeline
	essential atomic.Pointer[Model] // once asked for
	// The bits of two horizons, in years from the valuation time, or 0: one at which
	// the bond has been found finite, and one at which it has not.
	finite, infinite atomic.Uint64
}

// New is [Prepare], and then [Prepared.Until].
func New(model affine.Model, horizon float64) (*Model, error) {
	prepared, err := Prepare(model)
	if err != nil {
		return nil, err
	}
	return prepared.Until(horizon)
}

// NewFor is [New] with a horizon in years from the model's valuation time.
func NewFor(model affine.Model, years float64) (*Model, error) {
	prepared, err := Prepare(model)
	if err != nil {
		return nil, err
	}
	return prepared.Until(prepared.Now() + years)
}

// Over is [New] for the coefficients and loadings from a time t on, which need not be
// the valuation time. The result's own valuation time is t or earlier.
func Over(model affine.Model, t, horizon float64) (*Model, error) {
	prepared, err := Prepare(model)
	if err != nil {
		return nil, err
	}
	// A function is not sampled before t.
	if now := prepared.Now(); now == t || now < t && t <= horizon && prepared.general.Func == nil {
		return prepared.Until(horizon)
	}
	moved, err := affine.At(prepared, t)
	if err != nil {
		return nil, err
	}
	return New(moved, horizon)
}

// CheckDates checks that now ≤ expiry ≤ maturity.
func CheckDates(now, expiry, maturity float64) error {
	switch {
	case !numeric.Finite(maturity):
		return fmt.Errorf("%w: maturity is %v", affine.ErrValue, maturity)
	case !numeric.Finite(expiry):
		return fmt.Errorf("%w: expiry is %v", affine.ErrValue, expiry)
	case maturity < now:
		return fmt.Errorf("%w: maturity %v is before the valuation time %v", affine.ErrDates, maturity, now)
	case expiry < now:
		return fmt.Errorf("%w: expiry %v is before the valuation time %v", affine.ErrDates, expiry, now)
	case expiry > maturity:
		return fmt.Errorf("%w: expiry %v is after maturity %v", affine.ErrDates, expiry, maturity)
	}
	return nil
}

// Source returns the model in a form for the public pricers. An essential model has none.
func (m *Model) Source() affine.Model { return m.source }

// Timeline returns the coefficients and their shape, which the caller must not change.
func (m *Model) Timeline() *timeline.Timeline { return m.line }

// Now returns the valuation time.
func (m *Model) Now() float64 { return m.line.Model.Time }

// State returns the factors at the valuation time, which the caller must not change.
func (m *Model) State() []float64 { return m.line.Model.State }

// Factors returns the model's dimension d.
func (m *Model) Factors() int { return m.line.Factors() }

// Gaussian reports whether the covariance is the same in every state.
func (m *Model) Gaussian() bool { return m.line.Gaussian() }

// Essential returns the model without its shift, and without all else that
// cannot change the law of a price relative to its forward. See
// [timeline.Timeline.Essential].
func (m *Model) Essential() *Model {
	if essential := m.essential.Load(); essential != nil {
		return essential
	}
	essential := &Model{dynamics: &dynamics{line: m.line.Essential()}}
	essential.essential.Store(essential)
	m.essential.CompareAndSwap(nil, essential)
	return m.essential.Load()
}
