// Package leastsq minimises a sum of squares inside a box, by the method of
// Levenberg and Marquardt (Nocedal and Wright, Numerical Optimization, 2nd
// edition, section 10.3).
//
// With residuals r and their Jacobian J, a step s solves
//
//	(JᵀJ + μI) s = −Jᵀr.
//
// A small damping μ gives the Gauss-Newton step, and a large one a short step
// down the gradient. Every coordinate is damped alike, so the caller must scale
// them: a step of 1 should be large in each.
package leastsq

import (
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Problem is a sum of squares over a box.
type Problem struct {
	// Residuals is called from several goroutines. An error marks a point to
	// step away from. When x serves for a difference, near has the residuals at its
	// other end, so that known second-order terms can be left out. Otherwise it is nil.
	Residuals    func(x, near []float64) ([]float64, error)
	Lower, Upper []float64
	// Tolerance is the relative fall in the sum of squares under which the search
	// ends, and Floor a sum that is as good as zero.
	Tolerance, Floor float64
	MaxIterations    int
	// Report, if set, sees each accepted point.
	Report func(*Point)
	// Memory, if set, carries what one search has learnt to the next, on a problem
	// that differs little. The first is taken to start near its minimum.
	Memory *Memory
}

// A Point is a position with its residuals.
type Point struct {
	X, Residuals []float64
	Sum          float64 // of squares; +Inf, with no residuals, where they could not be had
}

// A Result is where a search ended.
type Result struct {
	Point
	Iterations int
	Converged  bool
}

const (
	// Difference is the step of the Jacobian's one-sided differences. Their error
	// is least at the square root of the residuals' own, which is about 1e-10.
	Difference = 1e-5
	// maxStep is the most that one step moves any coordinate.
	maxStep = 1.5
	// Dampings are relative to the mean of JᵀJ's diagonal. Under the least, the
	// system is singular to rounding; over the greatest, a step is lost in it.
	firstDamping, leastDamping, greatestDamping = 1e-2, 1e-12, 1e7
	nearDamping                                 = 1e-5 // the first, near a minimum
)

// At evaluates one point.
func (p *Problem) At(x []float64) (Point, error) { return p.at(x, nil) }

func (p *Problem) at(x, near []float64) (Point, error) {
	r, err := p.Residuals(x, near)
	if sum := floats.Dot(r, r); err == nil && sum <= math.MaxFloat64 {
		return Point{x, r, sum}, nil
	}
	return Point{X: x, Sum: math.Inf(1)}, err
}

// Minimise searches from a point at which the residuals exist. Its only error is
// the context's.
func (p *Problem) Minimise(ctx context.Context, start Point) (Result, error) {
	result := Result{Point: start, Converged: len(start.X) == 0}
	memory, damping := new(Memory), firstDamping
	if p.Memory != nil {
		memory, damping = p.Memory, nearDamping
	}
	var last *linearised
	slowSteps, lastGain := 0, 0.0
	for !result.Converged && result.Iterations < p.MaxIterations {
		result.Iterations++
		jacobian, err := p.Jacobian(ctx, result.Point, Difference)
		if err != nil {
			return result, err
		}
		here := newLinearised(result.Point, jacobian)
		memory.learn(last, here)
		here.secondOrder, last = memory.secondOrder(), here
		best, blocked, err := p.descend(ctx, here, &damping)
		if err != nil {
			return result, err
		}
		if !(best.Sum < result.Sum) { // a minimum, unless the way down is barred
			result.Converged = !blocked
			break
		}
		// One slow step may be a narrow valley's bend, so it takes two. Steps that
		// gain ever more are slow only because the damping is still falling.
		gain := result.Sum - best.Sum
		if slowSteps++; gain > p.Tolerance*best.Sum {
			slowSteps = 0
		} else if gain > 4*lastGain {
			slowSteps = 1
		}
		lastGain = gain
		result.Point, result.Converged = best, slowSteps == 2 || best.Sum <= p.Floor
		if p.Report != nil {
			p.Report(&result.Point)
		}
	}
	return result, nil
}

// Jacobian differentiates as many residuals as the point has, by one-sided
// differences on whichever side can be evaluated. A column is zero if neither
// can. Its only error is the context's.
func (p *Problem) Jacobian(ctx context.Context, at Point, difference float64) (*mat.Dense, error) {
	jacobian := mat.NewDense(len(at.Residuals), len(at.X), nil)
	_, err := parallel.Map(len(at.X), func(j int) (struct{}, error) {
		for _, h := range [...]float64{difference, -difference} {
			x := slices.Clone(at.X)
			if x[j] += h; x[j] < p.Lower[j] || x[j] > p.Upper[j] || ctx.Err() != nil {
				continue
			}
			if moved, _ := p.at(x, at.Residuals); moved.Residuals != nil {
				for i, r := range at.Residuals {
					jacobian.Set(i, j, (moved.Residuals[i]-r)/h)
				}
				break
			}
		}
		return struct{}{}, ctx.Err()
	})
	return jacobian, err
}
