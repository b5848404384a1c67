package exerciseplane

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// bondCall is the right to buy some payments at expiry, for the strike.
func bondCall(model affine.Model, expiry float64, payments []cashflow.Payment, tolerance float64) *Option {
	m := Must(compiled.New(model, payments[len(payments)-1].Time))
	return Must(New(Must(NewBasket(m, expiry, payments, []cashflow.Payment{{Time: expiry, Amount: 1}})), tolerance))
}

func callPrice(o *Option, strike float64) float64 {
	call, _, err := o.Prices(strike)
	return Must(call, err)
}

var couponBond = []cashflow.Payment{{Time: 4, Amount: 0.05}, {Time: 6, Amount: 0.05}, {Time: 8, Amount: 0.05}, {Time: 10, Amount: 0.05}, {Time: 12, Amount: 1.05}}

func zeroCouponCall(model affine.Model, expiry, maturity, strike float64) float64 {
	smile := Must(exact.New(model, expiry, maturity))
	call, _, err := smile.Prices(Must(smile.LogMoneyness(strike)))
	return Must(call, err)
}

func TestOneBondIsAnOptionOnAZeroCouponBond(t *testing.T) {
	for _, c := range models {
		option := bondCall(c.model, 2, []cashflow.Payment{{Time: 7, Amount: 1}}, 0)
		for _, strike := range strikesOf(option.Basket) {
			Near(t, fmt.Sprint(c.name, " at ", strike), callPrice(option, strike), zeroCouponCall(c.model, 2, 7, strike), 1e-11)
		}
	}
}

// Each bond is struck at its price in the state where the whole is worth the strike.
func TestOneFactorIsJamshidiansDecomposition(t *testing.T) {
	const expiry = 2
	for _, c := range models[:2] {
		option := bondCall(c.model, expiry, couponBond, 0)
		for _, rate := range []float64{0.005, 0.03, 0.08} {
			then, strike, want := Must(affine.At(c.model, expiry, rate)), 0.0, 0.0
			for _, p := range couponBond {
				price := Must(exact.Bond(then, p.Time))
				strike, want = strike+p.Amount*price, want+p.Amount*zeroCouponCall(c.model, expiry, p.Time, price)
			}
			Near(t, fmt.Sprint(c.name, " at ", rate), callPrice(option, strike), want, 1e-11)
		}
	}
}

// g2Call integrates over the first factor, given which the call is a sum of Black's
// prices (Brigo and Mercurio, Interest Rate Models, theorem 4.2.3).
func g2Call(m affine.G2, expiry float64, payments []cashflow.Payment, strike float64) (call float64) {
	integral := func(kappa, t float64) float64 { return -math.Expm1(-kappa*t) / kappa }
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	s0, s1 := m.Delta[0]*math.Sqrt(integral(2*m.Kappa[0], expiry)), m.Delta[1]*math.Sqrt(integral(2*m.Kappa[1], expiry))
	rho := m.Rho * m.Delta[0] * m.Delta[1] * integral(m.Kappa[0]+m.Kappa[1], expiry) / (s0 * s1)
	// Payment i is worth values[i]·exp(a[i] x + b[i] y − (a[i]² + b[i]²)/2), for independent normal x and y.
	var values, a, b []float64
	for _, p := range payments {
		g0, g1 := integral(m.Kappa[0], p.Time-expiry), integral(m.Kappa[1], p.Time-expiry)
		values, a, b = append(values, p.Amount*Must(exact.Bond(m, p.Time))), append(a, g0*s0+g1*s1*rho), append(b, g1*s1*math.Sqrt(1-rho*rho))
	}
	strike *= Must(exact.Bond(m, expiry))
	const step = 0.05
	for x := -9.0; x < 9; x += step {
		boundary := numeric.Bisect(-100, 100, 1e-9, func(y float64) bool {
			sum := 0.0
			for i, value := range values {
				sum += value * math.Exp(a[i]*x+b[i]*y-(a[i]*a[i]+b[i]*b[i])/2)
			}
			return sum < strike
		})
		given := -strike * normal(-boundary)
		for i, value := range values {
			given += value * math.Exp(a[i]*x-a[i]*a[i]/2) * normal(b[i]-boundary)
		}
		call += step * given * math.Exp(-x*x/2) / math.Sqrt(2*math.Pi)
	}
	return call
}

func TestG2IsWithinItsEstimateOfTheDoubleIntegral(t *testing.T) {
	g2 := models[2].model.(affine.G2)
	for _, tolerance := range []float64{0, 1e-9} {
		option := bondCall(g2, 2, couponBond, tolerance)
		for _, strike := range strikesOf(option.Basket) {
			Near(t, fmt.Sprint(tolerance, " at ", strike), callPrice(option, strike), g2Call(g2, 2, couponBond, strike), Must(option.Value(strike)).Error+1e-13)
		}
	}
}

