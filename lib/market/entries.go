package market

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// cell is a table's cell with the rest of what its heading says.
type cell struct {
	table.Cell
	volKind volKind
}

func newCell(c table.Cell, as role, m marks) cell {
	c.Name, c.Unit, c.Period = string(as), m.unit, m.period
	return cell{c, m.volKind}
}

func (c cell) isMissing() bool { return table.IsMissing(c.Text) }

func (l *layout) cellAt(r table.Row, column int, as role) cell {
	c := newCell(l.Cell(r, column), as, l.headings[column].marks)
	if unitColumn, ok := l.columns[unitRole]; ok {
		switch unit := unitMarks(r.At(unitColumn)); {
		case as == maturityRole:
			c.Period = cmp.Or(unit.period, c.Period)
		case as == l.valueRole && as != factorRole: // Its percent is for rates beside them.
			c.Unit = cmp.Or(unit.unit, c.Unit)
		}
	}
	return c
}

func unitMarks(text string) marks { return wordMarks[strings.ToLower(text)] }

// checkUnitColumn refuses a row without a unit of time, where other rows have one.
func (l *layout) checkUnitColumn() error {
	column, present := l.columns[unitRole]
	hasPeriod := func(r table.Row) bool { return unitMarks(r.At(column)).period != table.Period{} }
	if !present || !slices.ContainsFunc(l.Rows, hasPeriod) {
		return nil
	}
	for e := range l.entries() {
		if !hasPeriod(e.row) && !l.lacksValue(e) && table.IsNumber(l.cell(e, maturityRole).Text) {
			return l.cellAt(e.row, column, unitRole).Fault(ErrFormat, "is not days, weeks, months or years")
		}
	}
	return nil
}

// entry is one value of the table, by which long and wide tables read alike.
type entry struct {
	row    table.Row
	column int
}

func (l *layout) entries() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, r := range l.Rows {
			for _, column := range l.valueColumns {
				if !yield(entry{r, column}) {
					return
				}
			}
		}
	}
}

// cell returns what the table says about an entry in some role. Its text is
// empty if the table says nothing.
func (l *layout) cell(e entry, as role) cell {
	if column, ok := l.columns[as]; ok {
		return l.cellAt(e.row, column, as)
	}
	switch as {
	case l.valueRole:
		return l.cellAt(e.row, e.column, as)
	case l.keyRole:
		key := l.Cell(l.Header, e.column)
		key.Text = l.headings[e.column].key
		return newCell(key, as, marks{period: l.keyPeriod})
	}
	return newCell(table.Cell{Line: e.row.Line}, as, marks{})
}

// lacksValue reports whether an entry's value is missing, or one side of it.
func (l *layout) lacksValue(e entry) bool {
	askColumn, paired := l.asks[e.column]
	return table.IsMissing(e.row.At(e.column)) || paired && table.IsMissing(e.row.At(askColumn))
}

// values reads the entries as decimals, taking the mid of a bid and an ask.
func (l *layout) values(entries []entry, q quantity) ([]float64, error) {
	cells := make([]cell, len(entries))
	for i, e := range entries {
		cells[i] = l.cellAt(e.row, e.column, l.valueRole)
	}
	var paired []int
	for i, e := range entries {
		if askColumn, ok := l.asks[e.column]; ok {
			paired, cells = append(paired, i), append(cells, l.cellAt(e.row, askColumn, l.valueRole))
		}
	}
	values, err := l.decimals(cells, q)
	if err != nil {
		return nil, err
	}
	for rank, i := range paired {
		values[i] = (values[i] + values[len(entries)+rank]) / 2
	}
	return values[:len(entries)], nil
}

// distinct drops items that repeat an earlier one, and refuses two that share
// a key, described by keyName, but differ in value.
func distinct[T any, K, V comparable](l *layout, items []T, keyName string, split func(T) (K, V, cell)) ([]T, error) {
	var kept []T
	var repeats []cell
	firsts := make(map[K]T, len(items))
	for _, item := range items {
		key, value, source := split(item)
		first, seen := firsts[key]
		if !seen {
			firsts[key], kept = item, append(kept, item)
			continue
		}
		if _, firstValue, firstSource := split(first); value != firstValue {
			return nil, source.Fault(ErrConflict, "disagrees with %s on line %d, for the same %s; remove one", table.Quoted(firstSource.Text), firstSource.Line, keyName)
		}
		repeats = append(repeats, source)
	}
	l.noteCells("dropped", "exact duplicate", repeats)
	return kept, nil
}
