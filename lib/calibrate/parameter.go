package calibrate

import (
	"fmt"
	"math"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A parameter is searched in the coordinate asinh(value/unit), which is linear
// below the unit and logarithmic above it. A step of 1 is then always a large one.
type parameter struct {
	name         string
	usual        float64 // for this market: the first guess, and the centre of the prior
	withSteps    float64 // another first guess for a fit with steps, or 0
	lower, upper float64
	unit         float64
	// The prior is firm outside these plausible sizes. 0 sets no limit.
	smallest, largest float64

	role role
	// signOf names the κ of a CIR factor whose θ this is. The drift κθ cannot be
	// negative, so the search moves the size of θ, and κ gives the sign.
	signOf string

	start          float64 // or its value, if fixed
	started, fixed bool    // by the settings
}

// A role is what a parameter does in its model.
type role int

const (
	sizeRole role = iota // a volatility, or a square-root factor's level
	speedRole
	correlationRole
	rateRole // a Gaussian factor's level, whose effect a shift to the curve undoes
)

// isState reports whether a parameter is a factor's value today, which cannot step in time.
func isState(name string) bool { return strings.HasPrefix(name[strings.Index(name, ".")+1:], "state") }

// idle is the value with which a parameter adds least to the rate and its volatility.
func (p *parameter) idle() float64 {
	switch p.role {
	case sizeRole:
		return p.unit
	case speedRole:
		return p.upper
	}
	return 0
}

func positive(name string, usual, lower, upper float64) parameter {
	return parameter{name: name, usual: usual, lower: lower, upper: upper, unit: lower}
}

// speed is a mean reversion that may be zero or negative.
func speed(name string, usual float64) parameter {
	return parameter{name: name, usual: usual, lower: -0.5, upper: 20, unit: 0.1, role: speedRole}
}

func rate(name string, usual float64) parameter {
	return parameter{name: name, usual: usual, lower: -2, upper: 2, unit: 0.02, largest: max(highestRate, 3*usual), role: rateRole}
}

// correlation stops short of ±1, where the transform decays slowly and costs most.
func correlation(name string, usual float64) parameter {
	return parameter{name: name, usual: usual, lower: -0.99, upper: 0.99, unit: 0.5, largest: 0.97, role: correlationRole}
}

// cirMean is the θ of a CIR factor whose κ may be negative.
func cirMean(name, kappa string, usual float64) parameter {
	return parameter{name: name, usual: usual, lower: -2, upper: 2, unit: 1e-6, signOf: kappa}
}

func (p parameter) atLeast(size float64) parameter {
	p.smallest = size
	return p
}

func (p parameter) atMost(size float64) parameter {
	p.largest = size
	return p
}

func (p *parameter) clamp(value float64) float64 { return min(max(value, p.lower), p.upper) }

func (p *parameter) coordinate(value float64) float64 {
	if p.signOf != "" {
		value = math.Abs(value)
	}
	return math.Asinh(value / p.unit)
}

// ends returns the least and greatest value that the coordinate stands for.
func (p *parameter) ends() (least, greatest float64) {
	switch {
	case p.signOf == "" || p.lower >= 0:
		return p.lower, p.upper
	case p.upper <= 0:
		return -p.upper, -p.lower
	}
	return min(p.unit, -p.lower/2, p.upper/2), max(-p.lower, p.upper)
}

// box returns the limits of the coordinate.
func (p *parameter) box() (lower, upper float64) {
	least, greatest := p.ends()
	return p.coordinate(least), p.coordinate(greatest)
}

// value inverts coordinate, and gives the ends of the box exactly.
func (p *parameter) value(x float64) float64 {
	least, greatest := p.ends()
	switch lower, upper := p.box(); {
	case x <= lower:
		return least
	case x >= upper:
		return greatest
	}
	return p.unit * math.Sinh(x)
}

// signed gives the size of a θ the sign that its bounds or its κ ask for.
func (p *parameter) signed(theta, kappa float64) float64 {
	if theta = math.Abs(theta); p.upper <= 0 || p.lower < 0 && kappa < 0 {
		theta = -theta
	}
	return p.clamp(theta)
}

// distance measures a change of value, so that 1 is a large one: a factor of e,
// or for a correlation a step of 1 in Fisher's atanh ρ, which grows toward ±1.
func (p *parameter) distance(from, to float64) float64 {
	if p.role == correlationRole {
		fisher := func(rho float64) float64 { return math.Atanh(min(max(rho, -0.9999), 0.9999)) }
		return fisher(to) - fisher(from)
	}
	return p.coordinate(to) - p.coordinate(from)
}

// excess is the distance by which a value is out of the plausible range. It starts
// as a square, so that the objective has no kink.
func (p *parameter) excess(value float64) float64 {
	const rounding = 0.2
	outside := 0.0
	if size := math.Abs(value); size < p.smallest {
		outside = p.distance(size, p.smallest)
	} else if p.largest > 0 && size > p.largest {
		outside = p.distance(p.largest, size)
	}
	return math.Hypot(outside, rounding) - rounding
}

// adjust applies the user's bounds, start and fixed value.
func (p *parameter) adjust(settings *Settings) error {
	if bounds, ok := settings.Bounds[p.name]; ok {
		p.smallest, p.largest = 0, 0 // the user has said what is plausible
		if p.lower, p.upper = bounds[0], bounds[1]; !(p.lower < p.upper) || !numeric.Finite(p.upper-p.lower) {
			return fmt.Errorf("%w: the bounds of %s, %v to %v, are not a finite range", ErrSetting, p.name, p.lower, p.upper)
		}
	}
	if p.signOf != "" && p.upper <= 0 {
		p.usual = -math.Abs(p.usual)
	}
	p.usual = p.clamp(p.usual)
	p.start, p.fixed = p.usual, p.role == rateRole && !settings.Joint
	if start, ok := settings.Start[p.name]; ok {
		if p.start, p.started = start, true; start != p.clamp(start) {
			return fmt.Errorf("%w: %s starts at %v, outside its bounds %v to %v", ErrSetting, p.name, start, p.lower, p.upper)
		}
	}
	if value, ok := settings.Fixed[p.name]; ok {
		_, bounded := settings.Bounds[p.name]
		switch p.start, p.fixed = value, true; {
		case !numeric.Finite(value):
			return fmt.Errorf("%w: %s is fixed at %v", ErrSetting, p.name, value)
		case bounded && value != p.clamp(value):
			return fmt.Errorf("%w: %s is fixed at %v, outside its bounds %v to %v", ErrSetting, p.name, value, p.lower, p.upper)
		}
	}
	return nil
}

// reach returns the least and greatest value that the parameter can take.
func (p *parameter) reach() (lowest, highest float64) {
	if p.fixed {
		return p.start, p.start
	}
	return p.lower, p.upper
}

func names(parameters []parameter) (all []string) {
	for _, p := range parameters {
		all = append(all, p.name)
	}
	return all
}
