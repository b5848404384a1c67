package calibrate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

const (
	maxVolSteps = 100
	// scaleName is the stepped parameter that multiplies the whole diffusion matrix.
	scaleName = "scale"
	// stiffness is the residual, as a share of the average volatility, that a
	// large jump between neighbouring steps adds. Flat volatilities barely see a
	// saw-tooth, so without it a fit would be free to make one.
	stiffness = 0.005
)

// addSteps appends a copy of each stepped parameter for each time.
func (s *search) addSteps() error {
	own, stepped := names(s.parameters), s.settings.Stepped
	if len(s.settings.VolSteps) > maxVolSteps {
		return fmt.Errorf("%w: there are %d volatility steps, and the most is %d", affine.ErrLimit, len(s.settings.VolSteps), maxVolSteps)
	}
	if stepped == nil {
		if stepped = []string{scaleName}; slices.Contains(own, "rho") {
			stepped = append(stepped, "rho")
		}
	}
	for i, name := range stepped {
		if name != scaleName && (!slices.Contains(own, name) || strings.HasPrefix(name, "state")) || slices.Contains(stepped[:i], name) {
			return fmt.Errorf("%w: %q is repeated or cannot step in time; %s can, and any parameter but a state", ErrSetting, name, scaleName)
		}
	}
	for step, t := range s.settings.VolSteps {
		if !(t > 0) || step > 0 && !(t > s.settings.VolSteps[step-1]) {
			return fmt.Errorf("%w: the volatility steps must rise from after today, but one is at %v", affine.ErrDates, t)
		}
		for _, name := range stepped {
			p, base := positive(scaleName, 1, 0.01, 10), slices.Index(own, name)
			if base >= 0 {
				p = s.parameters[base]
			}
			p.name, p.step, p.base, p.previous = fmt.Sprintf("%s@%v", name, t), step, base, base
			if step > 0 {
				p.previous = len(s.parameters) - len(stepped)
			}
			s.parameters = append(s.parameters, p)
		}
	}
	return nil
}

// model builds the model, and may change signs in values to match it.
func (s *search) model(values []float64) (affine.Model, error) {
	model := s.family.build(values[:s.own])
	for i, p := range s.parameters[:s.own] {
		if p.fixed && values[i] != p.start {
			return nil, fmt.Errorf("%w: %s is fixed at %v, but must have the sign of its kappa", affine.ErrBoundary, p.name, p.start)
		}
	}
	if len(values) == s.own {
		return model, nil
	}
	times := slices.Clone(s.settings.VolSteps)
	scales, later := slices.Repeat([]float64{1}, len(times)), make([][]float64, len(times))
	for i, p := range s.parameters[s.own:] {
		if p.base < 0 {
			scales[p.step] = values[s.own+i]
			continue
		}
		if later[p.step] == nil {
			later[p.step] = slices.Clone(values[:s.own])
		}
		later[p.step][p.base] = values[s.own+i]
	}
	if later[0] != nil {
		general, err := model.General()
		if err != nil {
			return nil, err
		}
		for step, t := range times {
			next, err := s.family.build(later[step]).General()
			if err != nil {
				return nil, err
			}
			general.Steps = append(general.Steps, affine.Step{From: t, Coefficients: next.Coefficients})
		}
		model = *general
	}
	return affine.Scaled{Model: model, Times: times, Scales: scales}, nil
}

// jumps returns the residuals that keep neighbouring steps close.
func (s *search) jumps(values []float64) (residuals []float64) {
	for i := s.own; i < len(values); i++ {
		p, before := &s.parameters[i], 1.0
		if p.previous >= 0 {
			before = values[p.previous]
		}
		residuals = append(residuals, stiffness*s.targets.meanVol*(p.coordinate(values[i])-p.coordinate(before)))
	}
	return residuals
}

// continueSteps starts each step where the constant fit ended, unless told otherwise.
func (s *search) continueSteps(constant []float64) {
	for i := range s.parameters[s.own:] {
		p := &s.parameters[s.own+i]
		if _, given := s.settings.Start[p.name]; p.base >= 0 && !p.fixed && !given {
			p.start = min(max(constant[p.base], p.lower), p.upper)
		}
	}
}
