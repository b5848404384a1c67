package portfolio

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/exposure"
	"github.com/bondsmile/bondsmile/lib/message"
)

// ExposureSettings say what [Exposure] works out. Nil and the zero value mean the defaults.
type ExposureSettings struct {
	Settings
	// Times are years from today. Step gives them instead, evenly from 0 until the last
	// payment is made. The default is each month of the first year, each later quarter,
	// and the day of each payment and first exercise with the day before it.
	Times []float64
	Step  float64
	// Paths is 10,000 by default, and is rounded up to whole antithetic pairs.
	Paths int
	Seed  uint64
	// Quantile is the probability for the PFE, 0.95 by default.
	Quantile float64
	// ByTrade asks for each trade's profile too.
	ByTrade bool
	// Credit asks for the CVA. That is integrated over the default times, whatever the Times.
	Credit Credit
}

// Credit describes a counterparty, who defaults at the constant rate Spread/(1 − Recovery).
type Credit struct {
	Spread   float64 // continuous, as a decimal
	Recovery float64 // the share of a positive value that is recovered
}

const (
	timesOption    message.Option = "ExposureSettings.Times"
	stepOption     message.Option = "ExposureSettings.Step"
	pathsOption    message.Option = "ExposureSettings.Paths"
	quantileOption message.Option = "ExposureSettings.Quantile"
	spreadOption   message.Option = "Credit.Spread"
	recoveryOption message.Option = "Credit.Recovery"

	maxExposureTimes = 20_000
	maxExposureYears = 150
	maxExposurePaths = 100_000_000
)

func (given *ExposureSettings) withDefaults() (s ExposureSettings, err error) {
	if given != nil {
		s = *given
	}
	s.Paths, s.Quantile = cmp.Or(s.Paths, 10_000), cmp.Or(s.Quantile, 0.95)
	outside := func(option message.Option, value any, want string) error {
		return message.Errorf("%w: %v is %v, but must be %s", affine.ErrValue, option, value, want)
	}
	switch {
	case s.Paths < 4 || s.Paths > maxExposurePaths:
		return s, outside(pathsOption, s.Paths, "from 4, for a standard error, to 100 million")
	case !(s.Quantile > 0 && s.Quantile < 1):
		return s, outside(quantileOption, s.Quantile, "between 0 and 1, such as 0.95")
	case !(s.Credit.Spread >= 0 && s.Credit.Spread < 1):
		return s, outside(spreadOption, s.Credit.Spread, "a decimal from 0 to under 1, such as 0.01")
	case !(s.Credit.Recovery >= 0 && s.Credit.Recovery < 1):
		return s, outside(recoveryOption, s.Credit.Recovery, "from 0 to under 1, such as 0.4")
	case s.Step != 0 && !(s.Step >= 1.0/366 && s.Step <= maxExposureYears):
		return s, outside(stepOption, s.Step, "from a day to 150 years")
	case s.Step != 0 && len(s.Times) > 0:
		return s, message.Errorf("%w: give %v or %v, not both", affine.ErrValue, timesOption, stepOption)
	}
	for _, t := range s.Times {
		if !(t >= 0 && t <= maxExposureYears) {
			return s, message.Errorf("%w: %v holds %v, but times are from 0 to 150 years", affine.ErrValue, timesOption, t)
		}
	}
	s.Paths += s.Paths % 2
	s.Times = exposure.Distinct(slices.Clone(s.Times))
	return s, nil
}

// chooseTimes settles the Times that are shown, and returns all at which the book is valued.
func (r *exposureRun) chooseTimes(book []exposure.Position) ([]float64, error) {
	defaults, complete := exposure.DefaultTimes(book)
	switch {
	case r.Step > 0:
		// Dividing keeps the twelfth month at 1.
		for k := range int(math.Ceil(exposure.Horizon(book)/r.Step-1e-9)) + 1 {
			r.Times = append(r.Times, float64(k)/(1/r.Step))
		}
	case len(r.Times) == 0:
		if r.Times = defaults; !complete {
			r.notef("the times follow only the book's largest payments; for a set or a trade with few, run it alone or give %v", timesOption)
		}
	}
	if len(r.Times) > maxExposureTimes {
		return nil, message.Errorf("%w: there are %d times, and the most is %d", affine.ErrLimit, len(r.Times), maxExposureTimes)
	}

	all := slices.Clone(r.Times)
	for _, t := range defaults {
		near := func(shown float64) bool { return math.Abs(shown-t) < exposure.SameTime }
		if r.Credit.Spread > 0 && t < r.Times[len(r.Times)-1] && !slices.ContainsFunc(r.Times, near) {
			all = append(all, t)
		}
	}
	slices.Sort(all)
	for _, t := range r.Times {
		k, _ := slices.BinarySearch(all, t)
		r.shown = append(r.shown, k)
	}
	return all, nil
}
