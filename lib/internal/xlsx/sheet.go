package xlsx

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Sheet is the cells of a tab that hold something, in the file's order. Rows and
// columns count from 1.
type Sheet struct {
	Cells []Cell
	// Merged areas show the value of their first cell. Hidden ones are whole rows or columns.
	Merged, Hidden []Area
}

// A Cell has its value as text, with every digit whatever is displayed. A number
// format adds only its meaning: a date is in ISO form, and a rate has its unit.
type Cell struct {
	Row, Column int
	Text        string
	Kind        Kind
}

// Kind says where a cell's text comes from.
type Kind uint8

// The kinds of cell.
const (
	Typed        Kind = iota // text, a date, TRUE or FALSE, or an error such as #N/A
	Number                   // whose point is a decimal point
	Uncalculated             // a formula with no value, and so no text
)

// An Area is a rectangle of cells, its edges included.
type Area struct{ Top, Left, Bottom, Right int }

// The size of a sheet.
const (
	LastRow    = 1 << 20
	LastColumn = 1 << 14
)

func (a Area) holds(c Cell) bool {
	return a.Top <= c.Row && c.Row <= a.Bottom && a.Left <= c.Column && c.Column <= a.Right
}

// Read returns a tab's cells. A chart has none.
func (b *Book) Read(tab Tab) (*Sheet, error) {
	r := sheetReader{book: b}
	if tab.part == "" {
		return &r.Sheet, nil
	}
	return &r.Sheet, b.scan(tab.part, MaxSheetBytes, r.visit)
}

type sheetReader struct {
	Sheet
	book        *Book
	row, column int    // of the last cell, since the next may leave out its place
	arrays      []Area // of uncalculated array formulas, which only their first cell has
}

func (r *sheetReader) visit(d *xml.Decoder, element *xml.StartElement) error {
	attribute := func(name string) string {
		for _, a := range element.Attr {
			if a.Name.Local == name {
				return a.Value
			}
		}
		return ""
	}
	number := func(name string) int { n, _ := strconv.Atoi(attribute(name)); return n } // Absent means 0.
	isHidden := func(size string) bool {
		hidden, _ := strconv.ParseBool(attribute("hidden"))
		return hidden || attribute(size) == "0"
	}
	switch element.Name.Local {
	case "col":
		if isHidden("width") {
			r.Hidden = append(r.Hidden, Area{1, number("min"), LastRow, number("max")})
		}
	case "row":
		if r.row, r.column = r.row+1, 0; number("r") > 0 {
			r.row = number("r")
		}
		if isHidden("ht") {
			r.Hidden = append(r.Hidden, Area{r.row, 1, r.row, LastColumn})
		}
	case "c":
		var c storedCell
		if err := d.DecodeElement(&c, element); err != nil {
			return err
		}
		return r.add(c)
	case "mergeCell":
		area, err := parseArea(attribute("ref"))
		r.Merged = append(r.Merged, area)
		return err
	}
	return nil
}

type storedCell struct {
	Place   string   `xml:"r,attr"`
	Style   int      `xml:"s,attr"`
	Type    string   `xml:"t,attr"`
	Value   *string  `xml:"v"`
	Inline  richText `xml:"is"`
	Formula *struct {
		Type string `xml:"t,attr"`
		Area string `xml:"ref,attr"`
	} `xml:"f"`
}

func (r *sheetReader) add(stored storedCell) (err error) {
	if r.column++; stored.Place != "" {
		if r.row, r.column, err = parsePlace(stored.Place); err != nil {
			return err
		}
	}
	c, value := Cell{Row: r.row, Column: r.column}, ""
	if stored.Value != nil {
		value = strings.TrimSpace(*stored.Value)
	}
	if r.isUncalculated(c, stored, value) {
		c.Kind = Uncalculated
	} else if c.Text, c.Kind, err = r.book.text(stored, value); err != nil || strings.TrimSpace(c.Text) == "" {
		return err
	}
	r.Cells = append(r.Cells, c)
	return nil
}

// isUncalculated knows the formulas of programs that do not calculate. Some save no
// value; XlsxWriter saves 0, and asks for calculation on load.
func (r *sheetReader) isUncalculated(c Cell, stored storedCell, value string) bool {
	isText := stored.Type == "str" || stored.Type == "s" || stored.Type == "inlineStr"
	switch {
	case isText && (stored.Value != nil || stored.Inline.String() != ""), value != "" && !(value == "0" && r.book.uncalculated):
		return false
	case stored.Formula == nil:
		return slices.ContainsFunc(r.arrays, func(a Area) bool { return a.holds(c) })
	}
	if area, err := parseArea(stored.Formula.Area); err == nil && stored.Formula.Type == "array" && area.Top+area.Left < area.Bottom+area.Right {
		r.arrays = append(slices.DeleteFunc(r.arrays, func(a Area) bool { return a.Bottom < c.Row }), area)
	}
	return true
}

func (b *Book) text(stored storedCell, value string) (string, Kind, error) {
	switch {
	case stored.Type == "inlineStr" && value == "":
		return stored.Inline.String(), Typed, nil
	case value == "":
	case stored.Type == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(b.texts) {
			return "", Typed, fmt.Errorf("cell %s refers to a text that is not there", stored.Place)
		}
		return b.texts[index], Typed, nil
	case stored.Type == "b":
		truth, _ := strconv.ParseBool(value)
		return strings.ToUpper(strconv.FormatBool(truth)), Typed, nil
	case stored.Type == "n", stored.Type == "":
		if x, err := strconv.ParseFloat(value, 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
			text, kind := b.format(stored.Style).apply(x, b.From1904)
			return text, kind, nil
		}
	}
	return value, Typed, nil
}

// richText is a cell's text, whole or in runs of one style.
type richText struct {
	Whole string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

// escapePattern matches a character that XML cannot hold, such as _x000D_.
var escapePattern = regexp.MustCompile(`_x[0-9A-F]{4}_`)

func (t richText) String() string {
	return escapePattern.ReplaceAllStringFunc(t.Whole+strings.Join(t.Runs, ""), func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16)
		return string(rune(code))
	})
}

// parsePlace reads a name such as AB12.
func parsePlace(name string) (row, column int, err error) {
	name = strings.ToUpper(strings.ReplaceAll(name, "$", ""))
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	for _, letter := range strings.TrimSuffix(name, digits) {
		column = min(26*column+int(letter-'A')+1, LastColumn+1)
	}
	if row, _ = strconv.Atoi(digits); row < 1 || row > LastRow || column < 1 || column > LastColumn {
		return 0, 0, fmt.Errorf("%.20q is not the name of a cell", name)
	}
	return row, column, nil
}

// parseArea reads a name such as A2:B5, or A2.
func parseArea(name string) (a Area, err error) {
	first, last, _ := strings.Cut(name, ":")
	if a.Top, a.Left, err = parsePlace(first); err == nil {
		a.Bottom, a.Right, err = parsePlace(cmp.Or(last, first))
	}
	return a, err
}
