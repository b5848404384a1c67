package forward

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/internal/fourier"
	"github.com/bondsmile/bondsmile/internal/lognormal"
	"github.com/bondsmile/bondsmile/internal/numeric"
)

const (
	// FullAccuracy is the tolerance of a price, relative to its law's standard deviation.
	FullAccuracy = 1e-13
	// leeway is how far the estimate, which is cautious, may miss the accuracy
	// asked for once there is no better method left.
	leeway = 100
	// worstError is the estimated error, relative to forward or strike, above
	// which a price is not given at all.
	worstError = 1e-11
)

// A Law is the distribution of log(underlying / forward). It is safe for
// concurrent use.
type Law struct {
	// LogDiscount is the log bond price at the payment date, and LogForward the
	// log of the underlying's forward price. Both leave out the model's shift.
	LogDiscount, LogForward float64
	// Lowest and Highest bound the law, and are infinite if it is not known to be bounded.
	Lowest, Highest float64

	stdDev    float64
	body      pricer
	transform transform
	bonds     *sweep // of the whole model
	period    int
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

// OTM is [Law.Near], but gives a small price an integral of its own, to keep a
// relative accuracy. Exact reports whether that was achieved.
func (l *Law) OTM(logMoneyness, accuracy float64) (price float64, exact bool, err error) {
	price, bound := l.Near(logMoneyness)
	if bound <= accuracy*price {
		return price, true, nil
	}
	strike := math.Exp(logMoneyness)
	far, farBound, err := l.Expect(fourier.OTMPayoff(logMoneyness), accuracy/1e4)
	if err == nil && farBound*strike < bound {
		price, bound = max(far*strike, 0), farBound*strike
	}
	if !(bound <= max(worstError*max(1, strike), accuracy*price)) {
		return 0, false, fmt.Errorf("%w: the price at log-moneyness %v is only known to within %.1e",
			numeric.ErrNoConvergence, logMoneyness, bound)
	}
	return price, bound <= leeway*accuracy*price, nil
}

// Expect returns an expected payoff and an estimate of its error.
func (l *Law) Expect(payoff fourier.Payoff, tolerance float64) (value, bound float64, err error) {
	return fourier.Expect(l.transform.source(l.period), l.stdDev, payoff, tolerance)
}
