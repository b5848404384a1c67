package calibrate

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A family is a kind of model, with a name for each of its parameters.
type family struct {
	name       string
	parameters func(scales) []parameter
	build      func(values) affine.Model
	// read is the inverse of build, from the coefficients in force at one time.
	// A user's own family has none.
	read     func(affine.Coefficients, []float64) values
	contains []embedding
	parts    []*family // of a sum

	patternOnce  sync.Once
	knownPattern pattern
}

// usual returns the family's usual values in a market whose volatility is 100 bp.
func (f *family) usual() values {
	v := values{}
	for _, p := range f.parameters(scales{vol: 0.01}) {
		v[p.name] = p.usual
	}
	return v
}

// scales are the sizes that a market suggests for the parameters.
type scales struct {
	shortRate, longRate float64
	vol                 float64 // normal, of the short rate
}

// level is a plausible size for a square-root factor that is part of the rate.
func (s scales) level() float64 { return max(s.shortRate, s.longRate, 0.02) }

// The least values of the parameters that switch a factor off.
const (
	leastGaussianVol = 1e-6
	leastCIRVol      = 1e-4
	leastCIRLevel    = 1e-6
	leastVarianceVol = 1e-5
)

// The highest plausible level of a factor of the rate, and the lowest plausible
// volatility. Markets that come near them get wider limits.
const highestRate, lowestVol = 0.25, 12e-4

var families = []*family{
	{
		name: "vasicek",
		parameters: func(s scales) []parameter {
			return []parameter{speed("kappa", 0.05), rate("theta", s.longRate), gaussianVol("delta", s), rate("state", s.shortRate)}
		},
		build: func(v values) affine.Model {
			return affine.Vasicek{Kappa: v["kappa"], Theta: v["theta"], Delta: v["delta"], Rate: v["state"]}
		},
		read: readFactors,
	},
	{
		name:       "cir",
		parameters: func(s scales) []parameter { return cirFactor("", 0.1, s.level(), s.vol) },
		build: func(v values) affine.Model {
			return affine.CIR{Kappa: v["kappa"], Theta: v["theta"], Delta: v["delta"], Rate: v["state"]}
		},
		read: readFactors,
	},
	{
		name:       "cir2d",
		parameters: func(s scales) []parameter { return cirFactors(s, 0.05, 0.8) },
		build: func(v values) affine.Model {
			return affine.CIR2D{Kappa: v.pair("kappa"), Theta: v.pair("theta"), Delta: v.pair("delta"), State: v.pair("state")}
		},
		read:     readFactors,
		contains: []embedding{{"cir", asFirstFactor, cirFactorOff("2")}},
	},
	{
		name:       "multi-cir",
		parameters: func(s scales) []parameter { return cirFactors(s, 0.03, 0.3, 1.5) },
		build: func(v values) affine.Model {
			return affine.MultiCIR{Kappa: v.list("kappa", 3), Theta: v.list("theta", 3), Delta: v.list("delta", 3), State: v.list("state", 3)}
		},
		read:     readFactors,
		contains: []embedding{{"cir2d", maps.Clone[values], cirFactorOff("3")}},
	},
	{
		name: "g2",
		parameters: func(s scales) []parameter { // only the sum of the two means matters, so θ₂ is 0
			return []parameter{
				speed("kappa1", 0.05), rate("theta1", s.longRate), gaussianVol("delta1", s), rate("state1", s.shortRate),
				speed("kappa2", 0.8), gaussianVol("delta2", s), rate("state2", 0), correlation("rho", -0.5),
			}
		},
		build: func(v values) affine.Model {
			return affine.G2{Kappa: v.pair("kappa"), Theta: v.pair("theta"), Delta: v.pair("delta"), State: v.pair("state"), Rho: v["rho"]}
		},
		read: func(c affine.Coefficients, state []float64) values {
			return readFactors(c, state).with("rho", correlationOf(c.Ell, 0, 1))
		},
		contains: []embedding{{"vasicek", asFirstFactor, values{"delta2": leastGaussianVol, "rho": 0}}},
	},
	{
		name: "fong-vasicek",
		parameters: func(s scales) []parameter {
			return append([]parameter{speed("kappa1", 0.05), rate("theta1", s.longRate), rate("state1", s.shortRate)}, variance("2", "delta", s)...)
		},
		build: func(v values) affine.Model {
			return affine.FongVasicek{Kappa: v.pair("kappa"), Theta: v.pair("theta"), State: v.pair("state"), Delta: v["delta"], Rho: v["rho"]}
		},
		read: func(c affine.Coefficients, state []float64) values {
			v := readFactors(c, state)
			v.scaleVariance(2, c.Lambda[1][0][0])
			return v.with("delta", v["delta2"]).with("rho", correlationOf(c.Lambda[1], 0, 1))
		},
		contains: []embedding{{"vasicek", func(v values) values {
			variance := v["delta"] * v["delta"]
			return values{"kappa1": v["kappa"], "theta1": v["theta"], "state1": v["state"], "theta2": variance, "state2": variance}
		}, values{"delta": leastVarianceVol}}},
	},
	{
		name: "three-factor",
		parameters: func(s scales) []parameter {
			return slices.Concat([]parameter{speed("kappa1", 0.2), rate("state1", s.shortRate)},
				cirFactor("2", 0.1, s.level(), s.vol), variance("3", "delta3", s))
		},
		build: func(v values) affine.Model {
			return affine.ThreeFactor{Kappa: [3]float64(v.list("kappa", 3)), State: [3]float64(v.list("state", 3)),
				Theta: [2]float64{v["theta2"], v["theta3"]}, Delta: [2]float64{v["delta2"], v["delta3"]}, Rho: v["rho"]}
		},
		read: func(c affine.Coefficients, state []float64) values {
			return readFactors(c, state).with("rho", correlationOf(c.Lambda[2], 0, 2))
		},
		contains: []embedding{{"fong-vasicek", func(v values) values {
			return values{"kappa1": v["kappa1"], "state1": v["state1"], "theta2": v["theta1"], "state2": v["theta1"],
				"kappa3": v["kappa2"], "theta3": v["theta2"], "delta3": v["delta"], "state3": v["state2"], "rho": v["rho"]}
		}, values{"delta2": leastCIRVol}}},
	},
	gaussiansOnVariance(2),
}

