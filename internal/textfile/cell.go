package textfile

import "strings"

// Inert returns text as a cell of CSV that a spreadsheet will not run as a
// formula, by putting an apostrophe before it where needed.
func Inert(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}
