package exactprice

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/fourier"
)

var (
	fongVasicek = affine.FongVasicek{Kappa: [2]float64{0.05, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.012, Rho: 0.3, State: [2]float64{0.03, 1e-4}}
	// There is a model for each kind of pricer.
	models = map[string]affine.Model{
		"lognormal": affine.G2{Kappa: [2]float64{0.05, 0.5}, Delta: [2]float64{0.012, 0.008}, Rho: -0.6},
		"mixture":   affine.CIR{Kappa: 0.2, Theta: 0.04, Delta: 0.03, Rate: 0.03},
		"two parts": affine.CIR2D{Kappa: [2]float64{0.05, 0.2}, Theta: [2]float64{0.02, 0.02}, Delta: [2]float64{0.02, 0.05}, State: [2]float64{0.03, 0.01}},
		"separable": affine.Sum{affine.Vasicek{Kappa: 0.1, Delta: 0.002}, affine.CIR{Kappa: 0.2, Theta: 0.04, Delta: 0.05, Rate: 0.03}},
		"unlike":    affine.CIR2D{Kappa: [2]float64{0.05, 0.6}, Theta: [2]float64{0.02, 0.02}, Delta: [2]float64{0.02, 0.06}, State: [2]float64{0.03, 0.01}},
		"batch":     fongVasicek,
		"stepped":   affine.Scaled{Model: fongVasicek, Times: []float64{1, 2}, Scales: []float64{1.3, 0.8}},
	}
)

// forwardBond is the law of the bond from 4 to 7 years, seen at 3.
func forwardBond(model affine.Model) (*compiled.Model, *Law) {
	m := Must(compiled.New(model, 7))
	return m, &Must(Laws(m, Must(m.ForwardBonds([]cashflow.Period{{Fixing: 3, Start: 4, End: 7}})), FullAccuracy))[0]
}

func otm(l *Law, k float64) float64 {
	price, _, err := l.OTM(k, RelativeAccuracy)
	return Must(price, err)
}

// slope is a central difference of fourth order.
func slope(f func(float64) float64, x, h float64) float64 {
	return (8*(f(x+h)-f(x-h)) - (f(x+2*h) - f(x-2*h))) / (12 * h)
}

func TestEachPricerAgreesWithAContour(t *testing.T) {
	for name, model := range models {
		_, l := forwardBond(model)
		for _, z := range []float64{-4, -1, -0.01, 0, 0.7, 2} {
			k := z * l.stdDev
			want, _, err := Must(l.Contour(fourier.OTMPayoff(k), FullAccuracy)).At(0)
			price, bound := l.Near(k)
			Near(t, fmt.Sprint(name, " at ", z), price, math.Exp(k)*Must(want, err), min(bound+1e-15, 2e-14))
		}
	}
}

func TestTailIsThePricesSlope(t *testing.T) {
	for name, model := range models {
		_, l := forwardBond(model)
		for _, z := range []float64{-14, -6, -2, -0.1, 0.1, 1, 2.5} {
			k := z * l.stdDev
			want := math.Abs(slope(func(k float64) float64 { return otm(l, k) }, k, l.stdDev/500)) / math.Exp(k)
			tail, bound := l.Tail(k, RelativeAccuracy)
			if Near(t, fmt.Sprint(name, " at ", z), tail/want, 1, 1e-6); !(bound <= 1e-7*tail) {
				t.Errorf("%s at %v: %v has the bound %v", name, z, tail, bound)
			}
		}
	}
}

func TestGradientsMatchDifferences(t *testing.T) {
	for name, model := range models {
		general := Must(affine.Resolve(model))
		m, l := forwardBond(general)
		numeraire, underlying := Must(m.Discount(4)), Must(m.Discount(7))
		for _, z := range []float64{-1.5, 0.8} {
			strike := underlying / numeraire * math.Exp(z*l.stdDev)
			call, put, err := l.Gradients(z * l.stdDev)
			above, below, digitalErr := l.DigitalGradients(z * l.stdDev)
			option, digital := Must(put, err), Must(below, digitalErr)
			if z > 0 {
				option, digital = call, above
			}
			for i, y := range general.State {
				// moved returns the present values of the option and of the digital.
				moved := func(y float64) [2]float64 {
					bumped := *general
					bumped.State = slices.Clone(general.State)
					bumped.State[i] = y
					m, l := forwardBond(bumped)
					numeraire, underlying := Must(m.Discount(4)), Must(m.Discount(7))
					k := math.Log(strike * numeraire / underlying)
					tail, _ := l.Tail(k, RelativeAccuracy)
					return [2]float64{underlying * otm(l, k), numeraire * tail}
				}
				for which, got := range []float64{underlying * option[i], numeraire * digital[i]} {
					want := slope(func(y float64) float64 { return moved(y)[which] }, y, min(max(y/300, 1e-7), 2e-5))
					Near(t, fmt.Sprintf("%s at %v, claim %d, factor %d", name, z, which, i), got/want, 1, 1e-7)
				}
			}
		}
	}
}

// With fast mean reversion every caplet of a far strike is tiny, and they are alike.
func TestSumsOfTinyTermsKeepRelativeAccuracy(t *testing.T) {
	fast := fongVasicek
	fast.Kappa = [2]float64{50, 0.6}
	m := Must(compiled.New(fast, 4))
	var periods []cashflow.Period
	for start := 0.25; start < 3.9; start += 0.25 {
		periods = append(periods, cashflow.Period{Fixing: start, Start: start, End: start + 0.25})
	}
	laws := Must(Laws(m, Must(m.ForwardBonds(periods)), FullAccuracy))
	for _, drift := range []float64{0, 0.001, -0.03} {
		for _, shortest := range []int{1, 6, len(laws)} {
			terms := make([]Term, len(laws))
			for j := range terms {
				terms[j] = Term{Law: &laws[j], LogMoneyness: -2e-3 * (1 - drift*float64(j)), Number: float64(j % 5)}
			}
			if err := PriceTerms(terms, shortest, RelativeAccuracy); err != nil {
				t.Fatal(err)
			}
			var got, bound, want float64
			for j, term := range terms {
				got, bound, want = got+term.Price, bound+term.Bound, want+term.Number*otm(term.Law, term.LogMoneyness)
				if j+1 < shortest {
					continue
				}
				if Near(t, fmt.Sprintf("%d terms with drift %v", j+1, drift), got, want, bound+1e-10*want); !(bound <= 10*RelativeAccuracy*want+1e-300 && want < 1e-20) {
					t.Errorf("%d terms with drift %v: %v has the bound %v", j+1, drift, want, bound)
				}
			}
		}
	}
}
