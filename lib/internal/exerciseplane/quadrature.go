package exerciseplane

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/blackformula"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
)

const (
	// The rule has 2·halfNodes + 1 nodes in each direction, and ends at 7 standard
	// deviations, where the normal density is 1e-11.
	halfNodes, nodeSpacing = 42, 1.0 / 6
	// maxQuadratureRank keeps the lines under ten thousand.
	maxQuadratureRank = 3
)

// integrate returns the time value in a Gaussian model with no plane assumed, and
// the chance of exercise under each bond's measure, which is nil if the rank is too high.
// Each line along the normal is priced exactly, and the trapezoid rule sums the
// lines. The error is estimated by the rule on every other line. The receiver is a
// copy, because the closure would move the caller's whole trial to the heap.
func (p Plane) integrate(strike, forward float64) (timeValue, bound float64, chances []float64) {
	if len(p.Normal) > maxQuadratureRank {
		return 0, 0, nil
	}
	across := p.directionsWithin()
	s, reach := p.section(strike, nil), p.reach()
	amounts, chances := slices.Clone(s.amounts), make([]float64, len(p.Bonds))
	var coarse float64
	// visit takes the weight of the nodes chosen so far, under each bond's measure.
	var visit func(depth int, weights []float64, even bool)
	visit = func(depth int, weights []float64, even bool) {
		next := make([]float64, len(weights))
		if depth == len(across) {
			floats.MulTo(s.amounts, amounts, weights)
			roots, positiveFirst := s.roots(reach)
			onLine := p.chances(between(nil, roots, positiveFirst == (forward < 0)), 0)
			value := math.Abs(numeric.Dot(s.amounts, onLine))
			floats.Add(chances, floats.MulTo(next, weights, onLine))
			timeValue += value
			if even {
				coarse += math.Ldexp(value, depth)
			}
			return
		}
		for node := -halfNodes; node <= halfNodes; node++ {
			for j, bond := range p.Bonds {
				next[j] = weights[j] * nodeSpacing * blackformula.Density(float64(node)*nodeSpacing-numeric.Dot(bond.Exposure, across[depth]))
			}
			visit(depth+1, next, even && node%2 == 0)
		}
	}
	visit(0, slices.Repeat([]float64{1}, len(amounts)), true)

	farthest := 0.0 // the rule's ends are that much nearer to some bond's mean
	for _, bond := range p.Bonds {
		for _, direction := range across {
			farthest = max(farthest, math.Abs(numeric.Dot(bond.Exposure, direction)))
		}
	}
	return timeValue, math.Abs(timeValue-coarse) + floats.Norm(amounts, 1)*blackformula.Density(max(halfNodes*nodeSpacing-farthest, 0)), chances
}

// directionsWithin completes the normal to an orthonormal basis, by the columns
// of the Householder reflection that takes it to the first axis.
func (p *Plane) directionsWithin() (directions [][]float64) {
	mirror := slices.Clone(p.Normal)
	mirror[0] += math.Copysign(1, mirror[0])
	for k := 1; k < len(mirror); k++ {
		column := floats.ScaleTo(make([]float64, len(mirror)), -2*mirror[k]/numeric.Dot(mirror, mirror), mirror)
		column[k]++
		directions = append(directions, column)
	}
	return directions
}
