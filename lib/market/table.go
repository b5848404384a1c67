package market

import (
	"fmt"
	"iter"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
)

// maxHeaderRow is how many rows are searched for the header.
const maxHeaderRow = 100

// layout says where a table keeps each thing.
//
// A long table has one value column, and a column for every other role. A wide
// table has a value column for each maturity or strike, named in its heading.
type layout struct {
	headings     []heading
	columns      map[role]int
	valueColumns []int
	valueRole    role
	keyRole      role   // what the value columns' headings give; empty in a long table
	keyMarks     marks  // what the corner says of those headings
	cornerText   string // the heading above a grid's row labels
}

// recogniser returns the layout of a table if header is its header, or nil.
// Only a row with no data above it can be the header of a wide table, since
// such a header looks like data itself.
type recogniser func(header row, below []row, mayBeWide bool) (*layout, error)

// table is a file whose header has been found.
type table struct {
	layout
	notation
	titles    []row
	header    row
	rows      []row
	usedMarks map[DecimalMark]bool
	notes     []string
}

// findTable tries each delimiter until a row near the top is a known header.
// wanted describes such a header, for the error.
func findTable(text string, n notation, recognise recogniser, wanted string) (*table, error) {
	if err := checkLineLengths(text); err != nil {
		return nil, err
	}
	var likeliest row
	mostKnown := -1
	for _, delimiter := range delimiters {
		top, err := splitRows(text, delimiter, maxHeaderRow)
		if err != nil {
			return nil, err
		}
		mayBeWide := true
		for i, candidate := range top {
			found, err := recognise(candidate, top[i+1:], mayBeWide)
			if err != nil {
				return nil, err
			}
			if found != nil {
				t := &table{layout: *found, notation: n, titles: top[:i], header: candidate}
				return t, t.readBody(text, delimiter)
			}
			mayBeWide = mayBeWide && !candidate.mostlyValues()
			if known := knownHeadings(candidate); known > mostKnown && (delimiter != ' ' || mostKnown < 0) {
				likeliest, mostKnown = candidate, known
			}
		}
	}
	if mostKnown < 0 {
		return nil, fault{ErrNoData, "the file is empty"}
	}
	return nil, faultAt(likeliest.line, ErrFormat, "found no header, only %v; want %s", likeliest, wanted)
}

func parseHeadings(header row, parse func(string) heading) []heading {
	headings := make([]heading, len(header.cells))
	for i, text := range header.cells {
		headings[i] = parse(text)
	}
	return headings
}

func knownHeadings(r row) int {
	return len(columnsWhere(parseHeadings(r, parseHeading), func(h heading) bool { return h.role != "" }))
}

