package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
)

// A naming is one part of Options.Columns.
type naming struct{ name, column string }

func (o Options) namings() ([]naming, error) {
	if o.Columns == "" {
		return nil, nil
	}
	var list []naming
	for part := range strings.SplitSeq(o.Columns, ",") {
		if name, column, found := strings.Cut(part, "="); found {
			list = append(list, naming{strings.TrimSpace(name), column})
		} else if len(list) > 0 {
			list[len(list)-1].column += "," + part // A heading may hold a comma.
		} else {
			list = append(list, naming{})
		}
	}
	if slices.ContainsFunc(list, func(n naming) bool { return n.name == "" || tidy(n.column) == "" }) {
		return nil, message.Errorf("%w: %s is %s; want NAME=HEADING or NAME=NUMBER, with commas between", ErrOption, o.Field("Columns"), Quoted(o.Columns))
	}
	return list, nil
}

// withNamedColumns keeps the candidates that have every column that the options name.
func withNamedColumns(candidates []*Table, o Options) ([]*Table, error) {
	namings, err := o.namings()
	if len(namings) == 0 {
		return candidates, err
	}
	var kept []*Table
	for _, t := range candidates {
		if t.nameByHeading(namings) {
			kept = append(kept, t)
		}
	}
	for i := 0; i < len(candidates) && len(kept) == 0; i++ {
		if t := candidates[i].nameByNumber(namings); t != nil {
			kept = append(kept, t)
		}
	}
	if len(kept) == 0 {
		t := Likeliest(candidates, func(t *Table) int { return len(t.Header.Cells) })
		return nil, t.Fault(ErrOtherTable, "no row has all the columns that %s names; this one has %s", o.Field("Columns"), Listed(t.Header.Cells))
	}
	return kept, nil
}

// Find returns the column with a heading, whatever its case and spacing, or -1.
func (r Row) Find(heading string) int {
	wanted := strings.Join(strings.Fields(tidy(heading)), " ")
	return slices.IndexFunc(r.Cells, func(text string) bool {
		return strings.EqualFold(strings.Join(strings.Fields(text), " "), wanted)
	})
}

// number returns the index of a column that is given by its number, or -1.
func (n naming) number(r Row) int {
	if number, err := strconv.Atoi(strings.TrimSpace(n.column)); err == nil && number >= 1 && number <= len(r.Cells) {
		return number - 1
	}
	return -1
}

// nameByHeading reports whether the header has the columns, at least one of
// them by its heading.
func (t *Table) nameByHeading(namings []naming) bool {
	named, anchored := map[int]string{}, false
	for _, n := range namings {
		column := n.number(t.Header)
		if column < 0 {
			column, anchored = t.Header.Find(n.column), true
		}
		if _, taken := named[column]; column < 0 || taken {
			return false
		}
		named[column] = n.name
	}
	if anchored {
		t.Named = named
	}
	return anchored
}

// nameByNumber serves when numbers alone give the columns. It returns the
// table whose first row of data is t's header, or nil if that is not data.
func (t *Table) nameByNumber(namings []naming) *Table {
	first, named := t.Header, map[int]string{}
	var values int
	for _, n := range namings {
		column := n.number(first)
		if _, taken := named[column]; column < 0 || taken {
			return nil
		}
		if named[column] = n.name; IsValue(first.At(column)) {
			values++
		}
	}
	if values < min(2, len(namings)) {
		return nil
	}
	body := *t
	body.Named, body.Rows = named, append([]Row{first}, t.Rows...)
	if above := len(t.Titles) - 1; above >= 0 && len(t.Titles[above].Cells) >= len(first.Cells) {
		body.Titles, body.Header = t.Titles[:above], t.Titles[above]
	} else {
		body.Header = newRow(first.Line, make([]string, len(first.Cells)))
	}
	return &body
}
