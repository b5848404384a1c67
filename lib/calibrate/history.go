package calibrate

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A history is the parameters in force before the first step, and after each. It
// uses the family's names, and the scale's.
type history []values

func (sp *space) box() (lower, upper []float64) {
	for _, p := range sp.free {
		from, to := p.box()
		lower, upper = append(lower, from), append(upper, to)
	}
	return lower, upper
}

// history returns the parameters at a point.
func (sp *space) history(x []float64) history {
	h := make(history, len(sp.stages))
	for stage, parameters := range sp.stages {
		v := values{scaleName: 1}
		maps.Copy(v, h[0])
		for _, p := range parameters {
			if v[p.key] = p.start; !p.fixed {
				v[p.key], x = p.value(x[0]), x[1:]
			}
		}
		for _, p := range sp.stages[0] {
			if p.signOf == "" {
				continue
			}
			if theta := sp.inForce(stage, p.key); !theta.fixed {
				v[p.key] = theta.signed(v[p.key], v[p.signOf])
			}
		}
		h[stage] = v
	}
	return h
}

// point returns the point nearest to a history, whose last stage lasts if it is
// short. Parameters that it lacks take their usual values.
func (sp *space) point(h history) (x []float64) {
	for stage, p := range sp.free {
		value, ok := h[min(stage, len(h)-1)][p.key]
		if !ok || math.IsNaN(value) {
			value = p.usual
		}
		lower, upper := p.box()
		x = append(x, min(max(p.coordinate(value), lower), upper))
	}
	return x
}

// started returns a point with the user's starts put in, from one stage on.
func (sp *space) started(x []float64, fromStage int) []float64 {
	h := sp.history(x)
	for stage, p := range sp.free {
		if p.started && stage >= fromStage {
			h[stage][p.key] = p.start
		}
	}
	return sp.point(h)
}

// steppedGuess returns the first guesses that are worth a try only with steps.
func (sp *space) steppedGuess() values {
	v := values{}
	for stage, p := range sp.free {
		if stage == 0 && p.withSteps != 0 {
			v[p.key] = p.withSteps
		}
	}
	return v
}

// scatter draws a point within about a factor of three of the usual values.
func (sp *space) scatter(random *rand.Rand) []float64 {
	v := values{}
	for stage, p := range sp.free {
		if stage == 0 {
			v[p.key] = p.value(p.coordinate(p.usual) + 1.2*(2*random.Float64()-1))
		}
	}
	return sp.point(history{v})
}

func (sp *space) model(h history) (model affine.Model, err error) {
	model = sp.family.build(h[0])
	if len(sp.times) == 0 {
		return model, nil
	}
	var scales []float64
	for _, v := range h[1:] {
		scales = append(scales, v[scaleName])
	}
	if slices.ContainsFunc(sp.stepped, func(name string) bool { return name != scaleName }) {
		stages := []affine.Model{model}
		for _, v := range h[1:] {
			stages = append(stages, sp.family.build(v))
		}
		model, err = sp.inSteps(stages)
	}
	return affine.Scaled{Model: model, Times: slices.Clone(sp.times), Scales: scales}, err
}

// inSteps returns the model that has each stage's coefficients in turn. The parts
// of a sum stay apart, so that its file shows them.
func (sp *space) inSteps(stages []affine.Model) (affine.Model, error) {
	if sp.family.parts == nil {
		return stepped(stages, sp.times)
	}
	sum := slices.Clone(stages[0].(affine.Sum))
	for i := range sum {
		if !slices.ContainsFunc(sp.stepped, func(name string) bool { return strings.HasPrefix(name, partPrefix(i)) }) {
			continue
		}
		var parts []affine.Model
		for _, stage := range stages {
			parts = append(parts, stage.(affine.Sum)[i])
		}
		var err error
		if sum[i], err = stepped(parts, sp.times); err != nil {
			return nil, err
		}
	}
	return sum, nil
}

func stepped(stages []affine.Model, times []float64) (affine.Model, error) {
	var whole affine.General
	for stage, model := range stages {
		general, err := affine.Validate(model)
		switch {
		case err != nil:
			return nil, err
		case general.Func != nil || len(general.Steps) > 0:
			return nil, fmt.Errorf("%w: the family's model changes in time already, so only %s can step", ErrSetting, scaleName)
		case stage == 0:
			whole, whole.Steps = *general, nil
		default:
			whole.Steps = append(whole.Steps, affine.Step{From: times[stage-1], Coefficients: general.Coefficients})
		}
	}
	return whole, nil
}
