package calibrate

import (
	"context"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/leastsq"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/message"
	"gonum.org/v1/gonum/floats"
)

// A Result is a fitted model, judged on exact prices at full accuracy.
type Result struct {
	// Model has no shift. Unless the fit was joint, use it through Curve.Fit.
	Model      affine.Model
	Parameters []Parameter

	// Caps, BondOptions and Swaptions follow the market's quotes, with its
	// RelativeCaps after its Caps. Yields is empty unless the fit was joint.
	Caps, BondOptions, Yields []Residual
	// RMSE is the unweighted root-mean-square error of all the volatilities, and
	// YieldRMSE that of the zero rates.
	RMSE, YieldRMSE float64

	// Converged is false if the search ran out of iterations, or stopped against
	// points that could not be priced.
	Converged   bool
	Evaluations int

	Swaptions                             []Residual
	CapRMSE, BondOptionRMSE, SwaptionRMSE float64
	// Unit is the kind of volatility that errors are measured in: the quotes' own
	// if they all share one, and otherwise normal. A bond option's error is then
	// divided by the bond's life after expiry, which makes it that of a yield.
	Unit caps.Convention
	// BlowUp is the maturity from which on the model's bond prices are infinite,
	// or 0 if they are finite for 60 years.
	BlowUp float64
	// Messages warn of a search that did not converge and of a blow-up, and note a
	// fit that fell back to a smaller family.
	Messages []message.Message
}

// A Parameter is one fitted or fixed number.
type Parameter struct {
	Name                string
	Value, Lower, Upper float64
	// StdErr is what the quotes alone say, without the prior, if the residuals are
	// independent noise. It is 0 if Fixed.
	StdErr float64
	// PoorlyDetermined means that StdErr is over half the value, or half of the
	// usual size for a parameter that may be zero.
	Fixed, AtBound, PoorlyDetermined bool
}

// A Residual sets the model beside one quote or zero rate.
type Residual struct {
	// Maturity is as quoted, and for a swaption its expiry plus its tenor. Strike
	// is absolute, however it was quoted.
	Maturity, Strike float64
	// Market and Model are in the quote's own kind of volatility.
	Market, Model float64
	// Missing says why the model has no volatility of the quote's kind. Model is
	// then the stand-in that the search used, and counts in the RMSE.
	Missing error

	Expiry, Tenor float64 // as quoted; a cap has neither, and a bond option no tenor
	Forward       float64 // the strike at the money, on the market's curves
	Error         float64 // the model less the market, in the result's Unit
}

// Judge sets any model beside a market's quotes, once it is shifted to the
// market's curve. The result has no parameters, since nothing is fitted.
func Judge(model affine.Model, market Market) (*Result, error) {
	t, err := newTargets(market, new(Settings))
	if err != nil {
		return nil, err
	}
	return t.judge(model)
}

func (t *targets) judge(model affine.Model) (*Result, error) {
	residuals, err := t.price(model, reporting)
	if err != nil {
		return nil, err
	}
	r := t.summarise(residuals)
	r.Model, r.BlowUp = model, blowUp(model, longestBond)
	return r, nil
}

// summarise sorts the quotes' residuals, and then the yields', by kind.
func (t *targets) summarise(residuals []Residual) *Result {
	byKind := map[kind][]Residual{}
	for i, q := range t.quotes {
		byKind[q.kind] = append(byKind[q.kind], residuals[i])
	}
	r := &Result{Caps: byKind[capKind], BondOptions: byKind[bondOptionKind], Swaptions: byKind[swaptionKind],
		Yields: residuals[len(t.quotes):], Unit: t.unit}
	r.RMSE, r.YieldRMSE = rootMeanSquare(residuals[:len(t.quotes)]), rootMeanSquare(r.Yields)
	r.CapRMSE, r.BondOptionRMSE, r.SwaptionRMSE = rootMeanSquare(r.Caps), rootMeanSquare(r.BondOptions), rootMeanSquare(r.Swaptions)
	return r
}

func rootMeanSquare(residuals []Residual) float64 {
	sum := 0.0
	for _, r := range residuals {
		sum += r.Error * r.Error
	}
	return math.Sqrt(sum / max(float64(len(residuals)), 1))
}

func (s *solution) report(ctx context.Context) (*Result, error) {
	h := s.history(s.X)
	model, err := s.model(h)
	if err != nil {
		return nil, err
	}
	r, err := s.targets.judge(model)
	if err != nil {
		return nil, err
	}
	errs, err := s.standardErrors(ctx, h)
	if err != nil {
		return nil, err
	}
	x := s.X
	for stage, p := range s.all {
		out := Parameter{Name: p.name, Value: h[stage][p.key], Lower: p.lower, Upper: p.upper, Fixed: p.fixed}
		if !p.fixed {
			lower, upper := p.box()
			out.AtBound = min(x[0]-lower, upper-x[0]) < 1e-6 || out.Value == p.lower || out.Value == p.upper
			out.StdErr, out.PoorlyDetermined = errs[0]*p.unit*math.Cosh(x[0]), !(errs[0] <= 0.5)
			x, errs = x[1:], errs[1:]
		}
		r.Parameters = append(r.Parameters, out)
	}
	r.Converged, r.Evaluations = s.converged, int(s.evaluations.Load())
	r.Messages = s.messages(r)
	return r, nil
}

func (s *solution) messages(r *Result) (all []message.Message) {
	smallest := s
	for smallest.smaller != nil {
		smallest = smallest.smaller
	}
	if smallest.family.name != s.family.name {
		all = append(all, message.Notef("%s fits these quotes no better than %s, so this is that fit, with the other parameters switched off", s.family.name, smallest.family.name))
	}
	if !r.Converged {
		all = append(all, message.Warnf("the search did not converge; try %v, %v or %v", iterationsOption, startsOption, fixedOption))
	}
	const blowsUp = "this model's bond prices are finite only up to a maturity of %.1f years, so it can price nothing that pays later"
	switch {
	case r.BlowUp > 0 && s.settings.Horizon > 0:
		all = append(all, message.Notef(blowsUp, r.BlowUp))
	case r.BlowUp > 0:
		all = append(all, message.Warnf(blowsUp+"; %v keeps them finite for as long as you need", r.BlowUp, horizonOption))
	}
	return all
}

// standardErrors returns those of the coordinates, from the errors and the jumps.
func (s *solution) standardErrors(ctx context.Context, h history) ([]float64, error) {
	if len(s.X) == 0 {
		return nil, nil
	}
	rough, rows := s.problem(s.rough), s.targets.count()+len(s.jumps(h))
	at, err := rough.At(s.X)
	if at.Residuals == nil {
		return nil, err
	}
	jacobian, err := rough.Jacobian(ctx, leastsq.Point{X: s.X, Residuals: at.Residuals[:rows]}, leastsq.Difference)
	if err != nil {
		return nil, err
	}
	// Even a perfect fit knows its quotes to only about four digits.
	noise := floats.Norm(s.Residuals[:rows], 2) / math.Sqrt(float64(max(rows-len(s.X), 1)))
	return leastsq.StandardErrors(jacobian, max(noise, 1e-4*s.targets.meanVol*math.Sqrt(s.targets.totalWeight/float64(rows)))), nil
}
