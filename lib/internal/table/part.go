package table

import "slices"

// With returns the record with other text in a cell. That is how the parts of a
// cell such as "2027-03-15@102" are read, each in its column's notation.
func (r Record) With(name, text string) Record {
	if column, ok := r.list.columns[name]; ok && column < len(r.row.Cells) {
		r.row.Cells = slices.Clone(r.row.Cells)
		r.row.Cells[column] = text
	}
	return r
}
