package exactprice

import (
	"fmt"
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/fourier"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

const (
	// leeway is how far the estimate, which is cautious, may miss the accuracy
	// asked for once there is no better method left.
	leeway = 100
	// Underflow is the least error of a price that is not known to be zero.
	Underflow = 1e-305
	// worstError is the estimated error, relative to forward or strike, above
	// which a price is not given at all.
	worstError = 1e-11
	// leastGain is the factor by which a contour must be likely to cut an error, to be integrated.
	leastGain = 4
)

// anchorStdDevs are the strikes whose contours their neighbours share. Being
// fixed, they make a price independent of what was asked for before it. In a normal
// law, a contour z deviations from a strike's own loses a factor of e^(z²/2), and
// the five digits between [FullAccuracy] and [RelativeAccuracy] allow z up to 4.8.
var anchorStdDevs = [...]float64{5, 12, 24}

// An anchor serves strikes from 1/anchorRange to anchorRange times its own.
const anchorRange = 1.7

// anchors are those contours, for puts and for calls, each built on first use.
type anchors [2][len(anchorStdDevs)]struct {
	once    sync.Once
	contour *fourier.Contour // nil if it failed
}

// Resolved reports whether a price from [Law.OTM], or a sum of them, is good
// enough to imply a volatility from.
func Resolved(price, bound, accuracy float64) bool { return bound <= leeway*accuracy*price }

// OTM is [Law.Near], but takes a small price from a contour through or near its
// saddle point, to keep a relative accuracy.
func (l *Law) OTM(logMoneyness, accuracy float64) (price, bound float64, err error) {
	e := estimate{accuracy: accuracy, enough: Underflow}
	e.value, e.bound = l.Near(logMoneyness)
	if !e.settled() {
		err = l.refinePrice(&e, logMoneyness)
	}
	return e.value, e.bound, err
}

func (l *Law) refinePrice(e *estimate, logMoneyness float64) error {
	strike := math.Exp(logMoneyness)
	l.refine(e, logMoneyness, strike, func(contour *fourier.Contour, move float64) (float64, float64, error) {
		if ceiling := strike * contour.Ceiling(move); ceiling <= e.enough {
			return 0, ceiling, nil
		}
		value, bound, err := contour.At(move)
		return strike * value, strike * bound, err
	})
	if bound := e.bound; !e.settled() && !(bound <= worstError*max(1, strike)) {
		*e = estimate{}
		return fmt.Errorf("%w: the price at log-moneyness %v is only known to within %.1e", numeric.ErrNoConvergence, logMoneyness, bound)
	}
	return nil
}

// Tail returns the probability that the out-of-the-money option is exercised,
// with an estimate of its error. Like [Law.OTM] it aims at a relative accuracy.
func (l *Law) Tail(logMoneyness, accuracy float64) (probability, bound float64) {
	return l.tail(logMoneyness, accuracy, Underflow)
}

// Below returns the probability that the law is under a log-moneyness, which may be
// infinite. It aims at an absolute error.
func (l *Law) Below(logMoneyness, enough float64) float64 {
	tail, _ := l.tail(logMoneyness, 0, enough)
	if logMoneyness >= 0 {
		return 1 - tail
	}
	return tail
}

func (l *Law) tail(logMoneyness, accuracy, enough float64) (probability, bound float64) {
	switch {
	case l.stdDev == 0, logMoneyness >= 0 && logMoneyness >= l.Highest, logMoneyness < 0 && logMoneyness <= l.Lowest:
		return 0, 0
	}
	probability, bound = l.body.Tail(logMoneyness)
	e := estimate{value: min(max(probability, 0), 1), bound: max(bound, Underflow), accuracy: accuracy, enough: enough}
	l.refine(&e, logMoneyness, 1/l.stdDev, (*fourier.Contour).Tail)
	return e.value, e.bound
}

// An estimate is a value with a bound on its error, which should be within a
// relative accuracy or under what is enough.
type estimate struct {
	value, bound, accuracy, enough float64
	contour                        *fourier.Contour // that it was last taken from
}

func (e *estimate) settled() bool { return e.bound <= e.accuracy*e.value || e.bound <= e.enough }

// refine improves an estimate until it is settled: on the best of the shared contours
// first, and then on the strike's own. Read takes the value from a contour, and its
// error is about scale times the contour's.
func (l *Law) refine(e *estimate, logMoneyness, scale float64, read func(contour *fourier.Contour, move float64) (value, bound float64, err error)) {
	try := func(contour *fourier.Contour, move float64) {
		if contour == nil || !(leastGain*scale*contour.ExpectedError(move) < e.bound) {
			return
		}
		if value, bound, err := read(contour, move); err == nil && bound < e.bound {
			e.value, e.bound, e.contour = max(value, 0), max(bound, Underflow), contour
		}
	}
	if !e.settled() {
		try(l.bestAnchor(logMoneyness))
	}
	if !e.settled() {
		try(l.ownContour(logMoneyness), 0)
	}
}

// bestAnchor returns the shared contour that promises a strike the least error, and
// the strike's distance from that contour's own. It is nil if none is near.
func (l *Law) bestAnchor(logMoneyness float64) (best *fourier.Contour, move float64) {
	for i, z := range anchorStdDevs {
		at := math.Copysign(z*l.stdDev, logMoneyness)
		if ratio := logMoneyness / at; !(1/anchorRange <= ratio && ratio <= anchorRange) {
			continue
		}
		contour := l.anchor(i, at)
		if contour != nil && (best == nil || contour.ExpectedError(logMoneyness-at) < best.ExpectedError(move)) {
			best, move = contour, logMoneyness-at
		}
	}
	return best, move
}

// A wing is one strike's own contour, which is nil if it has none.
type wing struct {
	logMoneyness float64
	contour      *fourier.Contour
}

// ownContour keeps the last one, since a strike's price, volatility and Greeks are
// mostly asked for one after another.
func (l *Law) ownContour(logMoneyness float64) *fourier.Contour {
	last := l.lastWing.Load()
	if last == nil || last.logMoneyness != logMoneyness {
		last = &wing{logMoneyness, l.newWing(logMoneyness)}
		l.lastWing.Store(last)
	}
	return last.contour
}

func (l *Law) newWing(logMoneyness float64) *fourier.Contour {
	contour, err := l.Contour(fourier.OTMPayoff(logMoneyness), l.tolerance)
	if err != nil {
		return nil
	}
	return contour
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
	a.once.Do(func() { a.contour = l.newWing(logMoneyness) })
	return a.contour
}

// Contour prepares the expectation of any payoff.
func (l *Law) Contour(payoff fourier.Payoff, tolerance float64) (*fourier.Contour, error) {
	return fourier.NewContour(l.source(l.member), l.stdDev, payoff, tolerance)
}

// source evaluates the law's group from a member on, for one goroutine.
func (l *Law) source(first int) fourier.Source {
	if l.closed != nil {
		return l.closed.source(first)
	}
	return l.transform.Evaluator(first).Cumulants
}
