package earlyexercise

import "math"

// An effort is the size of a regression. Its paths are whole blocks, and one fitting
// path in widenEvery is moved outwards.
type effort struct{ fittingPaths, pricingPaths, harmonics, widenEvery int }

var (
	// The first effort is the default. A tolerance may call on the others.
	efforts = []effort{{8_000, 16_000, 10, 8}, {24_000, 80_000, 16, 8}, {64_000, 400_000, 24, 8}}
	// searchEffort finds a spread to within a few basis points.
	searchEffort = effort{1_600, 0, 6, 8}
	// surfaceEffort halves the error in the tails, at some cost in the middle.
	surfaceEffort = effort{8_000, 0, 10, 2}
)

const (
	// An event of probability 3/paths may well be on none of them, and then adds
	// nothing to the standard error. It is taken to pay this share of the notional.
	rarePayoff = 0.01
	// americanParts times as many dates as the coarsest steps stand in for a right
	// that is always open.
	americanParts = 4
	// pathsMiss is the share of the notional by which a price on paths may miss the
	// market's, and be corrected along the search's slope. That is known to a few
	// per cent, which leaves less than the bounds' distance.
	pathsMiss = 5e-4
)

// A monteCarlo is the [solver] of one effort. For a right that is always open, the
// loss from exercising only on some dates halves with their distance. So it is
// about the gain from half as many, and a second regression has those.
type monteCarlo struct {
	runs    []*regression
	weights []float64
}

func (o *option) newMonteCarlo(e effort) (*monteCarlo, error) {
	m, dates := &monteCarlo{weights: []float64{1}}, [][]float64{o.knots}
	if o.american {
		times, _ := o.coarseTimes(nil)
		m.weights, dates = []float64{2, -1}, [][]float64{o.subdivide(times, americanParts), o.subdivide(times, americanParts/2)}
	}
	for _, times := range dates {
		r, err := o.newRegression(times, e)
		if err != nil {
			return nil, err
		}
		m.runs = append(m.runs, r)
	}
	return m, nil
}

// waiting returns Ĉ, which needs no pricing paths and is continuous in the spread.
func (m *monteCarlo) waiting(spreads ...float64) ([]float64, error) {
	sums := make([]float64, len(spreads))
	for k, r := range m.runs {
		values, err := r.fit(spreads...)
		if err != nil {
			return nil, err
		}
		addScaled(sums, m.weights[k], values)
	}
	return sums, nil
}

// tally has the chances of the last pricing paths.
func (m *monteCarlo) tally(spread float64, prices, chances bool) (tally, error) {
	sums := tally{}
	for k := 0; prices && k < len(m.runs); k++ {
		if err := m.runs[k].addPrices(sums, m.weights[k], spread); err != nil {
			return nil, err
		}
	}
	for k := 0; chances && k < len(m.runs[0].stages); k++ {
		s := &m.runs[0].stages[k]
		for p, chance := range s.chances {
			sums.of(s.payoffs[p]).chance = chance
		}
	}
	return sums, nil
}

// like keeps the random numbers, and the bases if they suit the other option.
func (m *monteCarlo) like(o *option) (solver, error) {
	other, err := o.newMonteCarlo(m.runs[0].effort)
	if err != nil {
		return nil, err
	}
	for k, r := range other.runs[:min(len(m.runs), len(other.runs))] {
		if own := m.runs[k]; len(r.stages) == len(own.stages) && r.line.Factors() == own.line.Factors() {
			for s := range r.stages {
				r.stages[s].value = own.stages[s].value
			}
		}
	}
	return other, nil
}

// A pricedPaths values an option on the pricing paths, and keeps the last bounds.
type pricedPaths struct {
	*monteCarlo
	below, above float64 // their distances from the value
}

func (p *pricedPaths) waiting(spreads ...float64) ([]float64, error) {
	values := make([]float64, len(spreads))
	for z, spread := range spreads {
		fine, err := p.runs[0].bounds(spread)
		coarse := fine
		if err == nil && len(p.runs) > 1 {
			coarse, err = p.runs[1].bounds(spread)
		}
		if err != nil {
			return nil, err
		}
		gain := fine.Value - coarse.Value
		values[z], p.below, p.above = fine.Value+gain, fine.Value-fine.Lower+math.Abs(gain), fine.Upper-fine.Value+math.Abs(gain)
	}
	return values, nil
}

// simulate answers a goal with rising effort, until the bounds meet the tolerance.
func (o *option) simulate(goal *goal) (best outcome, err error) {
	settings := goal.settings
	if goal.searches() {
		small, err := o.newMonteCarlo(searchEffort)
		if err == nil {
			_, err = goal.answer(small, pathsMiss/10*settings.Notional)
		}
		if err != nil {
			return outcome{}, err
		}
	}
	for n, e := range efforts {
		m, err := o.newMonteCarlo(e)
		paths, answer := &pricedPaths{monteCarlo: m}, 0.0
		if err == nil {
			answer, err = goal.answer(paths, min(pathsMiss*settings.Notional, settings.acceptable()))
		}
		if err != nil && (n == 0 || o.ctx.Err() != nil) {
			return outcome{}, err
		} else if err != nil { // the caller refuses the best so far, and quotes its error
			break
		}
		unseen := standardErrors / float64(e.pricingPaths) * rarePayoff * settings.Notional
		best = outcome{answer: answer, below: paths.below + unseen, above: paths.above + unseen, details: m}
		if estimate := max(best.below, best.above); settings.Tolerance == 0 || estimate <= settings.acceptable() || settings.hopeless(estimate, len(efforts)-1-n) {
			break
		}
	}
	return best, nil
}
