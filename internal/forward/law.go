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
	transform *transform
	period    int
}

// A pricer is accurate in absolute terms, and so near the money.
type pricer interface {
	OTM(logMoneyness float64) (price, bound float64)
}

// Laws returns the law of each period's underlying.
func (s Strip) Laws(tolerance float64) ([]Law, error) {
	laws := make([]Law, len(s.Starts))
	group := 1
	if s.Line.Homogeneous() {
		group = len(laws)
	}
	for j := 0; j < len(laws); j += group {
		part := s
		part.Starts = s.Starts[j : j+group]
		t, err := newTransform(part)
		if err == nil {
			err = t.fill(laws[j:j+group], tolerance)
		}
		if err != nil {
			return nil, err
		}
	}
	return laws, nil
}

// fill gives each law the fastest pricer that suits the model.
func (t *transform) fill(laws []Law, tolerance float64) error {
	lowest, highest := t.bounds()
	pending := 0
	for j, m := range t.moments {
		law := &laws[j]
		*law = Law{LogDiscount: m.logDiscount, LogForward: m.logForward, transform: t, period: j,
			Lowest: lowest - m.logForward, Highest: highest - m.logForward}
		if t.Tenor == 0 || t.spans[j] == 0 && !t.Compounded {
			law.body = lognormalLaw(0)
		} else if mixture, ok := t.gammaMixture(j); ok {
			law.body, law.stdDev = mixture, mixture.stdDev
		} else {
			pending = j + 1
		}
	}
	if pending == 0 {
		return nil
	}

	source := t.evaluator().cumulants
	if t.isGaussian() {
		// The cumulant is exactly −variance·(s² + ¼)/2, and a large s drowns its rounding.
		const s = 1e12
		values := make([]fourier.Cumulant, pending)
		err := source(complex(0.5, s), 0, values)
		for j, k := range values {
			laws[j].stdDev = math.Sqrt(max(-2*real(k.Value), 0)) / s
			laws[j].body = lognormalLaw(laws[j].stdDev)
		}
		return err
	}
	vanillas, err := fourier.Vanillas(source, pending, tolerance)
	for j := range vanillas {
		if laws[j].body == nil {
			laws[j].body, laws[j].stdDev = &vanillas[j], vanillas[j].StdDev
		}
	}
	return err
}

// squareRootFactors marks the factors on which the covariance depends.
func (t *transform) squareRootFactors(visit func(i int)) {
	for p := range t.Line.Pieces {
		for _, term := range t.Line.Pieces[p].Covariance {
			if term.Row < t.Line.Factors() {
				visit(term.Row)
			}
		}
	}
}

func (t *transform) isGaussian() bool {
	gaussian := true
	t.squareRootFactors(func(int) { gaussian = false })
	return gaussian
}

// bounds returns the range of the log underlying. It has an end only if it
// depends on nothing but square-root factors, and on all of them the same way.
func (t *transform) bounds() (lowest, highest float64) {
	var positive uint64 // one bit for each of at most 64 factors
	t.squareRootFactors(func(i int) { positive |= 1 << i })
	model, d := t.Line.Model, t.Line.Factors()
	if lowest = -t.bond[d]; t.Compounded {
		lowest = model.Q * t.Tenor
	}
	highest = lowest
	for i, slope := range model.Psi {
		if !t.Compounded {
			slope = -t.bond[i]
		}
		free := slope != 0 && positive&(1<<i) == 0
		if slope < 0 || free {
			lowest = math.Inf(-1)
		}
		if slope > 0 || free {
			highest = math.Inf(1)
		}
	}
	return lowest, highest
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
	return price, bound <= accuracy*price, nil
}

// Expect returns an expected payoff and an estimate of its error.
func (l *Law) Expect(payoff fourier.Payoff, tolerance float64) (value, bound float64, err error) {
	return fourier.Expect(l.transform.only(l.period).evaluator().cumulants, l.stdDev, payoff, tolerance)
}
