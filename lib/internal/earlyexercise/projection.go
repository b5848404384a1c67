package earlyexercise

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

// ridge is the penalty on each squared weight, relative to its function's mean
// square. Waves are nearly dependent where the sample is dense, and large weights
// would show where it is not.
const ridge = 1e-7

var errRegression = fmt.Errorf("%w: bond prices vary too widely between paths for a regression", numeric.ErrNoConvergence)

// project sets stage k's weights to those whose functions are nearest to each list
// of values, by the normal equations. The first call also factorises those, and
// finds the functions' expectations.
func (r *regression) project(k int, values [][]float64) error {
	s := &r.stages[k]
	size := s.value.size()
	var gram, byPath []float64
	if s.gram == nil {
		gram, byPath = make([]float64, size*size), make([]float64, blockSize*size)
	}
	sums := numeric.Matrix(len(values), size)
	for b, states := range s.states {
		functions := s.value.at(states, &r.functions)
		for z := range values {
			addDots(sums[z], functions, row(values[z], b))
		}
		if gram != nil {
			addGram(gram, functions, byPath)
		}
	}
	if gram != nil {
		if err := r.prepare(k, mat.NewSymDense(size, gram)); err != nil {
			return err
		}
	}
	for z := range sums {
		if s.weights[z] = sums[z]; s.divide(sums[z]) != nil {
			return errRegression
		}
	}
	return nil
}

// addDots adds to each sum the product of a row of the matrix with x.
func addDots(sums, matrix, x []float64) {
	for j := range sums {
		sums[j] += floats.Dot(row(matrix, j), x)
	}
}

// addGram adds the products of each two functions to the upper triangle. It needs
// room for their transpose.
func addGram(gram, functions, byPath []float64) {
	size := len(functions) / blockSize
	for j := range size {
		for n, x := range row(functions, j) {
			byPath[n*size+j] = x
		}
	}
	for j := range size {
		from := max(size-lanes.Padded(size-j), 0)
		lanes.AddRows(gram[j*size+from:(j+1)*size], row(functions, j), byPath[from:], size)
	}
}

func (r *regression) prepare(k int, gram *mat.SymDense) (err error) {
	s := &r.stages[k]
	for j := range s.value.size() {
		gram.SetSym(j, j, gram.At(j, j)+ridge*max(gram.At(j, j), float64(r.effort.fittingPaths)))
	}
	if s.gram = new(mat.Cholesky); !s.gram.Factorize(gram) {
		return errRegression
	}
	before := 0.0
	if k > 0 {
		before = r.stages[k-1].time
	}
	s.expected, err = r.expectedAt(k, before)
	return err
}

// expectedAt returns the expectations of stage k's functions at an earlier time.
func (r *regression) expectedAt(k int, t float64) (basis, error) {
	var solver riccatiode.Solver[complex128]
	solver.Reset(r.line)
	s := &r.stages[k]
	return s.value.expected(&solver, r.model.Now()+s.time, s.time-t)
}

// divide divides x by the Gram matrix.
func (s *stage) divide(x []float64) error {
	v := mat.NewVecDense(len(x), x)
	return s.gram.SolveVecTo(v, v)
}

// addPrices adds a multiple of the derivative of Ĉ today in every amount, by the
// transpose of fit. That gives each state of the sample a price, such that every
// function of the basis has its exact value. So the derivatives have far less noise
// than plain means over the paths.
func (r *regression) addPrices(sums tally, weight, spread float64) error {
	if _, err := r.fit(spread); err != nil {
		return err
	}
	worth := r.expectedToday() // of each function of the next stage, on the paths that reach it
	floats.Scale(weight, worth)
	var prices, waiting [blockSize]float64
	for k := range r.stages {
		s := &r.stages[k]
		if s.divide(worth) != nil {
			return errRegression
		}
		var next []float64
		if k+1 < len(r.stages) {
			next = make([]float64, r.stages[k+1].value.size())
		}
		bonds := make([][]float64, len(s.payoffs))
		for p, payoff := range s.payoffs {
			bonds[p] = make([]float64, len(payoff.bonds))
		}
		for _, states := range s.states {
			combine(prices[:], worth, s.value.at(states, &r.functions))
			functions, weights := r.after(k, states)
			combine(waiting[:], weights[0], functions)
			r.offers.load(s.date, states)
			r.offers.evaluate(spread)
			shares := make([]float64, (1+len(s.payoffs))*blockSize) // of waiting, and of each payoff
			for n, price := range prices {
				if value, taken := r.offers.choose(n, r.clamp(waiting[n])); taken >= 0 || value == waiting[n] {
					row(shares, 1+taken)[n] = price
				}
			}
			addDots(next, functions, row(shares, 0))
			for p := range bonds {
				addDots(bonds[p], r.offers.prices[p], row(shares, 1+p))
			}
		}
		for p, payoff := range s.payoffs {
			floats.Mul(bonds[p], payoff.discounts(nil, spread))
			floats.Add(sums.of(payoff).prices, bonds[p])
		}
		worth = next
	}
	return nil
}
