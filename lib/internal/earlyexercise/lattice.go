package earlyexercise

import "github.com/bondsmile/bondsmile/lib/internal/lanes"

// A lattice is the product of some axes. Its nodes are numbered with the last
// axis changing fastest, and that axis is padded to whole groups of lanes by nodes
// that no stencil reaches. Work goes by planes, which fit in the processor's cache:
// one for each node of the first axis, or a single one if there is no second.
type lattice struct {
	axes                []axis
	size, planes, plane int // plane is the number of nodes in one
	inner               int // the first axis that lies within the planes
	counts, strides     [MaxGridFactors]int
	margin              int // of a field
	// coordinates has a row of a plane's size for the constant 1 and for each inner axis.
	coordinates []float64
}

func newLattice(axes []axis) *lattice {
	l := &lattice{axes: axes, size: 1, planes: 1}
	for a := max(len(axes)-1, 0); a >= 0; a-- {
		l.counts[a], l.strides[a] = 1, l.size
		if a < len(axes) {
			l.counts[a] = len(axes[a].nodes)
		}
		if l.size == 1 {
			l.counts[a] = lanes.Padded(l.counts[a])
		}
		l.size *= l.counts[a]
	}
	if len(axes) > 1 {
		l.inner, l.planes = 1, l.counts[0]
	}
	l.plane, l.margin = l.size/l.planes, lanes.Padded(2*l.strides[0])
	l.coordinates = make([]float64, (1+len(axes)-l.inner)*l.plane)
	for i := range l.plane {
		l.coordinates[i] = 1
		for a := l.inner; a < len(axes); a++ {
			nodes := axes[a].nodes
			l.coordinates[(1+a-l.inner)*l.plane+i] = nodes[min(l.index(a, i), len(nodes)-1)]
		}
	}
	return l
}

// index returns the place of node i on axis a.
func (l *lattice) index(a, i int) int { return i / l.strides[a] % l.counts[a] }

// inPlane returns the values of plane j.
func (l *lattice) inPlane(values []float64, j int) []float64 { return values[j*l.plane:][:l.plane] }

// addAffine adds weight × (level + slope·ξ) to the values of plane j.
func (l *lattice) addAffine(values []float64, j int, weight, level float64, slope *vector) {
	weights := [1 + MaxGridFactors]float64{weight * level}
	if l.inner > 0 {
		weights[0] += weight * slope[0] * l.axes[0].nodes[j]
	}
	for a := l.inner; a < len(l.axes); a++ {
		weights[1+a-l.inner] = weight * slope[a]
	}
	lanes.AddRows(values, weights[:1+len(l.axes)-l.inner], l.coordinates, l.plane)
}

// A field has a value at each node, and zeros around them, so that a stencil
// needs no special case at the ends, where its outer weights are zero.
type field struct {
	values, padded []float64
	margin         int
}

func newField(size, margin int) field {
	padded := make([]float64, size+2*margin)
	return field{padded[margin:][:size], padded, margin}
}

func (l *lattice) newField() field { return newField(l.size, l.margin) }

// around returns the values from two strides before node i on, as a band takes them.
func (f field) around(i, stride int) []float64 { return f.padded[f.margin+i-2*stride:] }

// neighbourhood visits the nodes from which a point is interpolated, with their weights.
func (l *lattice) neighbourhood(at *vector, visit func(i int, weight float64)) {
	var first [MaxGridFactors]int
	weights := [MaxGridFactors][]float64{{1}, {1}, {1}}
	for a := range l.axes {
		first[a], weights[a] = l.axes[a].interpolation(at[a])
	}
	for i, u := range weights[0] {
		for j, v := range weights[1] {
			for k, w := range weights[2] {
				visit((first[0]+i)*l.strides[0]+(first[1]+j)*l.strides[1]+(first[2]+k)*l.strides[2], u*v*w)
			}
		}
	}
}

func (l *lattice) interpolate(values []float64, at *vector) (sum float64) {
	l.neighbourhood(at, func(i int, weight float64) { sum += weight * values[i] })
	return sum
}
