package scenario

import (
	"errors"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/message"
	"gonum.org/v1/gonum/floats"
)

// martingales counts the values at a date whose discounted means are today's
// prices: cash, the bond of each tenor, and the equity index if there is one.
func (s *Set) martingales() int { return len(s.Variables()) - 1 }

// tenor is that of martingale k, which is 0 for cash. The index has none.
func (s *Set) tenor(k int) (tenor float64, isBond bool) {
	if k == 0 || k > len(s.settings.Tenors) {
		return 0, k == 0
	}
	return s.settings.Tenors[k-1], true
}

// discounted returns martingale k on a path at date i.
func (s *Set) discounted(path *Path, i, k int) float64 {
	switch {
	case k == 0:
		return path.Discount[i]
	case k > len(path.Zero):
		return path.Discount[i] * path.Equity[i]
	}
	return path.Discount[i] * numeric.Exp(-s.settings.Tenors[k-1]*path.Zero[k-1][i])
}

// price returns today's price of martingale k at date i.
func (s *Set) price(i, k int) (float64, error) {
	if tenor, isBond := s.tenor(k); isBond {
		return s.model.Discount(s.times[i] + tenor)
	}
	return 1, nil
}

// dispersion is log E[X²]/E[X]² for the martingale X, which may be infinite. For a
// lognormal X it is the variance of the logarithm.
func (s *Set) dispersion(i, k int) float64 {
	tenor, isBond := s.tenor(k)
	if !isBond {
		return s.settings.EquityVol * s.settings.EquityVol * s.times[i]
	}
	return s.bondDispersion(i, floats.ScaleTo(make([]float64, s.model.Factors()), tenor, s.dates[i].rates[k][:s.model.Factors()]))
}

// bondDispersion is that of exp(−∫r − loadings·y) at date i, from the Riccati equations.
func (s *Set) bondDispersion(i int, loadings []float64) float64 {
	var solver riccatiode.Solver[float64]
	var logMoments [2]float64
	for n, power := range [...]float64{1, 2} {
		y := make([]float64, s.model.Factors()+1)
		floats.ScaleTo(y[:len(loadings)], power, loadings)
		solver.Reset(s.model.Timeline())
		solver.RateWeight = power
		if solver.Advance(y, s.model.Now()+s.times[i], s.times[i]) != nil {
			return math.Inf(1)
		}
		logMoments[n] = riccatiode.Exponent(y, s.model.State())
	}
	return max(0, logMoments[1]-2*logMoments[0])
}

// leastStdErr is the relative standard error of a martingale's mean over some paths,
// as the model gives it. It is exact for independent paths. For pairs it is that of a
// lognormal, whose pair means have the variance cosh(dispersion) − 1.
//
// A sample that lacks the rare large values has both a low mean and a small variance,
// so its own standard error alone would fail good sets.
func (s *Set) leastStdErr(dispersion float64, paths int) float64 {
	if s.settings.Independent {
		return math.Sqrt(math.Expm1(dispersion) / float64(paths))
	}
	return 2 * math.Sinh(dispersion/2) / math.Sqrt(float64(paths))
}

// mostStdErr is the relative standard error beyond which a test says too little to be judged.
const mostStdErr = 0.1

// warnOfVariance says from when on the mean discount cannot be trusted.
func (s *Set) warnOfVariance() {
	var solver riccatiode.Solver[float64]
	solver.Reset(s.model.Timeline())
	solver.RateWeight = 2
	err := solver.Solve(make([]float64, s.model.Factors()+1), nil, s.model.Now(), s.model.Now()+s.settings.Horizon)
	if blowUp, ok := errors.AsType[*riccatiode.BlowUpError](err); ok {
		s.messages = append(s.messages, message.Warnf("the discount's variance is infinite from %.3g years on: "+
			"later means converge slowly and tend to fall short, so their tests are not judged", blowUp.Maturity-s.model.Now()))
	}
	dates := s.testedDates()
	first := slices.IndexFunc(dates, func(i int) bool { return s.leastStdErr(s.dispersion(i, 0), s.settings.Paths) > mostStdErr })
	if first >= 0 && !math.IsInf(s.dispersion(dates[first], 0), 1) && s.settings.Paths >= leastPaths {
		s.messages = append(s.messages, message.Warnf("the discount's variance is too large for %d paths from %.3g years on: "+
			"its mean's standard error is over %.0f%%, so later tests are not judged", s.settings.Paths, s.times[dates[first]], 100*mostStdErr))
	}
}

// testedDates picks up to about fifty dates after today: those nearest to round
// times, and the last.
func (s *Set) testedDates() (dates []int) {
	horizon := s.settings.Horizon
	wanted := []float64{1.0 / 12, 0.25, 0.5, 12, horizon}
	for k := 1.0; k <= maxYears/5; k++ {
		wanted = append(wanted, min(k, 10), 5*k)
		if horizon < 5 {
			wanted = append(wanted, horizon*min(k, 12)/12)
		}
	}
	for _, t := range wanted {
		dates = append(dates, max(1, s.nearest(t)))
	}
	slices.Sort(dates)
	return slices.Compact(dates)
}

// nearest returns the date that is nearest to a time.
func (s *Set) nearest(t float64) int {
	i, _ := slices.BinarySearch(s.times, t)
	if i == len(s.times) || i > 0 && t-s.times[i-1] < s.times[i]-t {
		i--
	}
	return i
}
