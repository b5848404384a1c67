package lanes

import "math"

// Differences hold the weights of five-point differences, for a group of rows of
// a [Band].
type Differences struct {
	First, Second [5]Real
	// Upwind, times |drift|, is what an upwind First has less than the central one.
	Upwind [5]Real
	// Reach is the ratio of diffusion to drift at which a difference is half upwind.
	Reach Real
	// A drift is kept between LeastDrift and GreatestDrift.
	LeastDrift, GreatestDrift Real
}

// Discretise sets each row to drift × First + diffusion × Second − damping × Upwind,
// where with f = drift × Reach
//
//	damping = |drift|·f²/(f² + diffusion²).
//
// There are differences for each group of rows, or one for them all.
func (b *Band) Discretise(differences []Differences, drift, diffusion []float64) {
	step := 0
	if len(differences) != 1 {
		differences, step = differences[:b.rows/Width], 1
	}
	if drift, diffusion = drift[:b.rows], diffusion[:b.rows]; accelerated {
		discretiseAVX(b, differences, step, drift, diffusion)
	} else {
		discretiseGo(b, differences, step, drift, diffusion)
	}
}

// leastSquare keeps 0/0 out of the damping.
const leastSquare = 1e-300

func discretiseGo(b *Band, differences []Differences, step int, drift, diffusion []float64) {
	n := len(drift)
	w0, w1, w2, w3, w4 := b.Diagonal(0)[:n], b.Diagonal(1)[:n], b.Diagonal(2)[:n], b.Diagonal(3)[:n], b.Diagonal(4)[:n]
	for i, s := range diffusion[:n] {
		d, lane := &differences[i/Width*step], uint(i)%Width
		m := min(max(drift[i], d.LeastDrift[lane]), d.GreatestDrift[lane])
		f := m * d.Reach[lane]
		damping := math.Abs(m) * f * f / (leastSquare + f*f + s*s)
		weight := func(k int) float64 { return m*d.First[k][lane] + s*d.Second[k][lane] - damping*d.Upwind[k][lane] }
		w0[i], w1[i], w2[i], w3[i], w4[i] = weight(0), weight(1), weight(2), weight(3), weight(4)
	}
}
