package fourier

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A [table] is built by adaptive, weighted polynomial interpolation, one segment after
// another from s = 0. An error in K moves a price in proportion to |e^K| times the
// payoff's transform. That, over the tolerance, is the weight w(s), and a table is right
// if w times its error is under 1. It ends where w itself is. For each segment,
//
//  1. a few rough values of K give w, and so the segment's width (weights.go);
//  2. nodes are added where the weighted error is largest, until it is under 1
//     (interpolate.go and leja.go);
//  3. the segment is kept, or tried again narrower if the nodes ran out.
//
// One evaluation of a source gives all of its laws, so they have the same segments and
// nodes. Those follow the largest weight of any law.

const (
	// usualWidth is a segment's in t. With singularities π off the axis, each node gains a
	// factor of 2.4, so that 35 give 13 digits even with no weights. The first segment
	// reaches √(e^6.5 − 1) = 26 units of frequency, which is the whole of a typical law.
	usualWidth = 6.5
	// No segment is planned narrower than leastWidth, and the table is given up when one
	// of a quarter of that fails, or after maxAttempts.
	leastWidth  = 0.5
	maxAttempts = 200
	// nearZero is s = 0 for Re K, and a complex step for Im K / s.
	nearZero = 1e-9
	// tableBudget is the table's part of a price's tolerance. Its errors add up over a few
	// times [coherentLength], and the integral has errors of its own.
	tableBudget = 0.25
)

// A line is where tables are wanted, and what for.
type line struct {
	source Source
	c      float64 // Re u
	// unit is a first guess at the table's. It is checked against variance, which is
	// −d²Re K/ds² at s = 0 in the widest law, or 0 if that is not known.
	unit, variance float64
	// payoff is the size of the payoff's transform at a frequency, away from its poles.
	payoff func(s, unit float64) float64
	// atZero is as in a [Plan].
	atZero bool
}

// frequencyAt is the s of a table's variable t.
func (l *line) frequencyAt(t float64) float64 { return l.unit * math.Sqrt(math.Expm1(t)) }

// A tabulator builds the tables of all of a source's laws.
type tabulator struct {
	line
	laws   []partialTable // up to the last that is not complete
	nodes  lejaNodes
	points []Point
	values []Cumulant // at the points; see [tabulator.value]
}

// A partialTable is one law's table while it is being built.
type partialTable struct {
	*table
	tolerance float64 // of the table's effect on a price
	peak      float64 // Re K at s = 0
	complete  bool
	edge      edge // where the table ends so far

	// These are of the segment that is being built.
	logWeights pilotValues
	interpolant
}

// An edge is a point of the line, with what its weight depends on.
type edge struct {
	s          float64
	k          Cumulant
	phaseSlope float64 // see [line.nextEdge]
}

// A tabulator takes 20 kB, which would add a fifth to a third to a smile's time.
var tabulators = sync.Pool{New: func() any { return new(tabulator) }}

// tabulate covers each law as far as it contributes more than its tolerance, which
// is nowhere for a tolerance of 0. It is given the cumulants at nearZero.
func tabulate(along line, origin []Cumulant, tolerances []float64) []table {
	b, tables := tabulators.Get().(*tabulator), make([]table, len(origin))
	defer tabulators.Put(b)
	b.line, b.laws = along, numeric.Zeros(b.laws, len(origin))
	for j, k := range origin {
		law := &b.laws[j]
		law.table, law.tolerance, law.complete = &tables[j], tableBudget*tolerances[j], tolerances[j] == 0
		law.edge, law.peak, law.noise = edge{s: nearZero, k: k}, real(k.Value), k.Noise
	}
	// A law with an atom has a transform that never decays, and far enough out rounding can
	// defeat the source. Its table then says what is missing, for the caller to judge.
	if cause := b.addSegments(); cause != nil {
		for _, law := range b.incomplete {
			law.missing = law.tolerance * math.Exp(b.logWeight(law, law.edge))
			law.lost = fmt.Errorf("%w: the transform is lost beyond frequency %.3g: %v", numeric.ErrNoConvergence, law.end, cause)
		}
	}
	return tables
}

var errUnsettled = errors.New("its interpolation does not settle")

// addSegments completes every table, or returns what stopped it.
func (b *tabulator) addSegments() error {
	start, widest := 0.0, usualWidth
	for range maxAttempts {
		if b.dropComplete(); len(b.laws) == 0 {
			return nil
		}
		width, err := b.trySegment(start, widest)
		switch {
		case err == nil: // far out K is nearly a power of s, and segments can widen
			b.keepSegment(start, width)
			start += width
			widest = min(max(usualWidth, start/2), 2*widest)
		case width < leastWidth/4 || b.unit < nearZero:
			return err
		case start == 0 && err == errUnsettled: // a moment explosion is nearer than the variance suggests
			b.unit /= 3
		default:
			widest = width / 2
		}
	}
	return errUnsettled
}

// trySegment interpolates over at most the widest width, and returns the one that it tried.
func (b *tabulator) trySegment(start, widest float64) (width float64, err error) {
	profile, err := b.weigh(start, widest)
	if err != nil {
		return widest, err
	}
	width = min(b.chooseWidth(start, &profile), widest)
	b.nodes.reset(start, width, &profile)
	return width, b.interpolate(&profile)
}

// keepSegment appends each law's interpolant to its table.
func (b *tabulator) keepSegment(start, width float64) {
	s, count := b.frequencyAt(start+width), b.nodes.count
	nodes := slices.Clone(b.nodes.x[:count])
	for _, law := range b.incomplete {
		law.edge = b.nextEdge(law.edge, s, law.endValue)
		law.segments = append(law.segments, segment{start: start, width: width, nodes: nodes, newton: slices.Clone(law.newton[:count]),
			drift: law.drift, frequency: law.edge.phaseSlope, error: law.tolerance * law.weightedError(count)})
		law.unit, law.end, law.complete = b.unit, s, b.logWeight(law, law.edge) <= 0
	}
}

// dropComplete spares the source its last laws, which are the only ones that it can leave out.
func (b *tabulator) dropComplete() {
	for len(b.laws) > 0 && b.laws[len(b.laws)-1].complete {
		b.laws = b.laws[:len(b.laws)-1]
	}
}

// incomplete yields the laws whose tables go on.
func (b *tabulator) incomplete(yield func(int, *partialTable) bool) {
	for j := range b.laws {
		if law := &b.laws[j]; !law.complete && !yield(j, law) {
			return
		}
	}
}

// addPoint asks for K where s²/unit² is a given square, at the next evaluation.
func (b *tabulator) addPoint(square, accuracy float64) {
	b.points = append(b.points, Point{complex(b.c, b.unit*math.Sqrt(square)), accuracy})
}

func (b *tabulator) evaluate() error {
	b.values = numeric.Resize(b.values, len(b.points)*len(b.laws))
	return b.source(b.points, b.values)
}

// value returns a point's frequency, and a law's cumulant there, after an evaluation.
func (b *tabulator) value(point, law int) (s float64, k Cumulant) {
	return imag(b.points[point].U), b.values[point*len(b.laws)+law]
}
