package exerciseplane

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
)

// A Skeleton is a few of a basket's bonds, with amounts that make them worth
// nearly the same as the whole basket in every state, and exactly the same today.
type Skeleton struct {
	Bonds []Bond
	// residual bounds the root-mean-square difference, for a strike of either sign.
	residual Amount
	basis    *newtonBasis // nil if the Bonds are the whole basket
}

const (
	// breadth is the standard deviation of the normal law of ξ under which a
	// skeleton's error is measured. It is over 1 to give weight to the wings.
	breadth = 1.5
	// Few skeletons pass usualSkeleton, and rounding ends the convergence before maxSkeleton.
	usualSkeleton, maxSkeleton = 12, 40
)

// Skeleton picks bonds until the rest are interpolated to a tolerance at the strike.
// If that takes nearly all of them, or cannot be had, it is the basket itself.
//
// The functions gᵢ = exp(wᵢ·ξ − ½ breadth²|wᵢ|²) of the exposures w have mean 1 and
// covariances exp(breadth² wᵢ·wⱼ) − 1. Cholesky's method on that matrix, with the
// worst interpolated bond as each pivot, gives a Newton basis for them (Pazouki
// and Schaback, J. Comput. Appl. Math. 236, 2011). The first bond is the constant.
func (b *Basket) Skeleton(strike, tolerance float64) Skeleton {
	if len(b.Bonds) <= 3 {
		return Skeleton{Bonds: b.Bonds}
	}
	basis := newNewtonBasis(b)
	for len(basis.pivots) < min(len(b.Bonds)-1, maxSkeleton) {
		residual, worst := basis.residual()
		if residual.At(-math.Abs(strike)) <= tolerance {
			return Skeleton{basis.interpolate(), residual, basis}
		}
		if !basis.extend(worst) {
			break
		}
	}
	return Skeleton{Bonds: b.Bonds}
}

// errorAt estimates the error of a price that is exercised with a probability,
// beyond a distance from the mean. A function of unit norm in the basis's space is
// at most exp(distance²/2 breadth²) there, and is taken to double over the tail.
func (s *Skeleton) errorAt(strike, distance, probability float64) float64 {
	if s.residual == (Amount{}) || probability == 0 {
		return 0
	}
	return s.residual.At(-math.Abs(strike)) * min(1, 2*probability*math.Exp(distance*distance/(2*breadth*breadth)))
}

// A newtonBasis has a column for each pivot, which is 0 at the pivots before it.
type newtonBasis struct {
	*Basket
	pivots  []int
	columns [][]float64
	means   []float64 // of each gᵢ in the model itself, which is bond i's scale
	// These are what interpolation leaves of each gᵢ: its variance under the wide
	// normal law, and its mean in the model, which shows up heavy tails.
	variances, biases []float64
	spread            float64 // the largest variance at the start
}

func newNewtonBasis(b *Basket) *newtonBasis {
	n := len(b.Bonds)
	cells := make([]float64, 3*n)
	basis := &newtonBasis{Basket: b, means: cells[:n], variances: cells[n : 2*n], biases: cells[2*n:]}
	basis.pivots, basis.columns = make([]int, 0, usualSkeleton), make([][]float64, 0, usualSkeleton)
	for i, bond := range b.Bonds {
		logVariance := breadth * breadth * numeric.Dot(bond.Exposure, bond.Exposure)
		basis.biases[i] = expm1(bond.Convexity - logVariance/2)
		basis.means[i], basis.variances[i] = 1+basis.biases[i], expm1(logVariance)
	}
	basis.spread = slices.Max(basis.variances)
	return basis
}

// residual bounds the basket's error by the sum of its bonds', and returns the worst of those.
func (n *newtonBasis) residual() (sum Amount, worst int) {
	for i := range n.Bonds {
		size := (math.Sqrt(max(n.variances[i], 0)) + math.Abs(n.biases[i])) / n.means[i]
		sum = sum.plus(size, Amount{math.Abs(n.Bonds[i].Base), math.Abs(n.Bonds[i].PerStrike)})
		if n.variances[i] > n.variances[worst] {
			worst = i
		}
	}
	return sum, worst
}

