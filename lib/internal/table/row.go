package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// A Row is a line of the file that is not blank, without its trailing empty cells.
type Row struct {
	Line  int
	Cells []string

	hasValue, hidden bool
	exact            []bool // the cells that a workbook holds as numbers, not as text
}

func newRow(line int, cells []string) Row {
	return Row{Line: line, Cells: cells, hasValue: slices.ContainsFunc(cells, IsValue)}
}

// put sets a cell, and widens the row if need be.
func (r *Row) put(column int, text string, exact bool) {
	for len(r.Cells) <= column {
		r.Cells, r.exact = append(r.Cells, ""), append(r.exact, false)
	}
	r.Cells[column], r.exact[column], r.hasValue = text, exact, r.hasValue || exact || IsValue(text)
}

func (r Row) isExact(column int) bool { return column < len(r.exact) && r.exact[column] }

// At returns the cell in a column, which is empty past the row's end.
func (r Row) At(column int) string {
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

func (r Row) String() string { return Quoted(strings.Join(r.Cells, ", ")) }

// HasValue reports whether any cell is a number, a tenor or a date.
func (r Row) HasValue() bool { return r.hasValue }

// IsComment reports whether the row begins with a # that is no spreadsheet's error.
func (r Row) IsComment() bool { return strings.HasPrefix(r.At(0), "#") && !IsMissing(r.At(0)) }

// isVoid reports whether every cell is missing.
func (r Row) isVoid() bool {
	return !slices.ContainsFunc(r.Cells, func(text string) bool { return !IsMissing(text) })
}

// MostlyValues tells data from titles and export details.
func (r Row) MostlyValues() bool {
	values, texts := 0, 0
	for _, text := range r.Cells {
		if IsValue(text) {
			values++
		} else if !IsMissing(text) {
			texts++
		}
	}
	return values >= 2 && values > texts
}

// IsValue reports whether text is a number, a tenor or a date, or a formula that should give one.
func IsValue(text string) bool {
	if !strings.ContainsAny(text, "0123456789") {
		return text == uncalculated || overnightPattern.MatchString(text)
	}
	return IsNumber(text) || IsTenor(text) || IsDate(text)
}

// tidy trims a cell and replaces typographic characters by plain ones. It
// stops short of NFKC, which would turn a footnote mark into a digit.
func tidy(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		return strings.TrimSpace(text)
	}
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		switch {
		case r == '−' || unicode.Is(unicode.Pd, r):
			return '-'
		case unicode.Is(unicode.Zs, r):
			return ' '
		case unicode.Is(unicode.Cf, r):
			return -1
		}
		return r
	}, width.Fold.String(text)))
}

var summaryPattern = regexp.MustCompile(`(?i)^((grand )?totals?|sum|average|mean|median|min|max):?$`)

// IsSummary reports whether a cell labels a row that sums up the others.
func IsSummary(text string) bool { return summaryPattern.MatchString(text) }

// IsMissing reports whether a cell is one of the ways to write "no value".
func IsMissing(text string) bool {
	switch text = strings.ToLower(text); strings.Trim(text, "-.") {
	case "", "na", "n/a", "n.a", "nan", "nd", "null", "none", "missing",
		"#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!", "#nv":
		return true
	}
	return strings.HasPrefix(text, "#n/a")
}
