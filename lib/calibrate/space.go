package calibrate

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

const (
	maxVolSteps = 100
	// scaleName is the stepped parameter that multiplies the whole diffusion matrix.
	scaleName = "scale"
)

// A space is all the models that one fit may choose from: a family, with some of
// its parameters free to take new values at steps in time. A point in it is the
// coordinates of the parameters that are not fixed, in order.
type space struct {
	family  *family
	times   []float64 // of the steps
	stepped []string  // what changes at each
	// stages holds the family's parameters, and then those that each step replaces.
	stages [][]stageParameter
}

// A stageParameter has a name of its own, such as rho@2.5, and the family's, such as rho.
type stageParameter struct {
	parameter
	key string
}

func newSpace(f *family, s scales, settings *Settings) (*space, error) {
	stepped, err := steppedNames(f, settings)
	if err != nil {
		return nil, err
	}
	sp := &space{family: f, times: slices.Clone(settings.VolSteps), stages: make([][]stageParameter, 1+len(settings.VolSteps))}
	if len(sp.times) > 0 {
		sp.stepped = stepped
	}
	for _, p := range f.parameters(s) {
		if err := p.adjust(settings); err != nil {
			return nil, err
		}
		sp.stages[0] = append(sp.stages[0], stageParameter{p, p.name})
	}
	for step, t := range sp.times {
		for _, key := range stepped {
			p := positive(scaleName, 1, 0.01, 10).atLeast(0.2)
			if key != scaleName {
				p = sp.inForce(0, key).parameter // with the user's bounds
			}
			p.name, p.started = fmt.Sprintf("%s@%v", key, t), false
			if err := p.adjust(settings); err != nil {
				return nil, err
			}
			sp.stages[step+1] = append(sp.stages[step+1], stageParameter{p, key})
		}
	}
	if err := sp.checkNames(settings); err != nil {
		return nil, err
	}
	return sp, sp.keepDriftsPositive()
}

// steppedNames checks the steps, and returns what changes at each.
func steppedNames(f *family, settings *Settings) ([]string, error) {
	if len(settings.VolSteps) > maxVolSteps {
		return nil, fmt.Errorf("%w: there are %d volatility steps, and the most is %d", affine.ErrLimit, len(settings.VolSteps), maxVolSteps)
	}
	for step, t := range settings.VolSteps {
		if !(t > 0) || math.IsInf(t, 0) || step > 0 && !(t > settings.VolSteps[step-1]) {
			return nil, fmt.Errorf("%w: the volatility steps must rise from after today, but one is at %v", affine.ErrDates, t)
		}
	}
	stepped := settings.Stepped
	if stepped == nil {
		stepped = append([]string{scaleName}, f.firstCorrelations()...)
	}
	own := names(f.parameters(scales{}))
	for i, name := range stepped {
		if name != scaleName && (!slices.Contains(own, name) || isState(name)) || slices.Contains(stepped[:i], name) {
			return nil, fmt.Errorf("%w: %q is repeated or cannot step in time; %s can, and any parameter but a state", ErrSetting, name, scaleName)
		}
	}
	return stepped, nil
}

func (sp *space) checkNames(settings *Settings) error {
	var known []string
	for _, p := range sp.all {
		known = append(known, p.name)
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(settings.Bounds)), slices.Sorted(maps.Keys(settings.Start)), slices.Sorted(maps.Keys(settings.Fixed))) {
		if !slices.Contains(known, name) {
			return fmt.Errorf("%w: no parameter is named %q; there are %s", ErrSetting, name, strings.Join(known, ", "))
		}
	}
	return nil
}

// keepDriftsPositive confines each CIR factor's κ to the sign of its θ, where the
// settings leave θ only one.
func (sp *space) keepDriftsPositive() error {
	for stage := range sp.stages {
		for _, p := range sp.stages[0] {
			if p.signOf == "" {
				continue
			}
			theta, kappa := sp.inForce(stage, p.key), sp.inForce(stage, p.signOf)
			lowest, highest := theta.reach()
			from, to := kappa.reach()
			if lowest >= 0 && highest > 0 {
				from = max(from, 0)
			} else if highest <= 0 && lowest < 0 {
				to = min(to, 0)
			}
			switch {
			case from > to:
				return fmt.Errorf("%w: %s and %s are held to opposite signs, so the drift at zero is negative", affine.ErrBoundary, theta.name, kappa.name)
			case kappa.fixed:
			case kappa.started && (kappa.start < from || kappa.start > to):
				return fmt.Errorf("%w: %s starts at %v, but must have the sign of %s", ErrSetting, kappa.name, kappa.start, theta.name)
			default:
				kappa.lower, kappa.upper = from, to
				kappa.usual, kappa.start, kappa.fixed = kappa.clamp(kappa.usual), kappa.clamp(kappa.start), from == to
			}
		}
	}
	return nil
}

// all yields every parameter with its stage.
func (sp *space) all(yield func(int, *stageParameter) bool) {
	for stage := range sp.stages {
		for i := range sp.stages[stage] {
			if !yield(stage, &sp.stages[stage][i]) {
				return
			}
		}
	}
}

// free yields those that have a coordinate.
func (sp *space) free(yield func(int, *stageParameter) bool) {
	for stage, p := range sp.all {
		if !p.fixed && !yield(stage, p) {
			return
		}
	}
}

// inForce returns the parameter that gives one of the family's its value at a stage.
func (sp *space) inForce(stage int, key string) *stageParameter {
	for i := range sp.stages[stage] {
		if p := &sp.stages[stage][i]; p.key == key {
			return p
		}
	}
	return sp.inForce(0, key)
}

// constant is the space without its steps.
func (sp *space) constant() *space { return &space{family: sp.family, stages: sp.stages[:1]} }
