package scenario

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
)

// Settings describe a set. Nil, and a zero field, mean the default. Times are
// years from the model's valuation time.
type Settings struct {
	// Paths is the number of paths, 1,000 by default. They are numbered from
	// FirstPath, which is 1 by default.
	Paths, FirstPath int
	// Seed selects the random numbers.
	Seed uint64
	// The dates are 0, Step, 2 × Step and so on, and end with Horizon. The
	// defaults are a month and 50 years.
	Horizon, Step float64
	// Tenors are those of the zero rates. There are none by default.
	Tenors []float64
	// StepsPerYear is the least number of steps that a model with square-root
	// factors takes in a year, whatever the dates. The default is 12, and up
	// to 36 for fast mean reversion.
	StepsPerYear int
	// Independent draws each path by itself. By default paths 2k − 1 and 2k are an
	// antithetic pair.
	Independent bool

	// RealWorld moves the paths, while the model still prices the bonds. It must
	// have the model's short rate, covariance and state. Its own shift is not used.
	RealWorld affine.Model
	// TermPremium gives the real world by a constant change of drift instead. It is
	// the expected excess return of a ten-year zero-coupon bond, per year.
	TermPremium float64

	// EquityVol, if not 0, adds a total-return index with that volatility. Its noise
	// has EquityCorrelation with the first factor's. It earns the short rate, and in
	// the real world EquityPremium too.
	EquityVol, EquityCorrelation, EquityPremium float64
}

// The options that messages name.
const (
	optionPaths       message.Option = "Settings.Paths"
	optionFirstPath   message.Option = "Settings.FirstPath"
	optionHorizon     message.Option = "Settings.Horizon"
	optionStep        message.Option = "Settings.Step"
	optionTenors      message.Option = "Settings.Tenors"
	optionSteps       message.Option = "Settings.StepsPerYear"
	optionRealWorld   message.Option = "Settings.RealWorld"
	optionTermPremium message.Option = "Settings.TermPremium"
	optionVol         message.Option = "Settings.EquityVol"
	optionCorrelation message.Option = "Settings.EquityCorrelation"
	optionPremium     message.Option = "Settings.EquityPremium"
	optionFitHorizon  message.Option = "calibrate.Settings.Horizon"
)

// Limits on a set. Beyond them the error is [affine.ErrLimit], at once.
const (
	maxYears    = 150 // of the horizon, and of a tenor
	maxTenors   = 200
	maxDates    = 60_000 // every day for 150 years
	maxLastPath = 1_000_000_000
	maxValues   = 1e10 // paths × dates × columns
	maxLoadings = 1e7  // dates × rates × (factors + 1)
)

// leastTenor is an hour. A shorter bond's rate is mostly the rounding of its maturity.
const leastTenor = 1.0 / 365 / 24

func (s *Settings) withDefaults() Settings {
	full := *cmp.Or(s, new(Settings))
	full.Paths, full.FirstPath = cmp.Or(full.Paths, 1000), cmp.Or(full.FirstPath, 1)
	full.Horizon, full.Step = cmp.Or(full.Horizon, 50), cmp.Or(full.Step, 1.0/12)
	full.Tenors = slices.Clone(full.Tenors)
	return full
}

func (s *Settings) isRealWorld() bool { return s.RealWorld != nil || s.TermPremium != 0 }

