// Package calibrate fits a family of affine models to quoted volatilities of
// caps, swaptions and bond options, by bounded least squares. The family is one of
// the [Families], a sum of them, or a [Family] of your own.
//
// By default the model is shifted to reprice the curve, so only the parameters
// that move volatilities are fitted. With [Settings.Joint] the model stays
// unshifted, and one set of parameters must explain the yields too.
//
// Errors are measured in the quotes' own kind of volatility, or in normal
// volatility if their kinds differ. A weak prior decides what the quotes leave
// open. The search is deterministic, and its result does not depend on the number
// of cores. [Validate] tells how a fit does on quotes that it has not seen, and
// [NewSensitivity] how it moves with them.
//
// Times count from the curve's today, which is time 0 of a fitted model.
package calibrate

import (
	"context"
	"errors"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/message"
)

// MaxQuotes is the most quotes in one fit. Beyond it the error is [affine.ErrLimit].
const MaxQuotes = 100_000

// ErrSetting marks an unknown family or parameter, a value outside its bounds, or
// a market with nothing to fit.
var ErrSetting = errors.New("invalid calibration")

// The options that messages name.
const (
	fromOption       message.Option = "Settings.From"
	pullOption       message.Option = "Settings.Pull"
	startOption      message.Option = "Settings.Start"
	startsOption     message.Option = "Settings.Starts"
	iterationsOption message.Option = "Settings.MaxIterations"
	fixedOption      message.Option = "Settings.Fixed"
	horizonOption    message.Option = "Settings.Horizon"
)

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
	//
	// A CIR factor's theta has the sign of its kappa, so to hold theta to one sign
	// holds kappa to it too.
	Fixed, Start map[string]float64
	Bounds       map[string][2]float64

	// VolSteps are the times at which the volatility may change. At each, the
	// Stepped parameters take new values, with names such as "rho@2.5", and within
	// the same bounds unless they are given their own. A light penalty on their
	// jumps keeps them from zigzagging.
	VolSteps []float64
	// Stepped may list "scale", the multiplier of [affine.Scaled], and any of the
	// family's parameters but a state. The default is the scale, which sets the
	// smile's level, and the family's first correlation, which sets its slope. A sum
	// has one scale, and steps the first correlation of each different part.
	Stepped []string

	// Starts is the number of first guesses that are followed, beside the fits of
	// the families that this one contains. The default is 3, or 1 with From.
	Starts int
	// MaxIterations bounds each search. The default is 100.
	MaxIterations int
	// Progress is called after each step, from the goroutine that called Fit.
	Progress func(Progress)

	// NoPrior turns off the pull toward usual values. With it on, a parameter moves
	// away from its usual value only for a gain that errors in the quotes would not
	// explain, and hardly leaves its plausible range, unless Bounds gives it another.
	NoPrior bool
	// From is an earlier fit of the same family, such as yesterday's, to start
	// from. The search then stays in that fit's valley, and fits no smaller family.
	// On the same quotes and settings it does not move. A fit that fell back to a
	// smaller family has no valley, and without a Pull is made afresh.
	From affine.Model
	// Pull draws the parameters toward those of From. At 1, to move one by a factor
	// of e costs as much as an error of 1% of the average volatility in every quote.
	Pull float64

	// Horizon keeps the model's bond prices finite up to that many years.
	Horizon float64
	// Checkpoint is given each model that fits better than those before it, from the
	// goroutine that called Fit. If the fit is cut short, the last one serves as From.
	Checkpoint func(affine.Model)
}

// Progress describes a search under way.
type Progress struct {
	Stage       string
	Evaluations int     // of the whole set of quotes, so far
	RMSE        float64 // weighted, and with any yields
	Family      string  // the one asked for, or a smaller one that is fitted first
}

// Fit calibrates one of the [Families] to a market. If the context ends, it
// returns the context's error.
func Fit(ctx context.Context, family string, market Market, settings *Settings) (*Result, error) {
	f, err := findFamily(family)
	if err != nil {
		return nil, err
	}
	return f.fit(ctx, market, settings)
}

func (f *family) fit(ctx context.Context, market Market, settings *Settings) (*Result, error) {
	s, err := f.solve(ctx, market, settings)
	if err != nil {
		return nil, err
	}
	return s.report(ctx)
}

func (f *family) solve(ctx context.Context, market Market, settings *Settings) (*solution, error) {
	o, err := f.objective(market, settings)
	if err != nil {
		return nil, err
	}
	return o.solve(ctx)
}
