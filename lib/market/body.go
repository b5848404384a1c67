package market

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// readBody sorts the rows below the header into descriptions, data and remarks.
func (l *layout) readBody() error {
	if err := l.ReadBody(); err != nil {
		return err
	}
	var data, remarks []table.Row // remarks since the last row of data
	for _, r := range l.Rows {
		switch {
		case r.IsComment():
		case len(data) == 0 && l.describesColumns(r):
			l.readDescription(r)
		case l.isSummary(r), !r.HasValue():
			remarks = append(remarks, r)
		case len(remarks) > 0:
			return table.FaultAt(remarks[0].Line, ErrFormat, "%v is not data, but more data follows; keep one table in a file or sheet", remarks[0])
		default:
			if err := l.CheckWidth(r); err != nil {
				return err
			}
			data = append(data, r)
		}
	}
	if len(l.remarks) > 0 {
		l.Notef("took only known units from %s above the data, from line %d: %v", table.Counted(len(l.remarks), "row"), l.remarks[0].Line, l.remarks[0])
	}
	if len(remarks) > 0 {
		l.Notef("ignored the text below the table, from line %d: %v", remarks[0].Line, remarks[0])
	}
	if l.Rows, l.remarks = data, append(l.remarks, remarks...); len(data) == 0 {
		return l.noValues()
	}
	return nil
}

// describesColumns reports whether a row above the data is about the columns, as a row of units is.
func (l *layout) describesColumns(r table.Row) bool {
	if column, long := l.columns[maturityRole]; long && l.publisher != nil {
		return !table.IsNumber(r.At(column))
	}
	return !r.HasValue() || l.rowLabel(r) != ""
}

// rowLabel returns the words that a history's row has in place of a date, such as "Units".
func (l *layout) rowLabel(r table.Row) string {
	column, dated := l.columns[dateRole]
	label := r.At(column)
	if !dated || l.keyRole == "" || table.IsMissing(label) && l.publisher == nil || table.IsValue(label) || strings.ContainsAny(label, "0123456789") {
		return ""
	}
	return cmp.Or(label, "-")
}

// readDescription takes marks from such a row. A publisher's conventions are known already.
func (l *layout) readDescription(r table.Row) {
	if l.publisher != nil {
		return
	}
	// A labelled row may say how often the series is published.
	onlyUnits := !isUnit(l.rowLabel(r)) && !says([][]string{table.Words(strings.Join(r.Cells, " "))}, compoundingWords)
	for i := range l.headings {
		found := parseHeading(r.At(i)).marks
		if onlyUnits {
			found = marks{unit: found.unit, volKind: found.volKind}
		}
		l.headings[i].marks = l.headings[i].or(found)
	}
	if !all(r.Cells, func(text string) bool { return parseHeading(text).plain }) {
		l.remarks = append(l.remarks, r)
	}
}

func (l *layout) isSummary(r table.Row) bool {
	for _, column := range l.columns {
		if table.IsSummary(r.At(column)) {
			return true
		}
	}
	return table.IsSummary(r.At(0))
}

func (l *layout) noValues() error { return l.Fault(ErrNoData, "no %s below the header", l.valueRole) }

// accountForColumns notes each column that was guessed at or ignored, and
// queries one whose heading resembles a role that is wanted and has no column.
// It refuses a wide table's column that has lost its maturity or strike.
func (l *layout) accountForColumns(wanted []role, alsoUsed ...int) error {
	used := slices.Concat(l.valueColumns, alsoUsed, slices.Collect(maps.Values(l.columns)))
	if askColumn, paired := l.asks[l.valueColumns[0]]; paired {
		l.Notef("took the mid of %s and %s", l.quotedHeading(l.valueColumns[0]), l.quotedHeading(askColumn))
		used = slices.AppendSeq(used, maps.Values(l.asks))
	}
	l.Use(slices.DeleteFunc(slices.Clone(used), func(column int) bool {
		return slices.Contains(l.columnsOf(curveNameRole, dateRole, endDateRole), column)
	})...)
	wanted = slices.DeleteFunc(slices.Clone(wanted), func(r role) bool { return l.has(r) || l.claims(r) || r == l.keyRole || r == l.valueRole })
	var ignored []string
	for column := range l.Width() {
		text := l.Header.At(column)
		switch name, named := l.Named[column]; {
		case slices.Contains(used, column):
			if h := l.headings[column]; h.sureness <= misspelt && h.key == "" && h.role != "" && len(l.asks) == 0 {
				l.Notef("read column %s as the %s", table.Quoted(text), h.role)
			}
		case named:
			return table.Fault(ErrOption, "%s has the name %s, for which this table has no use", l.field("Columns"), table.Quoted(name))
		case !table.IsMissing(text):
			ignored = append(ignored, text)
			if r := resembled(text, wanted); r != "" && l.headings[column].role == "" && suits(r, l.FirstValue(column)) {
				l.Warnf("column %s is not used; if it gives the %s, %v", table.Quoted(text), r, l.name(r, text))
			}
		case column > 0 && l.keyRole != "" && table.IsNumber(l.FirstValue(column)) && column <= len(l.headings): // The first may number the rows.
			return l.Fault(ErrFormat, "column %d has values, but its heading %s gives no %s", column+1, table.Quoted(text), l.keyRole)
		case column >= len(l.headings) && l.FirstValue(column) != "":
			ignored = append(ignored, fmt.Sprint("column ", column+1))
		}
	}
	if len(ignored) > 0 {
		l.Notef("ignored %s: %v", table.Counted(len(ignored), "column"), table.Row{Cells: ignored})
	}
	return nil
}

// resembled returns the role of the first word that has one, in a name that has none.
func resembled(text string, among []role) role {
	for _, word := range table.Words(text) {
		if slices.Contains(among, roles[word]) && len(word) > 1 {
			return roles[word]
		}
	}
	return ""
}

// noteCells reports cells that share a fate, such as "skipped".
func (l *layout) noteCells(fate, noun string, cells []cell) {
	if len(cells) > 0 {
		l.Notef("%s %s (first on line %d)", fate, table.Counted(len(cells), noun), cells[0].Line)
	}
}
