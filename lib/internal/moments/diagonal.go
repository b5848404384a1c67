package moments

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// diagonal reports whether each coordinate's drift depends on itself alone.
func (e Dynamics) diagonal() bool {
	for i, part := range e[:len(e)-1] {
		for a, beta := range part.Mean {
			if a != i && beta != 0 {
				return false
			}
		}
	}
	return true
}

// setDiagonal is the closed form for a diagonal β, which every named model has.
// It spares a third of the time of a G2 swaption. With xᵢ = βᵢh, and exp[…] for the
// divided differences of the exponential,
//
//	mᵢ   = yᵢ exp[xᵢ] + bᵢh exp[xᵢ, 0],
//	C_ab = ℓ_ab h exp[x, 0] + Σ λᵢ_ab (yᵢh exp[x, xᵢ] + bᵢh² exp[x, xᵢ, 0]),   x = x_a + x_b.
func (s *Step) setDiagonal(e Dynamics, h float64) {
	n := len(e) - 1
	b, ell, constant := e[n].Mean, e[n].Covariance, s.Parts[n]
	x := func(i int) float64 { return e[i].Mean[i] * h }
	for i := range e {
		s.Parts[i].clear()
		s.averages[i].clear()
	}
	for a := range n {
		average := exp1(x(a), 0)
		s.Parts[a].Mean[a], s.averages[a].Mean[a] = math.Exp(x(a)), average
		if b[a] != 0 {
			constant.Mean[a], s.averages[n].Mean[a] = b[a]*h*average, b[a]*h*numeric.Phi(2, x(a))
		}
		for c := range a + 1 {
			var sum float64
			if ell[a][c] != 0 {
				sum = ell[a][c] * h * exp1(x(a)+x(c), 0)
			}
			for i, part := range e[:n] {
				if part.Covariance != nil && part.Covariance[a][c] != 0 {
					lambda, carried := part.Covariance[a][c]*h, s.Parts[i].Covariance
					carried[a][c] = lambda * exp1(x(a)+x(c), x(i))
					carried[c][a] = carried[a][c]
					sum += lambda * b[i] * h * exp2(x(a)+x(c), x(i), 0)
				}
			}
			constant.Covariance[a][c], constant.Covariance[c][a] = sum, sum
		}
	}
}

// exp1 is exp[x, y] = (eˣ − eʸ)/(x − y).
func exp1(x, y float64) float64 { return math.Exp(max(x, y)) * numeric.Phi(1, -math.Abs(x-y)) }

// exp2 is exp[x, y, z]. About the middle point, exp[u, 0, v] is the mean of φ₂(u) and
// φ₂(v) with the weights u and −v, so nothing cancels.
func exp2(x, y, z float64) float64 {
	high, low, middle := max(x, y, z), min(x, y, z), max(min(x, y), min(max(x, y), z))
	if high-low > 1 { // where the definition loses nothing, and e^middle could underflow
		return (exp1(high, middle) - exp1(middle, low)) / (high - low)
	}
	u, v := high-middle, low-middle
	if u == v {
		return math.Exp(middle) / 2
	}
	return math.Exp(middle) * (u*numeric.Phi(2, u) - v*numeric.Phi(2, v)) / (u - v)
}
