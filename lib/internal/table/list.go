package table

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/message"
)

// A Column is one that [ReadList] looks for. Case, spacing, punctuation and a
// unit such as "(%)" do not count in its heading.
type Column struct {
	Name     string
	Synonyms []string
	// Hints are other words for it that are too vague to act on. A heading that
	// has one, or has the Name among other words, draws a warning.
	Hints    []string
	Required bool
	// Dates says that it may hold dates, whose order all such columns share.
	Dates bool
	// Text says that it holds no numbers, and Small that its numbers, such as rates
	// and prices, stay under 1000.
	Text, Small bool
}

// A List is a table with a row for each record.
type List struct {
	Records []Record
	// Messages say what was assumed or ignored.
	Messages []message.Message
}

// A Record is a row of a [List], whose cells are asked for by their column's Name.
type Record struct {
	Line int
	// Err says why the row's cells cannot be matched with the headings.
	Err  error
	row  Row
	list *listLayout
}

type listLayout struct {
	*Table
	columns map[string]int
	units   map[string]Unit
	orders  []string // of dates, that fit the whole list
}

// ReadList reads a table with the given columns. It drops no row that could be
// a record: only totals, and comments and footnotes of one cell, with a note.
func ReadList(path string, o Options, columns []Column) (*List, error) {
	return Read(path, o, func(s *Sheet) (*List, error) { return readList(s, columns) })
}

// ReadListFrom is [ReadList] for a stream.
func ReadListFrom(r io.Reader, o Options, columns []Column) (*List, error) {
	return ReadFrom(r, o, func(s *Sheet) (*List, error) { return readList(s, columns) })
}

func readList(s *Sheet, columns []Column) (*List, error) {
	l, err := findList(s, columns)
	if err != nil {
		return nil, err
	}
	if err := l.ReadBody(); err != nil {
		return nil, err
	}
	l.dropRemarks(columns)
	if len(l.Rows) == 0 {
		return nil, l.Fault(ErrNoData, "no rows below the header")
	}
	l.Use()
	for _, c := range columns {
		if column, ok := l.columns[c.Name]; ok && !c.Text && !c.Dates {
			l.used[column] = c.Small && l.units[c.Name] != BasisPoints
		}
	}
	list := &List{Messages: l.Messages}
	var dates []string
	for _, row := range l.Rows {
		r := Record{l.Cell(row, 0).Line, l.CheckWidth(row), row, l}
		list.Records = append(list.Records, r)
		for _, column := range columns {
			if column.Dates && r.Err == nil {
				dates = append(dates, r.Text(column.Name))
			}
		}
	}
	// Text that is a date in neither order is its own row's fault, and dates
	// of both orders leave the others in doubt.
	dates = slices.DeleteFunc(dates, func(text string) bool { return len(l.fittingOrders([]string{text})) == 0 })
	if l.orders = l.fittingOrders(dates); len(l.orders) == 0 {
		l.orders = l.fittingOrders(nil)
	}
	return list, nil
}

// dropRemarks drops comments, and the totals and lines of prose below the table.
func (l *listLayout) dropRemarks(columns []Column) {
	isLone := func(r Row) bool {
		return !slices.ContainsFunc(r.Cells[:len(r.Cells)-1], func(s string) bool { return s != "" })
	}
	isProse := func(r Row) bool { return isLone(r) && strings.Contains(r.Cells[len(r.Cells)-1], " ") }
	isTotal := func(r Row) bool {
		return slices.ContainsFunc(r.Cells, IsSummary) && !slices.ContainsFunc(columns, func(c Column) bool {
			text := r.At(l.columns[c.Name])
			return c.Required && text != "" && !IsSummary(text)
		})
	}
	end := len(l.Rows)
	for end > 0 && (isProse(l.Rows[end-1]) || isTotal(l.Rows[end-1])) {
		end--
	}
	if end < len(l.Rows) {
		l.Notef("ignored the text below the table, from line %d: %v", l.Rows[end].Line, l.Rows[end])
	}
	isComment := func(r Row) bool { return r.IsComment() && isLone(r) }
	if first := slices.IndexFunc(l.Rows[:end], isComment); first >= 0 {
		l.Notef("ignored the lines that begin with # and have one cell (first on line %d)", l.Rows[first].Line)
	}
	l.Rows = slices.DeleteFunc(l.Rows[:end], isComment)
}

func (r Record) cell(name string) Cell {
	c := Cell{Line: r.Line}
	if column, ok := r.list.columns[name]; ok {
		c = r.list.Cell(r.row, column)
	}
	c.Name, c.Unit = name, r.list.units[name]
	return c
}

// Text returns a cell, or "" if the list has no such column.
func (r Record) Text(name string) string { return r.cell(name).Text }

// Has reports whether a cell holds anything but a way to write "no value".
func (r Record) Has(name string) bool { return !IsMissing(r.Text(name)) }

// Number reads an amount, as it is written.
func (r Record) Number(name string) (float64, error) { return r.asWritten(name, "", true) }

// Price reads a price per 100, with or without a percent sign.
func (r Record) Price(name string) (float64, error) { return r.asWritten(name, Percent, false) }

func (r Record) asWritten(name string, allowed Unit, canBeThousands bool) (float64, error) {
	c := r.cell(name)
	n, err := r.list.Number(c, canBeThousands)
	if err == nil && n.Unit != "" && n.Unit != allowed {
		return 0, c.Fault(ErrFormat, "is a rate; want a plain number")
	}
	return n.In(Decimal), err
}

// Rate reads a rate as a decimal. It is marked if the cell or its heading gives its unit.
func (r Record) Rate(name string) (value float64, marked bool, err error) {
	c := r.cell(name)
	n, err := r.list.Number(c, c.Unit == BasisPoints)
	unit := cmp.Or(n.Unit, c.Unit)
	return n.In(unit), unit != "", err
}

// Years reads a number of years, or a tenor such as 6M.
func (r Record) Years(name string) (float64, error) { return r.list.Years(r.cell(name)) }

// IsDate reports whether a cell is written as a date, a spreadsheet's count of days included.
func (r Record) IsDate(name string) bool { return MayBeDate(r.Text(name)) }

// Date reads a date, as midnight UTC.
func (r Record) Date(name string) (time.Time, error) {
	c := r.cell(name)
	var readings []time.Time
	for _, order := range r.list.orders {
		if date, ok := r.list.parseDate(c, order); ok {
			readings = append(readings, date)
		}
	}
	switch {
	case IsMissing(c.Text):
		return time.Time{}, c.Fault(ErrFormat, "is missing")
	case len(readings) == 0:
		return time.Time{}, c.Fault(ErrFormat, "is not a date such as 2031-03-04")
	case !readings[0].Equal(readings[len(readings)-1]):
		return time.Time{}, r.list.OrderInDoubt(c)
	}
	return readings[0], nil
}