func (s *Settings) check() error {
	need := func(holds bool, option message.Option, value any, rule string) error {
		if holds {
			return nil
		}
		return message.Errorf("%w: %v is %v, but must be %s", affine.ErrValue, option, value, rule)
	}
	err := cmp.Or(
		need(s.Paths > 0, optionPaths, s.Paths, "positive"),
		need(s.FirstPath > 0, optionFirstPath, s.FirstPath, "positive"),
		need(s.Horizon > 0, optionHorizon, s.Horizon, "positive"),
		need(s.Step > 0 && numeric.Finite(s.Step), optionStep, s.Step, "positive"),
		need(s.StepsPerYear >= 0, optionSteps, s.StepsPerYear, "positive"),
		need(math.Abs(s.TermPremium) < 1, optionTermPremium, s.TermPremium, "a decimal, such as 0.005"),
		need(s.EquityVol >= 0 && s.EquityVol <= 2, optionVol, s.EquityVol, "a decimal from 0 to 2, such as 0.18"),
		need(math.Abs(s.EquityCorrelation) <= 1, optionCorrelation, s.EquityCorrelation, "from -1 to 1"),
		need(math.Abs(s.EquityPremium) < 1, optionPremium, s.EquityPremium, "a decimal, such as 0.04"))
	switch {
	case err != nil:
		return err
	case s.RealWorld != nil && s.TermPremium != 0:
		return message.Errorf("%w: give %v or %v, not both", affine.ErrValue, optionRealWorld, optionTermPremium)
	case s.EquityVol == 0 && (s.EquityCorrelation != 0 || s.EquityPremium != 0):
		return message.Errorf("%w: %v and %v need %v, the index's volatility", affine.ErrValue, optionCorrelation, optionPremium, optionVol)
	case s.Horizon > maxYears:
		return message.Errorf("%w: %v is %v years, and the most is %d", affine.ErrLimit, optionHorizon, s.Horizon, maxYears)
	}
	return s.checkTenors()
}

func (s *Settings) checkTenors() error {
	if len(s.Tenors) > maxTenors {
		return message.Errorf("%w: %v has %d tenors, and the most is %d", affine.ErrLimit, optionTenors, len(s.Tenors), maxTenors)
	}
	for i, tenor := range s.Tenors {
		switch {
		case !(tenor >= leastTenor):
			return message.Errorf("%w: %v has %v, but a tenor is at least an hour; the short rate is always given", affine.ErrValue, optionTenors, tenor)
		case tenor > maxYears:
			return message.Errorf("%w: %v has %v years, and the most is %d", affine.ErrLimit, optionTenors, tenor, maxYears)
		case slices.Contains(s.Tenors[:i], tenor):
			return message.Errorf("%w: %v has %v twice", affine.ErrValue, optionTenors, tenor)
		}
	}
	return nil
}

// checkSize refuses a set that is too large, before any of it is worked out.
func (s *Settings) checkSize(factors int) error {
	dates, rates := s.intervals()+1, float64(len(s.Tenors)+1)
	columns := rates + 3 // with the path, the time and the discount
	if s.EquityVol > 0 {
		columns++
	}
	values, last := float64(s.Paths)*dates*columns, float64(s.FirstPath)+float64(s.Paths)-1
	switch loadings := dates * rates * float64(factors+1); {
	case dates > maxDates:
		return message.Errorf("%w: %v gives %.0f dates, and the most is %d", affine.ErrLimit, optionStep, dates, maxDates)
	case values > maxValues:
		return message.Errorf("%w: %d paths of %.0f dates and %.0f columns are %.3g numbers, or %.0f GB, and the most is %g; split the set with %v",
			affine.ErrLimit, s.Paths, dates, columns, values, values*8e-9, maxValues, optionFirstPath)
	case last > maxLastPath:
		return fmt.Errorf("%w: the last path's number is %.0f, and the most is %d", affine.ErrLimit, last, maxLastPath)
	case loadings > maxLoadings:
		return fmt.Errorf("%w: %.0f dates of %.0f rates need %.3g loadings, and the most is %g", affine.ErrLimit, dates, rates, loadings, maxLoadings)
	}
	return nil
}

// typed is the relative error that a fraction of a year may have as it is typed, as in 0.083333.
const typed = 1e-5

// step returns the step as a fraction, so that twelve months are exactly a year and
// three steps of 0.1 are 0.3.
func (s *Settings) step() (years, per float64) {
	for _, per := range []float64{12, 365, math.Round(1 / s.Step)} {
		if years := math.Round(s.Step * per); years > 0 && math.Abs(s.Step*per-years) <= typed*years && years < 0.01/typed {
			return years, per
		}
	}
	return s.Step, 1
}

// intervals counts the steps to the horizon. The last may be short, but not a sliver.
func (s *Settings) intervals() float64 {
	years, per := s.step()
	return max(1, math.Ceil(s.Horizon*per/years-1e-3))
}

func (s *Settings) times() []float64 {
	times := make([]float64, int(s.intervals()))
	years, per := s.step()
	for i := range times {
		times[i] = float64(i) * years / per
	}
	return append(times, s.Horizon)
}
