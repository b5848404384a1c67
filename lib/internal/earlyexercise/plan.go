package earlyexercise

import (
	"maps"
	"math"
	"slices"
)

// A layout is the choices of a plan that cannot change smoothly.
type layout struct {
	times         []float64 // of the coarsest steps
	firstExercise float64
	measures      []measure // that the grid must cover; it works in the first
}

// layout has steps that also end at some stops before the last exercise.
func (o *option) layout(stops []float64) layout {
	times, firstExercise := o.coarseTimes(stops)
	return layout{times, firstExercise, o.measures()}
}

// A plan is what the grids of all resolutions share.
type plan struct {
	*option
	layout layout
	frame  *frame
	axes   []axisPlan
	// main is the coordinate on which the payoffs depend most. The exercise
	// boundary crosses the lines along it.
	main int
}

// These shape the axes. They were chosen for the least error at a given cost, on
// market-sized models (TestCoarseGridsInStochasticVolatility, and the benchmark's book
// of callables). Any others would converge to the same prices.
const (
	// An axis on which no payoff depends has these shares of the main axis's nodes.
	// The value still depends on it, and more so if it is a variance.
	leastGaussianDensity, leastPositiveDensity = 0.35, 0.56
	// A variance k deviations out is (1 + k·q)² times its mean, where q is its
	// rootSpread over its mean's root. A Gaussian factor's heaviness is this share of
	// q, up to a limit, since it meets such a variance for only part of the way.
	heavinessShare, mostHeaviness = 0.25, 0.6
	// A law with heavy tails has a narrow peak. The width of its even nodes is
	// divided by 1 + narrowing × heaviness.
	narrowing = 7
	// leastRootWidth bounds that width from below, for a factor that is nearly always 0.
	leastRootWidth = 0.2
	// Shortly before a date a positive factor has hardly spread. Its nodes need
	// follow that below leastSideWidth only as far as the payoffs depend on it.
	leastSideWidth = 0.15
)

func newPlan(o *option, l layout) (*plan, error) {
	times, measures := l.times, l.measures
	if err := o.load(times); err != nil {
		return nil, err
	}
	histories := make([]*history, len(measures))
	for i, m := range measures {
		var err error
		if histories[i], err = o.newHistory(times, m); err != nil {
			return nil, err
		}
	}

	// The first direction is the payoffs' average, and the second the last one's.
	gradients := make([]vector, len(times))
	var average, last vector
	for n, t := range times {
		if d := o.dates[t]; d != nil && n > 0 {
			gradients[n] = vectorOf(d.gradient(o.line.Factors()))
			if average.add(1, &gradients[n]); gradients[n] != (vector{}) {
				last = gradients[n]
			}
		}
	}
	p := &plan{option: o, layout: l, frame: newFrame(histories[0], o.line.Positive().Has, []vector{average, last}, l.firstExercise)}
	p.planAxes(histories, gradients)
	return p, nil
}

// withDates returns a copy of the plan in which more times are loaded.
func (p plan) withDates(times []float64) (*plan, error) {
	p.option = new(*p.option)
	p.dates = maps.Clone(p.dates)
	return &p, p.load(times)
}

// gradient is the direction of the state in which a date's payoffs move most. It
// counts all amounts as positive, so that it cannot vanish or flip with a strike.
func (d *date) gradient(factors int) []float64 {
	sum := make([]float64, factors)
	for _, p := range d.payoffs {
		for _, b := range p.bonds {
			weight := math.Abs(b.amount) * math.Exp(b.logToday)
			for i, g := range b.loadings {
				sum[i] += weight * g
			}
		}
	}
	return sum
}

// planAxes covers the state's law in each history, of which the frame follows the
// first. It gives each axis nodes in proportion to its share in the payoffs'
// standard deviation.
func (p *plan) planAxes(histories []*history, gradients []vector) {
	f, placements := p.frame, p.frame.placements(histories[0])
	p.axes = make([]axisPlan, f.size)
	var largestShare, totalShare, narrowest vector
	var dates float64
	for n := range p.layout.times {
		var bands [MaxGridFactors]band
		for _, h := range slices.Backward(histories) {
			bands = f.bands(&placements[n], &h.laws[n])
			for a := range p.axes {
				p.axes[a].bands = append(p.axes[a].bands, bands[a])
			}
		}
		if n == 0 || p.dates[p.layout.times[n]] == nil {
			continue
		}
		_, axes := f.locate(&placements[n])
		exposure := gradients[n].times(&axes)
		dates++
		for a := f.gaussian; a < f.size; a++ {
			// The margin in the scale is one spread, so the root's mean is one short of 1.
			mean := bands[a].mean
			spread := 1 - mean
			exposure[a] *= spread * (spread + 2*mean)
			p.axes[a].centre += mean
		}
		size := max(math.Sqrt(exposure.dot(&exposure)), math.SmallestNonzeroFloat64)
		for a, x := range exposure[:f.size] {
			share, mean := math.Abs(x)/size, bands[a].mean
			largestShare[a], totalShare[a] = max(largestShare[a], share), totalShare[a]+share
			if spread := 1 - mean; a >= f.gaussian {
				detail := max(share/spread, 1/max(spread, leastSideWidth))
				narrowest[a] = max(narrowest[a], math.Hypot(detail, 1/(mean+leastRootWidth)))
			}
		}
	}
	for a := range p.axes {
		x, least := &p.axes[a], leastGaussianDensity
		heaviness := 0.0
		for _, b := range x.bands {
			heaviness = max(heaviness, b.heaviness)
		}
		x.width = (2 - largestShare[a]) / (1 + narrowing*heaviness)
		if a >= f.gaussian {
			x.positive, x.centre, x.width, least = true, x.centre/dates, 1/narrowest[a], leastPositiveDensity
		}
		x.density = math.Hypot(least, largestShare[a]*math.Sqrt(1-least*least))
		if totalShare[a] > totalShare[p.main] {
			p.main = a
		}
	}
	if f.size > 0 {
		p.axes[p.main].density *= p.crowding()
	}
}

// crowding is how much finer the main axis is for many dates. It should resolve
// the spread of the state from one date to the next, which is about 1/√dates of
// its whole spread. Among three axes the others' errors soon outweigh its own.
func (p *plan) crowding() float64 {
	most := 4.0
	if len(p.axes) == 3 {
		most = 2
	}
	if p.american {
		return most
	}
	return min(max(math.Sqrt(float64(len(p.knots)-1)/10), 1), most)
}

// bands describes each coordinate's law, given the state's.
func (f *frame) bands(p *placement, m *law) (bands [MaxGridFactors]band) {
	mean, heaviness := f.coordinates(p, m.mean), 0.0
	for a := f.gaussian; a < f.size; a++ {
		b := band{mean: math.Sqrt(max(mean[a], 0)), stdDev: m.rootSpread(f.factor[a]) / math.Sqrt(p.scale[a][a])}
		if bands[a] = b; b.stdDev > 0 {
			heaviness = max(heaviness, min(heavinessShare*b.stdDev/b.mean, mostHeaviness))
		}
	}
	_, w := f.invert(p)
	covariance := w.transport(&m.covariance)
	for a := range f.gaussian {
		bands[a] = band{mean[a], math.Sqrt(max(covariance[a][a], 0)), heaviness}
	}
	return bands
}
