package exerciseplane

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"gonum.org/v1/gonum/stat/distuv"
)

func TestChancesAreDerivativesInTheAmounts(t *testing.T) {
	const step = 1e-3
	for _, c := range models {
		basket := swapBasket(c.model, 5, 10, 0.5)
		for k, strike := range strikesOf(basket) {
			put, i := k == 0, 3+7*k
			price := func(change float64) float64 {
				moved := *basket
				moved.Bonds = slices.Clone(basket.Bonds)
				moved.Bonds[i].Base, moved.Total.Base = moved.Bonds[i].Base+change, moved.Total.Base+change
				return Must(Must(New(&moved, 0)).Exercise(strike, put)).Price
			}
			got := Must(Must(New(basket, 0)).Exercise(strike, put)).Chances()(basket.Bonds[i].Maturity)
			Near(t, fmt.Sprint(c.name, " at ", strike), got, math.Abs(price(step)-price(-step))/(2*step), 1e-3)
		}
	}
}

// With one factor, a payer is exercised above one short rate, whose risk-neutral law is known.
func TestRiskNeutralChanceWithOneFactor(t *testing.T) {
	const kappa, theta, rate, expiry = 0.1, 0.04, 0.03, 5.0
	decay := math.Exp(-kappa * expiry)
	vasicek := distuv.Normal{Mu: theta + (rate-theta)*decay, Sigma: 0.012 * math.Sqrt((1-decay*decay)/(2*kappa))}
	cir := func(r float64) (below float64) { // a Poisson mixture of gamma laws
		scale := 0.07 * 0.07 * (1 - decay) / (2 * kappa)
		for n := range 100 {
			below += distuv.Poisson{Lambda: rate * decay / scale}.Prob(float64(n)) * distuv.Gamma{Alpha: 2*kappa*theta/(0.07*0.07) + float64(n), Beta: 1 / scale}.CDF(r)
		}
		return below
	}
	for _, c := range []struct {
		at    func(rate float64) affine.Model
		below func(rate float64) float64
	}{
		{func(r float64) affine.Model { return affine.Vasicek{Kappa: kappa, Theta: theta, Delta: 0.012, Rate: r} }, vasicek.CDF},
		{func(r float64) affine.Model { return affine.CIR{Kappa: kappa, Theta: theta, Delta: 0.07, Rate: r} }, cir},
	} {
		for _, critical := range []float64{0.01, 0.05} {
			then := swapBasket(c.at(critical), 0, 10, 1).Total
			option := Must(New(swapBasket(c.at(rate), expiry, 10, 1), 0))
			receiver := Must(option.Exercise(then.Base/then.PerStrike, true))
			Near(t, fmt.Sprint(c.at(rate), " below ", critical), Must(receiver.RiskNeutralChance()), c.below(critical), 1e-6)
		}
	}
}

// Factors that are not discounted keep their law: Fong-Vasicek's rate is then symmetric if ρ is 0.
func TestAnUndiscountedModelIsRiskNeutral(t *testing.T) {
	model := Must(compiled.New(affine.FongVasicek{Kappa: [2]float64{0.05, 0.1}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.008, State: [2]float64{0.03, 1e-4}}, 10))
	law := &Must(exactprice.Laws(model.Undiscounted(), []compiled.Exponent{{Time: 10, Loading: []float64{1, 0}}}, 1e-9))[0]
	Near(t, "the chance of a rate above its mean", law.Below(-law.LogMean, 1e-9), 0.5, 1e-8)
}
