// Package table turns a delimited text file or an .xlsx workbook into rows of
// cells, and cells into numbers, tenors and dates. It knows how people write
// tables, and nothing of what the tables mean.
//
// A reader works in four stages, of which the third is its own:
//
//  1. Cells. [Read] hands it each [Sheet] of a file.
//  2. The table's place. [Sheet.Candidates] offers each row that could be the header.
//  3. Each column's role, from its heading. The reader takes the first candidate
//     whose columns it knows, and names those that it will [Table.Use].
//  4. Each used [Cell]'s value. A cell that is not used is evidence of nothing.
//
// [ReadList] is such a reader, for a table of records with named columns.
package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/internal/xlsx"
	"github.com/bondsmile/bondsmile/lib/message"
)

// For scale, a daily history of 100 columns since 1961 has about 15 MB, lines
// of under 1 kB and 1.6 million cells.
const (
	maxFileBytes = 64 << 20
	maxLineBytes = 64 << 10
	maxCells     = 20_000_000
)

var errTooManyCells = fmt.Errorf("%w: the limit is %d cells", ErrTooLarge, maxCells)

// Options settle what a file leaves open about its own notation.
type Options struct {
	// Name is the public type that has the fields below, for messages.
	Name string
	// Sheet picks a workbook's sheet by its name or number.
	Sheet string
	// Columns names columns, as in "maturity=Laufzeit,zero rate=3": each a
	// name that the reader knows, then the column's heading or number.
	Columns string
	// DateOrder is "mdy", "dmy" or "ymd", and DecimalMark "point" or "comma".
	DateOrder, DecimalMark string
}

// Field returns one of the options, for a message to name.
func (o Options) Field(name string) message.Option { return message.Option(o.Name + "." + name) }

func (o Options) validate() error {
	_, err := o.namings()
	return cmp.Or(err,
		OneOf(o.Field("DateOrder"), o.DateOrder, monthFirst, dayFirst, yearFirst),
		OneOf(o.Field("DecimalMark"), o.DecimalMark, point, comma),
	)
}

// OneOf checks that an option is unset or has an allowed value.
func OneOf[T comparable](field message.Option, value T, allowed ...T) error {
	var unset T
	if value == unset || slices.Contains(allowed, value) {
		return nil
	}
	return message.Errorf("%w: %s is %s; want one of %v", ErrOption, field, Quoted(fmt.Sprint(value)), allowed)
}

// Read applies a reader to the file at path, naming the file in errors. Of a
// workbook it reads the sheet asked for, or else the only one for which the
// reader does not return [ErrOtherTable].
func Read[R any](path string, o Options, read func(*Sheet) (*R, error)) (*R, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	data, err := textfile.ReadBytes(path, maxFileBytes)
	if err != nil {
		return nil, classified(err)
	}
	result, err := readData(data, o, read)
	return result, message.Place{File: path}.Wrap(err)
}

// ReadFrom is [Read] for a stream.
func ReadFrom[R any](r io.Reader, o Options, read func(*Sheet) (*R, error)) (*R, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	if r == nil {
		return nil, Fault(ErrNoData, "the reader is nil")
	}
	data, err := textfile.ReadBytesFrom(r, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return readData(data, o, read)
}

func readData[R any](data []byte, o Options, read func(*Sheet) (*R, error)) (*R, error) {
	open := openText
	if xlsx.IsZip(data) {
		open = openWorkbook
	}
	sheets, unread := open(data, o)
	type outcome struct {
		*Sheet
		result *R
		err    error
	}
	var fitting []outcome
	var names []string
	var firstMisfit error
	for _, s := range sheets {
		result, err := read(s)
		if err = (message.Place{Sheet: s.Name}).Wrap(err); errors.Is(err, ErrOtherTable) {
			firstMisfit, names = cmp.Or(firstMisfit, err), append(names, s.Name)
		} else {
			fitting = append(fitting, outcome{s, result, err})
		}
	}
	if slices.ContainsFunc(fitting, func(f outcome) bool { return !f.loose }) {
		fitting = slices.DeleteFunc(fitting, func(f outcome) bool { return f.loose })
	}
	switch {
	case len(fitting) == 1:
		return fitting[0].result, fitting[0].err
	case len(fitting) > 1:
		names = nil
		for _, f := range fitting {
			names = append(names, f.Name)
		}
		return nil, Fault(ErrAmbiguous, "the sheets %s all fit; pick one with %s", Listed(names), o.Field("Sheet"))
	case unread != nil || len(sheets) == 1: // A sheet that cannot be read may be the one wanted.
		return nil, cmp.Or(unread, firstMisfit)
	}
	return nil, message.Errorf("none of the sheets %s fits, and %s shows why for each; %w", Listed(names), o.Field("Sheet"), firstMisfit)
}

func classified(err error) error {
	if errors.Is(err, textfile.ErrNotText) {
		return Fault(ErrFormat, "%v", err)
	}
	return err
}
