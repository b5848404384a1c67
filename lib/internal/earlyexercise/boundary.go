package earlyexercise

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A BoundaryPoint is a state in which exercising and waiting are worth the same.
// Only the coordinate that matters most is away from its mean.
type BoundaryPoint struct {
	Time  float64
	Right int // its index
	// Discount gives the bond prices in that state, for the times of the right's
	// payments, in units of the bond that matures at the first of them. It has no spread.
	Discount cashflow.Discount
}

// trace records where a party's gain changes sign, on the line along the main
// axis through the mean. Of several such places it takes the nearest to the mean.
func (in *induction) trace(t float64, payoffs []*payoff, sign, spread float64, gains []float64, at *placement) {
	l := in.lattice
	if _, isCoarse := slices.BinarySearch(in.layout.times, t); !isCoarse || len(l.axes) == 0 {
		return
	}
	point := in.frame.coordinates(at, at.mean)
	mean, nodes := point[in.main], l.axes[in.main].nodes
	exercised := func(x float64) bool {
		point[in.main] = x
		return l.interpolate(gains, &point) > 0
	}
	nearest := math.Inf(1)
	for j, above := range nodes[1:] {
		if side := exercised(nodes[j]); side != exercised(above) {
			x := numeric.Bisect(nodes[j], above, 1e-6*(above-nodes[j]), func(x float64) bool { return exercised(x) == side })
			if math.Abs(x-mean) < math.Abs(nearest-mean) {
				nearest = x
			}
		}
	}
	if point[in.main] = nearest; !numeric.Finite(nearest) {
		return
	}
	state, axes := in.frame.locate(at)
	offset := axes.apply(&point)
	state.add(1, &offset)
	best := slices.MaxFunc(payoffs, func(p, q *payoff) int {
		return cmp.Compare(sign*p.value(state[:], spread), sign*q.value(state[:], spread))
	})
	in.boundary = append(in.boundary, BoundaryPoint{t, best.right, best.discount(state[:])})
}

// discount gives the prices of a payoff's bonds in the state y, relative to the first.
func (p *payoff) discount(y []float64) cashflow.Discount {
	return func(maturity float64) (float64, error) {
		i, found := p.find(maturity)
		if !found {
			return 0, fmt.Errorf("%w: the exercise pays nothing at %v", affine.ErrDates, maturity)
		}
		return p.bonds[i].price(y, 0) / p.bonds[0].price(y, 0), nil
	}
}
