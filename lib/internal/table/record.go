package table

import (
	"cmp"
	"slices"
	"time"
)

// A Record is a row of a [List], whose cells are asked for by their column's Name.
type Record struct {
	Line int
	// Err says why the row's cells cannot be matched with the headings, or are not all there.
	Err  error
	row  Row
	list *listLayout
}

// Place returns "line 3" or, in a list on its side, "column 3".
func (r Record) Place() string { return r.list.sheet.place(r.row) }

// HasValue reports whether any cell is a number, a tenor or a date.
func (r Record) HasValue() bool { return r.row.HasValue() }

func (r Record) cell(name string) Cell {
	c := Cell{Line: r.Line}
	m, found := r.list.matches[name]
	if found {
		c = r.list.Cell(r.row, m.column)
	}
	c.Name, c.Unit = name, m.unit
	return c
}

// With returns the record with other text in a cell. That is how the parts of a
// cell such as "2027-03-15@102" are read, each in its column's notation.
func (r Record) With(name, text string) Record {
	if m, found := r.list.matches[name]; found && m.column < len(r.row.Cells) {
		r.row.Cells = slices.Clone(r.row.Cells)
		r.row.Cells[m.column] = text
	}
	return r
}

// Text returns a cell, or "" if the list has no such column.
func (r Record) Text(name string) string { return r.cell(name).Text }

// Has reports whether a cell holds anything but a way to write "no value".
func (r Record) Has(name string) bool {
	text := r.Text(name)
	return text != "" && !IsMissing(text)
}

// IsGuessed reports whether a column was found by one of its Others, or by a misspelling.
func (r Record) IsGuessed(name string) bool { return r.list.matches[name].sureness < spelt }

// Fault returns an error whose message continues from a cell's name and text.
func (r Record) Fault(name string, kind error, format string, args ...any) error {
	return r.cell(name).Fault(kind, format, args...)
}

// Number reads an amount, in the scale of its heading.
func (r Record) Number(name string) (float64, error) {
	c := r.cell(name)
	n, err := r.list.Number(c, true)
	if err == nil && n.Unit != "" {
		return 0, c.Fault(ErrFormat, "is a rate; want a plain number")
	}
	n.exponent += r.list.matches[name].zeros
	return n.In(Decimal), err
}

// Price reads a price per 100, with or without a percent sign.
func (r Record) Price(name string) (float64, error) {
	c := r.cell(name)
	c.Unit = Percent
	n, err := r.list.Number(c, false)
	if err == nil && n.Unit == BasisPoints {
		return 0, c.Fault(ErrFormat, "is a rate; want a plain number")
	}
	return n.In(Decimal), err
}

// Rate reads a rate, whose Unit is empty unless the cell or its heading gives it.
func (r Record) Rate(name string) (Number, error) {
	c := r.cell(name)
	headed := c.Unit
	c.Unit = cmp.Or(headed, Percent) // A bare 4,125 is not in thousands.
	n, err := r.list.Number(c, headed == BasisPoints)
	n.Unit = cmp.Or(n.Unit, headed)
	return n, err
}

// Years reads a number of years, or a tenor such as 6M.
func (r Record) Years(name string) (float64, error) { return r.list.Years(r.cell(name)) }

// IsDate reports whether a cell is written as a date, a spreadsheet's count of days included.
func (r Record) IsDate(name string) bool { return MayBeDate(r.Text(name)) }

// Date reads a date, as midnight UTC. firstYear is as in a [Cell].
func (r Record) Date(name string, firstYear int) (time.Time, error) {
	c := r.cell(name)
	c.FirstYear = firstYear
	var readings []time.Time
	for _, order := range r.list.orders {
		if date, ok := r.list.parseDate(c, order); ok {
			readings = append(readings, date)
		}
	}
	switch {
	case len(readings) == 0 && IsMissing(c.Text):
		return time.Time{}, c.Fault(ErrFormat, "is missing")
	case len(readings) == 0:
		return time.Time{}, c.Fault(ErrFormat, "is not a date such as 2031-03-04")
	case !readings[0].Equal(readings[len(readings)-1]):
		return time.Time{}, r.list.OrderInDoubt(c)
	}
	return readings[0], nil
}
