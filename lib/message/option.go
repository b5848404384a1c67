package message

import (
	"fmt"
	"slices"
	"strings"
)

// An Option is something that a caller chooses, by its name in Go, such as
// "CurveOptions.Kind".
type Option string

// Advice is to give an option a value.
type Advice struct {
	Option Option
	Value  string // such as "zero" or "point or comma"; empty to leave it to the reader
}

// To returns the advice "set o to value", or "set o" if value is empty.
func (o Option) To(value string) Advice { return Advice{o, value} }

func (a Advice) String() string { return join(" to ", "set "+string(a.Option), a.Value) }

// Flags gives the flag that stands for each option in a command, such as
// "--curve-kind". An option with none keeps its name in Go.
type Flags map[Option]string

// Word gives the place and text of a message.
func (f Flags) Word(m Message) string {
	args := slices.Clone(m.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Option:
			if flag, ok := f[arg]; ok {
				args[i] = flag
			}
		case Advice:
			if flag, ok := f[arg.Option]; ok {
				args[i] = join(" ", "pass", flag, arg.Value)
			}
		case Message:
			args[i] = f.Word(arg)
		case error:
			args[i] = f.Explain(arg)
		}
	}
	return join(": ", m.Place.String(), fmt.Errorf(m.format, args...).Error())
}

// Explain returns an error that wraps err, and whose text is err's in the flags.
// It returns nil if err is nil.
func (f Flags) Explain(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := err.(*Error); ok {
		return explained{f.Word(e.Message), err}
	}
	// Other wrappers, such as fmt.Errorf's, quote what they wrap in full.
	text := err.Error()
	for _, e := range within(err) {
		text = strings.Replace(text, e.Error(), f.Word(e.Message), 1)
	}
	return explained{text, err}
}

type explained struct {
	text  string
	cause error
}

func (e explained) Error() string { return e.text }
func (e explained) Unwrap() error { return e.cause }
