package market

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// A fixingTable has a column of dates, and one or more rates: in columns of their
// own, or in rows that a type tells apart.
type fixingTable struct {
	*table.Table
	dateColumn  int
	typeColumns []int
	rateColumns []int
}

// The headings of a table of fixings, with their words run together. Of several
// dates the first listed is used, and a date of publication never.
var (
	fixingDateHeadings = strings.Fields("effectivedate fixingdate referencedate observationdate ratedate resetdate date timeperiod period day datum asofdate valuedate")
	fixingTypeHeadings = strings.Fields("ratetype type key serieskey series seriescode seriesid index benchmark benchmarkname name ticker tenor maturity")
	fixingRateHeadings = strings.Fields("rate rates fixing fixings fixingrate value obsvalue interestrate overnightrate")
)

// heading returns a column's words run together, but for its unit. A name that the
// options give it comes first.
func (t *fixingTable) heading(column int) string {
	words := table.Words(cmp.Or(t.Named[column], t.Header.At(column)))
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return table.Units[word] != "" }), "")
}

func (t *fixingTable) unitOf(column int) table.Unit {
	for _, word := range table.Words(t.Named[column] + " " + t.Header.At(column)) {
		if unit := table.Units[word]; unit != "" {
			return unit
		}
	}
	return ""
}

// columnsOf returns the columns with one of the headings. If the options name
// any, it returns those alone.
func (t *fixingTable) columnsOf(headings []string) (columns []int) {
	for _, heading := range headings {
		for column := range t.Header.Cells {
			if t.heading(column) == heading {
				columns = append(columns, column)
			}
		}
	}
	if slices.ContainsFunc(columns, t.isNamed) {
		return slices.DeleteFunc(columns, func(column int) bool { return !t.isNamed(column) })
	}
	return columns
}

func (t *fixingTable) isNamed(column int) bool { return t.Named[column] != "" }

func findFixingTable(sheet *table.Sheet) (*fixingTable, error) {
	candidates, err := sheet.Candidates()
	if err != nil {
		return nil, err
	}
	for _, candidate := range candidates {
		if t := (&fixingTable{Table: candidate}); t.findDates() {
			return t, t.layOut()
		}
	}
	t := table.Likeliest(candidates, func(t *table.Table) int { return min(len(t.Header.Cells), 2) })
	return nil, t.Fault(table.ErrOtherTable, "want a column of dates and one of rates, but found the header %v; name them, or %v", t.Header, t.Options.Field("Columns").To(`"date=1,rate=2"`))
}

// findDates reports whether the header has a column of dates below it. That may
// also be a first column without a heading, as pandas writes it.
func (t *fixingTable) findDates() bool {
	columns := t.columnsOf(fixingDateHeadings)
	if t.Header.At(0) == "" {
		columns = append(columns, 0)
	}
	if len(t.Header.Cells) < 2 || t.Named == nil && slices.ContainsFunc(t.Header.Cells, table.IsDate) {
		return false
	}
	for _, t.dateColumn = range columns {
		rows := t.Rows
		if t.heading(t.dateColumn) == "" {
			rows = rows[:min(len(rows), 1)]
		}
		if slices.ContainsFunc(rows, t.isDated) {
			return true
		}
	}
	return false
}

func (t *fixingTable) isDated(r table.Row) bool { return table.MayBeDate(r.At(t.dateColumn)) }

// layOut keeps the rows of data, and finds the columns of types and of rates.
func (t *fixingTable) layOut() error {
	if err := t.ReadBody(); err != nil {
		return err
	}
	// Details may stand above the first date, and remarks anywhere. A number without
	// a date stays, and is an error if it is the rate's.
	t.Rows = slices.DeleteFunc(t.Rows[max(slices.IndexFunc(t.Rows, t.isDated), 0):], func(r table.Row) bool {
		return !t.isDated(r) && (r.IsComment() || slices.ContainsFunc(r.Cells, table.IsSummary) || !slices.ContainsFunc(r.Cells, table.IsNumber))
	})
	for _, r := range t.Rows {
		if err := t.CheckWidth(r); err != nil {
			return err
		}
	}
	holdsNumbers := func(column int) bool {
		return column != t.dateColumn && slices.ContainsFunc(t.Rows, func(r table.Row) bool { return table.IsNumber(r.At(column)) })
	}
	t.typeColumns = slices.DeleteFunc(t.columnsOf(fixingTypeHeadings), holdsNumbers)
	t.rateColumns = t.columnsOf(fixingRateHeadings)
	for column, name := range t.Named {
		if column != t.dateColumn && !slices.Contains(t.typeColumns, column) && !slices.Contains(t.rateColumns, column) {
			return table.Fault(ErrOption, "%v has the name %s; want date, rate or type", t.Options.Field("Columns"), table.Quoted(name))
		}
	}
	if len(t.rateColumns) == 0 {
		for column := range t.Header.Cells {
			if holdsNumbers(column) {
				t.rateColumns = append(t.rateColumns, column)
			}
		}
	}
	return nil
}

// allSeries returns each column of rates under each type, without its missing days.
func (t *fixingTable) allSeries() (all []*rateSeries) {
	for _, column := range t.rateColumns {
		var heading string
		if !slices.Contains(fixingRateHeadings, t.heading(column)) {
			heading = t.Header.At(column)
		}
		byLabel := map[string]*rateSeries{}
		for _, r := range t.Rows {
			if table.IsMissing(r.At(column)) {
				continue
			}
			var label string
			for _, typeColumn := range t.typeColumns {
				label += r.At(typeColumn) + " "
			}
			label = strings.TrimSpace(label + heading)
			key := plainLabel(label)
			if byLabel[key] == nil {
				byLabel[key] = &rateSeries{label: label, name: rateName(label), column: column}
				all = append(all, byLabel[key])
			}
			byLabel[key].rows = append(byLabel[key].rows, r)
		}
	}
	return all
}
