// Package message holds the library's notes, warnings and errors as values: a
// severity, a place, and the options that would settle the matter.
//
// A message is made like fmt.Errorf's, with any [Option] among its arguments:
//
//	const kind message.Option = "CurveOptions.Kind"
//	message.Errorf("%w: the values may be rates; %v", ErrAmbiguous, kind.To("zero"))
//
// That ends in "set CurveOptions.Kind to zero". A program with options of its
// own words it through [Flags], as "pass --curve-kind zero".
package message

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
)

// Severity says how far a message bears on the result.
type Severity int

const (
	// Note says what was assumed, inferred or passed over.
	Note Severity = iota
	// Warning gives a reason to doubt the result.
	Warning
	// Failure says why there is no result.
	Failure
)

func (s Severity) String() string {
	switch s {
	case Note:
		return "note"
	case Warning:
		return "warning"
	}
	return "error"
}

// A Place is what a message is about. Any field may be zero.
type Place struct {
	File  string
	Sheet string
	Line  int    // from 1
	Item  string // such as `trade "a"` or "strike 0.02"
}

// String gives the place as in `book.xlsx: sheet "Bonds": line 3, trade "a"`.
func (p Place) String() string {
	var sheet, line string
	if p.Sheet != "" {
		sheet = "sheet " + strconv.Quote(p.Sheet)
	}
	if p.Line > 0 {
		line = "line " + strconv.Itoa(p.Line)
	}
	return join(": ", p.File, sheet, join(", ", line, p.Item))
}

func join(separator string, parts ...string) string {
	var kept []string
	for _, part := range parts {
		if part != "" {
			kept = append(kept, part)
		}
	}
	return strings.Join(kept, separator)
}

// A Message is a note, a warning or the content of an [Error]. It keeps its
// arguments until it is worded, so they must not change.
type Message struct {
	Severity Severity
	Place    Place

	format string
	args   []any
}

// Notef returns a note.
func Notef(format string, args ...any) Message { return newMessage(Note, format, args...) }

// Warnf returns a warning.
func Warnf(format string, args ...any) Message { return newMessage(Warning, format, args...) }

func newMessage(severity Severity, format string, args ...any) Message {
	if false {
		_ = fmt.Sprintf(format, args...) // This has go vet check the callers' formats.
	}
	return Message{Severity: severity, format: format, args: args}
}

// At returns the message with the empty fields of its place taken from p.
func (m Message) At(p Place) Message {
	own := m.Place
	m.Place = Place{cmp.Or(own.File, p.File), cmp.Or(own.Sheet, p.Sheet), cmp.Or(own.Line, p.Line), cmp.Or(own.Item, p.Item)}
	return m
}

// String gives the place and the text, with options under their names in Go.
func (m Message) String() string { return Flags(nil).Word(m) }

// Options returns the options that the message names, in order.
func (m Message) Options() (options []Option) {
	for _, arg := range m.args {
		switch arg := arg.(type) {
		case Option:
			options = append(options, arg)
		case Advice:
			options = append(options, arg.Option)
		case Message:
			options = append(options, arg.Options()...)
		case error:
			for _, e := range within(arg) {
				options = append(options, e.Options()...)
			}
		}
	}
	return options
}

// Strings gives messages as the library's Notes fields hold them: a warning
// begins with "warning: ".
func Strings(messages []Message) (notes []string) {
	for _, m := range messages {
		if m.Severity == Note {
			notes = append(notes, m.String())
		} else {
			notes = append(notes, m.Severity.String()+": "+m.String())
		}
	}
	return notes
}
