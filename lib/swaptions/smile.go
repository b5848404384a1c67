package swaptions

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/exerciseplane"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A Smile prices one swaption at any strike. It is safe for concurrent use.
type Smile struct {
	option  *exerciseplane.Option
	forward Forward
}

// New prepares exact prices. docs/swaptions.md has the method.
func New(model affine.Model, swaption Swaption, settings *Settings) (*Smile, error) {
	settings = cmp.Or(settings, new(Settings))
	if !(settings.Tolerance >= 0) || !numeric.Finite(settings.Tolerance) {
		return nil, message.Errorf("%w: %v is %v", affine.ErrValue, message.Option("Settings.Tolerance"), settings.Tolerance)
	}
	basket, forward, err := swaption.basket(model, settings.Projection)
	if err != nil {
		return nil, err
	}
	option, err := exerciseplane.New(basket, settings.Tolerance*forward.Annuity*math.Sqrt(forward.Expiry))
	if err != nil {
		return nil, err
	}
	return &Smile{option, forward}, nil
}

// Cube is [New] for many swaptions, on all cores.
func Cube(model affine.Model, swaptions []Swaption, settings *Settings) ([]*Smile, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	return parallel.Map(len(swaptions), func(i int) (*Smile, error) {
		smile, err := New(prepared, swaptions[i], settings)
		if err != nil {
			return nil, fmt.Errorf("swaption %d: %w", i+1, err)
		}
		return smile, nil
	})
}

// Forward returns the model's forward swap rate and annuity.
func (s *Smile) Forward() Forward { return cmp.Or(s, new(Smile)).forward }

func (s *Smile) check() error {
	if s == nil || s.option == nil {
		return fmt.Errorf("%w: the smile did not come from New", affine.ErrValue)
	}
	return nil
}

// Prices returns the options to pay and to receive the fixed rate. If the
// estimated error is over the tolerance, the error is riccati.ErrNoConvergence.
func (s *Smile) Prices(strike float64) (payer, receiver float64, err error) {
	if err := s.check(); err != nil {
		return 0, 0, err
	}
	return s.option.Prices(strike)
}

// ErrorEstimate estimates the absolute error of both prices. It is mostly what a
// plane misses of the true exercise boundary.
func (s *Smile) ErrorEstimate(strike float64) (float64, error) {
	if err := s.check(); err != nil {
		return 0, err
	}
	value, err := s.option.Value(strike)
	return value.Error, err
}

// Vol returns the implied volatility. It is 0 if the swap's value at expiry is
// certain, and an exact.ErrNoVol if the rate cannot reach this strike, or does so
// too rarely for the time value to be resolved.
func (s *Smile) Vol(strike float64, convention caps.Convention) (float64, error) {
	if err := cmp.Or(s.check(), convention.Check()); err != nil {
		return 0, err
	}
	if s.forward.Expiry == 0 {
		return 0, fmt.Errorf("%w: the option expires now", exactprice.ErrNoVol)
	}
	value, err := s.option.Resolved(strike)
	if err != nil {
		return 0, err
	}
	if convention.Type == caps.Normal {
		return value.StdDev / (s.forward.Annuity * math.Sqrt(s.forward.Expiry)), nil
	}
	return s.forward.ImpliedVol(s.forward.cheaper(strike), strike, value.TimeValue, convention)
}

// Sensitivities returns the derivatives of the payer and the receiver in each
// state variable. The strike, any shift, and the ratio of two curves are held fixed.
func (s *Smile) Sensitivities(strike float64) (payer, receiver []float64, err error) {
	if err := s.check(); err != nil {
		return nil, nil, err
	}
	return s.option.Sensitivities(strike)
}
