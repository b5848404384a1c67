// Package market reads yield curves and cap quotes from delimited text files,
// as publishers issue them and as people save them from spreadsheets.
//
// A reader gives the right numbers or an error. Where a file leaves real doubt,
// about units say, the error is [ErrAmbiguous] and names the line, the cause
// and the command flag that settles it; each flag is a field of [CurveOptions]
// or [QuoteOptions]. Whatever was inferred, skipped or ignored is listed in the
// result's Notes, which callers should show. docs/market-files.md lists the
// layouts and the rules.
package market

import (
	"errors"
	"fmt"
	"io"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// For scale, a daily history of 100 columns since 1961 has about 15 MB, lines
// of under 1 kB and 1.6 million cells.
const (
	maxFileBytes = 64 << 20
	maxLineBytes = 64 << 10
	maxCells     = 20_000_000
)

var (
	// ErrFormat reports a file that is not the table asked for, or a bad cell.
	ErrFormat = errors.New("malformed market file")
	// ErrAmbiguous reports a doubt that an option settles.
	ErrAmbiguous = errors.New("ambiguous market file")
	// ErrConflict reports two statements that disagree: two values for one
	// quote, or an option that contradicts the file.
	ErrConflict = errors.New("conflicting market data")
	// ErrNoData reports that the file, or the date asked for, has no values.
	ErrNoData = errors.New("no market data")
	// ErrOption reports an option with an invalid value.
	ErrOption = errors.New("invalid option")
	// ErrTooLarge reports a file of more than 64 MiB or 20 million cells, or
	// a line of more than 64 KiB.
	ErrTooLarge = textfile.ErrTooLarge
)

// fault is an error of one of the kinds above, whose own words say enough.
type fault struct {
	kind    error
	message string
}

func (f fault) Error() string { return f.message }
func (f fault) Unwrap() error { return f.kind }

func faultAt(line int, kind error, format string, args ...any) error {
	return fault{kind, fmt.Sprintf("line %d: ", line) + fmt.Sprintf(format, args...)}
}

// quoted returns a file's text in a form fit for a one-line message.
func quoted(text string) string {
	const longest = 60
	if short := fmt.Sprintf("%.*s", longest, text); short != text {
		text = short + "…"
	}
	return fmt.Sprintf("%q", text)
}

// readFile applies parse to a file's text, naming the file in errors.
func readFile[O, R any](path string, options *O, parse func(string, O) (*R, error)) (*R, error) {
	text, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, classified(err)
	}
	result, err := parse(text, orZero(options))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return result, nil
}

func readStream[O, R any](r io.Reader, options *O, parse func(string, O) (*R, error)) (*R, error) {
	text, err := textfile.ReadFrom(r, maxFileBytes)
	if err != nil {
		return nil, classified(err)
	}
	return parse(text, orZero(options))
}

func classified(err error) error {
	if errors.Is(err, textfile.ErrNotText) {
		return fault{ErrFormat, err.Error()}
	}
	return err
}

func orZero[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}
