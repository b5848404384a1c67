package table

import (
	"iter"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
)

// maxHeaderRow is how many rows are searched for the header.
const maxHeaderRow = 100

// A Sheet is a text file, or one sheet of a workbook.
type Sheet struct {
	Name    string // empty for a text file
	options Options
	text    string
	loose   bool // see [Table.FitsLoosely]
	grid         // of a workbook
}

const noDelimiter = 0

// delimiters returns those to try in turn. Those that also occur inside cells come last.
func (s *Sheet) delimiters() []rune {
	if s.rows != nil {
		return []rune{noDelimiter}
	}
	return []rune{'\t', ';', ',', '|', ' '}
}

func (s *Sheet) split(delimiter rune, limit int) ([]Row, error) {
	if delimiter == noDelimiter {
		return s.rows[:min(limit, len(s.rows))], nil
	}
	return splitRows(s.text, delimiter, limit)
}

// A Table is a sheet with one of its rows taken as the header.
type Table struct {
	Options   Options
	SheetName string
	Titles    []Row
	Header    Row
	// Named holds the names that Options.Columns gives, by column.
	Named map[int]string
	// Rows are the first rows below the header, and after ReadBody all of them.
	Rows     []Row
	Messages []message.Message

	sheet     *Sheet
	delimiter rune
	dataAbove bool
	used      map[int]bool    // the columns in use, and whether their numbers are small
	marks     map[int]markSet // that each column's numbers show
}

// Candidates returns each way to read the sheet as a table: under each
// delimiter, with each of the first rows as the header. If the options name
// columns, the candidates are those that have them.
func (s *Sheet) Candidates() ([]*Table, error) {
	var tables []*Table
	for _, delimiter := range s.delimiters() {
		top, err := s.split(delimiter, maxHeaderRow)
		if err != nil {
			return nil, err
		}
		dataAbove := false
		for i, header := range top {
			tables = append(tables, &Table{
				Options: s.options, SheetName: s.Name, Titles: top[:i], Header: header, Rows: top[i+1:],
				sheet: s, delimiter: delimiter, dataAbove: dataAbove,
			})
			dataAbove = dataAbove || header.MostlyValues()
		}
	}
	if len(tables) == 0 {
		return nil, Fault(ErrNoData, "the file is empty")
	}
	return withNamedColumns(tables, s.options)
}

// Likeliest returns the candidate whose header has the highest score.
func Likeliest(candidates []*Table, score func(*Table) int) *Table {
	best, highest := candidates[0], score(candidates[0])
	for _, t := range candidates[1:] {
		if s := score(t); s > highest && !t.IsSpaced() {
			best, highest = t, s
		}
	}
	return best
}

// IsSpaced reports whether spaces are the table's delimiter. They split any title
// into words, so such a candidate should come after all others.
func (t *Table) IsSpaced() bool { return t.delimiter == ' ' }

// FitsLoosely says that the table is taken as a last resort, so that any other sheet
// that fits comes first.
func (t *Table) FitsLoosely() { t.sheet.loose = true }

// HasDataAbove reports whether a row above the header looks like data.
func (t *Table) HasDataAbove() bool { return t.dataAbove }

// rulePattern matches a line drawn under a header, and a Markdown fence.
var rulePattern = regexp.MustCompile("^([-=:+]*|```\\w*)$")

// ReadBody makes Rows all the rows below the header, but for repeats of the
// header, rules and rows of nothing.
func (t *Table) ReadBody() error {
	all, err := t.sheet.split(t.delimiter, math.MaxInt)
	if err != nil {
		return err
	}
	if slices.Contains(t.Header.Cells, uncalculated) {
		return Cell{Text: uncalculated, Line: t.Header.Line, Name: "a heading"}.Fault(ErrFormat, "")
	}
	t.Rows, t.marks, t.Messages = nil, nil, slices.Concat(t.sheet.messages, t.Messages)
	swallows := func(cell string) bool {
		return t.delimiter != noDelimiter && strings.Contains(cell, "\n") && swallowsRows(cell, t.delimiter, len(t.Header.Cells))
	}
	for _, r := range all[len(t.Titles):] {
		switch repeats := slices.Equal(r.Cells, t.Header.Cells); {
		case repeats && (r.Line == t.Header.Line || !r.MostlyValues()):
		case slices.ContainsFunc(r.Cells, swallows):
			return FaultAt(r.Line, ErrFormat, "a quotation mark is not closed on its line")
		case !r.isVoid() && (r.hasValue || !rulePattern.MatchString(strings.Join(r.Cells, ""))):
			t.Rows = append(t.Rows, r)
		}
	}
	return nil
}

// Use declares that the present Rows are those to read, and that the columns hold
// numbers that will be read. It warns of rows that the workbook hides.
func (t *Table) Use(columns ...int) {
	t.used, t.marks = map[int]bool{}, nil
	for _, column := range columns {
		t.used[column] = false
	}
	if hidden := slices.DeleteFunc(slices.Clone(t.Rows), func(r Row) bool { return !r.hidden }); len(hidden) > 0 {
		t.Warnf("read %s (first at %v); delete what should not count", Counted(len(hidden), "hidden "+t.sheet.rowNoun()), t.sheet.place(hidden[0]))
	}
}

// CheckWidth refuses a row of text whose cells cannot be matched with the
// headings. A workbook's cells keep their columns, whatever stands beside them.
func (t *Table) CheckWidth(r Row) error {
	have, want := len(r.Cells), len(t.Header.Cells)
	if t.delimiter == noDelimiter || have == want || have < want && t.delimiter != ' ' {
		return nil
	}
	return FaultAt(r.Line, ErrFormat, "%v has %d cells, but the header has %d%s", r, have, want, raggedHints[t.delimiter])
}

var raggedHints = map[rune]string{
	',': "; decimal commas need quotation marks, or semicolons between cells",
	' ': "; separate cells with commas, semicolons or tabs",
}

// Width returns the number of columns, which in a workbook may run past the header.
func (t *Table) Width() int {
	width := len(t.Header.Cells)
	if t.delimiter == noDelimiter {
		for _, r := range t.Rows {
			width = max(width, len(r.Cells))
		}
	}
	return width
}

// Column yields a column's cells that are not missing, in rows that hold a value.
func (t *Table) Column(column int) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, r := range t.Rows {
			if text := r.At(column); r.HasValue() && !IsMissing(text) && !yield(text) {
				return
			}
		}
	}
}

// FirstValue returns the top cell of [Table.Column], or "".
func (t *Table) FirstValue(column int) string {
	for text := range t.Column(column) {
		return text
	}
	return ""
}

// Notef records something that was inferred, skipped or ignored, once.
func (t *Table) Notef(format string, args ...any) { t.tell(message.Notef(format, args...)) }

// Warnf records a reason to doubt the table, once.
func (t *Table) Warnf(format string, args ...any) { t.tell(message.Warnf(format, args...)) }

func (t *Table) tell(m message.Message) {
	if !slices.ContainsFunc(t.Messages, func(told message.Message) bool { return told.String() == m.String() }) {
		t.Messages = append(t.Messages, m)
	}
}

// Fault returns an error about the header's line.
func (t *Table) Fault(kind error, format string, args ...any) error {
	return FaultAt(t.Cell(t.Header, 0).Line, kind, format, args...)
}
