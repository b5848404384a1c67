package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/surrogate"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/message"
)

const (
	defaultStarts, maxStarts = 3, 1000
	// sampleSize is about how many swaptions of a large cube the rough searches see.
	sampleSize = 60
)

// newObjective checks a request for a fit.
func newObjective(name string, market Market, given *Settings) (*objective, error) {
	f, err := findFamily(name)
	if err != nil {
		return nil, err
	}
	return f.objective(market, given)
}

func (f *family) objective(market Market, given *Settings) (_ *objective, err error) {
	s := &search{settings: *cmp.Or(given, new(Settings)), smaller: map[smallerKey]*candidate{}, leastError: math.Inf(1)}
	if err := s.settings.check(); err != nil {
		return nil, err
	}
	o := &objective{search: s}
	if o.targets, err = newTargets(market, &s.settings); err != nil {
		return nil, err
	}
	if o.space, err = newSpace(f, o.targets.scales, &s.settings); err != nil {
		return nil, err
	}
	o.whole = o.space.model
	if err := cmp.Or(o.setAnchor(), o.checkModels(), o.targets.addSurrogates()); err != nil {
		return nil, err
	}
	if o.anchor == nil {
		s.settings.Starts = cmp.Or(s.settings.Starts, defaultStarts)
	}
	s.settings.MaxIterations = cmp.Or(s.settings.MaxIterations, 100)
	s.sample, err = o.targets.thinned(market, &s.settings)
	return o, err
}

// check looks at the settings of the search itself.
func (s *Settings) check() error {
	switch {
	case s.Starts < 0 || s.MaxIterations < 0:
		return fmt.Errorf("%w: %d starts and %d iterations", ErrSetting, s.Starts, s.MaxIterations)
	case s.Starts > maxStarts:
		return fmt.Errorf("%w: %d starts, and the most is %d", affine.ErrLimit, s.Starts, maxStarts)
	case !(s.Pull >= 0 && s.Pull <= 1e12):
		return message.Errorf("%w: %v is %v, but must be from 0 to 1e12", ErrSetting, pullOption, s.Pull)
	case s.Pull > 0 && s.From == nil:
		return message.Errorf("%w: %v needs %v, the earlier fit to pull toward", ErrSetting, pullOption, fromOption)
	case !(s.Horizon >= 0 && s.Horizon <= maxHorizon):
		return message.Errorf("%w: %v is %v, but must be from 0 to %d years", ErrSetting, horizonOption, s.Horizon, maxHorizon)
	}
	return nil
}

// setAnchor reads Settings.From. An earlier fit that fell back to a smaller family lies
// in no valley of this one, so unless there is a pull the search starts afresh, as it did then.
func (o *objective) setAnchor() error {
	if o.settings.From == nil {
		return nil
	}
	h, err := o.historyOf(o.settings.From)
	if err == nil && (o.settings.Pull > 0 || !o.isSwitchedOff(h)) {
		o.anchor = h
	}
	return err
}

// checkModels names a fixed value that no model can have, which would otherwise show as a
// failure to price. It also sees whether the surrogate can price the family, at its
// usual values and at others, since a term may be zero there.
func (o *objective) checkModels() error {
	for i, x := range [][]float64{o.point(history{nil}), o.scatter(rand.New(rand.NewPCG(1, 2)))} {
		var m *compiled.Model
		model, err := o.model(o.history(x))
		if err == nil {
			m, err = compiled.NewFor(model, o.targets.horizon())
		}
		switch {
		case err != nil && i == 0:
			return err
		case err != nil:
		case m.Now() != 0:
			return fmt.Errorf("%w: the family's model is valued at time %v, but must be at 0", affine.ErrDates, m.Now())
		case !surrogate.Takes(m.Timeline()):
			o.noSurrogate = true
		}
	}
	return nil
}

// thinned returns the targets without most swaptions of a large cube. Those that stay
// run in diagonals across its expiries and tenors, as a fold of [Validate] does.
func (t *targets) thinned(market Market, settings *Settings) (*targets, error) {
	folds := len(t.groups) / sampleSize
	if folds < 2 {
		return t, nil
	}
	foldOf, _ := deal(market.terms(), folds)
	kept := make([]bool, len(foldOf))
	for i, q := range t.quotes {
		kept[i] = foldOf[i] == 0 || q.kind == capKind // caps share one strip, so fewer cost no less
	}
	sample, err := newTargets(market.keep(kept), settings)
	if err != nil {
		return nil, err
	}
	return sample, sample.addSurrogates()
}