func columnsWhere(headings []heading, match func(heading) bool) []int {
	var columns []int
	for i, h := range headings {
		if match(h) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (l *layout) columnsOf(r role) []int {
	return columnsWhere(l.headings, func(h heading) bool { return h.role == r && h.key == "" })
}

// assign records the column of each role that has one.
func (l *layout) assign(header row, roles ...role) error {
	l.columns = map[role]int{}
	for _, r := range roles {
		switch found := l.columnsOf(r); {
		case len(found) > 1:
			return faultAt(header.line, ErrConflict, "columns %s and %s both give the %s; remove or rename one", quoted(header.at(found[0])), quoted(header.at(found[1])), r)
		case len(found) == 1:
			l.columns[r] = found[0]
		}
	}
	return nil
}

// firstValue returns the top value in a column, or "".
func firstValue(rows []row, column int) string {
	for _, r := range rows {
		if text := r.at(column); !isMissing(text) && r.hasValue() {
			return text
		}
	}
	return ""
}

var (
	summaryPattern = regexp.MustCompile(`(?i)^((grand )?totals?|sum|average|mean|median|min|max):?$`)
	// rulePattern matches a line drawn under a header, and a Markdown fence.
	rulePattern = regexp.MustCompile("^([-=:+]*|```\\w*)$")
)

// readBody sorts the rows below the header into units, data and remarks.
func (t *table) readBody(text string, delimiter rune) error {
	all, err := splitRows(text, delimiter, math.MaxInt)
	if err != nil {
		return err
	}
	var remarks []row // since the last row of data
	for _, r := range all[len(t.titles)+1:] {
		joined := strings.Join(r.cells, "")
		switch {
		case strings.Contains(joined, "\n") && strings.ContainsRune(joined, delimiter):
			return faultAt(r.line, ErrFormat, "a quotation mark is not closed on its line")
		case slices.Equal(r.cells, t.header.cells) && !r.mostlyValues(), rulePattern.MatchString(joined), r.isVoid(),
			strings.HasPrefix(r.cells[0], "#") && !isMissing(r.cells[0]):
			// A repeated header, a rule, a row of nothing or a comment.
		case t.isSummary(r), !r.hasValue() && len(t.rows) > 0:
			remarks = append(remarks, r)
		case !r.hasValue():
			t.readUnitsRow(r)
		case len(remarks) > 0:
			return faultAt(remarks[0].line, ErrFormat, "%v is not data, but more data follows; keep one table in a file", remarks[0])
		case len(r.cells) > len(t.headings), len(r.cells) < len(t.headings) && delimiter == ' ':
			return faultAt(r.line, ErrFormat, "%v has %d cells, but the header has %d%s", r, len(r.cells), len(t.headings), raggedHints[delimiter])
		default:
			t.rows = append(t.rows, r)
		}
	}
	if len(remarks) > 0 {
		t.note("ignored the text below the table, from line %d: %v", remarks[0].line, remarks[0])
	}
	if len(t.rows) == 0 {
		return t.noValues()
	}
	return nil
}

var raggedHints = map[rune]string{
	',': "; decimal commas need quotation marks, or semicolons between cells",
	' ': "; separate cells with commas, semicolons or tabs",
}

func (t *table) isSummary(r row) bool {
	for _, column := range t.columns {
		if summaryPattern.MatchString(r.at(column)) {
			return true
		}
	}
	return summaryPattern.MatchString(r.cells[0])
}

// readUnitsRow takes marks from a row of text between the header and the data.
func (t *table) readUnitsRow(r row) {
	understood := true
	for i := range t.headings {
		below := parseHeading(r.at(i))
		t.headings[i].marks = t.headings[i].or(below.marks)
		understood = understood && below.plain
	}
	if !understood {
		t.note("line %d is not data, and only known units were taken from it: %v", r.line, r)
	}
}

func (t *table) noValues() error {
	return faultAt(t.header.line, ErrNoData, "no %s below the header", t.valueRole)
}

func (t *table) note(format string, args ...any) {
	t.notes = append(t.notes, fmt.Sprintf(format, args...))
}

// checkUnusedColumns makes a misspelt heading visible, and refuses a wide
// table's column that has lost its maturity or strike.
func (t *table) checkUnusedColumns() error {
	used := make([]bool, len(t.headings))
	for _, column := range slices.AppendSeq(slices.Clone(t.valueColumns), maps.Values(t.columns)) {
		used[column] = true
	}
	var ignored []string
	for column, name := range t.header.cells {
		switch {
		case used[column]:
		case !isMissing(name):
			ignored = append(ignored, name)
		case column > 0 && t.keyRole != "" && isNumber(firstValue(t.rows, column)): // The first may number the rows.
			return faultAt(t.header.line, ErrFormat, "column %d has values, but its heading %s gives no %s", column+1, quoted(name), t.keyRole)
		}
	}
	if len(ignored) > 0 {
		t.note("ignored %s: %v", counted(len(ignored), "column"), row{cells: ignored})
	}
	return nil
}

// noteCells reports cells that share a fate, such as "skipped".
func (t *table) noteCells(fate, noun string, cells []cell) {
	if len(cells) > 0 {
		t.note("%s %s (first on line %d)", fate, counted(len(cells), noun), cells[0].line)
	}
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// cell is a piece of text with its place and what its heading says of it.
type cell struct {
	text string
	line int
	role role
	marks
}

// fault returns an error whose message continues from the cell's role and text.
func (c cell) fault(kind error, format string, args ...any) error {
	return faultAt(c.line, kind, "%s %s %s", c.role, quoted(c.text), fmt.Sprintf(format, args...))
}

func (t *table) cellAt(r row, column int, as role) cell {
	return cell{r.at(column), r.line, as, t.headings[column].marks}
}

// entry is one value of the table, by which long and wide tables read alike.
type entry struct {
	row    row
	column int
}

func (t *table) entries() iter.Seq[entry] {
	return func(yield func(entry) bool) {
		for _, r := range t.rows {
			for _, column := range t.valueColumns {
				if !yield(entry{r, column}) {
					return
				}
			}
		}
	}
}

// cell returns what the table says about an entry in some role. Its text is
// empty if the table says nothing.
func (t *table) cell(e entry, as role) cell {
	if column, ok := t.columns[as]; ok {
		return t.cellAt(e.row, column, as)
	}
	switch as {
	case t.valueRole:
		return t.cellAt(e.row, e.column, as)
	case t.keyRole:
		return cell{text: t.headings[e.column].key, line: t.header.line, role: as, marks: t.keyMarks}
	}
	return cell{line: e.row.line, role: as}
}
