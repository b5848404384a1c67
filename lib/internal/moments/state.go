package moments

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// OfState returns the mean and the covariance of the factors at time t, given
// their values at the valuation time.
func OfState(line *timeline.Timeline, t float64) (law Law, err error) {
	d := line.Factors()
	e, step, spare := NewDynamics(d, line.Positive().Has), new(Step), NewLaw(d)
	law = NewLaw(d)
	copy(law.Mean, line.Model.State)
	for i := range line.Pieces {
		piece := &line.Pieces[i]
		length := min(piece.To, t) - piece.From
		if !(length > 0) {
			break
		}
		// midpoint crosses the piece in steps that each keep the dynamics of their middle.
		midpoint := func(law Law, steps int) Law {
			h := length / float64(steps)
			for k := range steps {
				e.readPiece(piece, piece.From+(float64(k)+0.5)*h)
				step.Set(e, h)
				step.Advance(spare, law)
				law, spare = spare, law
			}
			return law
		}
		if piece.Constant {
			law = midpoint(law, 1)
		} else if law, err = romberg(law, midpoint); err != nil {
			return Law{}, err
		}
	}
	return law, nil
}

const (
	// tolerance bounds the last correction of an extrapolation, relative to the
	// size of the factors. The error that is left is far smaller.
	tolerance = 1e-11
	// leastSteps guards against an agreement by chance on the coarsest steps.
	leastSteps = 8
	mostSteps  = 1 << 20
)

// romberg extrapolates a rule, whose error is even in its step, to a step of 0.
func romberg(start Law, rule func(start Law, steps int) Law) (Law, error) {
	var coarser []Law
	for steps := 1; steps <= mostSteps; steps *= 2 {
		finer := []Law{rule(start.Clone(), steps)}
		for k, coarse := range coarser {
			better, weight := finer[k].Clone(), 1/(math.Ldexp(1, 2*k+2)-1)
			better.Add(weight, finer[k])
			better.Add(-weight, coarse)
			finer = append(finer, better)
		}
		if best := finer[len(coarser)]; steps >= leastSteps && best.near(coarser[len(coarser)-1]) {
			return best, nil
		}
		coarser = finer
	}
	return Law{}, fmt.Errorf("%w: the moments of the state do not settle in %d steps", numeric.ErrNoConvergence, mostSteps)
}

// Clone returns a copy of the law, whose Covariance is not nil.
func (l Law) Clone() Law {
	clone := NewLaw(len(l.Mean))
	clone.Add(1, l)
	return clone
}

func (l Law) near(other Law) bool {
	for a, mean := range l.Mean {
		variance := math.Abs(l.Covariance[a][a])
		if !(math.Abs(mean-other.Mean[a]) <= tolerance*(math.Abs(mean)+math.Sqrt(variance)) &&
			math.Abs(l.Covariance[a][a]-other.Covariance[a][a]) <= tolerance*variance) {
			return false
		}
	}
	return true
}
