package earlyexercise

import (
	"math"
	"slices"
)

// A stencil weighs a node and the two on each side of it.
type stencil [5]float64

// An axis is the nodes of one coordinate, with the weights that differentiate
// the polynomial through each node and its neighbours. Those are of fourth
// order, and of second at the ends.
type axis struct {
	positive       bool
	nodes, spacing []float64
	first, second  []stencil
	// upwind is spacing³/12 times the fourth derivative. To subtract |drift| times
	// it turns the central first derivative into the upwind one of third order.
	upwind []stencil
}

// An option's value grows like the root of a variance, which polynomials in the
// variance follow badly between its far nodes. So on a positive axis they are
// polynomials in √(ξ + rootOffset), which still include 1, ξ and ξ². That divides
// the axis's error by 3 for a ten-year callable in g2-sv, and by 30 for thirty
// years. The offset is tuned on those (TestCoarseGridsInStochasticVolatility).
const rootOffset = 0.25

// argument returns the variable of the axis's polynomials, and its two derivatives in ξ.
func (x *axis) argument(at float64) (w, slope, curvature float64) {
	if !x.positive {
		return at, 1, 0
	}
	w = math.Sqrt(at + rootOffset)
	return w, 1 / (2 * w), -1 / (4 * w * w * w)
}

func newAxis(nodes []float64, positive bool) axis {
	n := len(nodes)
	x := axis{positive, nodes, make([]float64, n), make([]stencil, n), make([]stencil, n), make([]stencil, n)}
	arguments := x.arguments()
	for j, node := range nodes {
		at, slope, curvature := x.argument(node)
		low, high := max(j-2, 0), min(j+2, n-1)
		for k := low; k <= high; k++ {
			p := lagrange(arguments[low:high+1], k-low, at)
			x.first[j][k-j+2], x.second[j][k-j+2] = slope*p.first, slope*slope*p.second+curvature*p.first
			if high-low == 4 {
				h := (arguments[j+1] - arguments[j-1]) / 2
				x.spacing[j], x.upwind[j][k-low] = h/slope, slope*h*h*h/12*24*p.leading
			}
		}
	}
	// Nothing diffuses at either end: one may be a factor's boundary, and the
	// state hardly ever reaches the other.
	x.second[0], x.second[n-1] = stencil{}, stencil{}
	return x
}

func (x *axis) arguments() []float64 {
	arguments := make([]float64, len(x.nodes))
	for j, node := range x.nodes {
		arguments[j], _, _ = x.argument(node)
	}
	return arguments
}

// interior reports whether node j has a neighbour on each side.
func (x *axis) interior(j int) bool { return 0 < j && j < len(x.nodes)-1 }

// A polynomial is known by its value and two derivatives at a point, and its
// leading coefficient.
type polynomial struct{ value, first, second, leading float64 }

// lagrange returns the polynomial that is 1 at node k and 0 at the others.
func lagrange(nodes []float64, k int, at float64) polynomial {
	value, first, second, denominator := 1.0, 0.0, 0.0, 1.0
	for i, node := range nodes {
		if i != k {
			value, first, second = value*(at-node), first*(at-node)+value, second*(at-node)+2*first
			denominator *= nodes[k] - node
		}
	}
	leading := 1 / denominator
	return polynomial{value * leading, first * leading, second * leading, leading}
}

// interpolation returns weights for the nodes from first on that give the value
// at a point. They come from the cell that holds it, so they are continuous.
func (x *axis) interpolation(at float64) (first int, weights []float64) {
	above, _ := slices.BinarySearch(x.nodes, at)
	first = max(above-3, 0)
	near := x.arguments()[first:min(above+3, len(x.nodes))]
	at, _, _ = x.argument(at)
	weights = make([]float64, len(near))
	for k := range near {
		weights[k] = lagrange(near, k, at).value
	}
	return first, weights
}

// A band is the mean and standard deviation of a coordinate at one time, or of
// its square root if it is positive. Its tails are heavier than a normal's by
// as much as the variance is uncertain.
type band struct{ mean, stdDev, heaviness float64 }

// An axisPlan places the nodes of a coordinate at any resolution. They are
// centre + width·sinh(u) for even steps in u, squared if it is positive. Nodes
// move smoothly with the plan, and come and go only at the far ends.
type axisPlan struct {
	positive      bool
	centre, width float64
	density       float64 // relative to the finest axis
	bands         []band  // that the nodes must cover
}

// span returns the first u, its step and the number of nodes on a level.
func (p *axisPlan) span(lv level) (from, step, count float64) {
	low, high := p.centre-p.width, p.centre+p.width
	for _, b := range p.bands {
		extent := lv.deviations * b.stdDev * (1 + lv.deviations*b.heaviness)
		low, high = min(low, b.mean-extent), max(high, b.mean+extent)
	}
	from, step = math.Asinh((low-p.centre)/p.width), lv.spacing/p.density
	if p.positive {
		from = max(from, math.Asinh(-p.centre/p.width))
	} else {
		from = step * math.Floor(from/step)
	}
	to := math.Asinh((high - p.centre) / p.width)
	return from, step, max(math.Ceil((to-from)/step)+1, float64(len(stencil{})))
}

func (p *axisPlan) nodes(lv level) []float64 {
	from, step, count := p.span(lv)
	nodes := make([]float64, int(count))
	for j := range nodes {
		if nodes[j] = p.centre + p.width*math.Sinh(from+float64(j)*step); p.positive {
			nodes[j] *= nodes[j]
		}
	}
	return nodes
}