// largerFamilies have more factors than their name in the model file suggests.
var largerFamilies = []*family{gaussiansOnVariance(3), gaussiansOnVariance(4)}

// firstCorrelations are the parameters that set the smile's slope: the family's first
// correlation, or in a sum that of each part that does not repeat an earlier one.
func (f *family) firstCorrelations() (found []string) {
	for i, part := range f.parts {
		if own := part.firstCorrelations(); own != nil && slices.Index(f.parts, part) == i {
			found = append(found, partPrefix(i)+own[0])
		}
	}
	for _, p := range f.parameters(scales{}) {
		if f.parts == nil && p.role == correlationRole {
			return []string{p.name}
		}
	}
	return found
}

func gaussianVol(name string, s scales) parameter { return positive(name, s.vol, leastGaussianVol, 1) }

// cirFactor lists κ, θ, δ and the state of a CIR factor with a given normal volatility.
func cirFactor(suffix string, kappa, level, vol float64) []parameter {
	highest := max(highestRate, 3*level)
	return []parameter{
		speed("kappa"+suffix, kappa), cirMean("theta"+suffix, "kappa"+suffix, level).atMost(highest),
		positive("delta"+suffix, vol/math.Sqrt(level), leastCIRVol, 2), positive("state"+suffix, level, leastCIRLevel, 2).atMost(highest),
	}
}

func cirFactors(s scales, kappas ...float64) (all []parameter) {
	share := 1 / float64(len(kappas))
	for i, kappa := range kappas {
		all = append(all, cirFactor(fmt.Sprint(i+1), kappa, share*s.level(), math.Sqrt(share)*s.vol)...)
	}
	return all
}

func cirFactorOff(suffix string) values {
	return values{"theta" + suffix: leastCIRLevel, "delta" + suffix: leastCIRVol, "state" + suffix: leastCIRLevel}
}

// variance lists κ, θ, δ, the state and ρ of the short rate's variance.
func variance(suffix, delta string, s scales) []parameter {
	v := s.vol * s.vol
	lowest := min(lowestVol*lowestVol, v/16)
	return []parameter{
		varianceSpeed("kappa" + suffix), positive("theta"+suffix, v, 1e-8, 1).atLeast(lowest),
		varianceVol(delta, s.vol, leastVarianceVol, 2), positive("state"+suffix, v, 1e-8, 1).atLeast(lowest), correlation("rho", 0),
	}
}

// varianceSpeed is slow in a constant model, whose variance must also shape the
// term structure. Once steps do that, a fast one often fits the smiles better.
func varianceSpeed(name string) parameter {
	p := positive(name, 0.3, 1e-3, 20)
	p.role, p.withSteps = speedRole, 10
	return p
}

// varianceVol goes with that fast variance as √κ does, which keeps the variance's spread.
func varianceVol(name string, usual, lower, upper float64) parameter {
	p := positive(name, usual, lower, upper)
	p.withSteps = 6 * usual
	return p
}

// asFirstFactor renames a one-factor family's parameters.
func asFirstFactor(v values) values {
	return values{"kappa1": v["kappa"], "theta1": v["theta"], "delta1": v["delta"], "state1": v["state"]}
}
