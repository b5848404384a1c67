package surrogate_test

import (
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/surrogate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

var (
	rising      = Must(curve.FromZeroRates([]float64{1, 5, 10}, []float64{0.025, 0.032, 0.036}))
	fongVasicek = affine.FongVasicek{Kappa: [2]float64{0.05, 0.4}, Theta: [2]float64{0.03, 1.2e-4}, Delta: 0.012, Rho: 0.35, State: [2]float64{0.03, 8e-5}}
)

// models come with the surrogate's greatest error in normal volatility, in basis points.
var models = map[string]struct {
	affine.Model
	tolerance float64
}{
	"vasicek":      {affine.Vasicek{Kappa: 0.05, Delta: 0.01}, 0.05},
	"g2":           {affine.G2{Kappa: [2]float64{0, 0.7}, Delta: [2]float64{0.01, 0.012}, Rho: -0.7}, 0.1},
	"cir":          {affine.CIR{Kappa: 0.1, Theta: 0.08, Delta: 0.04, Rate: 0.06}, 0.5},
	"fong-vasicek": {fongVasicek, 1.5},
	"with steps":   {affine.Scaled{Model: fongVasicek, Times: []float64{0.7, 3}, Scales: []float64{1.3, 0.8}}, 1.5},
	"a sum":        {affine.Sum{affine.Vasicek{Kappa: 0.02, Delta: 0.006}, affine.FongVasicek{Kappa: [2]float64{0.3, 6}, Theta: [2]float64{0, 8e-5}, Delta: 0.04, Rho: 0.3, State: [2]float64{0, 1e-4}}}, 1},
	"three-factor": {affine.ThreeFactor{Kappa: [3]float64{0.4, 0.1, 0.5}, Theta: [2]float64{0.04, 1e-4}, Delta: [2]float64{0.05, 0.01}, Rho: -0.3, State: [3]float64{0.03, 0.04, 1e-4}}, 1},
	"g2-sv": {affine.G2SV{Kappa: []float64{0.04, 0.6, 0.35}, Theta: []float64{0, 0, 1}, Delta: []float64{0.012, 0.011, 0.9}, State: []float64{0, 0, 1.2},
		Rho: [][]float64{{1, -0.6, 0.5}, {-0.6, 1, -0.5}, {0.5, -0.5, 1}}}, 1},
}

func newPricer(model affine.Model) *surrogate.Pricer {
	return surrogate.New(Must(compiled.New(model, 30)).Timeline())
}

// compare sets a smile beside exact time values, to one and a half deviations from the money.
func compare(t *testing.T, name string, smile *surrogate.Smile, f swaptions.Forward, exact func(strike float64) float64, tolerance float64) {
	t.Helper()
	for _, deviations := range []float64{-1.5, -0.5, 0, 0.5, 1.5} {
		move := deviations * 0.009 * math.Sqrt(f.Expiry)
		vol := func(timeValue float64) float64 {
			deviation, ok := blackformula.NormalImpliedStdDev(math.Abs(move), timeValue/f.Annuity)
			if !ok {
				return math.NaN()
			}
			return 1e4 * deviation / math.Sqrt(f.Expiry)
		}
		Near(t, fmt.Sprint(name, " at ", deviations), vol(smile.TimeValue(f.Rate+move)), vol(exact(f.Rate+move)), tolerance)
	}
}

func presentValues(payments []cashflow.Payment) []cashflow.Payment {
	for i, p := range payments {
		payments[i].Amount *= Must(rising.Discount(p.Time))
	}
	return payments
}

func TestSwaptionsAgreeWithExactPrices(t *testing.T) {
	for name, m := range models {
		pricer := newPricer(m)
		for _, years := range [][2]float64{{0.25, 1}, {1, 10}, {5, 1}, {5, 5}} { // one period makes a caplet
			s := Must(swaptions.Regular(years[0], years[1], 1, 1))
			floating, annuity, err := s.Swap.Payments(rising.Discount, nil)
			if err != nil {
				t.Fatal(err)
			}
			option := surrogate.NewOption(s.Expiry, presentValues(floating), presentValues(annuity), 0.01*math.Sqrt(s.Expiry))
			exact := Must(swaptions.New(Must(rising.Fit(m.Model)), s, nil))
			compare(t, fmt.Sprint(name, years), Must(pricer.Smile(option)), exact.Forward(), func(strike float64) float64 {
				payer, receiver, err := exact.Prices(strike)
				return Must(min(payer, receiver), err)
			}, m.tolerance)
		}
	}
}

func TestCompoundedCapletsAgreeWithExactPrices(t *testing.T) {
	for name, m := range models {
		exact := Must(caps.New(Must(rising.Fit(m.Model)), caps.Schedule{Maturity: 3, Tenor: 1, BackwardLooking: true}))
		for i, c := range Must(exact.Caplets(0.03)) {
			f := swaptions.Forward{Rate: c.Forward, Annuity: Must(rising.Discount(c.End)), Expiry: c.Start + 1.0/3}
			option := surrogate.NewCompounded(cashflow.Period{Start: c.Start, End: c.End, Accrual: 1}, f.Rate, f.Annuity, 0.01*math.Sqrt(f.Expiry))
			compare(t, fmt.Sprint(name, " to ", c.End), Must(newPricer(m).Smile(option)), f, func(strike float64) float64 {
				caplet := Must(exact.Caplets(strike))[i]
				return min(caplet.Caplet, caplet.Floorlet)
			}, m.tolerance)
		}
	}
}

func TestTimeValuesFallAllTheWayIntoTheWings(t *testing.T) {
	option := surrogate.NewCompounded(cashflow.Period{Start: 1, End: 1.25, Accrual: 0.25}, 0.03, 0.24, 0.01)
	for name, m := range models {
		smile := Must(newPricer(m).Smile(option))
		for _, side := range []float64{-1, 1} {
			for distance := 0.0; distance < 0.1; distance += 0.002 {
				if near, far := smile.TimeValue(0.03+side*distance), smile.TimeValue(0.03+side*(distance+0.002)); !(0 <= far && far <= near) {
					t.Errorf("%s: the time value goes from %v to %v past %v", name, near, far, side*distance)
				}
			}
		}
	}
}

func TestABlowUpIsAnError(t *testing.T) {
	explosive := affine.FongVasicek{Delta: 0.5, State: [2]float64{0, 1e-4}} // its bonds end at four years
	option := surrogate.NewCompounded(cashflow.Period{Start: 9, End: 10, Accrual: 1}, 0.03, 0.7, 0.03)
	if smile, err := newPricer(explosive).Smile(option); err == nil {
		t.Errorf("got a time value of %v", smile.TimeValue(0.03))
	}
}
