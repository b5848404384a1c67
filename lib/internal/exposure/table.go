package exposure

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
)

// A table holds the out-of-the-money prices of one law in units of its standard
// deviation, at strikes z standard deviations below and above the money. Its knots
// are even in u = |z|/(|z| + halfWay), which runs from 0 at the money to 1 at infinity.
type table struct {
	variance float64
	prices   [2][intervals + 1]float64
}

const intervals, halfWay = 20, 3

// newTable may take the law of the underlying's inverse, under the underlying's own
// measure. A call at k is then k puts on the inverse at 1/k.
func newTable(law *exactprice.Law, inverse bool) (t table) {
	stdDev := law.StdDev()
	if t.variance = stdDev * stdDev; t.variance < leastVariance {
		return t
	}
	for side, sign := range []float64{-1, 1} {
		for k := range intervals {
			logMoneyness := sign * stdDev * halfWay * float64(k) / float64(intervals-k)
			price, _ := law.Near(logMoneyness)
			if inverse {
				price, _ = law.Near(-logMoneyness)
				price *= math.Exp(logMoneyness)
			}
			t.prices[side][k] = price / stdDev
		}
	}
	return t
}

// interpolate is linear between two tables, and cubic through the four knots nearest to z.
func interpolate(below, above *table, share, z float64) (price float64) {
	side := 1
	if z < 0 {
		side, z = 0, -z
	}
	position := intervals * z / (z + halfWay)
	k := min(max(int(position)-1, 0), intervals-3)
	x := position - float64(k)
	lagrange := [4]float64{-(x - 1) * (x - 2) * (x - 3) / 6, x * (x - 2) * (x - 3) / 2, -x * (x - 1) * (x - 3) / 2, x * (x - 1) * (x - 2) / 6}
	low, high := below.prices[side][k:k+4], above.prices[side][k:k+4]
	for m, weight := range lagrange {
		price += weight * (low[m] + share*(high[m]-low[m]))
	}
	return price
}
