package market

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// readHeadings returns the role that each column of a candidate claims. A claim rests
// on the column's heading and cells, and on no choice of a form.
func (s subject) readHeadings(t *table.Table) layout {
	l := layout{Table: t}
	for column, text := range t.Header.Cells {
		h := s.parse(text)
		if name, named := t.Named[column]; named {
			own := h.marks
			h = s.parse(name)
			h.marks, h.sureness = h.or(own), namedByOption
		}
		if h.plain && h.role == "" && h.side != "" { // such as "Bid"
			h.role = s.plainValues
		}
		if h.role != "" && h.key == "" && h.sureness < spelt && !suits(h.role, l.topCell(column)) {
			h.role = ""
		}
		l.headings = append(l.headings, h)
	}
	if picked := t.Header.Find(s.picked); s.picked != "" && picked >= 0 {
		h := &l.headings[picked]
		if h.key, h.sureness = "", namedByOption; !slices.Contains(s.values, h.role) {
			h.role = s.plainValues
		}
	}
	claims := slices.Clone(l.headings)
	for column, h := range l.headings {
		if at := slices.IndexFunc(s.recasts, func(r recast) bool { return r.from == h.role && r.when(&l, column) }); at >= 0 {
			claims[column].role, claims[column].key = s.recasts[at].to, ""
		}
	}
	l.headings, l.asks = surest(claims)
	return l
}

// surest takes each role from all but the surest of the columns that claim it. It also
// takes it from a column of asks, which it returns by its column of bids.
func surest(claims []heading) (kept []heading, asks map[int]int) {
	best := map[role]sureness{}
	for _, h := range claims {
		if top, seen := best[h.role]; h.key == "" && (!seen || h.sureness > top) {
			best[h.role] = h.sureness
		}
	}
	taken := map[role]bool{}
	for _, h := range claims {
		// Names and labels are often given twice over, and the first will do.
		if h.key == "" && (h.sureness < best[h.role] || h.sureness == loose && taken[h.role]) {
			h.role = ""
		}
		kept, taken[h.role] = append(kept, h), taken[h.role] || h.key == ""
	}
	asks = map[int]int{}
	for column, h := range kept {
		if h.side != bid || h.role == "" {
			continue
		}
		if partner := slices.IndexFunc(kept, func(other heading) bool { return other.side == ask && other.role == h.role && other.key == h.key }); partner >= 0 {
			asks[column], kept[partner].role = partner, ""
		}
	}
	return kept, asks
}

// topCell returns the first cell below a heading that is not missing, nor its unit.
func (l *layout) topCell(column int) string {
	for i, r := range l.Rows {
		if text := r.At(column); !table.IsMissing(text) && (i > 0 || r.HasValue() || !isUnit(text)) {
			return text
		}
	}
	return ""
}

func isUnit(text string) bool {
	h := parseHeading(text)
	return h.plain && h.role == ""
}

// suits reports whether a column's first cell bears out a role that its heading
// only suggests.
func suits(r role, text string) bool {
	switch r {
	case dateRole, endDateRole:
		return table.MayBeDate(text)
	case maturityRole, capletRole:
		return isTime(text)
	case tenorRole, swapTenorRole:
		return table.IsTenor(text) || table.IsNumber(text) && !strings.ContainsAny(text, ".,")
	case volTypeRole:
		return parseHeading(text).volKind != ""
	case curveNameRole, instrumentRole, unitRole, backwardRole:
		return text != ""
	}
	return table.IsNumber(text) || isAtTheMoney(text)
}

func isTime(text string) bool { return table.IsTenor(text) || table.IsNumber(text) }

// A columnTest says whether a column holds something, going by its cells.
type columnTest func(l *layout, column int) bool

func (l *layout) anyCell(column int, test func(string) bool) bool {
	return slices.ContainsFunc(slices.Collect(l.Column(column)), test)
}

func holdsAnything(*layout, int) bool { return true }

func holdsNumbers(l *layout, column int) bool { return l.anyCell(column, table.IsNumber) }

// holdsDates takes the likes of 47911 for dates only if no heading says otherwise.
func holdsDates(l *layout, column int) bool {
	h := l.headings[column]
	return l.anyCell(column, func(text string) bool {
		_, notMonth := time.Parse(monthLayout, text)
		return table.IsDate(text) || notMonth == nil || (h.plain || h.role == "" && column == 0) && table.MayBeDate(text)
	})
}

func startsWithDate(l *layout, column int) bool {
	first := l.FirstValue(column)
	return table.IsDate(first) || table.MayBeDate(first) && l.headings[column].period == table.Period{}
}

// headsDates knows a corner such as "years:", which is about the headings beside it.
func headsDates(l *layout, column int) bool {
	return l.headings[column].plain && table.IsDate(l.FirstValue(column))
}

// holdsLabels knows the times or strikes that run down a grid.
func holdsLabels(l *layout, column int) bool {
	first, others := l.FirstValue(column), slices.Concat(capColumns, []role{atmStrikeRole, offsetRole})
	return !slices.Contains(others, l.headings[column].role) && (isTime(first) || isAtTheMoney(first))
}

func holdsPairs(l *layout, column int) bool { return pairPattern.MatchString(l.FirstValue(column)) }

func holdsInstruments(l *layout, column int) bool { return isInstrument(l.FirstValue(column)) }

// seriesKeyPattern matches an SDMX key, whose dimensions are joined by dots.
var seriesKeyPattern = regexp.MustCompile(`^[A-Z]\w*(\.\w+){4,}$`)

// holdsCodes allows for first rows of series that are no curve, such as a model's parameters.
func holdsCodes(l *layout, column int) bool {
	first := l.FirstValue(column)
	return parseCode(first).key != "" || seriesKeyPattern.MatchString(first)
}

func lacksUnits(l *layout, column int) bool {
	return !l.anyCell(column, func(text string) bool { return unitMarks(text) != marks{} })
}

func isLabel(l *layout, column int) bool { return l.headings[column].name == "label" }

func isOtherLabel(l *layout, column int) bool {
	return isLabel(l, column) && !table.IsTenor(l.FirstValue(column))
}

// isLoneTerm knows a corner such as "Cap vols 3M", which no other heading resembles.
func isLoneTerm(l *layout, column int) bool {
	alike := l.columnsWhere(func(h heading) bool { return h.key != "" && h.sureness == loose })
	return slices.Equal(alike, []int{column})
}

// labelColumns returns the columns that give a curve's maturities as numbers or
// tenors, the more exact first.
func (l *layout) labelColumns() []int {
	all := slices.Concat(l.columnsOf(maturityRole), l.columnsOf(tenorRole))
	isNamed := func(column int) bool { return l.headings[column].sureness == namedByOption }
	// Where tables stand side by side, the values' own labels are the nearest to their left.
	outranks := func(other, column int) bool {
		beside := len(l.valueColumns) > 0 && l.Header.At(other) == l.Header.At(column)
		return isNamed(other) && !isNamed(column) || beside && other < l.valueColumns[0] && (column < other || column > l.valueColumns[0])
	}
	columns := slices.DeleteFunc(slices.Clone(all), func(column int) bool {
		return slices.ContainsFunc(all, func(other int) bool { return outranks(other, column) && !outranks(column, other) })
	})
	vagueness := func(column int) int {
		first := l.FirstValue(column)
		return slices.Index([]bool{table.IsNumber(first), table.IsTenor(first), true}, true)
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(vagueness(a), vagueness(b)) })
	return columns
}
