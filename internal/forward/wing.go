package forward

import (
	"fmt"
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/internal/fourier"
	"github.com/bondsmile/bondsmile/internal/numeric"
)

const (
	// leeway is how far the estimate, which is cautious, may miss the accuracy
	// asked for once there is no better method left.
	leeway = 100
	// worstError is the estimated error, relative to forward or strike, above
	// which a price is not given at all.
	worstError = 1e-11
)

// anchorStdDevs are the strikes whose contours their neighbours share. Being
// fixed, they make a price independent of what was asked for before it.
var anchorStdDevs = [...]float64{5, 12, 24}

// anchors are those contours, for puts and for calls, each built on first use.
type anchors [2][len(anchorStdDevs)]struct {
	once    sync.Once
	contour *fourier.Contour // nil if it failed
}

// OTM is [Law.Near], but takes a small price from a contour through or near its
// saddle point, to keep a relative accuracy. Exact reports whether that was achieved.
func (l *Law) OTM(logMoneyness, accuracy float64) (price float64, exact bool, err error) {
	price, bound := l.Near(logMoneyness)
	if bound <= accuracy*price {
		return price, true, nil
	}
	strike := math.Exp(logMoneyness)
	improve := func(value, valueBound float64) (done bool) {
		if valueBound*strike < bound {
			price, bound = max(value*strike, 0), valueBound*strike
		}
		return bound <= accuracy*price
	}
	for i, z := range anchorStdDevs {
		at := math.Copysign(z*l.stdDev, logMoneyness)
		if math.Abs(at) > 1.7*math.Abs(logMoneyness) {
			break
		}
		if contour := l.anchor(i, at); contour != nil && improve(contour.At(logMoneyness-at)) {
			return price, true, nil
		}
	}
	if value, valueBound, err := l.Expect(fourier.OTMPayoff(logMoneyness), accuracy/1e4); err == nil {
		improve(value, valueBound)
	}
	if !(bound <= max(worstError*max(1, strike), accuracy*price)) {
		return 0, false, fmt.Errorf("%w: the price at log-moneyness %v is only known to within %.1e",
			numeric.ErrNoConvergence, logMoneyness, bound)
	}
	return price, bound <= leeway*accuracy*price, nil
}

func (l *Law) anchor(i int, logMoneyness float64) *fourier.Contour {
	if l.anchors.Load() == nil {
		l.anchors.CompareAndSwap(nil, new(anchors))
	}
	side := 0
	if logMoneyness >= 0 {
		side = 1
	}
	a := &l.anchors.Load()[side][i]
	a.once.Do(func() {
		contour, err := fourier.NewContour(l.transform.source(l.period), l.stdDev, fourier.OTMPayoff(logMoneyness), l.tolerance, true)
		if err == nil {
			a.contour = contour
		}
	})
	return a.contour
}

// Expect returns an expected payoff and an estimate of its error.
func (l *Law) Expect(payoff fourier.Payoff, tolerance float64) (value, bound float64, err error) {
	contour, err := fourier.NewContour(l.transform.source(l.period), l.stdDev, payoff, tolerance, false)
	if err != nil {
		return 0, 0, err
	}
	value, bound = contour.At(0)
	return value, bound, nil
}
