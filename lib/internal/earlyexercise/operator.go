package earlyexercise

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/bondsmile/bondsmile/lib/internal/lanes"
)

// An operator is h·L on a lattice, where −V′ = L·V is the pricing equation and h
// the step. L is a part Lₐ along each axis, of which the first takes the
// discounting, plus the mixed derivatives.
type operator struct {
	*lattice
	parts []part
	// transposed turns every product and solution into that of the transpose.
	transposed       bool
	drift, diffusion []float64 // room for a plane
	slope            field     // the same
}

// A part is what belongs to one axis.
type part struct {
	// differences has an entry for each group of a plane, or on the axis across the
	// planes for each plane.
	differences []lanes.Differences
	// along is h·Lₐ, and factors are those of I − θ·h·Lₐ. If they are shared, the
	// first plane's serve for all, as a variance's do.
	along, factors lanes.Band
	shared         bool
	// first is the first derivative within a plane, and is zero at the axis's ends.
	first lanes.Band
	// mixed has, for each later axis, h × the covariance with this one × that axis's
	// first. Two positive factors have no covariance, and the Gaussian axes come
	// first, so this is the same in every plane.
	mixed []lanes.Band
}

func newOperator(l *lattice) *operator {
	o := &operator{lattice: l, parts: make([]part, len(l.axes)),
		drift: make([]float64, l.plane), diffusion: make([]float64, l.plane), slope: newField(l.plane, l.margin)}
	for a := range l.axes {
		p, x := &o.parts[a], &l.axes[a]
		p.along, p.factors = lanes.NewBand(l.size, l.strides[a]), lanes.NewBand(l.size, l.strides[a])
		for b := a + 1; b < len(l.axes) && !x.positive; b++ {
			p.mixed = append(p.mixed, lanes.NewBand(l.plane, l.strides[b]))
		}
		if a < l.inner {
			p.differences = x.differences(l.planes, func(i int) int { return i / lanes.Width })
			continue
		}
		p.differences = x.differences(l.plane/lanes.Width, func(i int) int { return l.index(a, i) })
		p.first = lanes.NewBand(l.plane, l.strides[a])
		for i := range l.plane {
			if j := l.index(a, i); x.interior(j) {
				for k, weight := range x.first[j] {
					p.first.Diagonal(k)[i] = weight
				}
			}
		}
	}
	return o
}

// peclet is the ratio of drift × spacing to diffusion at which a difference is
// half upwind. Where drift outweighs diffusion over a cell, central differences
// would carry the errors of the coarse outer cells inwards, against the flow.
const peclet = 4

// differences lays the axis's weights out in groups, given the node of each lane.
func (x *axis) differences(groups int, node func(i int) int) []lanes.Differences {
	all := make([]lanes.Differences, groups)
	for i := range groups * lanes.Width {
		d, lane, j := &all[i/lanes.Width], i%lanes.Width, node(i)
		if j >= len(x.nodes) {
			continue
		}
		for k := range d.First {
			d.First[k][lane], d.Second[k][lane], d.Upwind[k][lane] = x.first[j][k], x.second[j][k], x.upwind[j][k]
		}
		d.Reach[lane] = x.spacing[j] / peclet
		if j > 0 { // the state stops at the ends of the grid
			d.LeastDrift[lane] = math.Inf(-1)
		}
		if j < len(x.nodes)-1 {
			d.GreatestDrift[lane] = math.Inf(1)
		}
	}
	return all
}

