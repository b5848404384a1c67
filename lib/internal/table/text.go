package table

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

func openText(data []byte, o Options) ([]*Sheet, error) {
	text, err := textfile.Decode(data, maxFileBytes)
	if err != nil {
		return nil, classified(err)
	}
	if o.Sheet != "" {
		return nil, Fault(ErrConflict, "%s is given, but the file is text, not a workbook", o.Field("Sheet"))
	}
	if err := cmp.Or(refuseOtherFormats(text), checkLineLengths(text)); err != nil {
		return nil, err
	}
	return []*Sheet{{options: o, text: text}}, nil
}

// otherFormats are text files that get mistaken for tables, by how they begin.
var otherFormats = []struct {
	start  *regexp.Regexp
	advice string
}{
	{regexp.MustCompile(`(?i)^\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)\b`),
		"a web page (HTML), not a table; download the CSV or .xlsx file that it offers, or copy its table into one"},
	{regexp.MustCompile(`^\s*<(\?xml|[\w:]+\s+xmlns)`),
		"XML, which is not read; the CSV or .xlsx download of the same data is"},
	{regexp.MustCompile(`^\s*(\[\s*)?\{\s*"`),
		"JSON, which is not read; the CSV or .xlsx download of the same data is"},
	{regexp.MustCompile(`(?m)^\d{4}-?\d\d-?\d\d[ \t,;]+[A-Z_]+/(RATE\w*|PRICE|\w*SPREAD)/\S*[ \t,;]`),
		"market data of the Open Source Risk Engine (ORE), whose conventions are kept in other files; " +
			"copy the quotes into a table with a header, or use the discount factors of ORE's curves report"},
}

func refuseOtherFormats(text string) error {
	const enough = 4096 // to see past a licence or a comment
	for _, format := range otherFormats {
		if format.start.MatchString(text[:min(len(text), enough)]) {
			return Fault(ErrFormat, "the file is %s", format.advice)
		}
	}
	return nil
}

func checkLineLengths(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; len(line) > maxLineBytes {
			return FaultAt(number, ErrTooLarge, "longer than the limit of %d bytes", maxLineBytes)
		}
	}
	return nil
}

// splitRows returns at most limit rows of text.
func splitRows(text string, delimiter rune, limit int) ([]Row, error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = delimiter
	reader.FieldsPerRecord = -1
	reader.LazyQuotes = true
	reader.ReuseRecord = true
	reader.TrimLeadingSpace = delimiter != '\t' // It would swallow empty tab-separated cells.

	var rows []Row
	for widest := 0; len(rows) < limit; {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, Fault(ErrFormat, "%v", err)
		}
		for i := range cells {
			// Brokers write ="007" to keep a spreadsheet from changing it.
			if quoted, ok := strings.CutPrefix(cells[i], `="`); ok && strings.Index(quoted, `"`) == len(quoted)-1 {
				cells[i] = strings.TrimSuffix(quoted, `"`)
			}
			cells[i] = tidy(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if len(cells) == 0 {
			continue
		}
		if delimiter == ' ' && len(cells) > 1 && cells[0] == "#" {
			cells[1], cells = "#"+cells[1], cells[1:] // as NumPy writes a header
		}
		line, _ := reader.FieldPos(0)
		rows = append(rows, newRow(line, slices.Clone(cells)))
		if widest = max(widest, len(cells)); widest > maxCells/len(rows) {
			return nil, errTooManyCells
		}
	}
	return rows, nil
}

// swallowsRows reports whether a cell of several lines holds what look like rows of
// the table, as it does after a stray quotation mark. A footnote holds none.
func swallowsRows(cell string, delimiter rune, width int) bool {
	for line := range strings.Lines(cell) {
		cells := strings.Split(line, string(delimiter))
		values := 0
		for _, text := range cells {
			if IsValue(tidy(text)) {
				values++
			}
		}
		if values >= 2 && (len(cells) <= width || 3*values >= 2*len(cells)) {
			return line != cell
		}
	}
	return false
}
