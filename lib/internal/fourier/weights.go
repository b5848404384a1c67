package fourier

import "math"

const (
	// pilotPoints is the number of rough cumulants from which a segment's weights are
	// drawn: one group of lanes.
	pilotPoints = 4
	// roughly is the accuracy of a cumulant that only guides a search.
	roughly = 1e-3
)

// pilotValues are those at a segment's start, and at each pilot point.
type pilotValues [1 + pilotPoints]float64

// A weightProfile says how much an error in K matters along a segment. It holds
// the weight's logarithm at rising values of s²/unit². That logarithm is convex in
// s² for the laws met here, so the lines between those overstate it.
type weightProfile struct{ squares, logs pilotValues }

// logWeight is the logarithm of what an error of 1 in K near a point does to a price, over
// the tolerance. The part of the price that lies beyond the point is of the same size.
// No Re K is above that at s = 0, except by rounding.
func (b *tabulator) logWeight(law *partialTable, at edge) float64 {
	return min(real(at.k.Value), law.peak) + math.Log(b.payoff(at.s, b.unit)*coherentLength(at.s, b.unit, at.phaseSlope)/law.tolerance)
}

// coherentLength is the range of frequencies near s over which an error adds up.
// Oscillation shortens it, as in [panel.surviving].
func coherentLength(s, unit, phaseSlope float64) float64 {
	return min(max(s, unit), 2*PanelNodes/math.Abs(phaseSlope))
}

// nextEdge moves on to a higher frequency. The phase's slope is that of Im K since the
// last edge. It is left at 0 unless the integral is wanted at one strike alone, since
// any oscillation is undone by some other strike's.
func (l *line) nextEdge(from edge, s float64, k Cumulant) edge {
	next := edge{s: s, k: k}
	if l.atZero {
		next.phaseSlope = imag(k.Value-from.k.Value) / (s - from.s)
	}
	return next
}

// weigh sets each law's weights over a segment, and returns the largest. On the first
// segment it may lower the unit.
func (b *tabulator) weigh(start, width float64) (weightProfile, error) {
	profile, err := b.runPilot(start, width)
	if err != nil || b.variance == 0 {
		return profile, err
	}
	distance := b.distanceToSingularity()
	b.variance = 0 // so that the unit is checked only once
	if !(0 < distance && distance < b.unit) {
		return profile, nil
	}
	b.unit = 0.8 * distance // the estimate is rough, and a small unit costs little
	return b.runPilot(start, width)
}

// runPilot finds the weights at even steps in t.
func (b *tabulator) runPilot(start, width float64) (p weightProfile, err error) {
	b.points = b.points[:0]
	for i := range p.squares {
		p.squares[i], p.logs[i] = math.Expm1(start+width*float64(i)/pilotPoints), math.Inf(-1)
		if i > 0 {
			b.addPoint(p.squares[i], roughly)
		}
	}
	if err := b.evaluate(); err != nil {
		return p, err
	}
	for j, law := range b.incomplete {
		at := law.edge
		for i := range law.logWeights {
			if i > 0 {
				s, k := b.value(i-1, j)
				at = b.nextEdge(at, s, k)
			}
			law.logWeights[i] = b.logWeight(law, at)
			p.logs[i] = max(p.logs[i], law.logWeights[i])
		}
	}
	return p, nil
}

// distanceToSingularity estimates how near K's is to the line, from the first pilot point.
// One at a distance d makes Re K fall by only a fraction r of ½·variance·s². With
// x = s/d, r is 1/(1 + x²) for a pole, and 2/(1 + √(1 + x²)) for the row of poles that
// a stochastic variance has. The estimate of x is the geometric mean of those two. It
// is NaN if r > 1, where none shows.
func (b *tabulator) distanceToSingularity() float64 {
	s, fall := imag(b.points[0].U), 0.0
	for j, law := range b.incomplete {
		_, k := b.value(0, j)
		fall = max(fall, real(law.edge.k.Value-k.Value))
	}
	r := fall / (b.variance * s * s / 2)
	return s / math.Sqrt(2*(1-r)/(r*math.Sqrt(r)))
}

// leastCut is the narrowest width to which one law may cut the segment of others. It
// is tuned on the benchmark's caps, and affects only speed.
const leastCut = 3.0

// chooseWidth ends a segment where the first law ends, because beyond that its cumulant
// grows too large to interpolate well. It is +Inf if none ends among the pilot points.
func (b *tabulator) chooseWidth(start float64, p *weightProfile) float64 {
	first, last := math.Inf(1), 0.0
	for _, law := range b.incomplete {
		end := math.Log1p(p.end(&law.logWeights)) - start
		first, last = min(first, end), max(last, end)
	}
	return max(min(max(first, leastCut), last), leastWidth)
}

// endMargin is how far the logarithm of a weight must be under 0 at a table's end,
// so that a second segment is seldom needed.
const endMargin = 1

// end returns the s²/unit² from which one law's weights are negligible, or +Inf.
func (p *weightProfile) end(logs *pilotValues) float64 {
	if !(logs[pilotPoints] <= -endMargin) {
		return math.Inf(1)
	}
	for k := pilotPoints - 1; k >= 0; k-- {
		if logs[k] > -endMargin {
			return p.squares[k] + (p.squares[k+1]-p.squares[k])*(logs[k]+endMargin)/(logs[k]-logs[k+1])
		}
	}
	return p.squares[0]
}

// largestRatio is that of one law's weights to the profile's.
func (p *weightProfile) largestRatio(logs *pilotValues) float64 {
	largest := math.Inf(-1)
	for k, log := range logs {
		largest = max(largest, log-p.logs[k])
	}
	return math.Exp(largest)
}
