package forward

import (
	"sync/atomic"

	"github.com/bondsmile/bondsmile/internal/lognormal"
)

// FullAccuracy is the tolerance of a price, relative to its law's standard deviation.
const FullAccuracy = 1e-13

// A Law is the distribution of log(underlying / forward). It is safe for
// concurrent use.
type Law struct {
	// LogDiscount is the log bond price at the payment date, and LogForward the
	// log of the underlying's forward price. Both leave out the model's shift.
	LogDiscount, LogForward float64
	// Lowest and Highest bound the law, and are infinite if it is not known to be bounded.
	Lowest, Highest float64

	stdDev, tolerance float64
	body              pricer
	transform         transform
	bonds             *sweep // of the whole model
	period            int
	anchors           atomic.Pointer[anchors]
}

// A pricer is accurate in absolute terms, and so near the money.
type pricer interface {
	OTM(logMoneyness float64) (price, bound float64)
}

// A lognormalLaw is the standard deviation of a Gaussian model's log price.
type lognormalLaw float64

func (l lognormalLaw) OTM(logMoneyness float64) (price, bound float64) {
	if l == 0 {
		return 0, 0
	}
	return lognormal.OTMPrice(logMoneyness, float64(l)), 0
}

// Lognormal returns the standard deviation of a law that is exactly lognormal or certain.
func (l *Law) Lognormal() (stdDev float64, ok bool) {
	_, ok = l.body.(lognormalLaw)
	return l.stdDev, ok || l.stdDev == 0
}

// Near returns the out-of-the-money price per unit of forward, with an estimate
// of its absolute error. It is quick, but far from the money it is all error.
func (l *Law) Near(logMoneyness float64) (price, bound float64) {
	if logMoneyness >= l.Highest || logMoneyness <= l.Lowest {
		return 0, 0
	}
	price, bound = l.body.OTM(logMoneyness)
	return max(price, 0), bound
}
