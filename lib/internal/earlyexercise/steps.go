package earlyexercise

import (
	"math"
	"slices"
)

// The coarsest time steps depend on the dates alone, so that a change of
// parameters cannot make a price jump. Only withOpening looks at the model.
const (
	// stepsPerSpread is the number of steps over which the state spreads by its
	// own standard deviation: an interval Δ that ends at t gets √(Δ/t) times this.
	stepsPerSpread = 2.0
	// firstSteps lead to the first date. They must smooth its kink away, since the
	// value is read at one point.
	firstSteps = 6
	// longestStep and longestAmericanStep are in years.
	longestStep, longestAmericanStep = 2.0, 0.5
	// americanStart is the share of its life for which a right that is open from
	// today counts as a single date.
	americanStart = 1.0 / 256
)

// coarseTimes returns the ends of the coarsest steps, from 0 to the last exercise,
// and the first of them at which a right can be exercised. They include every knot
// and stop, and every time at which the model's coefficients jump.
func (o *option) coarseTimes(stops []float64) (times []float64, firstExercise float64) {
	knots, longest := slices.Concat(o.knots, stops), longestStep
	firstExercise = o.knots[1]
	if o.american {
		longest = longestAmericanStep
		if o.openToday(true) || o.openToday(false) {
			firstExercise = min(firstExercise, americanStart*o.lastExercise)
			knots = append(knots, firstExercise)
		}
	}
	for _, piece := range o.line.Pieces[1:] {
		if t := piece.From - o.model.Now(); t < o.lastExercise {
			knots = append(knots, t)
		}
	}
	slices.Sort(knots)
	knots = slices.Compact(knots)

	// Steps are even in log(t + firstExercise), as the state spreads like a power of t.
	times = []float64{0}
	for k, to := range knots[1:] {
		from := knots[k]
		growth := math.Log((to + firstExercise) / (from + firstExercise))
		count := math.Ceil(max(stepsPerSpread*math.Sqrt((to-from)/to), stepsPerSpread*growth, (to-from)/longest) - 1e-9)
		if to <= firstExercise {
			count = max(count, math.Ceil(firstSteps*(to-from)/firstExercise))
		}
		for n := 1.0; n < count; n++ {
			times = append(times, from+(from+firstExercise)*math.Expm1(growth*n/count))
		}
		times = append(times, to)
	}
	return o.withOpening(times), firstExercise
}

// withOpening cuts the first step until it resolves the fastest positive factor's
// way to its mean. A variance that starts far above it spreads the state all at
// once, and one step would miss that by the same error on every level.
func (o *option) withOpening(times []float64) []float64 {
	const longest, shrinkage, mostCuts = 2, 4, 8 // the longest in units of 1/speed
	var speed float64
	positive := o.line.Positive()
	for _, term := range o.line.Pieces[0].Drift {
		if term.Row == term.A && positive.Has(term.A) {
			speed = max(speed, -term.Value)
		}
	}
	for n := 0; n < mostCuts && speed*times[1] > longest; n++ {
		times = slices.Insert(times, 1, times[1]/shrinkage)
	}
	return times
}

// subdivide cuts each of the coarsest steps into parts. Before a date they
// shrink towards it, so that each wavelength of its kink meets a step that is
// short enough to damp it.
func (o *option) subdivide(times []float64, parts int) []float64 {
	fine := make([]float64, 1, (len(times)-1)*parts+1)
	for k, to := range times[1:] {
		from, graded := times[k], !o.american && o.dates[to] != nil
		for n := 1; n < parts; n++ {
			share := float64(n) / float64(parts)
			if graded {
				share *= 2 - share
			}
			fine = append(fine, from+(to-from)*share)
		}
		fine = append(fine, to)
	}
	return slices.Compact(fine) // rounding may leave nothing of a very short step
}
