package fourier

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

const (
	leastNodes = 6
	maxNodes   = 44
	// candidateCount leaves a candidate between any two nodes.
	candidateCount = 96
	// nodeSpan is the length of the interval that has capacity 1, on which Newton's
	// polynomials neither grow nor shrink.
	nodeSpan = 4
	// leastWeight keeps the error in K small enough to act linearly on e^K.
	leastWeight = 10
)

// candidates are Chebyshev's extreme points on [0, nodeSpan].
var candidates = func() (x [candidateCount]float64) {
	for i := range x {
		x[i] = nodeSpan * (1 - math.Cos(math.Pi*float64(i)/(candidateCount-1))) / 2
	}
	return x
}()

// lejaNodes are a segment's two ends, and then weighted Leja points: each is the
// candidate at which the weight times the distances from all earlier nodes is
// largest. That product is the shape of the weighted error, so a new node both
// measures the largest error and mends it, and interpolation can stop at any count
// (Reichel, "Newton interpolation at Leja points", BIT 30, 1990; Narayan and Jakeman,
// "Adaptive Leja sparse grid constructions…", SIAM J. Sci. Comput. 36, 2014).
//
// The weight falls steeply with the frequency. So few nodes lie at high frequencies,
// where the source is costly, and those few need little accuracy.
type lejaNodes struct {
	count               int
	x, squares, weights [maxNodes]float64
	basis               [maxNodes][maxNodes]float64 // Newton's polynomial k at node n

	allSquares, allWeights, products [candidateCount]float64
	next                             int
}

// reset starts a segment with its first node.
func (l *lejaNodes) reset(start, width float64, p *weightProfile) {
	for i, x := range candidates {
		l.allSquares[i] = start + width/nodeSpan*x
	}
	lanes.Exp(l.allSquares[:], l.allSquares[:])
	i := 0
	for k := range pilotPoints {
		slope := (p.logs[k+1] - p.logs[k]) / (p.squares[k+1] - p.squares[k])
		for ; i < candidateCount && (k == pilotPoints-1 || l.allSquares[i]-1 <= p.squares[k+1]); i++ {
			l.allSquares[i]--
			if l.allWeights[i] = p.logs[k] + slope*(l.allSquares[i]-p.squares[k]); l.allWeights[i] < logLeastWeight {
				l.allWeights[i] = logLeastWeight
			}
		}
	}
	lanes.Exp(l.allWeights[:], l.allWeights[:])
	l.count, l.next, l.products = 0, 0, l.allWeights
	l.add()
	l.next = candidateCount - 1
}

var logLeastWeight = math.Log(leastWeight)

// add appends a node, and returns its index.
func (l *lejaNodes) add() int {
	n, x := l.count, candidates[l.next]
	l.x[n], l.squares[n], l.weights[n], l.basis[n][0] = x, l.allSquares[l.next], l.allWeights[l.next], 1
	for k := range n {
		l.basis[n][k+1] = l.basis[n][k] * (x - l.x[k])
	}
	l.next = lanes.AddRoot(l.products[:], candidates[:], x)
	l.count++
	return n
}

// An interpolant is one law's polynomial on the segment that is being built. See
// [segment] for what it interpolates.
type interpolant struct {
	newton   [maxNodes]complex128
	drift    float64
	endValue Cumulant

	// Errors here are weighted, so that 1 is the tolerance.
	weightRatio   float64           // of this law's weights to the nodes'
	misses        [maxNodes]float64 // at each node, before it was mended there
	weightedNoise float64           // the largest at any node
}

// begin sets the first node. The second, at the segment's end, gives the drift.
func (p *interpolant) begin(start Cumulant, s float64, end Cumulant, endS, unit float64, nodes *lejaNodes, weightRatio float64) {
	p.endValue, p.drift, p.weightRatio, p.weightedNoise = end, imag(end.Value)/endS, weightRatio, 0
	p.add(nodes, 0, start, s, unit)
}

// add extends Newton's form to the cumulant k at node n, whose frequency is s.
func (p *interpolant) add(nodes *lejaNodes, n int, k Cumulant, s, unit float64) {
	basis := &nodes.basis[n]
	re, im := real(k.Value), (imag(k.Value)/s-p.drift)*unit*math.Sqrt(1+nodes.squares[n])
	for i, c := range p.newton[:n] {
		re, im = re-real(c)*basis[i], im-imag(c)*basis[i]
	}
	weight := max(p.weightRatio*nodes.weights[n], leastWeight)
	p.newton[n], p.misses[n] = numeric.Scale(1/basis[n], complex(re, im)), weight*(math.Abs(re)+math.Abs(im))
	p.weightedNoise = max(p.weightedNoise, weight*k.Noise)
}

// lastMiss takes the last two of a count of nodes, as one alone can be small by
// chance. Each node gains a factor of about 4.
func (p *interpolant) lastMiss(count int) float64 { return max(p.misses[count-2]/4, p.misses[count-1]) }

// weightedError allows a quarter of the tolerance for the source's errors.
func (p *interpolant) weightedError(count int) float64 {
	return max(p.lastMiss(count), 0.25) + p.weightedNoise
}

// hiddenNoise is the factor by which a source may understate its noise, as it does
// near a pole. Misses that level off within that are noise too, and no narrower
// segment would mend them.
const hiddenNoise = 1000

// stillNeeded is how many more nodes would meet the tolerance, if the misses go on
// falling as they have over the last few. It is NaN or infinite if they have not fallen.
func (p *interpolant) stillNeeded(count int) float64 {
	const few = leastNodes - 2
	now, allowed := p.lastMiss(count), 1+p.weightedNoise
	if now <= allowed {
		return 0
	}
	if count >= maxNodes/2 {
		level, before := slices.Max(p.misses[count-few:count]), slices.Max(p.misses[count-2*few:count-few])
		if level > before/2 && level < hiddenNoise*p.weightedNoise {
			p.weightedNoise = level
			return 0
		}
	}
	return few * math.Log(now/allowed) / max(math.Log(p.lastMiss(count-few)/now), 0)
}
