package bonds_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/bonds"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

var vasicek = affine.Vasicek{Kappa: 0.08, Theta: 0.045, Delta: 0.01, Rate: 0.04}

// sixYears is a semiannual bond with no rights yet.
func sixYears() bonds.Callable {
	return bonds.Callable{Coupons: Must(cashflow.Regular(0, 6, 0.5)), Rate: 0.042}
}

// every returns redemptions at par on even dates.
func every(period, from, to float64) (schedule []bonds.Redemption) {
	for _, p := range Must(cashflow.Regular(from, to, period)) {
		schedule = append(schedule, bonds.Redemption{From: p.Start, Price: 1})
	}
	return schedule
}

func TestACallIsAReceiverAndAPutIsAPayer(t *testing.T) {
	model := affine.CIR{Kappa: 0.2, Theta: 0.04, Delta: 0.15, Rate: 0.04}
	swaption, callable, puttable := Must(swaptions.RegularBermudan(2, 4, 0.5, 0.5)), sixYears(), sixYears()
	callable.Calls, puttable.Puts = every(0.5, 2, 6), every(0.5, 2, 6)
	Near(t, "the call", Must(callable.Price(model, nil)).Option, -Must(swaption.Receiver(model, 0.042, nil)).Value, 1e-10)
	Near(t, "the put", Must(puttable.Price(model, nil)).Option, Must(swaption.Payer(model, 0.042, nil)).Value, 1e-10)
}

// What a Bermudan falls short by halves with the distance between its dates.
func TestAnAmericanIsTheLimitOfBermudans(t *testing.T) {
	if testing.Short() {
		t.Skip("prices hundreds of dates")
	}
	for _, from := range []float64{0, 2} {
		for _, put := range []bool{false, true} {
			value := func(schedule []bonds.Redemption) float64 {
				bond := sixYears()
				if bond.Calls, bond.Spread = schedule, 0.002; put {
					bond.Calls, bond.Puts, bond.Spread = nil, schedule, -0.002
				}
				return Must(bond.Price(vasicek, nil)).Value
			}
			limit := 2*value(every(1.0/128, from, 6)) - value(every(1.0/64, from, 6))
			Near(t, fmt.Sprint("from ", from, ", put ", put), value([]bonds.Redemption{{From: from, To: 6, Price: 1}}), limit, 2e-6)
		}
	}
}

func TestMonteCarloBoundsEncloseTheGrid(t *testing.T) {
	if testing.Short() {
		t.Skip("draws 24,000 paths")
	}
	american, both := sixYears(), sixYears()
	american.Calls, american.Notice = []bonds.Redemption{{From: 4, To: 6, Price: 1}}, 0.1
	both.Calls, both.Puts = every(1, 1, 3), every(1, 3, 6)
	for _, bond := range []bonds.Callable{american, both} {
		grid, paths := Must(bond.Price(vasicek, nil)), Must(bond.Price(vasicek, &bonds.CallableSettings{MonteCarlo: true}))
		if !(paths.Lower <= grid.Value && grid.Value <= paths.Upper && paths.ErrorEstimate < 2e-4) {
			t.Errorf("the grid gives %+v, and Monte Carlo %+v", grid, paths)
		}
	}
}

func TestACallBetweenACouponsEndAndItsPayment(t *testing.T) {
	const day = 1.0 / 365
	bond := sixYears()
	for i := range bond.Coupons {
		bond.Coupons[i].Payment += 2 * day
	}
	given := []cashflow.Payment{{Time: 2 + 2*day, Amount: -1}, {Time: 6 + 2*day, Amount: 1}}
	for _, p := range bond.Coupons[4:] {
		given = append(given, cashflow.Payment{Time: p.Payment, Amount: 0.021})
	}
	for _, date := range []float64{2, 2 + day, 2 + 2*day} {
		bond.Calls = []bonds.Redemption{{From: date, Price: 1}}
		call, _, err := Must(bonds.NewOption(vasicek, date, given, nil)).Prices(0)
		Near(t, fmt.Sprint("a call at ", date), Must(bond.Price(vasicek, nil)).Option, -Must(call, err), 1e-6)
	}
}

