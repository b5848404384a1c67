package calibrate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/message"
)

// FamilyOf returns the family of a fitted model, and the settings that fit it
// again: From is the model, and VolSteps and Stepped are its own.
func FamilyOf(model affine.Model) (family string, settings Settings, err error) {
	saved, err := readSaved(model)
	if err != nil {
		return "", settings, err
	}
	f := saved.family()
	if f == nil {
		return "", settings, fmt.Errorf("%w: the model is of none of the families %s, nor a sum of them", ErrSetting, strings.Join(Families(), ", "))
	}
	settings.From = model
	for _, step := range saved.whole.Steps {
		if step.From > saved.whole.Time {
			settings.VolSteps = append(settings.VolSteps, step.From-saved.whole.Time)
		}
	}
	if len(settings.VolSteps) > 0 {
		settings.Stepped = []string{scaleName}
		h := saved.history(f, settings.VolSteps)
		for _, name := range names(f.parameters(scales{})) {
			changes := func(v values) bool { return math.Abs(v[name]-h[0][name]) > 1e-9*max(math.Abs(h[0][name]), 1e-3) }
			if !isState(name) && slices.ContainsFunc(h[1:], changes) {
				settings.Stepped = append(settings.Stepped, name)
			}
		}
		if len(settings.Stepped) == 1 && len(saved.unscaled.Steps) > 0 {
			settings.Stepped = nil // more than the scale could step, but has not moved yet
		}
	}
	return f.name, settings, nil
}

// historyOf returns the parameters of the model that a fit starts from.
func (sp *space) historyOf(model affine.Model) (history, error) {
	if sp.family.read == nil {
		return nil, message.Errorf("%w: a model does not tell a Family's variables; in place of %v, give them as %v", ErrSetting, fromOption, startOption)
	}
	saved, err := readSaved(model)
	if err != nil {
		return nil, fmt.Errorf("the model to start from: %w", err)
	}
	if !patternOf(saved.whole).within(sp.family) {
		kind := "no family"
		if f := saved.family(); f != nil {
			kind = "the family " + f.name
		}
		return nil, fmt.Errorf("%w: the model to start from is of %s, not %s", ErrSetting, kind, sp.family.name)
	}
	return sp.history(sp.point(saved.history(sp.family, sp.times))), nil
}

// A savedFit is a model that may be one of a family's.
type savedFit struct {
	whole, unscaled *affine.General
	scaled          affine.Scaled // without times if the model is not scaled
}

func readSaved(model affine.Model) (s savedFit, err error) {
	if s.whole, err = affine.Resolve(model); err != nil {
		return s, err
	}
	if s.whole.Func != nil {
		return s, fmt.Errorf("%w: a model whose coefficients are a function is of no family", ErrSetting)
	}
	if s.scaled, _ = model.(affine.Scaled); s.scaled.Model == nil {
		s.scaled.Model = model
	}
	s.unscaled, err = affine.Resolve(s.scaled.Model)
	return s, err
}

// family goes by the coefficients and not by the type, since a fit whose correlations
// step in time is saved as a general model. But a sum keeps its parts, as cir+cir has
// other usual values than cir2d. The result is nil if no family fits.
func (s savedFit) family() *family {
	sum, isSum := s.scaled.Model.(affine.Sum)
	if !isSum || len(sum) > maxParts {
		return patternOf(s.whole).family()
	}
	var parts []*family
	for _, model := range sum {
		part, _ := affine.Resolve(model) // the whole is valid
		f := patternOf(part).family()
		if f == nil || f.parts != nil {
			return patternOf(s.whole).family()
		}
		parts = append(parts, f)
	}
	return sumOf(parts)
}

// history returns the parameters today, and at each of some later times.
func (s savedFit) history(f *family, times []float64) (h history) {
	for _, t := range slices.Concat([]float64{0}, times) {
		t += s.whole.Time
		c, _ := s.unscaled.CoefficientsAt(t) // only a function can fail
		v := f.read(c, s.whole.State).with(scaleName, 1)
		for i, from := range s.scaled.Times {
			if from <= t {
				v[scaleName] = s.scaled.Scales[i]
			}
		}
		h = append(h, v)
	}
	return h
}
