package calibrate

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"gonum.org/v1/gonum/floats"
)

// These constants were tuned on the fits of TestRealQuotes and TestAFitStaysPut.
const (
	// priorWidth is the standard deviation of a parameter's distance from its usual value.
	priorWidth = 2.5
	// quoteNoise is the error, in normal volatility, that the prior assumes of any quote
	// beside its misfit. Quotes are no better than 0.1 bp, and neighbours err together.
	quoteNoise = 0.5e-4
	// The misfit is shared among as many errors as there are quotes, up to fewQuotes. A
	// larger market needs the prior less, so their number then grows as its square, up to mostErrors.
	fewQuotes, mostErrors = 16, 300
	// steadiness multiplies the distance from one step to the next. To jump by a
	// factor of e is far less likely than to miss a usual value by as much.
	steadiness = 3
	// firmness multiplies the distance by which a parameter is out of its plausible range.
	firmness = 12
	// stiffness is the residual, as a share of the average volatility, that a large
	// jump between neighbouring steps adds. Flat volatilities barely see a saw-tooth,
	// so without it a fit would be free to make one.
	stiffness = 0.005
)

// An objective is what a fit minimises over a space. With S the weighted sum of the
// N squared errors, W the sum of the weights, and σ the average volatility, it is
//
//	S + (stiffness·σ)² Σ jump² + Pull·W·(σ/100)² Σ move² + λ Σ (distance² + (firmness·excess)²),
//	λ = (S/n + quoteNoise²·W/N) / priorWidth²,   n = min(max(N, N²/fewQuotes), mostErrors),
//
// and the barrier of horizon.go. A move is from [Settings.From]. A distance is from the
// usual value, or for a step's parameter from the step before. λ is the variance of a
// quote's error over that of a normal prior: a family that misses by more has less
// right to go to extremes for a small gain, and a perfect fit still has a prior.
type objective struct {
	*search
	*space
	targets *targets
	anchor  history // what Pull draws toward, or nil
	// whole restates a history as a model of the space that was asked for.
	whole func(history) (affine.Model, error)
}

// A pricing gives a model's weighted errors, at a point that a correction may depend on.
type pricing func(x []float64, model affine.Model) ([]float64, error)

func (o *objective) exact(_ []float64, model affine.Model) ([]float64, error) {
	if err := checkHorizon(model, o.settings.Horizon); err != nil {
		return nil, err
	}
	return o.targets.exactErrors(model)
}

func (o *objective) rough(_ []float64, model affine.Model) ([]float64, error) {
	if o.noSurrogate {
		return o.targets.exactErrors(model)
	}
	return o.targets.roughErrors(model)
}

// problem poses the objective. Its residuals start with the weighted errors.
func (o *objective) problem(price pricing) *leastsq.Problem {
	p := &leastsq.Problem{MaxIterations: o.settings.MaxIterations, Floor: o.floor()}
	p.Lower, p.Upper = o.box()
	p.Residuals = func(x, near []float64) ([]float64, error) {
		o.evaluations.Add(1)
		h := o.history(x)
		model, err := o.model(h)
		if err != nil {
			return nil, err
		}
		errs, err := price(x, model)
		if err != nil {
			return nil, err
		}
		misfit := floats.Dot(errs, errs)
		if near != nil { // in a close fit, S's curvature would swamp the slope of the prior
			misfit = max(misfit-math.Pow(floats.Distance(errs, near[:len(errs)], 2), 2), 0)
		}
		return append(o.penalise(errs, misfit, h), o.barrier(model)), nil
	}
	return p
}

// floor is the sum of squares of a fit that is right to seven digits.
func (o *objective) floor() float64 {
	return o.targets.totalWeight * math.Pow(1e-7*o.targets.meanVol, 2)
}

// misfit is S, the part of the objective that the market sees.
func (o *objective) misfit(p leastsq.Point) float64 {
	errs := p.Residuals[:o.targets.count()]
	return floats.Dot(errs, errs)
}

// relativeError is the weighted root-mean-square error of a misfit, over the average volatility.
func (t *targets) relativeError(misfit float64) float64 {
	return math.Sqrt(misfit/t.totalWeight) / t.meanVol
}

// priorWeight is λ.
func (t *targets) priorWeight(misfit float64) float64 {
	n, noise := float64(len(t.quotes)), quoteNoise*t.meanVol/t.scales.vol // in the errors' unit
	return (misfit/min(max(n, n*n/fewQuotes), mostErrors) + noise*noise*t.totalWeight/n) / (priorWidth * priorWidth)
}

// penalise appends the penalties' residuals to the errors: the jumps, the moves and the distances.
func (o *objective) penalise(errs []float64, misfit float64, h history) []float64 {
	t := o.targets
	errs = append(errs, o.jumps(h)...)
	if o.anchor != nil {
		pull := math.Sqrt(o.settings.Pull*t.totalWeight) * t.meanVol / 100
		for stage, p := range o.free {
			errs = append(errs, pull*p.distance(o.anchor[stage][p.key], h[stage][p.key]))
		}
	}
	if !o.settings.NoPrior {
		prior := math.Sqrt(t.priorWeight(misfit))
		for stage, p := range o.free {
			value := h[stage][p.key]
			distance := p.distance(p.usual, value)
			if stage > 0 {
				distance = steadiness * p.distance(h[stage-1][p.key], value)
			}
			errs = append(errs, prior*distance, prior*firmness*p.excess(value))
		}
	}
	return errs
}

func (o *objective) jumps(h history) (residuals []float64) {
	for stage, p := range o.all {
		if stage > 0 {
			residuals = append(residuals, stiffness*o.targets.meanVol*(p.coordinate(h[stage][p.key])-p.coordinate(h[stage-1][p.key])))
		}
	}
	return residuals
}
