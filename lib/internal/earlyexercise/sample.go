package earlyexercise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bondsmile/bondsmile/lib/internal/factorset"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// blockSize paths are worked on side by side. A basis on them fits in the cache.
const blockSize = 64

// row returns row j of a matrix with a column for each path of a block.
func row(matrix []float64, j int) []float64 { return matrix[j*blockSize:][:blockSize] }

// combine sets out to the sum of such a matrix's rows, each times its weight.
func combine(out, weights, matrix []float64) {
	clear(out)
	lanes.AddRows(out, weights, matrix, blockSize)
}

// A block holds the states of some paths at one time: a row for each factor, and
// then a row of ones.
type block []float64

func newBlock(factors int) block {
	return append(make(block, factors*blockSize, (factors+1)*blockSize), slices.Repeat([]float64{1}, blockSize)...)
}

func (b block) rows() int { return len(b) / blockSize }

func (b block) set(path int, state []float64) {
	for i, y := range state {
		b[i*blockSize+path] = y
	}
}

// A sample is the states of the fitting paths at one time.
type sample []block

// matrix has a row for each path.
func (s sample) matrix() *mat.Dense {
	factors := s[0].rows() - 1
	m := mat.NewDense(len(s)*blockSize, factors, nil)
	for n, b := range s {
		for i := range factors {
			for path, y := range row(b, i) {
				m.Set(n*blockSize+path, i, y)
			}
		}
	}
	return m
}

// widen moves one state in so many further from the mean. The fit needs no
// particular law, but must hold in tails that the pricing paths reach.
func (s sample) widen(every int, positive factorset.Set) {
	const widening = 1.6 // takes the sample's three deviations to five
	for i := range s[0].rows() - 1 {
		mean, least := 0.0, math.Inf(-1)
		if positive.Has(i) {
			least = 0
		}
		for _, b := range s {
			mean += floats.Sum(row(b, i)) / float64(len(s)*blockSize)
		}
		for _, b := range s {
			for path, y := 0, row(b, i); path < blockSize; path += every {
				y[path] = max(mean+widening*(y[path]-mean), least)
			}
		}
	}
}

// A blockOffers holds the payoffs of one date on a block of paths.
type blockOffers struct {
	date    *date
	prices  [][]float64 // of each payoff's bonds, a row for each
	values  []float64   // a row for each payoff
	weights []float64
}

func (o *blockOffers) load(d *date, states block) {
	o.date, o.values = d, numeric.Resize(o.values, len(d.payoffs)*blockSize)
	for len(o.prices) < len(d.payoffs) {
		o.prices = append(o.prices, nil)
	}
	for k, p := range d.payoffs {
		o.prices[k] = numeric.Resize(o.prices[k], len(p.bonds)*blockSize)
		for b, bond := range p.bonds {
			o.weights = append(append(o.weights[:0], bond.loadings...), -bond.logScale)
			floats.Scale(-1, o.weights)
			combine(row(o.prices[k], b), o.weights, states)
		}
		lanes.Exp(o.prices[k], o.prices[k])
	}
}

func (o *blockOffers) evaluate(spread float64) {
	for k, p := range o.date.payoffs {
		o.weights = p.amounts(o.weights, spread)
		combine(row(o.values, k), o.weights, o.prices[k])
	}
}

// choose is [date.choose] on one path.
func (o *blockOffers) choose(path int, waiting float64) (value float64, taken int) {
	return o.date.choose(waiting, func(k int) float64 { return o.values[k*blockSize+path] })
}
