package table

import (
	"errors"
	"fmt"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/message"
)

// The kinds of error, which package market documents and exports.
var (
	ErrFormat    = errors.New("malformed market file")
	ErrAmbiguous = errors.New("ambiguous market file")
	ErrConflict  = errors.New("conflicting market data")
	ErrNoData    = errors.New("no market data")
	ErrOption    = errors.New("invalid option")
	ErrTooLarge  = textfile.ErrTooLarge
)

// ErrOtherTable is the ErrFormat of a sheet that holds something else than
// what is being read. In a workbook, such a sheet is passed over.
var ErrOtherTable = fmt.Errorf("%w: another table", ErrFormat)

// Fault returns an error of the given kind whose text is the message alone.
func Fault(kind error, format string, args ...any) error { return FaultAt(0, kind, format, args...) }

// FaultAt is [Fault] for a line of the file.
func FaultAt(line int, kind error, format string, args ...any) error {
	return message.Notef(format, args...).At(message.Place{Line: line}).As(kind)
}

// Quoted returns a file's text in a form fit for a one-line message.
func Quoted(text string) string {
	const longest = 60
	if short := fmt.Sprintf("%.*s", longest, text); short != text {
		text = short + "…"
	}
	return fmt.Sprintf("%q", text)
}

// Listed quotes the first few names, and counts the rest.
func Listed(names []string) string {
	const most = 12
	list := ""
	for i, name := range names {
		switch {
		case i == most:
			return fmt.Sprintf("%s and %d more", list, len(names)-most)
		case i > 0:
			list += ", "
		}
		list += Quoted(name)
	}
	return list
}

// Counted returns "1 noun" or "n nouns".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
