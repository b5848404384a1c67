package market

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// maxRate bounds the size of a rate, strike or shift, as a decimal.
const maxRate = 1.0

// window is a range in which the largest bare number of a column leaves no
// real doubt about its unit. Between windows the reader asks.
type window struct {
	unit      table.Unit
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
	rateScale   = scale{[]window{{table.Decimal, 0, 0.2}, {table.Percent, 1, 20}, {table.BasisPoints, 100, 2000}}, -0.03, maxRate}
	offsetScale = scale{[]window{{table.Decimal, 0, 0.1}, {table.Percent, 0.25, 5}, {table.BasisPoints, 10, 1000}}, -0.1, maxRate}
	factorScale = scale{[]window{{table.Decimal, 0, 2}}, math.Inf(-1), 100}
	normalScale = scale{[]window{{table.Decimal, 0, 0.05}, {table.Percent, 0.1, 4}, {table.BasisPoints, 10, 500}}, 0, 0.25}
	blackScale  = scale{[]window{{table.Decimal, 0.03, 3}, {table.Percent, 5, 300}}, 0, 20}
	// publishedScale is for publishers who use percent. It only asks about a
	// table that someone may have converted.
	publishedScale = scale{[]window{{table.Percent, 0.2, 25}}, -0.05, maxRate}
)

// quantity is a scale together with what the caller and the titles say of the unit.
type quantity struct {
	scale
	field         string // of the options
	option, title table.Unit
}

// decimals reads cells of one quantity. The unit of each is its own, else its
// heading's or the option's, else the title's, else the one its size implies.
func (l *layout) decimals(cells []cell, q quantity) ([]float64, error) {
	numbers := make([]table.Number, len(cells))
	var bare []int
	anyMarked := false
	for i, c := range cells {
		if c.Unit != "" && q.option != "" && c.Unit != q.option {
			return nil, l.Fault(ErrConflict, "the header gives the %s in %s, but %s is %s", c.Name, c.Unit, l.field(q.field), q.option)
		}
		unit := cmp.Or(c.Unit, q.option)
		n, err := l.Number(c.Cell, cmp.Or(unit, q.title) == table.BasisPoints)
		if err != nil {
			return nil, err
		}
		if n.Unit = cmp.Or(n.Unit, unit); n.Unit != "" {
			anyMarked = true
		} else if n.In(table.Decimal) != 0 {
			bare = append(bare, i)
		}
		numbers[i] = n
	}

	fallback := q.title
	switch {
	case len(bare) == 0:
	case fallback != "":
		l.Notef("read each %s in %s, as the title says; %s overrides", cells[0].Name, fallback, l.field(q.field))
	case anyMarked:
		return nil, cells[bare[0]].Fault(ErrAmbiguous, "has no unit, though others have; write it%v", l.adviseUnit(q, numbers[bare[0]]))
	default:
		var doubtful int
		if fallback, doubtful = q.inferUnit(numbers, bare); fallback == "" {
			return nil, cells[doubtful].Fault(ErrAmbiguous, "has no unit, and the column's sizes do not settle it; correct it%v", l.adviseUnit(q, numbers[bare[len(bare)/2]]))
		}
		if fallback != q.windows[0].unit { // The usual unit needs no remark.
			l.Notef("read each %s in %s, going by its size; %s overrides", cells[0].Name, fallback, l.field(q.field))
		}
		// Read again, since in basis points a mark may separate thousands.
		q.option = fallback
		return l.decimals(cells, q)
	}

	values := make([]float64, len(cells))
	for i, n := range numbers {
		unit := cmp.Or(n.Unit, fallback, table.Decimal)
		if values[i] = n.In(unit); !(math.Abs(values[i]) <= q.limit) {
			return nil, cells[i].Fault(ErrFormat, "is implausibly large in the unit %q; correct it, or see %s", unit, l.field(q.field))
		}
	}
	return values, nil
}

// adviseUnit continues a sentence with the units in which a typical number is plausible, if any.
func (l *layout) adviseUnit(q quantity, typical table.Number) message.Message {
	// That is up to twice the top of the first window, and down to a tenth of a percent of this.
	highest := 2 * q.windows[0].high * q.windows[0].unit.Size()
	var units []string
	for _, unit := range []table.Unit{table.Decimal, table.Percent, table.BasisPoints} {
		if size := math.Abs(typical.In(unit)); size <= highest && (size >= highest/1000 || len(units) == 0) {
			units = append(units, string(unit))
		}
	}
	if len(units) == 0 {
		return message.Notef("")
	}
	return message.Notef(", or %v", l.set(q.field, strings.Join(units, " or ")))
}

// inferUnit returns the unit of the numbers at the bare indices, or none and
// the index of a number that leaves it in doubt.
func (s scale) inferUnit(numbers []table.Number, bare []int) (table.Unit, int) {
	sizes := make([]float64, len(numbers))
	for _, i := range bare {
		sizes[i] = math.Abs(numbers[i].In(table.Decimal))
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
		if low := slices.IndexFunc(numbers, func(n table.Number) bool { return n.In(w.unit) < s.floor }); low >= 0 {
			return "", low
		}
		return w.unit, 0
	}
	return "", largest
}