// The budget's fractions must leave the skeleton and the laws inside the target, out to two
// standard deviations. The same planes with every bond, and laws to full accuracy, show that.
func TestPricesMeetTheirTarget(t *testing.T) {
	for _, c := range models {
		basket := swapBasket(c.model, 3, 10, 1)
		option := Must(New(basket, 0))
		finest := &Option{Basket: basket, budget: newBudget(1e-12, 1, option.size, false)}
		for _, strike := range strikesOf(basket) {
			got := Must(option.bestTrial(strike, new(room)))
			whole := basket.newPlane(Skeleton{Bonds: basket.Bonds})
			copy(whole.Normal, got.plane.Normal)
			for j, bond := range got.plane.Bonds {
				whole.weights[slices.IndexFunc(basket.Bonds, func(b Bond) bool { return b.Maturity == bond.Maturity })] = got.plane.weights[j]
			}
			whole.project()
			want := finest.try(Must(finest.withLaws(whole)), strike, new(room))
			Near(t, fmt.Sprint(c.name, " at ", strike), got.StdDev, want.StdDev, option.target)
		}
	}
}

func TestAPriceDoesNotDependOnThoseBefore(t *testing.T) {
	forwards, backwards := bondCall(models[3].model, 2, couponBond, 1e-6), bondCall(models[3].model, 2, couponBond, 1e-6)
	strikes := strikesOf(forwards.Basket)
	var values []Value
	for _, strike := range strikes {
		values = append(values, Must(forwards.Value(strike)))
	}
	for i, strike := range slices.Backward(strikes) {
		if got := Must(backwards.Value(strike)); got != values[i] {
			t.Errorf("strike %v: %+v, and then %+v", strike, values[i], got)
		}
	}
}

func TestSensitivitiesAreDifferencesOfPrices(t *testing.T) {
	for _, c := range models[:5] {
		option := bondCall(c.model, 2, couponBond, 0)
		strike := strikesOf(option.Basket)[1]
		gradient, _, err := option.Sensitivities(strike)
		for i, slope := range Must(gradient, err) {
			step := 1e-3 * max(option.Model.State()[i], 1e-4)
			moved := func(by float64) float64 {
				state := slices.Clone(option.Model.State())
				state[i] += by
				return callPrice(bondCall(Must(affine.At(c.model, 0, state...)), 2, couponBond, 0), strike)
			}
			Near(t, fmt.Sprint(c.name, ", factor ", i), slope, (moved(step)-moved(-step))/(2*step), 2e-4*math.Abs(slope))
		}
	}
}

func TestACertainPayoffIsWorthItsIntrinsicValue(t *testing.T) {
	option := bondCall(affine.Vasicek{Rate: 0.03}, 2, couponBond[4:], 0)
	call, put, err := option.Prices(0.5)
	Near(t, "call", Must(call, err), 1.05*math.Exp(-0.36)-0.5*math.Exp(-0.06), 1e-15)
	Near(t, "put", put, 0, 0)
}

func TestRefusalsNameTheirCause(t *testing.T) {
	cir, tooFine := bondCall(models[1].model, 2, couponBond, 0), bondCall(models[3].model, 2, couponBond, 1e-14)
	_, notANumber := cir.Value(math.NaN())
	_, unreachable := cir.Resolved(1.3) // more than the payments add up to
	_, _, inaccurate := tooFine.Prices(strikesOf(tooFine.Basket)[1])
	for _, c := range []struct {
		err, kind error
		words     string
	}{{notANumber, affine.ErrValue, "NaN"}, {unreachable, exact.ErrNoVol, "beyond reach"}, {inaccurate, numeric.ErrNoConvergence, "Tolerance"}} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.words) {
			t.Errorf("got %v, want %v with %q", c.err, c.kind, c.words)
		}
	}
}

func TestPaymentsOnOneDateMergeAndCancel(t *testing.T) {
	got := merge([]cashflow.Payment{{Time: 2, Amount: 1}, {Time: 1, Amount: 1}, {Time: 2, Amount: -1}, {Time: 3, Amount: -1}}, []cashflow.Payment{{Time: 3, Amount: 0.5}})
	if len(got) != 2 || got[0].Maturity != 1 || got[0].Amount != (Amount{1, 0}) || got[1].Maturity != 3 || got[1].Amount != (Amount{-1, 0.5}) {
		t.Errorf("got %+v", got)
	}
}
