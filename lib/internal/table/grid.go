package table

import (
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/xlsx"
	"github.com/bondsmile/bondsmile/lib/message"
)

// uncalculated stands in a cell for a formula that has no value.
const uncalculated = "=formula with no saved value"

// A grid is cells that keep their places, whatever stands beside them: those of a
// workbook, or of any sheet once it is turned on its side.
type grid struct {
	rows     []Row
	source   *xlsx.Sheet
	from1904 bool
	messages []message.Message // about the workbook
	// lines has the file's line for each column of a turned grid. A row's Line is
	// then the number of the column that it was.
	lines []int
}

func readGrid(book *xlsx.Book, tab xlsx.Tab) (grid, error) {
	source, err := book.Read(tab)
	if err != nil {
		return grid{}, unreadable("sheet", err)
	}
	rows, _, err := layOut(source)
	return grid{rows: rows, source: source, from1904: book.From1904}, err
}

// layOut puts cells in rows, and returns the sheet's number for each column.
func layOut(source *xlsx.Sheet) (rows []Row, columns []int, err error) {
	// Columns keep their numbers, which options may give, up to this one. Empty ones
	// beyond it are closed up, so that a stray cell far to the right costs little.
	const lastNumbered = 256
	rowAt, columnAt := map[int]int{}, map[int]int{}
	widest := 0
	for _, c := range source.Cells {
		rowAt[c.Row], columnAt[c.Column], widest = 0, 0, max(widest, c.Column)
	}
	for column := range min(widest, lastNumbered) {
		columnAt[column+1] = 0
	}
	if len(rowAt)*len(columnAt) > maxCells {
		return nil, nil, errTooManyCells
	}
	lines, columns := slices.Sorted(maps.Keys(rowAt)), slices.Sorted(maps.Keys(columnAt))
	for i, column := range columns {
		columnAt[column] = i
	}
	for i, line := range lines {
		rowAt[line], rows = i, append(rows, Row{Line: line})
	}
	for _, c := range source.Cells {
		if c.Kind == xlsx.Uncalculated {
			c.Text = uncalculated
		}
		if text := tidy(c.Text); text != "" {
			rows[rowAt[c.Row]].put(columnAt[c.Column], text, c.Kind == xlsx.Number)
		}
	}

	within := func(a xlsx.Area) []Row {
		first, _ := slices.BinarySearch(lines, a.Top)
		end, _ := slices.BinarySearch(lines, a.Bottom+1)
		return rows[first:max(first, end)]
	}
	// A cell that is merged downwards, as an expiry is beside its tenors, holds for each row.
	for _, a := range source.Merged {
		column, inUse := columnAt[a.Left]
		spanned := within(a)
		for i := 1; inUse && i < len(spanned) && spanned[0].Line == a.Top && spanned[0].At(column) != ""; i++ {
			spanned[i].put(column, spanned[0].At(column), spanned[0].isExact(column))
		}
	}
	for _, a := range source.Hidden {
		for i := 0; a.Left == 1 && a.Right >= xlsx.LastColumn && i < len(within(a)); i++ {
			within(a)[i].hidden = true
		}
	}
	return slices.DeleteFunc(rows, func(r Row) bool { return len(r.Cells) == 0 }), columns, nil
}

// turned yields the candidates of the sheet turned on its side, whose header is one
// of its first columns.
func (s *Sheet) turned() iter.Seq[*Table] {
	return func(yield func(*Table) bool) {
		const mostFields = 500 // A longer sheet has its records in rows.
		for _, delimiter := range s.delimiters() {
			rows, err := s.split(delimiter, mostFields)
			if err != nil || len(rows) == mostFields || delimiter == ' ' {
				continue
			}
			side := &Sheet{Name: s.Name, options: s.options, grid: s.grid}
			if side.rows, side.lines, err = layOut(transpose(s.source, rows)); err != nil {
				continue
			}
			candidates, _ := side.Candidates() // It has none if it lacks a named column.
			for _, t := range candidates[:min(len(candidates), 3)] {
				if !yield(t) {
					return
				}
			}
		}
	}
}

// transpose swaps the rows and columns of a workbook's sheet or, if that is nil, of rows of text.
func transpose(source *xlsx.Sheet, rows []Row) *xlsx.Sheet {
	var side xlsx.Sheet
	if source == nil {
		for _, r := range rows {
			for i, text := range r.Cells {
				side.Cells = append(side.Cells, xlsx.Cell{Row: i + 1, Column: r.Line, Text: text})
			}
		}
		return &side
	}
	for _, c := range source.Cells {
		c.Row, c.Column = c.Column, c.Row
		side.Cells = append(side.Cells, c)
	}
	flip := func(areas []xlsx.Area) (flipped []xlsx.Area) {
		for _, a := range areas {
			flipped = append(flipped, xlsx.Area{Top: a.Left, Left: a.Top, Bottom: a.Right, Right: a.Bottom})
		}
		return flipped
	}
	side.Merged, side.Hidden = flip(source.Merged), flip(source.Hidden)
	return &side
}

func (g grid) rowNoun() string {
	if g.lines != nil {
		return "column"
	}
	return "line"
}

// place names a row as the file has it.
func (g grid) place(r Row) string { return fmt.Sprint(g.rowNoun(), " ", r.Line) }
