package calibrate

import (
	"errors"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/message"
)

const (
	// longestBond is the maturity up to which a result looks for a blow-up.
	longestBond = 60
	maxHorizon  = 1000
	// horizonMargin multiplies the horizon, to give where the barrier begins.
	horizonMargin = 1.05
)

// blowUp returns the maturity at which bond prices become infinite, or 0 if they are
// finite for the given years.
func blowUp(model affine.Model, years float64) float64 {
	if years == 0 {
		return 0
	}
	m, err := compiled.NewFor(model, years)
	if err != nil {
		return 0
	}
	_, err = m.LogDiscount(m.Now() + years)
	if found, ok := errors.AsType[*riccatiode.BlowUpError](err); ok {
		return found.Maturity - m.Now()
	}
	return 0
}

func checkHorizon(model affine.Model, horizon float64) error {
	if end := blowUp(model, horizon); end > 0 {
		return message.Errorf("%w: the model's bond prices are finite only up to %.1f years, and %v is %v", ErrSetting, end, horizonOption, horizon)
	}
	return nil
}

// barrier is the residual that leads the search away from a blow-up, and lets it slide
// along the horizon, which checkHorizon alone would make a wall. It is a square, so that
// the objective stays smooth. At the horizon it weighs as much as an error of a quarter
// of the average volatility in every quote.
func (o *objective) barrier(model affine.Model) float64 {
	begins := horizonMargin * o.settings.Horizon
	end := blowUp(model, begins)
	if end == 0 {
		return 0
	}
	depth := math.Log(begins/end) / math.Log(horizonMargin)
	return depth * depth * math.Sqrt(o.targets.totalWeight) * o.targets.meanVol / 4
}
