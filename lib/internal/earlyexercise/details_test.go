package earlyexercise_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	. "github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// scaledAt multiplies every amount that is paid at one time.
func scaledAt(c Contract, time, factor float64) Contract {
	scale := func(payments []cashflow.Payment) (scaled []cashflow.Payment) {
		for _, p := range payments {
			if p.Time == time {
				p.Amount *= factor
			}
			scaled = append(scaled, p)
		}
		return scaled
	}
	rights := c.Rights
	c.Payments, c.Rights = scale(c.Payments), nil
	for _, r := range rights {
		c.Rights = append(c.Rights, Right{r.From, r.To, r.Counterparty, func(t float64) []cashflow.Payment { return scale(r.Payments(t)) }})
	}
	return c
}

// The adjoint is that of the solver's own value, so a parallel move must agree to
// the error of the difference. One amount also moves the frame a little.
func TestDerivativesMatchDifferences(t *testing.T) {
	const bump = 1e-7
	both := bond(3, 0.045, term{first: 1, last: 2}, term{first: 2, last: 3, put: true})
	for _, c := range []struct {
		name       string
		model      affine.Model
		contract   Contract
		monteCarlo bool
	}{
		{"no volatility", affine.Vasicek{}, callable(1, 3, 0.06), false},
		{"called today", hullWhite, callable(0, 3, 0.1), false},
		{"both parties", hullWhite, both, false},
		{"American", hullWhite, bond(3, 0.048, term{first: 0, last: 3, american: true}), false},
		{"a put in two CIR factors", twoCIR, bond(3, 0.04, term{first: 1, last: 3, put: true}), false},
		{"g2-sv", g2sv, callable(1, 3, 0.045), false},
		{"three Gaussian factors", threeGaussian, both, false},
		{"regression", hullWhite, both, true},
	} {
		model, contract := fitted(c.model), c.contract
		contract.Spread, contract.Settlement = 0.004, 0.01
		a := analyse(model, contract, Query{Derivatives: true, Moves: []float64{bump, -bump},
			Scenarios: []Scenario{{model, scaledAt(contract, 2, 1+bump)}}}, Settings{MonteCarlo: c.monteCarlo})
		buckets, _ := ladder(model, contract, a)
		var slope float64
		for _, x := range buckets {
			slope += x
		}
		Near(t, c.name+", the slope", slope, (a.Moves[0]-a.Moves[1])/(2*bump), 1e-6)

		worth := Must(model.Discount(2)) * math.Exp(-0.004*1.99) * contract.Payments[3].Amount
		for _, e := range a.Exercises {
			for i, p := range contract.Rights[e.Right].Payments(e.Time) {
				if p.Time == 2 {
					worth += p.Amount * e.Prices[i]
				}
			}
		}
		Near(t, c.name+", one date's amounts", worth, a.Scenarios[0]/bump, 1e-5)
	}
}

// In Vasicek's model a right on one date is exercised on one side of a critical rate.
func TestTheChanceOfExerciseIsRiskNeutral(t *testing.T) {
	const expiry, maturity, strike = 10.0, 30.0, 0.5
	m := hullWhite
	model := Must(compiled.NewFor(m, maturity))
	loadings := Must(model.Loadings(expiry, []float64{maturity}))[0]
	critical := -(math.Log(strike) + loadings[1]) / loadings[0]
	mean := m.Theta + (m.Rate-m.Theta)*math.Exp(-m.Kappa*expiry)
	stdDev := m.Delta * math.Sqrt(-math.Expm1(-2*m.Kappa*expiry)/(2*m.Kappa))
	below := math.Erfc((mean-critical)/stdDev/math.Sqrt2) / 2
	for sign, want := range map[float64]float64{1: below, -1: 1 - below} {
		a := analyse(model, Contract{Rights: []Right{{From: expiry, To: expiry, Payments: func(float64) []cashflow.Payment {
			return []cashflow.Payment{{Time: maturity, Amount: sign}, {Time: expiry, Amount: -sign * strike}}
		}}}}, Query{Chances: true}, Settings{})
		Near(t, "the chance", chance(a), want, 1e-4)
		Near(t, "the life", expectedLife(a, maturity), maturity-want*(maturity-expiry), 2e-3)
	}
}

func TestScenariosGiveVegas(t *testing.T) {
	c := callable(2, 6, 0.045)
	c.Rights = c.Rights[:1]
	bumped := g2sv
	bumped.Delta = []float64{0.0146, 0.0183, 1.151}
	want := european(Must(inverted.Fit(bumped)), c.Rights[0]) - european(Must(inverted.Fit(g2sv)), c.Rights[0])
	a := analyse(fitted(g2sv), c, Query{Scenarios: []Scenario{{fitted(bumped), c}, {fitted(g2sv), c}}}, Settings{})
	Near(t, "the change over the exact one", a.Scenarios[0]/want, 1, 0.02)
	Near(t, "no change", a.Scenarios[1], 0, 0)
}

// Grids and regression share only the list of rights.
func TestRegressionGivesWhatTheGridGives(t *testing.T) {
	if testing.Short() {
		t.Skip("draws 24,000 paths")
	}
	model, c := fitted(g2sv), callable(1.5, 9.5, 0.055)
	q := Query{MarketValue: 0.995, Moves: []float64{-0.02, 0.02}, Duration: true, Derivatives: true, Chances: true}
	grid, paths := analyse(model, c, q, Settings{}), analyse(model, c, q, Settings{MonteCarlo: true})
	Near(t, "the spread", paths.Spread, grid.Spread, min(paths.SpreadError, 0.3e-4))
	Near(t, "the duration", paths.Duration, grid.Duration, 0.03)
	Near(t, "the convexity", paths.Convexity, grid.Convexity, 0.15*math.Abs(grid.Convexity))
	Near(t, "the chance", chance(paths), chance(grid), 0.015)
	Near(t, "the life", expectedLife(paths, 9.5), expectedLife(grid, 9.5), 0.1)
	for i, move := range q.Moves {
		Near(t, fmt.Sprint("a move of ", move), paths.Moves[i], grid.Moves[i], 3e-4)
	}
	got, _ := ladder(model, c, paths)
	want, largest := ladder(model, c, grid)
	for year := range want {
		Near(t, fmt.Sprint("the bucket of year ", year), got[year], want[year], 0.03*largest)
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for _, monteCarlo := range []bool{false, true} {
		model, c, settings := fitted(hullWhite), callable(1, 5, 0.04), Settings{Notional: 1, MonteCarlo: monteCarlo}
		_, err := Analyse(ctx, model, c, Query{MarketValue: 1}, settings)
		_, surfaceErr := NewSurface(ctx, model, c.Rights, nil, settings)
		if !errors.Is(err, context.Canceled) || !errors.Is(surfaceErr, context.Canceled) {
			t.Errorf("got %v and %v", err, surfaceErr)
		}
	}
}
