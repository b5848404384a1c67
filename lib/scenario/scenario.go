// Package scenario generates economic scenarios from any affine model: paths of the
// discount, the short rate, zero rates, an equity index and the state, under the
// risk-neutral measure or in the real world.
//
// [New] describes a set, and [Set.Paths] draws it. A path depends on the seed and
// on its own number alone, so [Settings.FirstPath] splits a set over machines.
// [Set.Audit] tests the paths, and [Set.Adjusted] makes them match today's prices.
//
// Times are years from the model's valuation time, and rates are continuous. To
// start from a market curve, fit the model to it first with package curve.
package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/simulation"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A Set is the recipe for some paths, and holds none of them. It comes from [New],
// and is safe for concurrent use.
type Set struct {
	settings Settings
	times    []float64
	messages []message.Message

	model *compiled.Model  // which prices bonds
	plan  *simulation.Plan // which moves the state, and knows no shift
	dates []date
}

var errNoSet = fmt.Errorf("%w: the set did not come from New", affine.ErrValue)

// New checks a request and prepares its paths. If a bond in the set is infinite,
// the error is riccati.ErrBlowUp.
func New(model affine.Model, settings *Settings) (*Set, error) {
	s := &Set{settings: settings.withDefaults()}
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(s.settings.check(), s.settings.checkSize(prepared.Factors())); err != nil {
		return nil, err
	}
	s.times = s.settings.times()
	if err := s.compile(prepared); err != nil {
		return nil, err
	}
	if err := s.planPaths(prepared); err != nil {
		return nil, err
	}
	if s.dates, err = newDates(s.model, prepared.Shifted(), s.times, s.settings.Tenors); err != nil {
		return nil, err
	}
	if !s.settings.isRealWorld() {
		s.warnOfVariance()
		if s.settings.EquityPremium != 0 {
			s.messages = append(s.messages, message.Warnf("%v has no effect on a risk-neutral set; the real world needs %v or %v",
				optionPremium, optionRealWorld, optionTermPremium))
		}
	}
	return s, nil
}

// compile sets the model that prices bonds, and checks that the longest is finite.
func (s *Set) compile(model compiled.Prepared) (err error) {
	last := s.settings.Horizon + slices.Max(append([]float64{2 * instant}, s.settings.Tenors...))
	if s.model, err = compiled.NewFor(model, last); err != nil {
		return err
	}
	_, err = s.model.Loadings(model.Now(), []float64{model.Now() + last})
	if blowUp, ok := errors.AsType[*riccatiode.BlowUpError](err); ok {
		needed := math.Ceil(last - 3*instant)
		return message.Errorf("%w: bonds of more than %.4g years are infinite in this model, and the set's last matures in %.4g; "+
			"shorten %v or %v, or fit the model again with %v %v", riccatiode.ErrBlowUp, blowUp.Maturity-model.Now(), last,
			optionHorizon, optionTenors, optionFitHorizon, needed)
	}
	return err
}

func (s *Set) planPaths(model compiled.Prepared) error {
	mover, err := s.mover(model)
	if err != nil {
		return err
	}
	times := slices.Clone(s.times)
	for i := range times {
		times[i] += model.Now()
	}
	s.settings.StepsPerYear = cmp.Or(s.settings.StepsPerYear, simulation.DefaultSteps(mover.Timeline()))
	s.plan, err = simulation.NewPlan(mover, times, simulation.Size{Paths: s.settings.Paths, StepsPerYear: s.settings.StepsPerYear})
	return err
}

// Settings returns those of the set, with the defaults filled in.
func (s *Set) Settings() Settings { return s.orEmpty().settings.withDefaults() }

// Times returns the dates of every path. The first is 0.
func (s *Set) Times() []float64 { return slices.Clone(s.orEmpty().times) }

// Messages returns the notes and warnings on the set.
func (s *Set) Messages() []message.Message { return slices.Clone(s.orEmpty().messages) }

// Variables names the entries of [Path.Values] as "bondsmile simulate" does:
// discount, short_rate, zero_10 and the like for each tenor, and equity if there is one.
func (s *Set) Variables() []string {
	names, settings := []string{"discount", "short_rate"}, s.orEmpty().settings
	for _, tenor := range settings.Tenors {
		names = append(names, "zero_"+strconv.FormatFloat(tenor, 'f', -1, 64))
	}
	if settings.EquityVol > 0 {
		names = append(names, "equity")
	}
	return names
}

func (s *Set) orEmpty() *Set {
	if s == nil {
		return new(Set)
	}
	return s
}

func (s *Set) check() error {
	if s.orEmpty().plan == nil {
		return errNoSet
	}
	return nil
}