// extend adds a pivot, and reports whether rounding left anything to pivot on.
func (n *newtonBasis) extend(pivot int) bool {
	var column []float64
	switch variance := n.variances[pivot]; {
	case n.Rank == 1 && variance > 0 && n.spread < maxPolynomialSpread:
		column = n.polynomialColumn(pivot)
	case variance > 1e-15*n.spread:
		column = n.choleskyColumn(pivot)
	default:
		return false
	}
	bias := n.biases[pivot] / column[pivot]
	for i, x := range column {
		n.biases[i] -= bias * x
	}
	n.pivots, n.columns = append(n.pivots, pivot), append(n.columns, column)
	return true
}

func (n *newtonBasis) choleskyColumn(pivot int) []float64 {
	column, norm := make([]float64, len(n.Bonds)), 1/math.Sqrt(n.variances[pivot])
	for i := range column {
		covariance := expm1(breadth * breadth * numeric.Dot(n.Bonds[i].Exposure, n.Bonds[pivot].Exposure))
		for _, earlier := range n.columns {
			covariance -= earlier[i] * earlier[pivot]
		}
		column[i] = covariance * norm
		n.variances[i] -= column[i] * column[i]
	}
	return column
}

// maxPolynomialSpread is exp(x²) − 1 at x = breadth·w of about 1.5.
const maxPolynomialSpread = 10

// polynomialColumn serves one factor, whose prices are exact and deserve more
// than the eight digits that differences of variances leave. There g is
// Σ (breadth·w)ᵏ Heₖ/k! in Hermite polynomials of variance k!, so interpolation in w
// on k points leaves the variance Π breadth²(w − wⱼ)²/k!, to leading order in w.
func (n *newtonBasis) polynomialColumn(pivot int) []float64 {
	column, points := make([]float64, len(n.Bonds)), len(n.pivots)+2 // with the constant and this pivot
	for i, bond := range n.Bonds {
		column[i] = bond.Exposure[0]
		if last := len(n.pivots) - 1; last >= 0 {
			column[i] = n.columns[last][i] * (bond.Exposure[0] - n.Bonds[n.pivots[last]].Exposure[0])
		}
		gap := breadth * (bond.Exposure[0] - n.Bonds[pivot].Exposure[0])
		n.variances[i] *= gap * gap / float64(points)
	}
	return column
}

// interpolate moves every amount onto the pivots, by back substitution, and what
// is left of today's value onto the first bond.
func (n *newtonBasis) interpolate() []Bond {
	weights := make([]Amount, len(n.pivots)) // of each pivot's g
	bonds := append(make([]Bond, 0, len(n.pivots)+1), n.Bonds[0])
	bonds[0].Amount = n.Total
	for k, column := range slices.Backward(n.columns) {
		var sum Amount
		for i := range n.Bonds {
			sum = sum.plus(column[i]/n.means[i], n.Bonds[i].Amount)
		}
		for later := k + 1; later < len(weights); later++ {
			sum = sum.plus(-column[n.pivots[later]], weights[later])
		}
		pivot := n.pivots[k]
		weights[k] = Amount{}.plus(1/column[pivot], sum)
		bond := n.Bonds[pivot]
		bond.Amount = Amount{}.plus(n.means[pivot], weights[k])
		bonds[0].Amount = bonds[0].plus(-1, bond.Amount)
		bonds = append(bonds, bond)
	}
	slices.SortFunc(bonds, func(a, b Bond) int { return cmp.Compare(a.Maturity, b.Maturity) })
	return bonds
}

// toBasket turns a price's derivatives in the skeleton's amounts into those in the
// basket's. It is the transpose of [newtonBasis.interpolate], by forward substitution.
func (s *Skeleton) toBasket(derivatives []float64) []float64 {
	n := s.basis
	if n == nil {
		return derivatives
	}
	sums, inOrder := make([]float64, len(n.Bonds)), slices.Sorted(slices.Values(n.pivots))
	for k, pivot := range n.pivots {
		own := derivatives[1+slices.Index(inOrder, pivot)]
		floats.AddScaled(sums, (n.means[pivot]*(own-derivatives[0])-sums[pivot])/n.columns[k][pivot], n.columns[k])
	}
	for i := range sums {
		sums[i] = derivatives[0] + sums[i]/n.means[i]
	}
	return sums
}

// expm1 is math.Expm1, and three times as fast for the small arguments of a long swap's many bonds.
func expm1(x float64) float64 { return x * numeric.Phi(1, x) }