// assemble sets the operator to a step of length h, and factorises it for θ.
func (o *operator) assemble(q *equation, h, theta float64) {
	for a := range o.parts {
		p := &o.parts[a]
		level, slope := q.covarianceOf(a, a)
		p.shared = a > 0 && q.beta[a][0] == 0 && slope[0] == 0
		for j := 0; j < o.planes && (j == 0 || !p.shared); j++ {
			along, factors, differences := p.along.Rows(j*o.plane, o.plane), p.factors.Rows(j*o.plane, o.plane), p.differences
			if a < o.inner {
				differences = differences[j : j+1]
			}
			clear(o.drift)
			clear(o.diffusion)
			o.addAffine(o.drift, j, h, q.b[a], &q.beta[a])
			o.addAffine(o.diffusion, j, h/2, level, &slope)
			along.Discretise(differences, o.drift, o.diffusion)
			if a == 0 {
				o.addAffine(along.Diagonal(2), j, -h, q.rate, &q.rateSlope)
			}
			factors.Factorise(&along, -theta)
		}
		for m := range p.mixed {
			b, covariance := a+1+m, o.diffusion
			level, slope := q.covarianceOf(a, b)
			clear(covariance)
			o.addAffine(covariance, 0, h, level, &slope)
			for k := range len(stencil{}) {
				floats.MulTo(p.mixed[m].Diagonal(k), covariance, o.parts[b].first.Diagonal(k))
			}
		}
	}
}

// oriented returns a band, or its transpose if the operator is transposed.
func (o *operator) oriented(b lanes.Band) lanes.Band {
	if o.transposed {
		return b.Transposed()
	}
	return b
}

// rows returns those of plane j, from one of the bands of part p.
func (o *operator) rows(p *part, b lanes.Band, j int) lanes.Band {
	if p.shared {
		j = 0
	}
	return o.oriented(b.Rows(j*o.plane, o.plane))
}

// solve divides f by the product of the I − θ·h·Lₐ.
func (o *operator) solve(f field) {
	for k := range o.parts {
		a := k
		if o.transposed {
			a = len(o.parts) - 1 - k
		}
		p := &o.parts[a]
		if !p.shared {
			factors := o.oriented(p.factors)
			factors.Solve(f.around(0, o.strides[a]))
			continue
		}
		factors := o.rows(p, p.factors, 0)
		for j := range o.planes {
			factors.Solve(f.around(j*o.plane, o.strides[a]))
		}
	}
}

// add adds h·L·f to sum.
func (o *operator) add(sum, f field) {
	for j := range o.planes {
		for a := range o.parts {
			along := o.rows(&o.parts[a], o.parts[a].along, j)
			along.AddProduct(o.inPlane(sum.values, j), f.around(j*o.plane, o.strides[a]))
		}
		o.addMixed(sum, f, j)
	}
}

// addMixed is add for the mixed derivatives of plane j.
func (o *operator) addMixed(sum, f field, j int) {
	for a := range o.parts {
		p := &o.parts[a]
		if len(p.mixed) == 0 || a < o.inner && !o.axes[a].interior(j) {
			continue
		}
		clear(o.slope.values)
		if o.transposed {
			o.addMixedTransposed(sum, f, a, j)
			continue
		}
		if near := f.around(j*o.plane, o.strides[a]); a < o.inner {
			lanes.AddRows(o.slope.values, o.axes[a].first[j][:], near, o.plane)
		} else {
			p.first.AddProduct(o.slope.values, near)
		}
		for m := range p.mixed {
			p.mixed[m].AddProduct(o.inPlane(sum.values, j), o.slope.around(0, o.strides[a+1+m]))
		}
	}
}

// addMixedTransposed takes addMixed's two derivatives in the other order, for axis a.
func (o *operator) addMixedTransposed(sum, f field, a, j int) {
	p := &o.parts[a]
	for m := range p.mixed {
		mixed := p.mixed[m].Transposed()
		mixed.AddProduct(o.slope.values, f.around(j*o.plane, o.strides[a+1+m]))
	}
	if a >= o.inner {
		first := p.first.Transposed()
		first.AddProduct(o.inPlane(sum.values, j), o.slope.around(0, o.strides[a]))
		return
	}
	for k, weight := range o.axes[a].first[j] {
		addScaled(o.inPlane(sum.around(j*o.plane, o.plane), k), weight, o.slope.values)
	}
}

// addScaled adds weight × x to sum.
func addScaled(sum []float64, weight float64, x []float64) {
	lanes.AddRows(sum, []float64{weight}, x, 0)
}
