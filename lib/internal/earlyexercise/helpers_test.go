package earlyexercise_test

import (
	"context"
	"math"
	"slices"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/bonds"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	. "github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

var (
	inverted = Must(curve.FromZeroRates([]float64{0.5, 2, 5, 10, 30}, []float64{0.0525, 0.045, 0.0405, 0.039, 0.035}))

	hullWhite = affine.Vasicek{Kappa: 0.03, Theta: 0.05, Delta: 0.01, Rate: 0.02}
	twoCIR    = affine.CIR2D{Kappa: [2]float64{0.05, 0.6}, Theta: [2]float64{0.02, 0.01}, Delta: [2]float64{0.08, 0.15}, State: [2]float64{0.02, 0.01}}
	// g2sv is a fit to SOFR swaptions, rounded.
	g2sv = affine.G2SV{Kappa: []float64{0.037, 0.44, 0.196}, Theta: []float64{0.038, 0, 1}, Delta: []float64{0.0146, 0.0183, 1.15},
		Rho: [][]float64{{1, -0.617, 0.614}, {-0.617, 1, -0.979}, {0.614, -0.979, 1}}, State: []float64{0.054, 0, 1.3}}
	threeGaussian = affine.Sum{hullWhite, affine.G2{Kappa: [2]float64{0.3, 1.5}, Delta: [2]float64{0.012, 0.015}, Rho: -0.7}}
	threeCIR      = affine.Sum{twoCIR, affine.CIR{Kappa: 0.25, Theta: 0.01, Delta: 0.06, Rate: 0.015}}
)

// fitted returns a model on the inverted curve.
func fitted(model affine.Model) *compiled.Model {
	return Must(compiled.NewFor(Must(inverted.Fit(model)), 31))
}

func analyse(model *compiled.Model, c Contract, q Query, settings Settings) Analysis {
	settings.Notional = 1
	return Must(Analyse(context.Background(), model, c, q, settings))
}

// straightBond has semiannual coupons, back from its maturity.
func straightBond(maturity, coupon float64) (c Contract) {
	for t := maturity; t > 1e-9; t -= 0.5 {
		c.Payments = slices.Insert(c.Payments, 0, cashflow.Payment{Time: t, Amount: coupon / 2})
	}
	c.Payments[len(c.Payments)-1].Amount++
	return c
}

// A term is a party's right to redeem at par and accrued interest, on the coupon
// dates from first to last, or on any day from first until the coupon after last.
type term struct {
	first, last   float64
	put, american bool
}

func bond(maturity, coupon float64, terms ...term) Contract {
	c := straightBond(maturity, coupon)
	for _, term := range terms {
		for i, p := range c.Payments {
			start := p.Time - 0.5
			if start < term.first-1e-9 || start > term.last+1e-9 {
				continue
			}
			r := Right{From: start, To: start, Counterparty: !term.put, Payments: func(t float64) []cashflow.Payment {
				payments := []cashflow.Payment{{Time: t, Amount: 1 + coupon*(t-start)}}
				for _, p := range c.Payments[i:] {
					payments = append(payments, cashflow.Payment{Time: p.Time, Amount: -p.Amount})
				}
				return payments
			}}
			if term.american {
				r.To = p.Time
			}
			c.Rights = append(c.Rights, r)
		}
	}
	return c
}

// callable may be called on every coupon date from the first.
func callable(first, maturity, coupon float64) Contract {
	return bond(maturity, coupon, term{first: first, last: maturity})
}

// european is the value of one right on one date by the exercise plane and Fourier
// inversion, which share nothing with the grid. The model's time is before that date.
func european(model affine.Model, r Right) float64 {
	now, sign := Must(affine.Resolve(model)).Time, 1.0
	if r.Counterparty {
		sign = -1
	}
	payments := r.Payments(r.From)
	for i, p := range payments {
		payments[i] = cashflow.Payment{Time: p.Time - now, Amount: sign * p.Amount}
	}
	call, _, err := Must(bonds.NewOption(model, r.From-now, payments, nil)).Prices(0)
	return sign * Must(call, err)
}

// ladder returns the derivative of the value in the zero rates of each whole year's
// payments, and the largest in size.
func ladder(model *compiled.Model, c Contract, a Analysis) (buckets map[int]float64, largest float64) {
	buckets = map[int]float64{}
	add := func(p cashflow.Payment, price float64) {
		year, share := math.Modf(p.Time)
		buckets[int(year)] -= (1 - share) * p.Time * p.Amount * price
		buckets[int(year)+1] -= share * p.Time * p.Amount * price
	}
	for _, p := range c.Payments {
		add(p, Must(model.Discount(p.Time))*math.Exp(-a.Spread*(p.Time-c.Settlement)))
	}
	for _, e := range a.Exercises {
		for i, p := range c.Rights[e.Right].Payments(e.Time) {
			add(p, e.Prices[i])
		}
	}
	for _, x := range buckets {
		largest = max(largest, math.Abs(x))
	}
	return buckets, largest
}

// chance is the risk-neutral probability that a right is exercised.
func chance(a Analysis) (sum float64) {
	for _, e := range a.Exercises {
		sum += e.Chance
	}
	return sum
}

// expectedLife is the risk-neutral mean of the time of exercise, or else of maturity.
func expectedLife(a Analysis, maturity float64) float64 {
	life := maturity
	for _, e := range a.Exercises {
		life -= e.Chance * (maturity - e.Time)
	}
	return life
}
