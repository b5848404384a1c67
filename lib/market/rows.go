package market

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// row is a line of the file that is not blank, without its trailing empty cells.
type row struct {
	line  int
	cells []string
}

// at returns the cell in a column, which is empty past the row's end.
func (r row) at(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) String() string { return quoted(strings.Join(r.cells, ", ")) }

// hasValue reports whether any cell is a number, a tenor or a date.
func (r row) hasValue() bool { return slices.ContainsFunc(r.cells, isValue) }

// isVoid reports whether every cell is missing.
func (r row) isVoid() bool {
	return !slices.ContainsFunc(r.cells, func(text string) bool { return !isMissing(text) })
}

// mostlyValues tells data from titles and export details.
func (r row) mostlyValues() bool {
	values, texts := 0, 0
	for _, text := range r.cells {
		if isValue(text) {
			values++
		} else if !isMissing(text) {
			texts++
		}
	}
	return values >= 2 && values > texts
}

func isValue(text string) bool { return isNumber(text) || isTenor(text) || isDate(text) }

// delimiters are tried in turn. Those that also occur inside cells come last.
var delimiters = []rune{'\t', ';', ',', '|', ' '}

func checkLineLengths(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; len(line) > maxLineBytes {
			return faultAt(number, ErrTooLarge, "longer than the limit of %d bytes", maxLineBytes)
		}
	}
	return nil
}

// splitRows returns at most limit rows of text.
func splitRows(text string, delimiter rune, limit int) ([]row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = delimiter != '\t' // It would swallow empty tab-separated cells.

	var rows []row
	for widest := 0; len(rows) < limit; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, fault{ErrFormat, err.Error()}
		}
		for i := range cells {
			cells[i] = tidy(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) == 0 {
			continue
		}
		line, _ := reader.FieldPos(0)
		rows = append(rows, row{line, slices.Clone(cells)})
		if widest = max(widest, len(cells)); widest > maxCells/len(rows) {
			return nil, fmt.Errorf("%w: the limit is %d cells", ErrTooLarge, maxCells)
		}
	}
	return rows, nil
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

// isMissing reports whether a cell is one of the ways to write "no value".
func isMissing(text string) bool {
	switch text = strings.ToLower(text); strings.Trim(text, "-.") {
	case "", "na", "n/a", "n.a", "nan", "nd", "null", "none", "missing",
		"#value!", "#div/0!", "#ref!", "#num!", "#name?", "#null!", "#nv":
		return true
	}
	return strings.HasPrefix(text, "#n/a")
}
