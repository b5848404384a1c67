package simulation

import (
	"math"
	"math/rand/v2"
)

// A stream is a sequence of random numbers that can start anew for each path.
type stream struct {
	*rand.Rand
	source *rand.PCG
}

func newStream() stream {
	source := new(rand.PCG)
	return stream{rand.New(source), source}
}

// start hashes its arguments to a point of the generator's cycle, which is so long,
// at 2¹²⁸, that no two streams overlap.
func (s stream) start(seed uint64, purpose, number int) {
	high := mix(mix(seed) + uint64(purpose))
	low := mix(high + uint64(number))
	s.source.Seed(mix(low)^high, low)
}

// mix is the output function of SplitMix64 (Steele, Lea and Flood, OOPSLA 2014),
// which is one-to-one.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A law is the distribution of a source's end value. It returns value/mean − 1,
// given shape = mean²/variance. The result rises with the standard normal z, or
// nearly always, so that −z gives an antithetic one; the stream gives the rest.
type law func(s stream, shape, z float64) float64

// Beyond these shapes, no feasible number of paths would tell the value from 0, or
// from its mean.
const leastShape, mostShape = 1e-30, 1e100

// carriedLaw is a sum of N exponentials, where N is Poisson with the mean μ = 2 × shape.
//
// N counts the arrivals in [0, μ] of a process of unit rate. If the first is at E < μ,
// the rest are Poisson with the mean μ − E, and twice the sum is a noncentral χ² of two
// degrees of freedom: (z + √(2(μ − E)))² + z′². That is exact, and needs no rejection.
func carriedLaw(s stream, shape, z float64) float64 {
	mu, arrival, other := 2*shape, s.ExpFloat64(), s.NormFloat64()
	if arrival >= mu {
		return -1
	}
	return max(-1, (z*(z+2*math.Sqrt(2*(mu-arrival)))+other*other-2*arrival)/(2*mu))
}

// cubeShape is the shape above which the cube of Marsaglia and Tsang is rejected
// less than once in 10⁹ draws, and their test would be rounding error.
const cubeShape = 1e8

// inflowLaw is a gamma, by Marsaglia and Tsang's method (ACM Transactions on
// Mathematical Software 26, 2000), with z as the first proposal.
func inflowLaw(s stream, shape, z float64) float64 {
	d, scale := shape-1.0/3, 1/shape
	if shape < 1 { // Gamma(a) is Gamma(a + 1) × U^(1/a)
		d, scale = d+1, scale*math.Exp(-s.ExpFloat64()*scale)
	}
	for c := 1 / math.Sqrt(9*d); ; z = s.NormFloat64() {
		v, u := 1+c*z, s.Float64()
		v *= v * v
		if v > 0 && (u < 1-0.0331*z*z*z*z || shape > cubeShape || math.Log(u) < z*z/2+d*(1-v+math.Log(v))) {
			return d*v*scale - 1
		}
	}
}
