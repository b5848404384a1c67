package earlyexercise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

// A basis is the real and imaginary parts of some functions exp(−F − G·y) of
// the state, with complex F and G. In an affine model their discounted
// expectations at an earlier time have the same form. Each entry is G₁, …, G_d, F.
type basis [][]complex128

// size is the number of real functions.
func (b basis) size() int { return 2 * len(b) }

// at returns the functions' values on a block of paths, a row for each function.
// They hold until the next use of the room.
func (b basis) at(states block, room *[]float64) []float64 {
	half := len(b) * blockSize
	*room = numeric.Resize(*room, 4*half)
	cos, sin, moduli, phases := (*room)[:half], (*room)[half:2*half], (*room)[2*half:3*half], (*room)[3*half:]
	clear((*room)[2*half:])
	re, im := make([]float64, states.rows()), make([]float64, states.rows())
	for j, e := range b {
		for i, g := range e {
			re[i], im[i] = -real(g), -imag(g)
		}
		lanes.AddRows(row(moduli, j), re, states, blockSize)
		lanes.AddRows(row(phases, j), im, states, blockSize)
	}
	lanes.Exp(moduli, moduli)
	lanes.SinCos(sin, cos, phases)
	floats.Mul(cos, moduli)
	floats.Mul(sin, moduli)
	return (*room)[:2*half]
}

// expected returns the discounted expectations of functions of the state at
// time t, as seen span years before.
func (b basis) expected(solver *riccatiode.Solver[complex128], t, span float64) (basis, error) {
	earlier := make(basis, len(b))
	for j, e := range b {
		earlier[j] = slices.Clone(e)
		if err := solver.Advance(earlier[j], t, span); err != nil {
			return nil, err
		}
	}
	return earlier, nil
}

const (
	// mostDirections is how many combinations of the factors a value may depend on.
	mostDirections = 5
	// The waves' frequencies are in radians for each standard deviation. The main
	// direction's repeat after 2π/0.6, or 10 deviations. The others' are slow enough
	// to act as a slope and a curvature.
	mainFrequency, sideFrequency = 0.6, 0.4
)

// basisFor suits a date's value, given a sample of the state there, one in each
// row. It has a constant and two bonds for the trend, waves across the exercise
// boundary for the kink, and the slower half of those again with a slow wave in
// each other direction.
func (o *option) basisFor(d *date, states *mat.Dense, exercised []float64, harmonics int) basis {
	_, factors := states.Dims()
	mean := make([]float64, factors)
	for i := range mean {
		mean[i] = stat.Mean(mat.Col(nil, i, states), nil)
	}
	var exponents basis
	add := func(loading func(i int) complex128) {
		e := make([]complex128, factors+1)
		for i, y := range mean { // F makes the function 1 at the mean
			e[i] = loading(i)
			e[factors] -= e[i] * complex(y, 0)
		}
		exponents = append(exponents, e)
	}
	add(func(int) complex128 { return 0 })
	if bonds := d.payoffs[0].bonds; len(bonds) > 0 {
		for _, b := range []bond{bonds[len(bonds)/2], bonds[len(bonds)-1]} {
			add(func(i int) complex128 { return complex(b.loadings[i], 0) })
		}
	}
	if directions := o.directions(d, states, exercised); len(directions) > 0 {
		main := directions[0]
		for j := 1; j <= harmonics; j++ {
			add(func(i int) complex128 { return complex(0, float64(j)*mainFrequency*main[i]) })
		}
		for _, side := range directions[1:] {
			for j := -harmonics / 2; j <= harmonics/2; j++ {
				add(func(i int) complex128 { return complex(0, float64(j)*mainFrequency*main[i]+sideFrequency*side[i]) })
			}
		}
	}
	return exponents
}

// directions returns combinations of the factors that are uncorrelated and of
// unit variance in the sample. The first best tells apart the states in which a
// right is exercised, which are marked 1 or −1 by party.
func (o *option) directions(d *date, states *mat.Dense, exercised []float64) [][]float64 {
	paths, factors := states.Dims()
	var covariance mat.SymDense
	stat.CovarianceMatrix(&covariance, states, nil)
	candidates := [][]float64{d.gradient(factors), o.line.Model.Psi}
	for _, positive := range []bool{true, false} {
		for i := range factors {
			if o.line.Positive().Has(i) == positive {
				candidates = append(candidates, make([]float64, factors))
				candidates[len(candidates)-1][i] = 1
			}
		}
	}
	directions := orthonormal(candidates, &covariance, states.RawRowView(0))
	if len(directions) == 0 {
		return nil
	}

	// The regression of the marks on those directions is normal to the boundary. A
	// little of the payoffs' gradient stands in where hardly any path crosses it.
	normal, scores := make([]float64, factors), mat.NewVecDense(paths, nil)
	for a, direction := range directions {
		scores.MulVec(states, mat.NewVecDense(factors, direction))
		weight := stat.Covariance(scores.RawVector().Data, exercised, nil)
		if a == 0 {
			weight += math.Copysign(0.01, weight)
		}
		for i, x := range direction {
			normal[i] += weight * x
		}
	}
	return orthonormal(append([][]float64{normal}, directions...), &covariance, states.RawRowView(0))
}

// orthonormal is Gram-Schmidt with the covariance as inner product. It passes over
// what has no variance but the rounding error of a typical state.
func orthonormal(candidates [][]float64, covariance *mat.SymDense, typical []float64) (directions [][]float64) {
	for _, candidate := range candidates {
		v, gross := mat.NewVecDense(len(candidate), slices.Clone(candidate)), 0.0
		for i, x := range candidate {
			gross += x * x * (covariance.At(i, i) + negligibleVariance*typical[i]*typical[i])
		}
		for _, direction := range directions {
			w := mat.NewVecDense(len(direction), direction)
			v.AddScaledVec(v, -mat.Inner(v, covariance, w), w)
		}
		if variance := mat.Inner(v, covariance, v); variance > negligibleVariance*gross && len(directions) < mostDirections {
			v.ScaleVec(1/math.Sqrt(variance), v)
			directions = append(directions, v.RawVector().Data)
		}
	}
	return directions
}
