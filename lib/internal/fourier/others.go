package fourier

import (
	"math"
	"math/cmplx"
)

// An Option is a term of a sum of out-of-the-money prices, each per unit of strike.
type Option struct {
	LogMoneyness float64
	// Enough is the error that does not matter in the sum. At 0 the option is left out.
	Enough float64
	// Error is that of the price that is known so far.
	Error float64
	// Price and Bound are results, and Bound is +Inf if there is none.
	Price, Bound float64
}

const (
	// loosestTolerance keeps a contour's error estimate in the range where it holds.
	loosestTolerance = 1e-4
	// Where laws are nearly one atom, no line gives an error that is enough. An option
	// whose integrand is within similarSize of the contour's own would do little better
	// on another, so it takes this one if that cuts its error by worthwhileGain.
	similarSize, worthwhileGain = 100, 1000
)

// PriceOthers prices an option on each of a source's laws along the line of an
// [OTMPayoff]'s contour, where their moments must be finite too. All then share one
// table's evaluations. The line is not their best, but is good enough for any whose
// integrand is not much larger than that of the contour's own option.
func (co *Contour) PriceOthers(source Source, options []Option) {
	centres, tolerances := make([]float64, len(options)), make([]float64, len(options))
	for j := range options {
		centres[j], options[j].Bound = options[j].LogMoneyness, math.Inf(1)
	}
	along, origin, err := co.line(tilted(source, centres, co.height), len(options))
	if err != nil {
		return
	}
	payoff, logScale := cmplx.Abs(co.payoff.Transform(complex(co.c, 0))), co.height
	for j := range options {
		o := &options[j]
		size := payoff * math.Exp(real(origin[j].Value)+origin[j].Noise) // beside the contour's own
		if ceiling := math.Exp(math.Log(size)+logScale) * (1 + math.Abs(co.c)); ceiling <= o.Enough && o.Enough > 0 {
			o.Price, o.Bound = 0, ceiling
			continue
		}
		// A quarter of what is enough leaves room for the estimate's caution.
		area, tolerance := size*co.width, math.Exp(math.Log(o.Enough/4)-logScale)
		switch finest := co.tolerance * area; {
		case tolerance >= finest:
			tolerances[j] = min(tolerance, loosestTolerance*area)
		case size < similarSize && worthwhileGain*finest*co.scale(0) < o.Error:
			tolerances[j] = finest
		}
	}
	tables := tabulate(along, origin, tolerances)
	for j, tolerance := range tolerances {
		if tolerance == 0 {
			continue
		}
		if integral, err := co.integrateTable(&tables[j], tolerance); err == nil {
			options[j].Price, options[j].Bound = co.scale(0)*integral.At(0), co.scale(0)*integral.ErrorAt(0)
		}
	}
}
