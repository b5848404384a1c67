package scenario

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/message"
	"gonum.org/v1/gonum/stat/distuv"
)

// Evidence is what an [Audit] found. It covers up to about fifty of the set's dates:
// those nearest to round times, and the last.
type Evidence struct {
	Paths               int
	RealWorld, Adjusted bool

	// Distributions are by variable, and then by date.
	Distributions []Distribution
	// NegativeRates is the share of short rates that are below zero, over all dates after today.
	NegativeRates float64

	// A risk-neutral set has tests. Those of Bonds are by tenor, and then by date.
	Bonds, Equity []Test
	Swaptions     []SwaptionTest
	// Judged counts the tests that are. The set has Passed if there are some, and the
	// Largest size of their scores is within the Limit. That limit lets chance alone
	// fail under 1% of good sets.
	Judged         int
	Largest, Limit float64
	Passed         bool

	Messages []message.Message
}

// A Test sets the mean of a discounted value beside its price today.
type Test struct {
	// The value is the index at Time, or a bond that then has Tenor years to run. A
	// Tenor of 0 tests the discount itself.
	Time, Tenor float64
	Price       float64
	// Mean is over the paths. [Set.Adjusted] makes it the price, and would hide a
	// fault, so the rest is about the Unadjusted mean. Otherwise the two are the same.
	Mean, Unadjusted float64
	// StdErr is the sample's, or the model's own if that is larger and finite.
	StdErr float64
	// Score is the miss in standard errors, less what the sample's skew explains.
	Score float64
	// Judged is false on fewer than 50 paths, and where the model's standard error is
	// infinite or over 10% of the price.
	Judged bool
}

// falseAlarms is the chance that Bonferroni's bound allows a good set to fail. It is half of
// what is promised, as the scores are only nearly normal; TestGoodSetsRarelyFail counts them.
const falseAlarms = 0.005

func (e *Evidence) judge(paired bool) {
	count := func(score float64, judged bool) {
		if judged {
			e.Judged, e.Largest = e.Judged+1, max(e.Largest, math.Abs(score))
		}
	}
	for _, tests := range [...][]Test{e.Bonds, e.Equity} {
		for _, t := range tests {
			count(t.Score, t.Judged)
		}
	}
	for _, t := range e.Swaptions {
		count(t.Score, t.Judged)
	}
	if e.Judged == 0 {
		return
	}
	samples := e.Paths
	if paired {
		samples /= 2
	}
	e.Limit = -distuv.StudentsT{Sigma: 1, Nu: float64(samples - 1)}.Quantile(falseAlarms / 2 / float64(e.Judged))
	e.Passed = e.Largest <= e.Limit
}
