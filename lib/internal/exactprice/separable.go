package exactprice

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/fourier"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// separable holds the laws of a group of exponents in a model of independent
// Vasicek and CIR factors. Their cumulants are written about the forward, so they
// keep their relative accuracy however small the volatility. They also lead
// to the series of [gammaMixture].
type separable []sumOfParts

// A sumOfParts is a normal variable plus one part for each CIR factor.
type sumOfParts struct {
	variance float64
	parts    []gammaPart
}

// A gammaPart is top − γZ, where Z is a gamma variable whose shape is ν plus a
// Poisson count: a scaled non-central χ². Since
//
//	log E[exp(−γZ)] = −ν log(1 + γ) − count·γ/(1 + γ),
//
// the top that gives its exponential a mean of 1 is minus that. If γ is negative
// the top is the lowest value instead.
type gammaPart struct{ gamma, shape, count float64 }

func (p gammaPart) top() float64 { return p.shape*math.Log1p(p.gamma) + p.count*p.gamma/(1+p.gamma) }

// newSeparable returns nil unless the laws have this form. Under the forward
// measure of its date a CIR factor is scale·Z (Cox, Ingersoll and Ross,
// Econometrica 53, 1985). A numeraire exp(−N·y) then divides both the scale and
// the mean count by 1 + N·scale.
func newSeparable(model *compiled.Model, group []compiled.Exponent) separable {
	line, shared := model.Timeline(), group[0]
	piece := &line.Pieces[0]
	if shared.Accrual > 0 || !line.Homogeneous() || piece.Form != timeline.Separable {
		return nil
	}
	laws := make(separable, len(group))
	for i, loading := range shared.Loading {
		var f riccatiode.Factor
		f.Load(line, piece, i)
		for j, e := range group {
			span := e.Time - model.Now()
			if f.Ell > 0 {
				laws[j].variance += f.Ell * loading * loading * span * numeric.Phi(1, -2*f.Kappa*span)
			}
			decay, integral := f.Decay(span)
			denominator := decay + f.Plus*integral
			scale, tilt := f.Lambda*integral/(2*denominator), 1.0
			if shared.Numeraire != nil {
				tilt += shared.Numeraire[i] * scale
			}
			part := gammaPart{
				gamma: loading * scale / tilt,
				shape: 2 * f.B / f.Lambda,
				count: model.State()[i] * decay / (denominator * denominator * scale * tilt),
			}
			if part.gamma != 0 && part.shape+part.count > 0 && numeric.Finite(part.shape+part.count) {
				laws[j].parts = append(laws[j].parts, part)
			}
		}
	}
	return laws
}

// pricer returns a closed form for the law, or nil if it has none.
func (s sumOfParts) pricer() (body pricer, stdDev float64) {
	if len(s.parts) == 0 {
		return lognormalLaw(math.Sqrt(s.variance)), math.Sqrt(s.variance)
	}
	if mixture, ok := s.gammaMixture(); ok {
		return mixture, mixture.stdDev
	}
	return nil, 0
}

func (s sumOfParts) bounds() (lowest, highest float64) {
	if s.variance > 0 {
		return math.Inf(-1), math.Inf(1)
	}
	for _, p := range s.parts {
		lowest, highest = lowest+p.top(), highest+p.top()
		if p.gamma > 0 {
			lowest = math.Inf(-1)
		} else {
			highest = math.Inf(1)
		}
	}
	return lowest, highest
}

func (s separable) source(first int) fourier.Source {
	return func(points []fourier.Point, out []fourier.Cumulant) error {
		count := len(out) / len(points)
		for j, law := range s[first:][:count] {
			for i, point := range points {
				k := numeric.Scale(law.variance/2, point.U*(point.U-1))
				out[i*count+j] = fourier.Cumulant{Value: k, Noise: termNoise * numeric.Size(k)}
			}
			for _, part := range law.parts {
				atOne := real(logExcess(complex(part.gamma, 0)))
				for i, point := range points {
					if imag(point.U) == 0 && !(1+real(point.U)*part.gamma > 0) {
						return riccatiode.ErrBlowUp
					}
					part.addTo(&out[i*count+j], point.U, atOne)
				}
			}
		}
		return nil
	}
}

// termNoise is the relative rounding error of each term of a cumulant.
const termNoise = 16 * numeric.Epsilon

// addTo adds the part's cumulant, which with L(x) = log(1 + x) − x is
//
//	ν (u L(γ) − L(uγ)) + count · γ²/(1 + γ) · u (u − 1)/(1 + uγ).
//
// It is given L(γ).
func (p gammaPart) addTo(k *fourier.Cumulant, u complex128, atOne float64) {
	x := numeric.Scale(p.gamma, u)
	shape := numeric.Scale(p.shape, numeric.Scale(atOne, u)-logExcess(x))
	count := numeric.Scale(p.count*p.gamma*p.gamma/(1+p.gamma), u*((u-1)/(1+x)))
	k.Value, k.Noise = k.Value+shape+count, k.Noise+termNoise*(numeric.Size(shape)+numeric.Size(count))
}

// logExcess is log(1 + x) − x, to full relative accuracy.
func logExcess(x complex128) complex128 {
	if numeric.Size(x) > 0.5 { // the difference loses under three bits
		return numeric.Log1p(x, 1+x) - x
	}
	// log(1 + x) = 2 artanh(t) = 2t + 2t³/3 + …, and 2t − x = −tx.
	t := x / (2 + x)
	square, least := t*t, numeric.Epsilon/16*numeric.Size(t)
	var sum complex128
	for n, power := 3.0, square; numeric.Size(power) > least; n, power = n+2, power*square {
		sum += numeric.Scale(2/n, power)
	}
	return t * (sum - x)
}
