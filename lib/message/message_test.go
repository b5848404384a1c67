package message_test

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/bondsmile/bondsmile/lib/message"
)

const kind, sheet message.Option = "CurveOptions.Kind", "CurveOptions.Sheet"

var flags = message.Flags{kind: "--curve-kind"}

func ExampleFlags() {
	m := message.Warnf("the values may be rates; %v", kind.To("zero")).At(message.Place{File: "a.csv", Line: 3})
	fmt.Println(m)
	fmt.Println(message.Flags{kind: "--curve-kind"}.Word(m))
	// Output:
	// a.csv: line 3: the values may be rates; set CurveOptions.Kind to zero
	// a.csv: line 3: the values may be rates; pass --curve-kind zero
}

func TestErrorsSurviveWrapping(t *testing.T) {
	// The quoted cell spells an option's name, and must stay as it is.
	inner := message.Errorf("%w: cell %q; %v or see %v", io.EOF, "CurveOptions.Kind", kind.To(""), sheet)
	placed := message.Place{File: "a.xlsx", Sheet: "S"}.Wrap(message.Place{Line: 3, Item: "trade 1"}.Wrap(inner))
	err := errors.Join(errors.New("first"), fmt.Errorf("reading %w!", placed))

	const want = "first\n" + `reading a.xlsx: sheet "S": line 3, trade 1: EOF: cell "CurveOptions.Kind"; pass --curve-kind or see CurveOptions.Sheet!`
	explained := flags.Explain(err)
	if explained.Error() != want || !errors.Is(explained, io.EOF) {
		t.Errorf("got %v", explained)
	}
	warning := message.Warnf("no value: %v", err)
	if got := flags.Word(warning); got != "no value: "+want || !slices.Equal(warning.Options(), []message.Option{kind, sheet}) {
		t.Errorf("got %s, with the options %v", got, warning.Options())
	}
	var e *message.Error
	if !errors.As(err, &e) || e.Severity != message.Failure || e.Place != (message.Place{File: "a.xlsx", Sheet: "S", Line: 3, Item: "trade 1"}) {
		t.Errorf("got %#v", e)
	}
	if flags.Explain(nil) != nil || (message.Place{Line: 1}).Wrap(nil) != nil {
		t.Error("nil did not stay nil")
	}
}

func TestKindIsNotRepeated(t *testing.T) {
	if err := message.Notef("100%% wrong").As(io.EOF); err.Error() != "100% wrong" || !errors.Is(err, io.EOF) {
		t.Errorf("got %v", err)
	}
}

func TestStrings(t *testing.T) {
	got := message.Strings([]message.Message{message.Notef("a"), message.Warnf("b; %v", kind.To("par"))})
	if !slices.Equal(got, []string{"a", "warning: b; set CurveOptions.Kind to par"}) {
		t.Errorf("got %q", got)
	}
}
