package exactprice

import (
	"errors"
	"math"
	"sync/atomic"

	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/fourier"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// ErrNoVol marks an option with no time value to imply a volatility from.
var ErrNoVol = errors.New("no implied volatility")

// The precision of every price that a user sees.
const (
	// FullAccuracy is the tolerance of a price, relative to its law's standard deviation.
	FullAccuracy = 1e-13
	// RelativeAccuracy is the estimated error, relative to a time value, above
	// which [Law.OTM] works it out again.
	RelativeAccuracy = 1e-8
)

// A Law is the distribution of an exponent's X − log E[e^X], the log of an
// underlying over its forward. It is safe for concurrent use.
type Law struct {
	// Moments are those in the essential model.
	compiled.Moments
	// Lowest and Highest bound the law, and are infinite if it is not known to be bounded.
	Lowest, Highest float64

	model             *compiled.Model
	exponent          compiled.Exponent
	stdDev, tolerance float64
	body              pricer

	// The law's cumulant is a member of its group's, in closed form if that is not nil.
	transform *compiled.Transform
	closed    separable
	member    int

	// These are worked out when first needed.
	gradients atomic.Pointer[[]factorGradient]
	anchors   atomic.Pointer[anchors]
	lastWing  atomic.Pointer[wing]
}

// A pricer is accurate in absolute terms, and so near the money. Each method
// returns an estimate of its error too.
type pricer interface {
	// OTM is the out-of-the-money price per unit of forward.
	OTM(logMoneyness float64) (price, bound float64)
	// Tail is the probability that that option is exercised.
	Tail(logMoneyness float64) (probability, bound float64)
}

// A lognormalLaw is the standard deviation of a Gaussian model's log price.
type lognormalLaw float64

func (l lognormalLaw) OTM(logMoneyness float64) (price, bound float64) {
	return blackformula.OTMPrice(logMoneyness, float64(l)), 0
}

func (l lognormalLaw) Tail(logMoneyness float64) (probability, bound float64) {
	return fourier.LognormalTail(logMoneyness, float64(l)), 0
}

// StdDev returns the standard deviation of a lognormal law that is close to this one.
func (l *Law) StdDev() float64 { return l.stdDev }

// Lognormal returns the standard deviation of a law that is exactly lognormal or certain.
func (l *Law) Lognormal() (stdDev float64, ok bool) {
	_, ok = l.body.(lognormalLaw)
	return l.stdDev, ok || l.stdDev == 0
}

// OutOfReach reports whether a strike is at or beyond an end of the law, to within
// the rounding of a log-moneyness. An atom at that end would turn such an error
// into a time value.
func (l *Law) OutOfReach(logMoneyness float64) bool {
	rounding := 4 * numeric.Epsilon * (1 + math.Abs(l.LogNumeraire) + math.Abs(l.LogMean))
	return logMoneyness >= l.Highest-rounding || logMoneyness <= l.Lowest+rounding
}

// Near returns the out-of-the-money price per unit of forward, with an estimate
// of its absolute error. It is quick, but far from the money it is all error.
func (l *Law) Near(logMoneyness float64) (price, bound float64) {
	if l.stdDev == 0 || l.OutOfReach(logMoneyness) {
		return 0, 0
	}
	price, bound = l.body.OTM(logMoneyness)
	return max(price, 0), max(bound, Underflow)
}
