package portfolio

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/swaptions"
	"gonum.org/v1/gonum/floats"
)

// sameFit is the gap in normal volatility within which two models are one fit. To fit
// again moves no volatility by half of it.
const sameFit = 0.2e-4

// compareWithFit warns if a given model is not the fitted one. Two models can agree on
// every quote and differ elsewhere, so they are compared on smiles across the cube.
func compareWithFit(given affine.Model, fitted *contract.Pricer) ([]message.Message, error) {
	own, err := fitted.In(given)
	if err != nil {
		return nil, err
	}
	var gap float64
	for _, expiry := range []float64{0.25, 1, 3, 10} {
		for _, tenor := range []float64{1, 10} {
			swaption, err := swaptions.Regular(expiry, tenor, 1, 1)
			if err != nil {
				return nil, err
			}
			gap = max(gap, smileGap(own.Model, fitted.Model, swaption))
		}
	}
	if gap <= sameFit {
		return nil, nil
	}
	return []message.Message{message.Warnf("%v is not the fit to these quotes, from which its volatilities differ by up to %.1f bp; all the risk is the new fit's",
		message.Option("Model"), gap/basisPoint)}, nil
}

// smileGap returns the largest difference in normal volatility at the money and at 1.5
// standard deviations, among the strikes that both models can price.
func smileGap(a, b affine.Model, swaption swaptions.Swaption) (gap float64) {
	normal := caps.Convention{Type: caps.Normal}
	first, firstErr := swaptions.New(a, swaption, nil)
	second, secondErr := swaptions.New(b, swaption, nil)
	if firstErr != nil || secondErr != nil {
		return 0
	}
	forward := second.Forward().Rate
	atTheMoney, _ := second.Vol(forward, normal)
	for _, deviations := range []float64{-1.5, 0, 1.5} {
		strike := forward + deviations*atTheMoney*math.Sqrt(swaption.Expiry)
		one, oneErr := first.Vol(strike, normal)
		other, otherErr := second.Vol(strike, normal)
		if oneErr == nil && otherErr == nil {
			gap = max(gap, math.Abs(one-other))
		}
	}
	return gap
}

// The quotes leave a value open if its leeway is over openShare of its options' value,
// and over leastOpen of its notional. The share is tuned on the example book, which has
// about 0.5% with the example smiles and 6% or more with their at-the-money quotes alone
// (see TestRiskSaysWhereTheQuotesLeaveAValueOpen).
const openShare, leastOpen = 0.03, 5e-5

// warnIfOpen takes a value's derivatives in the fit's parameters.
func (v *vegaPlan) warnIfOpen(p *position, value contract.Value, gradient []float64) error {
	leeway, err := v.fit.Leeway(gradient)
	options, notional := math.Abs(value.Rights.Value+value.Strips.Value), math.Abs(p.trade.Notional)
	if leeway > openShare*options && leeway > leastOpen {
		p.warnf("the quotes leave its value open: models that fit them as well move it by about %.2g, on options worth %.3g; "+
			"its vega rests on the prior, so add quotes near its strike and dates", leeway*notional, options*notional)
	}
	return err
}

// warnIfNotAdditive takes the vegas of the buckets, and then the parallel one. They can
// disagree only where buckets are fitted again.
func warnIfNotAdditive(p *position, vegas []float64) {
	const share, least = 0.1, 1e-6 // of the parallel vega, and of the notional
	last, notional := len(vegas)-1, p.trade.Notional
	if sum := floats.Sum(vegas[:last]); math.Abs(sum-vegas[last]) > share*math.Abs(vegas[last])+least {
		p.warnf("its vegas add up to %.4g, but a basis point on all the quotes together gives %.4g: one bucket alone moves this fit too far to hedge by",
			sum*notional, vegas[last]*notional)
	}
}
