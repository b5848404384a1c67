package table

import (
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
)

// A Cell is a piece of text with its place, and what its heading says of it.
type Cell struct {
	Text   string
	Line   int
	Name   string // of what it holds, for messages
	Unit   Unit
	Period Period
	// FirstYear is the earliest that a year of two digits can mean. Zero means 1960.
	FirstYear int

	column int  // from 1; 0 if it is in none
	exact  bool // a workbook holds it as a number
}

// Cell returns the cell of a row, which may be the header.
func (t *Table) Cell(r Row, column int) Cell {
	c := Cell{Text: r.At(column), Line: r.Line, column: column + 1, exact: r.isExact(column)}
	if column < len(t.sheet.lines) {
		c.Line = t.sheet.lines[column]
	}
	return c
}

// Fault returns an error whose message continues from the cell's name and text.
func (c Cell) Fault(kind error, format string, args ...any) error {
	switch c.Text {
	case uncalculated:
		return FaultAt(c.Line, ErrFormat, "%s is a formula that was never calculated, and has no saved value; recalculate and save the workbook in a spreadsheet program", c.Name)
	case "":
		return FaultAt(c.Line, kind, "%s %v", c.Name, message.Notef(format, args...))
	}
	return FaultAt(c.Line, kind, "%s %s %v", c.Name, Quoted(c.Text), message.Notef(format, args...))
}

// markSet is the marks that some numbers certainly use as decimal marks.
type markSet struct{ point, comma bool }

// decimalMark returns the decimal mark of a cell such as 1,250, or "" if that is in
// doubt. The option gives it, else the cell's own column, else the other columns in use.
func (t *Table) decimalMark(c Cell) string {
	if t.Options.DecimalMark != "" {
		return t.Options.DecimalMark
	}
	shown := t.marksOf(c.column - 1)
	if shown == (markSet{}) {
		for column := range t.used {
			other := t.marksOf(column)
			shown = markSet{shown.point || other.point, shown.comma || other.comma}
		}
	}
	switch shown {
	case markSet{point: true}:
		return point
	case markSet{comma: true}:
		return comma
	}
	return ""
}

func (t *Table) marksOf(column int) markSet {
	shown, known := t.marks[column]
	if known || column < 0 {
		return shown
	}
	for _, r := range append([]Row{t.Header}, t.Rows...) {
		// A workbook's own numbers say nothing of how its text was typed.
		if !r.isExact(column) {
			mark := shownMark(r.At(column), t.used[column])
			shown = markSet{shown.point || mark == point, shown.comma || mark == comma}
		}
	}
	if t.marks == nil {
		t.marks = map[int]markSet{}
	}
	t.marks[column] = shown
	return shown
}

// shownMark returns the decimal mark that a number implies, if it does. small says
// that the number is known to be under 1000.
func shownMark(text string, small bool) string {
	parts := splitNumber(text)
	if parts == nil || groupPattern.MatchString(parts[2]) && !small && parts[4] != "%" {
		return ""
	}
	switch mark, _ := lastMark(parts[2]); {
	case mark != "":
		return mark
	case strings.Contains(parts[2], ","): // as in 1,000,000
		return point
	case strings.Contains(parts[2], "."):
		return comma
	}
	return ""
}
