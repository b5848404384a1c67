// Package moments gives the conditional mean m and covariance C of an affine
// diffusion. With the drift b + βy and the covariance ℓ + Σ yᵢλᵢ, they solve
//
//	m′ = b + βm,   C′ = βC + Cβᵀ + ℓ + Σ mᵢλᵢ,
//
// so both are affine in the state from which they start. The arithmetic keeps
// structural zeros exact, so that a factor absorbed at zero stays there.
//
// Times are on the model's own clock.
package moments

import "github.com/bondsmile/bondsmile/lib/internal/timeline"

// A Law is a mean and a covariance, or the rates at which they grow. A nil
// Covariance is zero.
type Law struct {
	Mean       []float64
	Covariance [][]float64
}

// NewLaw returns a law of n coordinates that is zero.
func NewLaw(n int) Law { return newLaws(1, n, func(int) bool { return true })[0] }

// newLaws returns laws of n coordinates in one block of memory.
func newLaws(count, n int, hasCovariance func(i int) bool) []Law {
	matrices := 0
	for i := range count {
		if hasCovariance(i) {
			matrices++
		}
	}
	laws, rows, cells := make([]Law, count), make([][]float64, matrices*n), make([]float64, (count+matrices*n)*n)
	for a := range rows {
		rows[a], cells = cells[:n:n], cells[n:]
	}
	for i := range laws {
		laws[i].Mean, cells = cells[:n:n], cells[n:]
		if hasCovariance(i) {
			laws[i].Covariance, rows = rows[:n:n], rows[n:]
		}
	}
	return laws
}

// Add adds weight × other, which may have fewer coordinates.
func (l Law) Add(weight float64, other Law) {
	addScaled(l.Mean, weight, other.Mean)
	for a := range min(len(l.Covariance), len(other.Covariance)) {
		addScaled(l.Covariance[a], weight, other.Covariance[a])
	}
}

func (l Law) clear() {
	clear(l.Mean)
	for _, row := range l.Covariance {
		clear(row)
	}
}

// addScaled adds weight × x to sum. On rows this short, the call of gonum's
// assembly would cost more than the loop.
func addScaled(sum []float64, weight float64, x []float64) {
	if weight != 0 {
		sum = sum[:len(x)]
		for i, value := range x {
			sum[i] += weight * value
		}
	}
}

// Dynamics are the drift and the covariance of n coordinates at one time. Entry
// i < n is the part that multiplies yᵢ, and entry n is the constant part. Only
// that one and those of positive factors have a Covariance.
type Dynamics []Law

// NewDynamics returns dynamics of n coordinates that are zero.
func NewDynamics(n int, positive func(i int) bool) Dynamics {
	return newLaws(n+1, n, func(i int) bool { return i == n || positive(i) })
}

// At returns a model's dynamics just before time t.
func At(line *timeline.Timeline, t float64) Dynamics {
	e := NewDynamics(line.Factors(), line.Positive().Has)
	e.Read(line, t)
	return e
}

// Read is [At] in the receiver's memory.
func (e Dynamics) Read(line *timeline.Timeline, t float64) {
	e.readPiece(&line.Pieces[line.Before(t)], t)
}

func (e Dynamics) readPiece(piece *timeline.Piece, t float64) {
	for _, part := range e {
		part.clear()
	}
	x := piece.Coordinate(t)
	for _, term := range piece.Drift {
		e[term.Row].Mean[term.A] = term.At(x)
	}
	for _, term := range piece.Covariance {
		covariance, value := e[term.Row].Covariance, term.At(x)
		covariance[term.A][term.B], covariance[term.B][term.A] = value, value
	}
}

// Constant returns b and ℓ, in the receiver's memory.
func (e Dynamics) Constant() Law { return e[len(e)-1] }

// In returns the drift and the covariance in the state y.
func (e Dynamics) In(y []float64) Law {
	law := NewLaw(len(y))
	law.Add(1, e.Constant())
	addLinear(law, e, y)
	return law
}

// addLinear adds Σ yᵢ × parts[i].
func addLinear(sum Law, parts []Law, y []float64) {
	for i, weight := range y {
		if weight != 0 {
			sum.Add(weight, parts[i])
		}
	}
}

// Tilt changes to the forward measure of a bond with the loadings G. By
// Girsanov's theorem the drift loses the covariance times G.
func (e Dynamics) Tilt(loadings []float64) {
	for _, part := range e {
		for a, row := range part.Covariance {
			addScaled(part.Mean, -loadings[a], row)
		}
	}
}
