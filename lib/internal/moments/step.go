package moments

import (
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Step holds the exact moments at the end of an interval on which the dynamics
// are constant. The zero Step is ready for [Step.Set], and is for one goroutine.
type Step struct {
	// Parts give the moments given the starting state y, in the order of
	// [Dynamics]: they are Parts[n] + Σ yᵢ × Parts[i].
	Parts []Law
	// changes are the parts' means less the identity. They keep the digits of a
	// slow factor, on an instant that a fast one has made short.
	changes  []Law
	averages []Law // the parts' means, averaged over the interval
	spare    []Law // one for each part, and two for the series
}

// NewStep returns the step of length h.
func NewStep(e Dynamics, h float64) *Step {
	s := new(Step)
	s.Set(e, h)
	return s
}

// Set is [NewStep] in the receiver's memory. Every call must have the same
// coordinates, and the same positive ones.
func (s *Step) Set(e Dynamics, h float64) {
	if count := len(e); s.Parts == nil {
		laws := newLaws(4*count+2, count-1, func(i int) bool {
			return i >= 4*count || i >= 2*count && e[i%count].Covariance != nil
		})
		s.changes, s.averages, s.Parts, s.spare = laws[:count], laws[count:2*count], laws[2*count:3*count], laws[3*count:]
	}
	if e.diagonal() {
		s.setDiagonal(e, h)
	} else {
		s.setByDoubling(e, h)
	}
}

// setByDoubling sums Taylor series on an instant, and doubles that until it is the
// interval. So stiffness costs only doublings.
func (s *Step) setByDoubling(e Dynamics, h float64) {
	// The covariance changes at up to twice the rate of the mean.
	rate := 2 * e.norm()
	_, doublings := math.Frexp(rate * h)
	doublings = max(doublings+1, 0)
	instant := math.Ldexp(h, -doublings) // so rate × instant < ½
	terms := 2                           // b reaches the covariance in the second
	for k, size := 1.0, rate*instant; size > numeric.Epsilon/4; k, terms = k+1, terms+1 {
		size *= rate * instant / (k + 1)
	}
	for i := range e {
		s.sumSeries(e, i, instant, terms)
	}
	for range doublings {
		s.double()
	}
}

// norm is the largest sum of absolute values in a column of β.
func (e Dynamics) norm() (largest float64) {
	for _, part := range e[:len(e)-1] {
		var sum float64
		for _, x := range part.Mean {
			sum += math.Abs(x)
		}
		largest = max(largest, sum)
	}
	return min(largest, math.MaxFloat64/0x1p32)
}

// sumSeries sets part i over a time h. Each derivative of the moments is the
// linear part of their equation, applied to the one before.
func (s *Step) sumSeries(e Dynamics, i int, h float64, terms int) {
	part, term, next := s.Parts[i], s.spare[len(e)], s.spare[len(e)+1]
	if part.Covariance == nil {
		term.Covariance, next.Covariance = nil, nil
	}
	part.clear()
	s.averages[i].clear()
	term.clear()
	term.Add(h, e[i])
	for k := 2; ; k++ {
		part.Add(1, term)
		s.averages[i].Add(1/float64(k), term)
		if k > terms {
			break
		}
		next.clear()
		weight := h / float64(k)
		for j, m := range term.Mean {
			next.Add(weight*m, e[j])
		}
		for j, row := range term.Covariance {
			for a, beta := range e[j].Mean {
				if beta != 0 {
					addSymmetric(next.Covariance, a, weight*beta, row)
				}
			}
		}
		term, next = next, term
	}
	copy(s.changes[i].Mean, part.Mean)
	if i < len(part.Mean) {
		part.Mean[i]++
		s.averages[i].Mean[i]++
	}
}

// addSymmetric adds weight × x to row a of a matrix, and to its column a.
func addSymmetric(matrix [][]float64, a int, weight float64, x []float64) {
	for b, value := range x {
		matrix[a][b] += weight * value
		matrix[b][a] += weight * value
	}
}

// double follows the step by itself.
func (s *Step) double() {
	n := len(s.Parts) - 1
	for i, part := range s.Parts { // the second half's average starts from the first half's end
		sum := s.spare[i]
		copy(sum.Mean, s.averages[i].Mean)
		if i == n {
			sum.Add(1, s.averages[n])
		}
		addLinear(sum, s.averages, part.Mean)
	}
	for i, average := range s.averages {
		average.clear()
		average.Add(0.5, s.spare[i])
	}
	for i, part := range s.Parts {
		twice := s.spare[i]
		twice.clear()
		if i == n {
			twice.Add(1, part)
		}
		if part.Covariance != nil {
			s.carry(twice, part)
		}
		clear(twice.Mean) // (1 + Δ)² − 1 = 2Δ + Δ²
		twice.Add(2, s.changes[i])
		addLinear(twice, s.changes, s.changes[i].Mean)
	}
	for i := range s.Parts {
		s.Parts[i], s.spare[i] = s.spare[i], s.Parts[i]
		copy(s.changes[i].Mean, s.Parts[i].Mean)
		if i < n {
			s.Parts[i].Mean[i]++
		}
	}
}

// carry adds the share of the end's moments that is linear in those of the
// start: Σ mᵢ × Parts[i], and ΦCΦᵀ where Φ is the map of the mean.
func (s *Step) carry(to, from Law) {
	addLinear(to, s.Parts, from.Mean)
	column := s.spare[len(s.Parts)].Mean
	for j, row := range from.Covariance {
		clear(column) // of ΦC
		for k, c := range row {
			addScaled(column, c, s.Parts[k].Mean)
		}
		for a, flow := range s.Parts[j].Mean {
			addScaled(to.Covariance[a], flow, column)
		}
	}
}

// Advance sets to the law at the end of the step, given the law at its start.
// The two must not share memory.
func (s *Step) Advance(to, from Law) {
	to.clear()
	to.Add(1, s.Parts[len(from.Mean)])
	s.carry(to, from)
}

// Average sets to the mean's average over the step, given the mean at its start.
func (s *Step) Average(to, from []float64) {
	copy(to, s.averages[len(from)].Mean)
	addLinear(Law{Mean: to}, s.averages, from)
}
