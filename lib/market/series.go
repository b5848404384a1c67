package market

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// pickSeries reduces a table of several curves to one. They differ by the codes
// in its headings or in its rows, by the labels of its rows, or by a column of names.
func (r *curveReader) pickSeries() (err error) {
	switch {
	case r.publisher != nil:
		err = r.pickCodedColumns()
	case r.has(codeRole):
		err = r.pickCodedRows()
	default:
		r.pickLabelledRows()
		err = r.pickNamedRows()
	}
	if err == nil && r.datesFollowTerms() {
		if !r.has(endDateRole) {
			r.columns[endDateRole] = r.columns[dateRole]
		}
		delete(r.columns, dateRole)
	}
	return err
}

func (r *curveReader) pickCodedColumns() (err error) {
	var names []string
	for _, column := range r.valueColumns {
		h := r.headings[column]
		// A column that is a whole curve has its name above its code.
		if above := len(r.Titles) - 1; h.key == "" && above >= 0 {
			h.curve = cmp.Or(r.Titles[above].At(column), h.curve)
		}
		names = append(names, h.curve)
	}
	if column, long := r.columns[maturityRole]; long {
		r.headings[column].period = table.Year
	}
	r.valueColumns, err = keepNamed(r, r.valueColumns, names, r.options.Column)
	return err
}

// pickCodedRows also puts each row's maturity in place of its code.
func (r *curveReader) pickCodedRows() (err error) {
	column := r.columns[codeRole]
	meanings := map[string]heading{}
	meaning := func(row table.Row) heading {
		code := row.At(column)
		if _, seen := meanings[code]; !seen {
			meanings[code] = parseCode(code)
		}
		return meanings[code]
	}
	rows := r.rowsOfBestRole(func(row table.Row) role { return meaning(row).role })
	if len(rows) == 0 {
		return r.Fault(table.ErrOtherTable, "the series, such as %s, are of no known yield curve", table.Quoted(r.FirstValue(column)))
	}
	var names []string
	for _, row := range rows {
		names = append(names, meaning(row).curve)
	}
	if r.Rows, err = keepNamed(r, rows, names, r.options.Column); err != nil {
		return err
	}
	chosen := meaning(r.Rows[0])
	for i, row := range r.Rows {
		r.Rows[i].Cells = slices.Clone(row.Cells)
		r.Rows[i].Cells[column] = meaning(row).key
	}
	chosen.key = ""
	r.headings[r.valueColumns[0]], r.valueRole, r.publisher = chosen, chosen.role, chosen.publisher
	r.columns = map[role]int{dateRole: r.columns[dateRole], maturityRole: column}
	return nil
}

// pickLabelledRows serves a curve that lies on its side, with rows headed "Zero rate" and the like.
func (r *curveReader) pickLabelledRows() {
	if r.keyRole == "" || r.valueRole != rateRole || len(r.columns) > 0 {
		return
	}
	rows := r.rowsOfBestRole(func(row table.Row) role { return parseHeading(row.At(0)).role })
	if len(rows) == 0 {
		return
	} else if len(rows) < len(r.Rows) {
		r.Notef("read only the row %s", table.Quoted(rows[0].At(0)))
	}
	label := parseHeading(rows[0].At(0))
	r.Rows, r.valueRole = rows, label.role
	for _, column := range r.valueColumns {
		r.headings[column].marks = r.headings[column].or(label.marks)
	}
}

func (r *curveReader) rowsOfBestRole(roleOf func(table.Row) role) []table.Row {
	for _, best := range r.options.Kind.preferredRoles() {
		if rows := slices.DeleteFunc(slices.Clone(r.Rows), func(row table.Row) bool { return roleOf(row) != best }); len(rows) > 0 {
			return rows
		}
	}
	return nil
}

func (r *curveReader) pickNamedRows() error {
	wanted := r.options.Column
	if r.Header.Find(wanted) == r.valueColumns[0] && r.keyRole == "" {
		wanted = "" // It has picked the column.
	}
	column, named := r.columns[curveNameRole]
	if !named && wanted != "" {
		return r.Fault(table.ErrOtherTable, "%s is %s, but the table has only the columns %s", r.field("Column"), table.Quoted(wanted), table.Listed(r.Header.Cells))
	} else if !named {
		return nil
	}
	names := make([]string, len(r.Rows))
	for i, row := range r.Rows {
		names[i] = cmp.Or(row.At(column), names[max(0, i-1)]) // A name may stand once, for the rows below it.
	}
	rows, err := keepNamed(r, r.Rows, names, wanted)
	if err != nil && wanted == "" && r.has(maturityRole) && len(slices.Compact(slices.Sorted(r.Column(r.columns[maturityRole])))) == len(r.Rows) {
		r.Warnf("read all rows as one curve, since no maturity repeats, though column %s has several names; %s picks one", r.quotedHeading(column), r.field("Column"))
		return nil
	}
	r.Rows = rows
	return err
}

// keepNamed returns the items that have the name wanted, or all if they have one name.
func keepNamed[T any](r *curveReader, items []T, names []string, wanted string) (kept []T, err error) {
	var listed []string
	seen := map[string]bool{}
	for i, name := range names {
		if !seen[name] {
			seen[name], listed = true, append(listed, name)
		}
		if wanted == "" || strings.EqualFold(name, strings.TrimSpace(wanted)) {
			kept = append(kept, items[i])
		}
	}
	switch {
	case wanted == "" && len(listed) > 1:
		return nil, r.Fault(ErrAmbiguous, "the table holds the curves %s; pick one with %s", table.Listed(listed), r.field("Column"))
	case len(kept) == 0:
		return nil, r.Fault(ErrNoData, "%s is %s, but the table holds the curves %s", r.field("Column"), table.Quoted(wanted), table.Listed(listed))
	}
	return kept, nil
}
