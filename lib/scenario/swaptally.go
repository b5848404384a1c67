package scenario

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/black"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/swaptions"
	"gonum.org/v1/gonum/stat/distuv"
)

// A SwaptionTest sets the normal volatility that the paths give a swaption beside the
// model's and the market's. The paths price the option that is out of the money, from
// their discount and state. Its Score compares them with the model, so that a poor fit
// to the market does not fail the set.
type SwaptionTest struct {
	Expiry, Tenor, Strike float64
	Forward               float64 // the swap rate
	// Vol is 0 if no path ends in the money, and StdErr is its standard error.
	Vol, StdErr         float64
	ModelVol, MarketVol float64
	// Score and Judged are as in a [Test]. To be judged, the model must also put about
	// a hundred paths in the money.
	Score  float64
	Judged bool
}

// A swapTally prices the options on one swap.
type swapTally struct {
	date       int
	smile      *swaptions.Smile
	bonds      []swapBond
	dispersion float64 // the larger of its first and last bond's
	strikes    []strikeTally
}

// A swapBond is worth exp(−level − loadings·y) at expiry. The payer's swap holds
// floating − strike × annuity of it.
type swapBond struct {
	loadings                 []float64
	level, floating, annuity float64
}

type strikeTally struct {
	test              SwaptionTest // without what the paths give
	price, priceError float64      // the model's
	estimator
}

func (t *strikeTally) kind() black.Kind {
	if t.test.Strike < t.test.Forward {
		return black.Put
	}
	return black.Call
}

func (s *swapTally) add(path *Path, paired bool) {
	var floating, annuity float64
	for k := range s.bonds {
		bond := &s.bonds[k]
		exponent := bond.level
		for a, g := range bond.loadings {
			exponent += g * path.State[a][s.date]
		}
		price := path.Discount[s.date] * numeric.Exp(-exponent)
		floating, annuity = floating+bond.floating*price, annuity+bond.annuity*price
	}
	for k := range s.strikes {
		t := &s.strikes[k]
		gain := floating - t.test.Strike*annuity
		if t.kind() == black.Put {
			gain = -gain
		}
		t.add(max(gain, 0), paired)
	}
}

// leastInTheMoney is the number of paths under which a price is too skewed to judge.
const leastInTheMoney = 100

func (s *swapTally) tests(judged bool) (tests []SwaptionTest) {
	forward := s.smile.Forward()
	root := math.Sqrt(forward.Expiry)
	for k := range s.strikes {
		t := &s.strikes[k]
		test, stdErr := t.test, t.stdErr()
		// Bachelier's formula gives the vega, and about the chance of exercise.
		distance := math.Abs(test.Strike-test.Forward) / (test.ModelVol * root)
		vega := forward.Annuity * root * distuv.UnitNormal.Prob(distance)
		test.Vol, _ = forward.ImpliedVol(t.kind(), test.Strike, t.paths.Mean, caps.Convention{}) // any price has one
		if stdErr > 0 && vega > 0 {
			test.StdErr = stdErr / vega
		}
		test.Score = t.score((t.paths.Mean - t.price) / (stdErr + t.priceError + rounding*forward.Annuity))
		test.Judged = judged && t.paths.Count*distuv.UnitNormal.Survival(distance) >= leastInTheMoney
		tests = append(tests, test)
	}
	return tests
}
