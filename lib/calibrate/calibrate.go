// Package calibrate fits a family of affine models to quoted volatilities of
// caps or of bond options, by bounded least squares.
//
// By default the model is shifted to reprice the curve, so only the parameters
// that move volatilities are fitted. With [Settings.Joint] the model stays
// unshifted, and one set of parameters must explain the yields too.
//
// Residuals are in each quote's own kind of volatility. The search is
// deterministic, and its result does not depend on the number of cores.
package calibrate

import (
	"context"
	"errors"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
)

// MaxQuotes is the most quotes in one fit. Beyond it the error is [affine.ErrLimit].
const MaxQuotes = 100_000

// ErrSetting marks an unknown family or parameter, a value outside its bounds, or
// a market with nothing to fit.
var ErrSetting = errors.New("invalid calibration")

// A Market is what a model is fitted to: a curve, and quotes of either kind.
type Market struct {
	Curve       *curve.Curve
	Caps        []caps.Quote
	BondOptions []BondOption
}

// A BondOption quotes the Black volatility of an option on a zero-coupon bond.
type BondOption struct {
	Expiry, Maturity float64
	Strike           float64 // per unit of face
	Vol              float64
	Weight           float64 // multiplies the squared residual; 0 means 1
}

// Settings adjust a fit. Nil, and every zero field, means the default.
type Settings struct {
	// Joint fits the unshifted model to the curve's zero rates as well. They are
	// taken at 3 and 6 months and then yearly, as far as the longest quote.
	Joint bool
	// YieldWeight multiplies the squared yield residuals. At the default of 1, a
	// basis point of yield counts as much as 1% of the average volatility.
	YieldWeight float64

	// Fixed holds parameters at given values, Start replaces their first guesses,
	// and Bounds their lower and upper limits. [Parameters] lists the names.
	Fixed, Start map[string]float64
	Bounds       map[string][2]float64

	// VolSteps are the times at which the volatility may change. At each, the
	// Stepped parameters take new values, with names such as "rho@2.5". A light
	// penalty on their jumps keeps them from zigzagging.
	VolSteps []float64
	// Stepped may list "scale", the multiplier of [affine.Scaled], and any of the
	// family's parameters but a state. The default is the scale, which sets the
	// smile's level, and rho if the family has one, which sets its slope.
	Stepped []string

	// Starts is the number of first guesses that are followed. The default is 3.
	Starts int
	// MaxIterations bounds each search. The default is 100.
	MaxIterations int
	// Progress is called after each step, from the goroutine that called Fit.
	Progress func(Progress)
}

// Progress describes a search under way.
type Progress struct {
	Stage       string
	Evaluations int     // of the whole set of quotes, so far
	RMSE        float64 // weighted, and with any yields
}

// A Result is a fitted model, judged on exact prices at full accuracy.
type Result struct {
	// Model has no shift. Unless the fit was joint, use it through Curve.Fit.
	Model      affine.Model
	Parameters []Parameter

	// Caps and BondOptions follow the market's quotes. Yields is empty unless
	// the fit was joint.
	Caps, BondOptions, Yields []Residual
	// RMSE is the unweighted root-mean-square error of the volatilities, and
	// YieldRMSE that of the zero rates.
	RMSE, YieldRMSE float64

	// Converged is false if the search ran out of iterations, or stopped against
	// points that could not be priced.
	Converged   bool
	Evaluations int
}

// A Parameter is one fitted or fixed number.
type Parameter struct {
	Name                string
	Value, Lower, Upper float64
	// StdErr treats the residuals as independent noise. It is 0 if Fixed.
	StdErr float64
	// PoorlyDetermined means that StdErr is over half the value, or half of the
	// usual size for a parameter that may be zero.
	Fixed, AtBound, PoorlyDetermined bool
}

// A Residual sets the model beside one quote or zero rate.
type Residual struct {
	Maturity, Strike float64
	Market, Model    float64
	// Missing says why the model has no volatility of the quote's kind. Model is
	// then the stand-in that the search used, and counts in the RMSE.
	Missing error
}

// Fit calibrates one of the [Families] to a market. If the context ends, it
// returns the context's error.
func Fit(ctx context.Context, family string, market Market, settings *Settings) (*Result, error) {
	if settings == nil {
		settings = new(Settings)
	}
	s, err := newSearch(family, market, *settings)
	if err != nil {
		return nil, err
	}
	best, err := s.run(ctx)
	if err != nil {
		return nil, err
	}
	return s.report(best)
}
