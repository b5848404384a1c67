// Package exerciseplane prices the right to a sum of zero-coupon bonds, which is
// what a swaption and an option on a coupon bond are.
//
// The states in which that right is exercised have a curved boundary. It is
// replaced by its tangent plane at its likeliest point, which leaves one
// probability for each bond (Singleton and Umantsev, Mathematical Finance 12,
// 2002). With one factor, or two bonds, the boundary is a plane, and this is
// Jamshidian's decomposition (Journal of Finance 44, 1989).
//
//   - basket.go writes the bonds as exponentials of standardised factors ξ.
//   - skeleton.go lets a few bonds stand in for many.
//   - plane.go finds the plane, and section.go the payoff along its normal.
//   - trial.go prices on a plane and estimates what that misses, and refine.go tries better ones.
//   - option.go and budget.go decide when a price is good enough.
package exerciseplane

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
)

// An Amount is a present value that is linear in the strike.
type Amount struct{ Base, PerStrike float64 }

// At returns Base − strike × PerStrike.
func (a Amount) At(strike float64) float64 { return a.Base - strike*a.PerStrike }

func (a Amount) plus(weight float64, b Amount) Amount {
	return Amount{a.Base + weight*b.Base, a.PerStrike + weight*b.PerStrike}
}

// A Bond is one date's amount. In units of the basket's first bond, its value at
// expiry over its value today is exp(Exposure·ξ − Convexity). The Convexity is that
// of a normal ξ, unless [Basket.correctConvexities] has found the true one.
type Bond struct {
	Amount
	Maturity  float64   // on the model's clock
	Loading   []float64 // G(expiry; maturity)
	Exposure  []float64
	Convexity float64
}

// A Basket is what an option delivers, as a model sees it. The state at expiry is
// Mean + Lξ, where ξ has independent coordinates of variance 1 in a Gaussian
// model, and uncorrelated ones in any other.
type Basket struct {
	Model  *compiled.Model
	Expiry float64 // on the model's clock
	Bonds  []Bond  // in order of maturity
	Total  Amount
	Mean   []float64 // in the essential model
	Rank   int       // the length of ξ; 0 if the bonds' prices at expiry are certain

	// normal says that ξ is normal, or as near as its skewness shows.
	normal   bool
	skewness float64
}

// NewBasket describes the right, at expiry, to the base payments less the strike
// times the others. Times are years from the valuation time, and none is before expiry.
func NewBasket(model *compiled.Model, expiry float64, base, perStrike []cashflow.Payment) (*Basket, error) {
	b := &Basket{Model: model, Expiry: model.Now() + expiry, Bonds: merge(base, perStrike)}
	maturities := make([]float64, len(b.Bonds))
	for i := range b.Bonds {
		bond := &b.Bonds[i]
		discount, err := model.Discount(bond.Maturity)
		if err != nil {
			return nil, err
		}
		if discount < 1e-300 {
			return nil, fmt.Errorf("%w: the bond of maturity %v is worth %.3g, too little to write options on", affine.ErrValue, bond.Maturity, discount)
		}
		bond.Amount, bond.Maturity = Amount{}.plus(discount, bond.Amount), model.Now()+bond.Maturity
		b.Total, maturities[i] = b.Total.plus(1, bond.Amount), bond.Maturity
	}
	if !numeric.Finite(b.Total.Base + b.Total.PerStrike) {
		return nil, fmt.Errorf("%w: the present value of the payments overflows", affine.ErrValue)
	}
	loadings, err := model.StateLoadings(b.Expiry, maturities)
	if err != nil {
		return nil, err
	}
	for i, loading := range loadings {
		b.Bonds[i].Loading = loading
	}
	return b, b.setExposures()
}

// merge returns a bond for each time, with its amounts still undiscounted.
func merge(base, perStrike []cashflow.Payment) []Bond {
	base, perStrike = inOrder(base), inOrder(perStrike)
	bonds := make([]Bond, 0, max(len(base)/2, len(perStrike))+1)
	for len(base)+len(perStrike) > 0 {
		var next Bond
		if len(perStrike) == 0 || len(base) > 0 && base[0].Time < perStrike[0].Time {
			next.Maturity, next.Base, base = base[0].Time, base[0].Amount, base[1:]
		} else {
			next.Maturity, next.PerStrike, perStrike = perStrike[0].Time, perStrike[0].Amount, perStrike[1:]
		}
		if last := len(bonds) - 1; last >= 0 && bonds[last].Maturity == next.Maturity {
			bonds[last].Amount = bonds[last].plus(1, next.Amount)
		} else {
			bonds = append(bonds, next)
		}
	}
	// On one curve, floating periods cancel where they meet.
	return slices.DeleteFunc(bonds, func(b Bond) bool { return b.Amount == Amount{} })
}