// A holder who puts just before a coupon's end need not wait for its payment.
func TestAnAmericanPutBeforeALatePayment(t *testing.T) {
	bond := bonds.Callable{Coupons: Must(cashflow.Regular(0, 1, 0.5)), Rate: 0.05, Puts: []bonds.Redemption{{From: 0.1, To: 0.6, Price: 1}}}
	bond.Coupons[0].Payment += 0.005
	bond.Coupons[1].Accrual = 0.01
	certain := affine.Vasicek{Rate: 0.04}
	Near(t, "value", Must(bond.Price(certain, nil)).Value, 1.025*math.Exp(-0.02), 1e-9)
}

func TestARedemptionThatEndsToday(t *testing.T) {
	bond := bonds.Callable{Coupons: Must(cashflow.Regular(-2, 6, 0.5)), Rate: 0.08}
	straight := Must(bond.Price(vasicek, nil)).Value
	for _, c := range []struct {
		calls []bonds.Redemption
		want  float64
	}{
		{[]bonds.Redemption{{From: -1, To: 0, Price: 1}}, 1},
		{[]bonds.Redemption{{From: -1, To: 0, Price: 1}, {From: 1, To: 6, Price: 1.02}}, 1},
		{[]bonds.Redemption{{From: -1, To: -1, Price: 1}}, straight},
		{[]bonds.Redemption{{From: -1, Price: 1}, {From: -0.5, Price: 1}}, straight},
	} {
		bond.Calls = c.calls
		Near(t, fmt.Sprint(c.calls), Must(bond.Price(vasicek, nil)).Value, c.want, 1e-12)
	}
}

func TestWhatHasPassedDropsOut(t *testing.T) {
	fresh := sixYears()
	fresh.Calls, fresh.Notice = every(1, 1, 6), 0.1
	seasoned := fresh
	seasoned.Coupons = Must(cashflow.Regular(-2, 6, 0.5))
	seasoned.Calls = append(every(1, -2, 6), bonds.Redemption{From: 0.05, Price: 0.5}, bonds.Redemption{From: -2, To: -1, Price: 0.5})
	Near(t, "seasoned", Must(seasoned.Price(vasicek, nil)).Value, Must(fresh.Price(vasicek, nil)).Value, 1e-12)

	seasoned.Coupons, seasoned.Calls = seasoned.Coupons[:4], seasoned.Calls[:2]
	Near(t, "matured", Must(seasoned.Price(vasicek, nil)).Value, 0, 0)
}

func TestABondThatIsCalledToday(t *testing.T) {
	bond := bonds.Callable{Coupons: Must(cashflow.Regular(-0.2, 1.8, 0.5)), Rate: 0.1, Calls: []bonds.Redemption{{From: -1, To: 1.8, Price: 1.01}}}
	Near(t, "the price with accrued interest", Must(bond.Price(vasicek, nil)).Value, 1.01+0.2*0.1, 1e-9)
	if _, err := bond.OptionAdjustedSpread(vasicek, 1.04, nil); !errors.Is(err, affine.ErrValue) {
		t.Errorf("a value above the call price: got %v", err)
	}
	bond.Spread = Must(bond.OptionAdjustedSpread(vasicek, 1.02, nil))
	Near(t, "a value just below it", Must(bond.Price(vasicek, nil)).Value, 1.02, 1e-9)
}

func TestTheSpreadRepricesTheBond(t *testing.T) {
	callable, puttable := sixYears(), sixYears()
	callable.Calls, puttable.Puts = every(1, 2, 6), every(1, 2, 6)
	for _, bond := range []bonds.Callable{sixYears(), callable, puttable} {
		for _, bond.Spread = range []float64{-0.03, 0.012, 0.6} {
			Near(t, "spread", Must(bond.OptionAdjustedSpread(vasicek, Must(bond.Price(vasicek, nil)).Value, nil)), bond.Spread, 1e-9)
		}
	}
}

