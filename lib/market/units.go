package market

import (
	"cmp"
	"math"
	"slices"
)

// maxRate bounds the size of a rate, strike or shift, as a decimal.
const maxRate = 1.0

// window is a range in which the largest bare number of a column leaves no
// real doubt about its unit. Between windows the reader asks.
type window struct {
	unit      Unit
	low, high float64
}

// scale describes the sizes that a quantity takes.
type scale struct {
	windows []window
	// floor is the lowest value, as a decimal, that an inferred unit may give.
	floor float64
	// limit bounds the size, as a decimal, whatever the unit's source.
	limit float64
}

var (
	rateScale   = scale{[]window{{Decimal, 0, 0.2}, {Percent, 1, 20}, {BasisPoints, 100, 2000}}, -0.03, maxRate}
	factorScale = scale{[]window{{Decimal, 0, 2}}, math.Inf(-1), 100}
	normalScale = scale{[]window{{Decimal, 0, 0.05}, {Percent, 0.1, 4}, {BasisPoints, 10, 500}}, 0, 0.25}
	blackScale  = scale{[]window{{Decimal, 0.03, 3}, {Percent, 5, 300}}, 0, 20}
	// publishedScale is for publishers who use percent. It only asks about a
	// table that someone may have converted.
	publishedScale = scale{[]window{{Percent, 0.2, 25}}, -0.05, maxRate}
)

// quantity is a scale together with what the caller and the titles say of the unit.
type quantity struct {
	scale
	flag          string
	option, title Unit
}

// decimals reads cells of one quantity. The unit of each is its own, else its
// heading's or the option's, else the title's, else the one its size implies.
func (t *table) decimals(cells []cell, q quantity) ([]float64, error) {
	numbers := make([]number, len(cells))
	var bare []int
	anyMarked := false
	for i, c := range cells {
		if c.unit != "" && q.option != "" && c.unit != q.option {
			return nil, faultAt(t.header.line, ErrConflict, "the header gives the %s in %s, but %s is %s", c.role, c.unit, q.flag, q.option)
		}
		unit := cmp.Or(c.unit, q.option)
		n, err := t.number(c, cmp.Or(unit, q.title) == BasisPoints)
		if err != nil {
			return nil, err
		}
		if n.unit = cmp.Or(n.unit, unit); n.unit != "" {
			anyMarked = true
		} else if n.in(Decimal) != 0 {
			bare = append(bare, i)
		}
		numbers[i] = n
	}

	fallback := q.title
	switch {
	case len(bare) == 0:
	case fallback != "":
		t.note("read each %s in %s, as the title says; %s overrides", cells[0].role, fallback, q.flag)
	case anyMarked:
		return nil, cells[bare[0]].fault(ErrAmbiguous, "has no unit, though others have; pass %s decimal, percent or bp", q.flag)
	default:
		var doubtful int
		if fallback, doubtful = q.inferUnit(numbers, bare); fallback == "" {
			return nil, cells[doubtful].fault(ErrAmbiguous, "has no unit, and the column's sizes do not settle it; correct it, or pass %s decimal, percent or bp", q.flag)
		}
		if fallback != q.windows[0].unit { // The usual unit needs no remark.
			t.note("read each %s in %s, going by its size; %s overrides", cells[0].role, fallback, q.flag)
		}
		// Read again, since in basis points a mark may separate thousands.
		q.option = fallback
		return t.decimals(cells, q)
	}

	values := make([]float64, len(cells))
	for i, n := range numbers {
		unit := cmp.Or(n.unit, fallback, Decimal)
		if values[i] = n.in(unit); !(math.Abs(values[i]) <= q.limit) {
			return nil, cells[i].fault(ErrFormat, "is implausibly large in the unit %q; correct it, or see %s", unit, q.flag)
		}
	}
	return values, nil
}

// inferUnit returns the unit of the numbers at the bare indices, or none and
// the index of a number that leaves it in doubt.
func (s scale) inferUnit(numbers []number, bare []int) (Unit, int) {
	sizes := make([]float64, len(numbers))
	for _, i := range bare {
		sizes[i] = math.Abs(numbers[i].in(Decimal))
	}
	slices.SortStableFunc(bare, func(i, j int) int { return cmp.Compare(sizes[i], sizes[j]) })
	median, largest := bare[(len(bare)-1)/2], bare[len(bare)-1]
	for rank, w := range s.windows {
		if !(sizes[largest] >= w.low && sizes[largest] <= w.high) {
			continue
		}
		// One number typed in another unit must not rescale all the rest.
		const outlier = 20
		if rank > 0 && sizes[largest] > outlier*sizes[median] {
			break
		}
		if low := slices.IndexFunc(numbers, func(n number) bool { return n.in(w.unit) < s.floor }); low >= 0 {
			return "", low
		}
		return w.unit, 0
	}
	return "", largest
}