func inOrder(payments []cashflow.Payment) []cashflow.Payment {
	byTime := func(a, b cashflow.Payment) int { return cmp.Compare(a.Time, b.Time) }
	if !slices.IsSortedFunc(payments, byTime) {
		payments = slices.Clone(payments)
		slices.SortStableFunc(payments, byTime)
	}
	return payments
}

// setExposures sets each Exposure to −Lᵀ(G − G₀), where LLᵀ is the state's covariance.
func (b *Basket) setExposures() error {
	law, err := moments.OfState(b.Model.Essential().Timeline(), b.Expiry)
	if err != nil {
		return err
	}
	first, mean, covariance := b.Bonds[0].Loading, law.Mean, law.Covariance
	positive := b.Model.Essential().Timeline().Positive()
	for a := range mean {
		var scale float64
		for _, bond := range b.Bonds {
			scale = max(scale, math.Abs(bond.Loading[a]-first[a]))
		}
		// A factor is left out if it moves all the bonds alike, or has died out.
		if scale == 0 || positive.Has(a) && scale*mean[a] < numeric.Epsilon {
			mean[a] = 0
			for c := range covariance {
				covariance[a][c], covariance[c][a] = 0, 0
			}
		}
	}
	skewness := 0.0 // of a square-root factor, about its standard deviation over its mean
	for a := range positive.All() {
		if variance := covariance[a][a]; variance > 0 {
			skewness = max(skewness, math.Sqrt(variance)/math.Abs(mean[a]))
		}
	}
	const rounding = 1e-14 // as a share of a variance
	columns, _ := numeric.Cholesky(covariance, 0, rounding)
	b.Mean, b.Rank = mean, len(columns)
	cells := make([]float64, len(b.Bonds)*b.Rank)
	for i := range b.Bonds {
		bond := &b.Bonds[i]
		bond.Exposure = cells[i*b.Rank:][:b.Rank]
		for k, column := range columns {
			for a, g := range bond.Loading {
				bond.Exposure[k] -= column[a] * (g - first[a])
			}
		}
		bond.Convexity = numeric.Dot(bond.Exposure, bond.Exposure) / 2
	}
	b.normal = b.Model.Essential().Gaussian()
	if !b.normal && max(skewness, floats.Norm(cells, math.Inf(1))) < nearlyCertain {
		b.normal, b.skewness = true, skewness
	}
	return nil
}

// nearlyCertain is the size of exposures and skewness under which a normal law
// serves better than the true one. At a size x the normal law is off by about x²/10
// in a price, and rounding in the true one by 2⁻⁵²/x.
const nearlyCertain = 2e-5

// correctConvexities sets each Convexity to log E[exp(Exposure·ξ)] under the first
// bond's measure, where ξ is not normal. That follows from the prices today of the
// claims exp(−G·Y), which are bonds less their F.
func (b *Basket) correctConvexities() error {
	if b.normal {
		return nil
	}
	maturities := make([]float64, len(b.Bonds))
	for i, bond := range b.Bonds {
		maturities[i] = bond.Maturity
	}
	essential, d := b.Model.Essential(), b.Model.Factors()
	today, todayErr := essential.Loadings(essential.Now(), maturities)
	atExpiry, expiryErr := essential.Loadings(b.Expiry, maturities)
	if err := cmp.Or(todayErr, expiryErr); err != nil {
		return err
	}
	logClaim := func(i int) float64 { // of exp(−G·(Y − Mean))
		return atExpiry[i][d] - today[i][d] - numeric.Dot(today[i][:d], essential.State()) + numeric.Dot(b.Bonds[i].Loading, b.Mean)
	}
	for i := range b.Bonds {
		b.Bonds[i].Convexity = logClaim(i) - logClaim(0)
	}
	return nil
}

// scaleTo is floats.ScaleTo, whose assembly would move its arguments to the heap.
func scaleTo(out []float64, factor float64, x []float64) {
	for i := range x {
		out[i] = factor * x[i]
	}
}
