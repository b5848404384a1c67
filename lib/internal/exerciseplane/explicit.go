package exerciseplane

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/perturbation"
	"gonum.org/v1/gonum/floats"
)

// An Explicit prices the right to a basket with the expansion of Lorig and Suaysom
// in place of Fourier integrals. It is safe for concurrent use.
//
// Let X be the log of e^(−n·Y) over its forward price, where n is normal to the
// plane at the money. Each bond is replaced by its regression on X, the synthetic
// bond exp(bX − K(b)), where K is the cumulant of X. All then move with one number,
// so Jamshidian's decomposition makes the option a sum of options on them. Each of
// those has an explicit Black volatility, and one expansion of K gives them all.
type Explicit struct {
	*Basket
	order int
	// plane is nil if the payoff is certain. Its t is X/scale, so each bond's Slope is
	// b·scale, and its Offset is K(b).
	plane   *Plane
	scale   float64
	loading []float64   // n
	smiles  [][]float64 // of each synthetic bond: its standard deviation, as a polynomial in log-moneyness

	estimator func() (*estimator, error) // which does its work on the first call
}

// explicitSkeleton bounds the skeleton's error, relative to the standard deviation
// at the money. It is 0.001 bp of a usual volatility, well under what the regression misses.
const explicitSkeleton = 1e-5

// NewExplicit expands an option to an order, about the factors' mean path.
func NewExplicit(basket *Basket, order int) (*Explicit, error) {
	if err := perturbation.CheckOrder(order); err != nil {
		return nil, err
	}
	e := &Explicit{Basket: basket, order: order}
	if basket.Rank == 0 {
		return e, nil
	}
	strike := basket.Total.Base / basket.Total.PerStrike
	stdDev, _ := basket.spread(strike)
	if !(stdDev > 0) {
		return e, nil
	}
	e.plane = basket.Plane(basket.Skeleton(strike, explicitSkeleton*stdDev), strike)
	e.estimator = sync.OnceValues(e.newEstimator)

	// The expansion is best at b = 1. That is made the mean of the bonds in the
	// normal, so that a single period is expanded as its own bond would be.
	loading, scale, _ := e.plane.Exponent()
	floats.Scale(1/loadingShare, loading)
	e.loading, e.scale = loading, scale/loadingShare

	phi, problem := perturbation.NewSeries(order), e.problem(e.loading, e.plane.Bonds[0].Loading)
	if err := problem.Cumulant(phi); err != nil {
		return nil, err
	}
	if err := e.setSmiles(phi); err != nil {
		return nil, err
	}
	return e, nil
}

// problem is that of e^(−loading·Y), under the measure of a numeraire worth e^(−numeraire·Y).
func (e *Explicit) problem(loading, numeraire []float64) perturbation.Problem {
	underlying := perturbation.Exponential(e.Expiry, loading, numeraire)
	return perturbation.Problem{Model: e.Model.Essential(), Underlying: underlying, Scheme: perturbation.MeanPath}
}

// setSmiles turns the cumulant's series into each synthetic bond's offset and smile.
func (e *Explicit) setSmiles(phi perturbation.Series) error {
	p, width := e.plane, e.order+1
	cells, terms := make([]float64, len(p.Bonds)*width), perturbation.NewSeries(e.order)
	e.smiles = make([][]float64, len(p.Bonds))
	for j, slope := range p.Slopes {
		e.smiles[j] = cells[j*width:][:width]
		p.Offsets[j] = perturbation.Power(terms, phi, slope/e.scale)
		if terms[0] <= 0 { // as for the first bond, which is the unit
			continue
		}
		perturbation.Revert(terms, 1) // over a span of 1, a volatility is a standard deviation
		if err := terms.CheckFinite(); err != nil {
			return err
		}
		terms.AddTo(e.smiles[j])
	}
	return nil
}

// StdDev returns the standard deviation that Bachelier's formula implies at a strike.
func (e *Explicit) StdDev(strike float64) (float64, error) {
	if err := checkStrike(strike); err != nil || e.plane == nil {
		return 0, err
	}
	s := e.plane.section(strike, make([]float64, sectionRoom))
	stdDev, _, err := e.solve(&s, strike)
	return stdDev, err
}

// solve returns a strike's standard deviation, and the t at which it is exercised.
func (e *Explicit) solve(s *section, strike float64) (stdDev, root float64, err error) {
	root, slope, err := s.onlyRoot(strike)
	if err != nil {
		return 0, 0, err
	}
	// Where the root is on the far side of the forward, the tail holds the intrinsic value too.
	forward, upper := e.Total.At(strike), root >= 0
	timeValue := math.Copysign(1, slope) * e.tail(s, root, upper)
	if isCall := (slope > 0) == upper; isCall == (forward > 0) {
		timeValue -= math.Abs(forward)
	}
	stdDev, ok := blackformula.NormalImpliedStdDev(math.Abs(forward), timeValue)
	switch {
	case !ok:
		return 0, 0, fmt.Errorf("%w: the series breaks down at strike %v, where it gives a negative variance; use exact prices (%w)",
			exactprice.ErrNoVol, strike, numeric.ErrNoConvergence)
	case timeValue < exactprice.Underflow:
		return 0, 0, beyondReach(strike)
	}
	return stdDev, root, nil
}

// remote is how much further out, in t², a second root must be to be left out. Its
// normal density is then e⁻¹², or 6e-6, of the first's.
const remote = 24

// onlyRoot returns the root of the payoff that is nearest to t = 0, and the slope
// there. It refuses a second one that matters: the decomposition takes one.
func (s *section) onlyRoot(strike float64) (root, slope float64, err error) {
	if root, slope, _, simple := s.simpleRoot(); simple {
		return root, slope, nil
	}
	roots, _ := s.roots(gaussianReach)
	slices.SortFunc(roots, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
	switch {
	case len(roots) == 0:
		return 0, 0, beyondReach(strike)
	case len(roots) > 1 && roots[1]*roots[1] < roots[0]*roots[0]+remote:
		return 0, 0, fmt.Errorf("%w: at strike %v the swap is exercised on two sides, which the series does not cover; use exact prices (%w)",
			exactprice.ErrNoVol, strike, numeric.ErrNoConvergence)
	}
	_, slope = s.at(roots[0])
	return roots[0], slope, nil
}

// tail is the payoff's present value above a root, or minus that below it. It is NaN
// if a smile is negative there. The bonds' values at the root sum to zero, and can be
// taken off. What is left of each is a call or a put, struck at that value.
func (e *Explicit) tail(s *section, root float64, upper bool) (sum float64) {
	for j, amount := range s.amounts {
		logMoneyness := s.Slopes[j]*root - s.Offsets[j]
		stdDev := numeric.Horner(e.smiles[j], logMoneyness)
		if !(stdDev >= 0) {
			return math.NaN()
		}
		price := blackformula.OTMPrice(logMoneyness, stdDev)
		if isCall := (s.Slopes[j] > 0) == upper; isCall == (logMoneyness < 0) { // in the money
			price += math.Abs(expm1(logMoneyness))
		}
		sum += amount * math.Copysign(price, s.Slopes[j])
	}
	return sum
}
