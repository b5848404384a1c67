package earlyexercise

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// surfaceLevels is indexed by the number of axes. There is one run, so the steps
// are short, and the nodes reach further than any path is likely to. They are tuned
// by TestSurfacesMatchEuropeans.
var surfaceLevels = [MaxGridFactors + 1]level{{1, 6, 1}, {0.08, 6, 6}, {0.14, 6, 4}, {0.24, 5, 3}}

// maxTableEntries limits nodes × times, of four bytes each.
const maxTableEntries = 50_000_000

// sectionsOnGrid returns the value of waiting at rising times before the last exercise.
func (o *option) sectionsOnGrid(times []float64) ([]stateFunction, error) {
	layout := o.layout(times)
	if !slices.Contains(layout.measures, riskNeutral) { // under which paths are drawn
		layout.measures = append(layout.measures, riskNeutral)
	}
	p, err := newPlan(o, layout)
	if err != nil {
		return nil, err
	}
	lv := surfaceLevels[len(p.axes)]
	if err := p.checkSize(lv, maxNodeSteps); err != nil {
		return nil, err
	}
	l := p.lattice(lv)
	if l.size*len(times) > maxTableEntries {
		return nil, fmt.Errorf("%w: an option's values on %d nodes at %d times are over %d", affine.ErrLimit, l.size, len(times), maxTableEntries)
	}
	r, err := p.newRun(p.subdivide(layout.times, lv.parts))
	if err != nil {
		return nil, err
	}
	functions, in, axes := make([]stateFunction, len(times)), newInduction(p, l), newCubicAxes(l)
	in.observe = func(n int, waiting []float64) {
		if k, found := slices.BinarySearch(times, r.times[n]); found {
			functions[k] = newTable(axes, r, n, waiting)
		}
	}
	if value, err := in.back(r, []float64{0}); err != nil {
		return nil, err
	} else if !numeric.Finite(value[0]) {
		return nil, fmt.Errorf("%w: bond prices vary too widely in this model for a grid", numeric.ErrNoConvergence)
	}
	return functions, nil
}

// A table interpolates a lattice's values by cubics. Beyond the lattice it keeps
// the deflated value at the edge, which is bounded.
type table struct {
	axes     []cubicAxis
	centre   vector
	inverse  matrix // gives ξ from y − centre
	deflator deflator
	values   []float32 // which halves the memory, and is far finer than the grid
}

func newTable(axes []cubicAxis, r *run, n int, values []float64) *table {
	t := &table{axes: axes, deflator: r.deflators[n], values: make([]float32, len(values))}
	t.centre, t.inverse = r.frame.invert(&r.placements[n])
	for i, v := range values {
		t.values[i] = float32(v)
	}
	return t
}

func (t *table) at(state []float64) float64 {
	y := vectorOf(state)
	money := numeric.Exp(-t.deflator.logScale - t.deflator.loadings.dot(&y))
	y.add(-1, &t.centre)
	var weights [MaxGridFactors][4]float64
	corner := 0
	for a := range t.axes {
		corner += t.axes[a].locate(t.inverse[a].dot(&y), &weights[a])
	}
	line := func(i int, w *[4]float64) float64 {
		v := (*[4]float32)(t.values[i:])
		return w[0]*float64(v[0]) + w[1]*float64(v[1]) + w[2]*float64(v[2]) + w[3]*float64(v[3])
	}
	var sum float64
	switch len(t.axes) {
	case 0:
		sum = float64(t.values[0])
	case 1:
		sum = line(corner, &weights[0])
	case 2:
		for i, u := range &weights[0] {
			sum += u * line(corner+i*t.axes[0].stride, &weights[1])
		}
	default:
		for i, u := range &weights[0] {
			for j, v := range &weights[1] {
				sum += u * v * line(corner+i*t.axes[0].stride+j*t.axes[1].stride, &weights[2])
			}
		}
	}
	return money * sum
}

// A cubicAxis is an axis made ready for many interpolations.
type cubicAxis struct {
	*axis
	stride    int
	arguments []float64
	leading   [][4]float64 // coefficients of the cubics on the four nodes from each
}

func newCubicAxes(l *lattice) []cubicAxis {
	axes := make([]cubicAxis, len(l.axes))
	for a := range axes {
		arguments := l.axes[a].arguments()
		axes[a] = cubicAxis{&l.axes[a], l.strides[a], arguments, make([][4]float64, len(arguments)-3)}
		for first := range axes[a].leading {
			for k := range 4 {
				axes[a].leading[first][k] = lagrange(arguments[first:first+4], k, 0).leading
			}
		}
	}
	return axes
}

// locate sets the weights of the four nodes around a point, and returns the offset of the first.
func (x *cubicAxis) locate(at float64, weights *[4]float64) int {
	at, _, _ = x.argument(min(max(at, x.nodes[0]), x.nodes[len(x.nodes)-1]))
	first := 0
	for size := len(x.leading); size > 1; size -= size / 2 { // a bisection with no branch to mispredict
		first += size / 2 &^ int(int64(math.Float64bits(at-x.arguments[first+size/2+1]))>>63)
	}
	near, leading := (*[4]float64)(x.arguments[first:]), &x.leading[first]
	a, b, c, d := at-near[0], at-near[1], at-near[2], at-near[3]
	weights[0], weights[1], weights[2], weights[3] = leading[0]*b*c*d, leading[1]*a*c*d, leading[2]*a*b*d, leading[3]*a*b*c
	return first * x.stride
}
