package calibrate

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A family lists its parameters and builds a model from their values.
type family struct {
	parameters func(s scales) []parameter
	build      func(v []float64) affine.Model
	// smiling families get a first search on the expansion, which is cheaper
	// than their exact prices.
	smiling bool
}

// scales are the sizes that a market suggests for first guesses.
type scales struct {
	shortRate, longRate float64
	vol                 float64 // normal, of the short rate
}

// level is a plausible size for a square-root factor that is part of the rate.
func (s scales) level() float64 { return max(s.shortRate, s.longRate, 0.02) }

var families = map[string]family{
	"vasicek": {
		parameters: func(s scales) []parameter {
			return []parameter{speed("kappa", 0.05), rate("theta", s.longRate), positive("delta", s.vol, 1e-6, 1), rate("state", s.shortRate)}
		},
		build: func(v []float64) affine.Model {
			return affine.Vasicek{Kappa: v[0], Theta: v[1], Delta: v[2], Rate: v[3]}
		},
	},
	"cir": {
		parameters: func(s scales) []parameter { return squareRoot("", 0.1, s.level(), s.vol) },
		build: func(v []float64) affine.Model {
			keepDriftPositive(v)
			return affine.CIR{Kappa: v[0], Theta: v[1], Delta: v[2], Rate: v[3]}
		},
	},
	"cir2d": {
		parameters: func(s scales) []parameter { return squareRoots(s, 0.05, 0.8) },
		build: func(v []float64) affine.Model {
			keepDriftPositive(v)
			return affine.CIR2D{Kappa: pair(v, 0, 4), Theta: pair(v, 1, 5), Delta: pair(v, 2, 6), State: pair(v, 3, 7)}
		},
		smiling: true,
	},
	"multi-cir": {
		parameters: func(s scales) []parameter { return squareRoots(s, 0.03, 0.3, 1.5) },
		build: func(v []float64) affine.Model {
			keepDriftPositive(v)
			each := func(i int) []float64 { return []float64{v[i], v[i+4], v[i+8]} }
			return affine.MultiCIR{Kappa: each(0), Theta: each(1), Delta: each(2), State: each(3)}
		},
		smiling: true,
	},
	"g2": {
		parameters: func(s scales) []parameter {
			return []parameter{
				speed("kappa1", 0.05), rate("theta1", s.longRate), positive("delta1", s.vol, 1e-6, 1), rate("state1", s.shortRate),
				speed("kappa2", 0.8), positive("delta2", s.vol, 1e-6, 1), rate("state2", 0), correlation(-0.5),
			}
		},
		build: func(v []float64) affine.Model { // only the sum of the two means matters
			return affine.G2{Kappa: pair(v, 0, 4), Theta: [2]float64{v[1], 0}, Delta: pair(v, 2, 5), State: pair(v, 3, 6), Rho: v[7]}
		},
	},
	"fong-vasicek": {
		parameters: func(s scales) []parameter {
			return append([]parameter{speed("kappa1", 0.05), rate("theta1", s.longRate), rate("state1", s.shortRate)}, variance("2", "delta", s)...)
		},
		build: func(v []float64) affine.Model {
			return affine.FongVasicek{Kappa: pair(v, 0, 3), Theta: pair(v, 1, 4), State: pair(v, 2, 6), Delta: v[5], Rho: v[7]}
		},
		smiling: true,
	},
	"three-factor": {
		parameters: func(s scales) []parameter {
			return slices.Concat([]parameter{speed("kappa1", 0.2), rate("state1", s.shortRate)},
				squareRoot("2", 0.1, s.level(), s.vol), variance("3", "delta3", s))
		},
		build: func(v []float64) affine.Model {
			keepDriftPositive(v[2:6])
			return affine.ThreeFactor{Kappa: [3]float64{v[0], v[2], v[6]}, Theta: pair(v, 3, 7), Delta: pair(v, 4, 8),
				State: [3]float64{v[1], v[5], v[9]}, Rho: v[10]}
		},
		smiling: true,
	},
}

// shiftedNames are what desks call the families once they are shifted to a curve.
var shiftedNames = map[string]string{"hull-white": "vasicek", "cir++": "cir", "cir2++": "cir2d", "g2++": "g2"}

// Families returns the names that [Fit] takes, which are those of the model file.
// It also takes hull-white, cir++, cir2++ and g2++. "multi-cir" has three factors.
func Families() []string { return slices.Sorted(maps.Keys(families)) }

// Parameters returns the names of a family's parameters. A number at the end is
// the factor's, counted from 1. Those that only move the curve, such as a Gaussian
// factor's theta and state, are fitted only in a joint fit.
func Parameters(family string) ([]string, error) {
	f, err := findFamily(family)
	if err != nil {
		return nil, err
	}
	return names(f.parameters(scales{})), nil
}

func findFamily(name string) (family, error) {
	key := strings.ToLower(name)
	if plain, ok := shiftedNames[key]; ok {
		key = plain
	}
	f, ok := families[key]
	if !ok {
		return f, fmt.Errorf("%w: no family is named %q; there are %s", ErrSetting, name, strings.Join(Families(), ", "))
	}
	return f, nil
}

// squareRoot lists κ, θ, δ and the state of a CIR factor with a given normal volatility.
func squareRoot(suffix string, kappa, level, vol float64) []parameter {
	return []parameter{
		speed("kappa"+suffix, kappa), positive("theta"+suffix, level, 1e-6, 2),
		positive("delta"+suffix, vol/math.Sqrt(level), 1e-4, 2), positive("state"+suffix, level, 1e-6, 2),
	}
}

func squareRoots(s scales, kappas ...float64) (all []parameter) {
	share := 1 / float64(len(kappas))
	for i, kappa := range kappas {
		all = append(all, squareRoot(fmt.Sprint(i+1), kappa, share*s.level(), math.Sqrt(share)*s.vol)...)
	}
	return all
}

// variance lists κ, θ, δ, the state and ρ of the short rate's variance.
func variance(suffix, delta string, s scales) []parameter {
	v := s.vol * s.vol
	return []parameter{
		positive("kappa"+suffix, 0.3, 1e-3, 20), positive("theta"+suffix, v, 1e-8, 1),
		positive(delta, s.vol, 1e-5, 2), positive("state"+suffix, v, 1e-8, 1), correlation(0),
	}
}

// keepDriftPositive gives each θ the sign of its κ, in a list of CIR factors, so
// that a search can pass through κ = 0 and keep κθ ≥ 0.
func keepDriftPositive(v []float64) {
	for i := 0; i < len(v); i += 4 {
		v[i+1] = math.Copysign(v[i+1], v[i])
	}
}

func pair(v []float64, i, j int) [2]float64 { return [2]float64{v[i], v[j]} }
