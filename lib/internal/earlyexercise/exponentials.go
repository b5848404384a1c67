package earlyexercise

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
)

// exponentials are the function Σ amountⱼ·exp(−F − G·y)·cos(−F′ − G′·y) of the state.
type exponentials struct {
	amounts []float64 // padded to whole groups
	// moduli has a row for each of G₁, …, G_d and F. So has phases, unless it is nil.
	moduli, phases []float64
}

func newExponentials(terms, factors int) exponentials {
	n := lanes.Padded(terms)
	return exponentials{amounts: make([]float64, n), moduli: make([]float64, (factors+1)*n)}
}

func (p *payoff) exponentials(factors int) exponentials {
	e := newExponentials(len(p.bonds), factors)
	for j, b := range p.bonds {
		e.amounts[j], e.moduli[factors*len(e.amounts)+j] = b.amount, -b.logScale
		for i, g := range b.loadings {
			e.moduli[i*len(e.amounts)+j] = g
		}
	}
	return e
}

// exponentials joins each function's cosine and sine, with their weights, in one wave.
func (b basis) exponentials(weights []float64) exponentials {
	factors := len(b[0]) - 1
	e := newExponentials(len(b), factors)
	e.phases = make([]float64, len(e.moduli))
	for j, exponent := range b {
		for i, g := range exponent {
			e.moduli[i*len(e.amounts)+j], e.phases[i*len(e.amounts)+j] = real(g), imag(g)
		}
		cos, sin := weights[j], weights[len(b)+j]
		e.amounts[j] = math.Hypot(cos, sin)
		e.phases[factors*len(e.amounts)+j] += math.Atan2(sin, cos)
	}
	return e
}

func (e *exponentials) at(y []float64) (sum float64) {
	const chunk = 32 // terms at a time, on the stack
	var room [8]float64
	weights, n := append(room[:0], y...), len(e.amounts)
	weights = append(weights, 1)
	for i := range weights {
		weights[i] = -weights[i]
	}
	for first := 0; first < n; first += chunk {
		var moduliRoom [chunk]float64
		moduli := moduliRoom[:min(chunk, n-first)]
		lanes.AddRows(moduli, weights, e.moduli[first:], n)
		lanes.Exp(moduli, moduli)
		if e.phases != nil {
			var phases, sin, cos [chunk]float64
			lanes.AddRows(phases[:len(moduli)], weights, e.phases[first:], n)
			lanes.SinCos(sin[:], cos[:], phases[:len(moduli)])
			for j := range moduli {
				moduli[j] *= cos[j]
			}
		}
		for j, x := range moduli {
			sum += e.amounts[first+j] * x
		}
	}
	return sum
}