func TestDurationIsThatOfAMovedCurve(t *testing.T) {
	at := func(shift float64) affine.Model {
		return Must(Must(curve.FromZeroRates([]float64{1, 6}, []float64{0.03 + shift, 0.035 + shift})).Fit(vasicek))
	}
	zero := bonds.Callable{Coupons: Must(cashflow.Regular(0, 5, 5))}
	duration, convexity, err := zero.Duration(at(0), nil)
	Near(t, "a zero-coupon bond's duration", Must(duration, err), 5, 1e-4)
	Near(t, "its convexity", convexity, 25, 1e-3)

	bond := sixYears()
	bond.Calls, bond.Spread = every(1, 1, 6), 0.005
	value := func(shift float64) float64 {
		return Must(bond.Price(at(shift), &bonds.CallableSettings{Tolerance: 1e-8})).Value
	}
	down, middle, up := value(-1e-3), value(0), value(1e-3)
	duration, convexity, err = bond.Duration(at(0), nil)
	Near(t, "a callable's duration", Must(duration, err), (down-up)/2e-3/middle, 1e-4)
	Near(t, "its convexity", convexity, (down-2*middle+up)/1e-6/middle, 0.1)
	if !(convexity < 0) {
		t.Errorf("the convexity is %v, but should be negative near the call price", convexity)
	}
}

func TestBoundariesEndAtTheCoupon(t *testing.T) {
	bond := sixYears()
	bond.Calls, bond.Puts, bond.Spread = every(1, 1, 6), every(0.5, 5.5, 6), 0.003
	price := Must(bond.Price(vasicek, &bonds.CallableSettings{Boundary: true}))
	if len(price.CallBoundary) != 5 || len(price.PutBoundary) != 1 || !(price.CallBoundary[0].Rate < 0.04) {
		t.Fatalf("got %+v", price)
	}
	Near(t, "the last put's par coupon", price.PutBoundary[0].Rate, bond.Rate, 1e-6)
}

func TestBadCallablesAreRefused(t *testing.T) {
	for _, c := range []struct {
		change func(*bonds.Callable)
		want   error
		names  string
	}{
		{func(b *bonds.Callable) { *b = bonds.Callable{} }, affine.ErrShape, "Coupons"},
		{func(b *bonds.Callable) { b.Coupons[3].Start = 1.2 }, affine.ErrDates, "Coupons[3]"},
		{func(b *bonds.Callable) { b.Rate = math.NaN() }, affine.ErrValue, "Rate"},
		{func(b *bonds.Callable) { b.Spread = -1000 }, affine.ErrValue, "Spread"},
		{func(b *bonds.Callable) { b.Notice = -0.1 }, affine.ErrValue, "Notice"},
		{func(b *bonds.Callable) { b.Calls = []bonds.Redemption{{From: 1, Price: 100}} }, affine.ErrValue, "par is 1"},
		{func(b *bonds.Callable) { b.Puts = []bonds.Redemption{{From: 2, To: 1, Price: 1}} }, affine.ErrDates, "Puts[0]"},
		{func(b *bonds.Callable) { b.Calls = []bonds.Redemption{{From: 7, Price: 1}} }, affine.ErrDates, "last payment"},
		{func(b *bonds.Callable) { b.Calls, b.Puts = every(0.0004, 0, 6), every(0.0004, 0, 6) }, affine.ErrLimit, "exercise dates"},
	} {
		bond := sixYears()
		c.change(&bond)
		if _, err := bond.Price(vasicek, nil); !errors.Is(err, c.want) || !strings.Contains(err.Error(), c.names) {
			t.Errorf("got %v, want %v naming %q", err, c.want, c.names)
		}
	}
	if _, err := sixYears().OptionAdjustedSpread(vasicek, math.NaN(), nil); !errors.Is(err, affine.ErrValue) {
		t.Errorf("a value of NaN: got %v", err)
	}
}
