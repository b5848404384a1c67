package table

import (
	"cmp"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
)

// A Schema describes a list to [ReadList].
type Schema struct {
	Columns []Column
	// Lacks returns what a header lacks, given the heading of each column that it
	// has. LacksLoosely, if not nil, asks less where no header has all that.
	Lacks, LacksLoosely func(headings map[string]string) []string
	// HasTerms reports whether a column may change a record's meaning, given the
	// words of its heading and its cells. It then draws a warning if it is not used.
	HasTerms func(words string, cells iter.Seq[string]) bool
	// Unheaded gives the header of a download that has none, by how its rows begin.
	Unheaded map[*regexp.Regexp]string
}

// A Column is one that [ReadList] looks for. Case, spacing, punctuation and a
// unit such as "(%)" do not count in its heading.
type Column struct {
	Name  string
	Holds Kind
	// Synonyms are as sure as the Name. Others, best first, serve where there is
	// none of those, if their cells suit the column.
	Synonyms, Others []string
	// Hints are words for it that are too vague to act on. A heading that has one,
	// or has the Name among other words, draws advice if its cells suit the column
	// and it has no word of Unlike.
	Hints, Unlike []string
	// Suits is a test that most cells must pass, if not that of their Kind.
	Suits func(cell string) bool
	// Aside says that it only helps to read the other columns, and needs no note.
	Aside bool
}

// Kind is what a column holds.
type Kind int

// The kinds of column.
const (
	Text    Kind = iota
	Dates        // or times; all such columns share an order of day and month
	Amounts      // which may run to thousands, and have a scale such as "(millions)"
	Numbers      // which do not, such as rates and prices
)

// A List is a table with a record in each row, or in each column.
type List struct {
	Records []Record
	// Headings has the file's heading for each column that it has, by Name.
	Headings map[string]string
	// Messages say what was assumed or ignored.
	Messages []message.Message
}

type listLayout struct {
	*Table
	matches map[string]match // by the columns' names
	orders  []string         // of dates, that fit the whole list
}

// ReadList reads a table with a schema's columns. It drops no row that could be
// a record: only totals, and comments and footnotes of one cell, with a note.
func ReadList(path string, o Options, schema Schema) (*List, error) {
	return Read(path, o, schema.matcher().read)
}

// ReadListFrom is [ReadList] for a stream.
func ReadListFrom(r io.Reader, o Options, schema Schema) (*List, error) {
	return ReadFrom(r, o, schema.matcher().read)
}

func (s matcher) read(sheet *Sheet) (*List, error) {
	t, err := s.find(sheet, s.Lacks)
	if errors.Is(err, ErrOtherTable) && s.LacksLoosely != nil {
		t, err = s.find(sheet, s.LacksLoosely)
		sheet.loose = true
	}
	if err != nil {
		return nil, err
	}
	if err := t.ReadBody(); err != nil {
		return nil, err
	}
	l := s.layOut(t) // again, now that every cell can bear out a heading
	l.readUnitsRow()
	if err := cmp.Or(s.refuseRivals(l), s.accountForColumns(l)); err != nil {
		return nil, err
	}
	if l.dropRemarks(s.Schema); len(l.Rows) == 0 {
		return nil, l.Fault(ErrNoData, "no rows below the header")
	}
	l.findNotation(s.Columns)
	list := &List{Headings: l.headings(), Messages: l.Messages}
	for _, row := range l.Rows {
		list.Records = append(list.Records, l.record(row, s.Columns))
	}
	return list, nil
}

func (l *listLayout) record(row Row, columns []Column) Record {
	r := Record{l.Cell(row, 0).Line, l.CheckWidth(row), row, l}
	if !slices.Contains(row.Cells, uncalculated) {
		return r
	}
	for _, c := range columns {
		if !c.Aside && r.Text(c.Name) == uncalculated {
			r.Err = cmp.Or(r.Err, r.Fault(c.Name, ErrFormat, ""))
		}
	}
	return r
}

// findNotation has the columns in use, and no others, give the decimal mark and the
// order of dates. It drops currency signs from their numbers.
func (l *listLayout) findNotation(columns []Column) {
	l.Use()
	var dates []string
	for _, c := range columns {
		switch m, found := l.matches[c.Name]; {
		case found && c.Holds == Dates:
			dates = slices.AppendSeq(dates, l.Column(m.column))
		case found && c.Holds != Text:
			l.used[m.column] = c.Holds == Numbers && m.unit != BasisPoints
			for _, r := range l.Rows {
				if m.column < len(r.Cells) {
					r.Cells[m.column] = withoutCurrency(r.Cells[m.column])
				}
			}
		}
	}
	// Text that is a date in neither order is its own row's fault, and dates
	// of both orders leave the others in doubt.
	slices.Sort(dates)
	dates = slices.DeleteFunc(slices.Compact(dates), func(text string) bool { return len(l.fittingOrders([]string{text})) == 0 })
	if l.orders = l.fittingOrders(dates); len(l.orders) == 0 {
		l.orders = l.fittingOrders(nil)
	}
}

// readUnitsRow takes the likes of "%" and "USD millions" from a row just below the header.
func (l *listLayout) readUnitsRow() {
	isData := func(cell string) bool { return IsValue(cell) && strings.Trim(cell, "(')") != "000" }
	if len(l.Rows) == 0 || slices.ContainsFunc(l.Rows[0].Cells, isData) {
		return
	}
	found := false
	for name, m := range l.matches {
		if word, marks := splitHeading(name + " " + l.Rows[0].At(m.column)); word == strings.ReplaceAll(name, "_", "") && marks != (match{}) {
			m.unit, m.zeros, found = cmp.Or(m.unit, marks.unit), cmp.Or(m.zeros, marks.zeros), true
			l.matches[name] = m
		}
	}
	if found {
		l.Notef("took units from %s: %v", l.sheet.place(l.Rows[0]), l.Rows[0])
		l.Rows = l.Rows[1:]
	}
}

var currencySigns = strings.NewReplacer("US$", "", "$", "", "€", "", "£", "", "¥", "")

func withoutCurrency(text string) string { return strings.TrimSpace(currencySigns.Replace(text)) }

// dropRemarks drops comments, and the totals and lines of prose below the table.
func (l *listLayout) dropRemarks(s Schema) {
	isLone := func(r Row) bool {
		return !slices.ContainsFunc(r.Cells[:len(r.Cells)-1], func(s string) bool { return s != "" })
	}
	isProse := func(r Row) bool { return isLone(r) && strings.Contains(r.Cells[len(r.Cells)-1], " ") }
	// A total has no dates, and so no record is taken for one by its name.
	isTotal := func(r Row) bool {
		return slices.ContainsFunc(r.Cells, IsSummary) && !slices.ContainsFunc(s.Columns, func(c Column) bool {
			m, found := l.matches[c.Name]
			return found && c.Holds == Dates && r.At(m.column) != "" && !IsSummary(r.At(m.column))
		})
	}
	end := len(l.Rows)
	for end > 0 && (isProse(l.Rows[end-1]) || isTotal(l.Rows[end-1])) {
		end--
	}
	if end < len(l.Rows) {
		l.Notef("ignored the text after the table, from %s: %v", l.sheet.place(l.Rows[end]), l.Rows[end])
	}
	isComment := func(r Row) bool { return r.IsComment() && isLone(r) }
	if first := slices.IndexFunc(l.Rows[:end], isComment); first >= 0 {
		l.Notef("ignored the lines that begin with # and have one cell (first on line %d)", l.Rows[first].Line)
	}
	l.Rows = slices.DeleteFunc(l.Rows[:end], isComment)
}
