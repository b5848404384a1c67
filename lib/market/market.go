// Package market reads yield curves, cap quotes and swaption quotes from
// delimited text files and .xlsx workbooks, as publishers issue them and as
// people save them from spreadsheets. It also reads histories of fixings. Times are
// years from the file's own date.
//
// A reader gives the right numbers or an error. Where a file leaves real doubt,
// about units say, the error is [ErrAmbiguous] and names the line, the cause
// and the option that settles it. Whatever was inferred, skipped or ignored is
// listed in the result's Messages, which callers should show; a warning is a
// reason to doubt the file. docs/market-files.md lists the layouts and the rules.
package market

// A file is read in stages. Package table gives its cells, and each row that could be
// its header. heading.go and columns.go give the role that each column claims.
// forms.go lists the layouts, and layout.go finds the first that the claims fit. body.go
// sorts its rows, entries.go and units.go read the cells in use, and each reader
// then makes its result in a list of steps.

import (
	"errors"
	"io"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

var (
	// ErrFormat reports a file that is not the table asked for, or a bad cell.
	ErrFormat = table.ErrFormat
	// ErrAmbiguous reports a doubt that an option settles.
	ErrAmbiguous = table.ErrAmbiguous
	// ErrConflict reports two statements that disagree: two values for one
	// quote, or an option that contradicts the file.
	ErrConflict = table.ErrConflict
	// ErrNoData reports that the file, or the date asked for, has no values.
	ErrNoData = table.ErrNoData
	// ErrOption reports an option with an invalid value.
	ErrOption = table.ErrOption
	// ErrTooLarge reports a file of more than 64 MiB or 20 million cells, a
	// line of more than 64 KiB, or a sheet that unzips to more than 64 MiB.
	ErrTooLarge = table.ErrTooLarge
)

// errUnreadUnasked is the kind of a table that is read only with an option's
// help. Callers may test it for either kind.
var errUnreadUnasked = errors.Join(ErrAmbiguous, ErrFormat)

// fileOptions are those of any reader.
type fileOptions interface {
	validate() error
	notation() table.Options
}

func read[R any](path string, o fileOptions, readSheet func(*table.Sheet) (*R, error)) (*R, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	return table.Read(path, o.notation(), readSheet)
}

func readFrom[R any](r io.Reader, o fileOptions, readSheet func(*table.Sheet) (*R, error)) (*R, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	return table.ReadFrom(r, o.notation(), readSheet)
}

// run stops at the first step that fails.
func run(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func orZero[T any](pointer *T) (value T) {
	if pointer != nil {
		value = *pointer
	}
	return value
}
