package simulation

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// A step needs the moments of three coordinates besides the d factors. These are
// their places after the factors.
const (
	integralAt = iota // ∫r
	noiseAt           // the first factor less its drift, for [Draws.Brownian]
	levelAt           // the level that scales one term of the covariance
	extras
)

// averageDynamics averages a model's coefficients over a step, by Gauss's rule of
// two points. An average of admissible coefficients is admissible.
func averageDynamics(line *timeline.Timeline, from, step float64) moments.Dynamics {
	average := moments.NewDynamics(line.Factors(), line.Positive().Has)
	for _, side := range [...]float64{-1, 1} {
		for i, part := range moments.At(line, from+step*(0.5+side/math.Sqrt(12))) {
			average[i].Add(0.5, part)
		}
	}
	return average
}

// extendedStep returns a step of the extended state in which the only noise is
// one term of the covariance, times a level with the drift 1 + growth × level.
func extendedStep(model timeline.Constants, e moments.Dynamics, term [][]float64, growth, h float64) *moments.Step {
	d := len(model.Psi)
	integral, noise, level := d+integralAt, d+noiseAt, d+levelAt
	extended := moments.NewDynamics(d+extras, func(i int) bool { return i == level })
	constant, covariance := extended.Constant().Mean, extended[level].Covariance
	for i := range d {
		copy(extended[i].Mean, e[i].Mean)
		extended[i].Mean[integral] = model.Psi[i]
		copy(covariance[i], term[i])
		covariance[i][noise], covariance[noise][i] = term[i][0], term[i][0]
	}
	covariance[noise][noise] = term[0][0]
	copy(constant, e.Constant().Mean)
	constant[integral], constant[level], extended[level].Mean[level] = model.Q, 1, growth
	return moments.NewStep(extended, h)
}
