package earlyexercise

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A level is one resolution of the grid.
type level struct {
	spacing    float64 // of the nodes, as in axisPlan
	deviations float64 // that they cover
	parts      int     // into which each of the coarsest steps is cut, at least
}

// growth is the ratio of one level's nodes to the last's on an axis, and is indexed
// by the number of axes. An error of fourth order falls by 1.5⁴, which is 5. With
// three axes that would take five times the work, and overshoot the aim by as much.
var growth = [MaxGridFactors + 1]float64{1.5, 1.5, 1.5, 1.33}

// level refines the nodes, their range and the steps all at once, so that the
// change from one level to the next shows every kind of error.
func (p *plan) level(n int) level {
	refinement := math.Pow(growth[len(p.axes)], float64(n))
	return level{0.27 / refinement, math.Sqrt(16 + 4*float64(n)), max(n+1, int(refinement), 1)}
}

// leastLevels is how many levels give an error estimate.
const leastLevels = 3

// firstLevel is the coarsest. It is lower where levels are dear and the aim is a
// book's: with three axes, or with the many nodes and dates of an American right.
func (p *plan) firstLevel(precise bool) int {
	if len(p.axes) == MaxGridFactors || p.american && !precise {
		return -1
	}
	return 0
}

// refine answers a goal on rising levels, until the estimated error is within the target.
//
// To stop at once would make the answer jump where a change of parameters changes
// the last level. So a level whose estimate is just within the target gets only
// part of the weight, and leaves the rest to the next.
//
// Details are left to the last grid but one, whose error the last has shown to be
// within about the target. One axis can afford the last.
func (p *plan) refine(goal *goal) (r outcome, err error) {
	settings, first := goal.settings, p.firstLevel(goal.precise)
	last, err := p.lastLevel(first, settings)
	if err != nil {
		return outcome{}, err
	}
	var answers []float64
	var g *grid
	for n, unassigned := first, 1.0; unassigned > 0; n++ {
		r.details = g
		if g, err = p.newGrid(p.level(n)); err != nil {
			return outcome{}, err
		}
		g.traces = settings.Boundary
		answer, err := goal.answer(g, goal.target(p.frame.size))
		if err != nil {
			return outcome{}, err
		}
		if answers, r.boundary, g.traces = append(answers, answer), g.boundary, false; len(answers) < leastLevels {
			continue
		}
		target := goal.target(p.frame.size)
		least := max(unseenShare*min(target, defaultTolerance[p.frame.size]*settings.Notional), roundoff*settings.Notional)
		estimate := max(goal.slope()*estimateError(answers), least)
		share := smoothStep((1 - estimate/target) / blended[p.frame.size])
		if n == last || settings.hopeless(estimate, last-n) {
			share = 1
			if estimate > target && len(answers) > leastLevels { // then the levels may not have begun to converge
				estimate = max(estimate, goal.slope()*estimateError(answers[:len(answers)-1]))
			}
		}
		r.answer += unassigned * share * answer
		r.below += unassigned * share * estimate
		unassigned *= 1 - share
	}
	if r.above = r.below; len(p.axes) <= 1 {
		r.details = g
	}
	return r, nil
}

// blended is the share of the target, below it, over which a level's weight rises.
// It is indexed by the number of axes. With three, the next level is dear.
var blended = [MaxGridFactors + 1]float64{0.5, 0.5, 0.5, 0.2}

// smoothStep rises from 0 to 1 as x does, with no slope at either end.
func smoothStep(x float64) float64 {
	x = min(max(x, 0), 1)
	return x * x * (3 - 2*x)
}

// Levels may agree in what they all miss, such as a far tail. So no estimate is
// below unseenShare of the target, or below the roundoff.
const unseenShare, roundoff = 0.1, 1e-11

// estimateError bounds the error of the last of some values on rising levels.
// Twice the last change is enough even at first order, to which the grid falls
// where a variance sticks at 0: the changes to come add up to ⅔ + (⅔)² + … = 2
// of it. With three axes, whose levels are closer, it is enough from order 1.4 on.
// The change before guards against two levels that agree by chance.
func estimateError(values []float64) float64 {
	n := len(values)
	return max(2*math.Abs(values[n-1]-values[n-2]), math.Abs(values[n-2]-values[n-3])/2)
}

// lastLevel is the finest within the limits, which must be enough for an estimate.
func (p *plan) lastLevel(first int, settings Settings) (int, error) {
	n, most := first+leastLevels-1, maxNodeSteps
	if err := p.checkSize(p.level(n), most); err != nil {
		return 0, err
	}
	if settings.Tolerance == 0 {
		most = usualNodeSteps
	}
	for p.checkSize(p.level(n+1), most) == nil {
		n++
	}
	return n, nil
}

func (p *plan) checkSize(lv level, mostNodeSteps float64) error {
	runs := len(p.extrapolation())
	nodes, steps := 1.0, float64((len(p.layout.times)-1)*lv.parts*(1<<runs-1))
	for a := range p.axes {
		_, _, count := p.axes[a].span(lv)
		nodes *= count
	}
	// A step's own coefficients cost about as much as 30 nodes.
	if !(nodes <= maxNodes && (nodes+30)*steps <= mostNodeSteps) {
		return fmt.Errorf("%w: early exercise needs a grid of %.0f nodes and %.0f steps, and the most is %d nodes, or %.0g nodes × steps",
			affine.ErrLimit, nodes, steps, maxNodes, mostNodeSteps)
	}
	if p.american { // each part of a step adds a date, with at most the payments of its start
		return checkPaymentCount(p.paymentCount * lv.parts << (runs - 1))
	}
	return nil
}
