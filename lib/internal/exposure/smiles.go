package exposure

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
	"gonum.org/v1/gonum/floats"
)

// A smile gives one European option's time value on every path at one date, from exact prices
// in a few states.
//
// In an affine model the law of an exponent about its mean depends on the positive
// factors alone. The states put those at multiples λ of their means over the paths, and
// a path's level is the λ that gives the exponent the same variance. With one positive
// factor, or none, that loses nothing. With more, it takes them in their usual proportions.
type smile struct {
	factors [][]float64 // the positive ones, on each path
	weights []float64   // which give a path's level
	first   int         // the index of the first table's level
	tables  []table
}

// The levels are λ = (j/levelsToMean)⁴: 0, 0.002, 0.03, 0.13, 0.4, 1, 2.1, 3.8 and so
// on. They crowd near 0, where a variance can linger. This number, and those of a
// table, are tuned by TestOptionsAlongPathsAgreeWithExactPrices.
const levelsToMean = 8

func level(j int) float64 {
	root := float64(j) / levelsToMean
	return root * root * root * root
}

func levelBelow(λ float64) int { return int(levelsToMean * math.Sqrt(math.Sqrt(max(λ, 0)))) }

// newSmiles prepares options on the exponentials of some exponents, or on their inverses.
func newSmiles(d *date, exponents []compiled.Exponent, inverse bool) ([]smile, error) {
	factors, means, positive := d.factors(), d.meanState(), []int(nil)
	first, last := math.MaxInt, 0
	for i, factor := range factors {
		if d.model.Timeline().Positive().Has(i) && means[i] > 0 {
			positive = append(positive, i)
			first, last = min(first, levelBelow(floats.Min(factor)/means[i])), max(last, levelBelow(floats.Max(factor)/means[i])+1)
		}
	}
	first = min(first, last)
	scaled := func(λ float64, indices ...int) ([]exactprice.Law, error) {
		state := slices.Clone(means)
		for _, i := range indices {
			state[i] *= λ
		}
		model, err := d.modelIn(state, exponents[len(exponents)-1].Time)
		if err != nil {
			return nil, err
		}
		return exactprice.Laws(model, exponents, lawTolerance)
	}

	smiles := make([]smile, len(exponents))
	for j := first; j <= last; j++ {
		laws, err := scaled(level(j), positive...)
		if err != nil {
			return nil, err
		}
		for p := range smiles {
			smiles[p].first, smiles[p].tables = first, append(smiles[p].tables, newTable(&laws[p], inverse))
		}
	}

	// A factor's weight is its share of what doubling each adds to the variance.
	atMean, err := scaled(1)
	if err != nil {
		return nil, err
	}
	for _, i := range positive {
		doubled, err := scaled(2, i)
		if err != nil {
			return nil, err
		}
		for p := range smiles {
			added := max(math.Pow(doubled[p].StdDev(), 2)-math.Pow(atMean[p].StdDev(), 2), leastVariance)
			smiles[p].factors, smiles[p].weights = append(smiles[p].factors, factors[i]), append(smiles[p].weights, added)
		}
	}
	for _, s := range smiles {
		total := floats.Sum(s.weights)
		for k, i := range positive {
			s.weights[k] /= total * means[i]
		}
	}
	return smiles, nil
}

const (
	// leastVariance stands in for 0, so that certain rates need no case of their own.
	leastVariance = 1e-40
	// lawTolerance, relative to a standard deviation, is a tenth of a table's own error.
	lawTolerance = 1e-5
)

// on returns the tables around a path's level, its share of the way between them, and the
// exponent's standard deviation there.
func (s *smile) on(path int) (below, above *table, share, stdDev float64) {
	below, above = &s.tables[0], &s.tables[0]
	if len(s.tables) > 1 {
		λ := 0.0
		for k, factor := range s.factors {
			λ += s.weights[k] * factor[path]
		}
		j := min(max(levelBelow(λ), s.first), s.first+len(s.tables)-2)
		below, above, share = &s.tables[j-s.first], &s.tables[j-s.first+1], (λ-level(j))/(level(j+1)-level(j))
	}
	return below, above, share, math.Sqrt(max(below.variance+share*(above.variance-below.variance), leastVariance))
}

// timeValues fills out with the out-of-the-money price on each path, per unit of the forward.
func (s *smile) timeValues(out []float64, logStrike float64, logForwards []float64) {
	for path, logForward := range logForwards {
		below, above, share, stdDev := s.on(path)
		out[path] = stdDev * max(interpolate(below, above, share, (logStrike-logForward)/stdDev), 0)
	}
}
