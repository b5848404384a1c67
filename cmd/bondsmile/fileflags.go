package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"time"

	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/message"
)

// fileFlags declares the flags of one file that is read, and records the option
// for which each stands.
type fileFlags struct {
	path  string
	names message.Flags

	flags       *flag.FlagSet
	name        string // of the flag that gives the path
	optionsType string
	file        string // for the help, as in "the curve file"
}

func (f *fileFlags) declarePath(flags *flag.FlagSet, name, optionsType, file, usage string) {
	*f = fileFlags{names: maps.Clone(optionFlags), flags: flags, name: name, optionsType: optionsType, file: file}
	flags.StringVar(&f.path, name, "", usage)
}

// standsFor records that a flag sets a field of the options, and returns its name.
func (f *fileFlags) standsFor(field, name string) string {
	f.names[message.Option(f.optionsType+"."+field)] = "--" + name
	return name
}

// A readingFlag says how to read a file. Most files need none, so the help lists them last.
type readingFlag struct {
	file string
	set  func(string) error
}

func (r readingFlag) String() string        { return "" }
func (r readingFlag) Set(text string) error { return r.set(text) }

// reading declares a [readingFlag]. A %s in its usage is the file.
func (f *fileFlags) reading(field, name, usage string, set func(string) error) {
	f.flags.Var(readingFlag{f.file, set}, f.standsFor(field, name), fmt.Sprintf(usage, f.file))
}

// text declares one with a value in words.
func (f *fileFlags) text(value *string, field, name, usage string) {
	f.reading(field, name, usage, func(text string) error { *value = text; return nil })
}

// declareNotation declares the flags that every file has to itself, since two
// files may come from different countries.
func (f *fileFlags) declareNotation(prefix string, sheet, columns *string, date *time.Time, order *market.DateOrder, mark *market.DecimalMark) {
	f.text(sheet, "Sheet", f.name+"-sheet", "the `NAME` or number of the sheet, if %s is a workbook")
	f.text(columns, "Columns", f.name+"-columns", "name the columns of %s by heading or number, as in `maturity=Laufzeit`")
	f.text((*string)(order), "DateOrder", prefix+"date-order", "the `ORDER` of dates such as 01/02/03 in %s: mdy, dmy or ymd")
	f.text((*string)(mark), "DecimalMark", prefix+"decimal-mark", "the decimal `MARK` for numbers such as 1,250 in %s: point or comma")
	f.reading("Date", prefix+"date", "the date `YYYY-MM-DD` to pick, if %s has several", func(text string) (err error) {
		if *date, err = time.Parse(time.DateOnly, text); err != nil {
			return errors.New("want a date such as 2023-08-31")
		}
		return nil
	})
}

func (f *fileFlags) strayFlag() error {
	return usageError{fmt.Errorf("a flag says how to read %s, but --%s is not given", f.file, f.name)}
}

// explain words a reader's error in the file's flags, and marks a bad value of one
// as a mistake in the command line.
func (f *fileFlags) explain(err error) error {
	if errors.Is(err, market.ErrOption) {
		return usageError{f.names.Explain(err)}
	}
	return f.names.Explain(err)
}

// tell prints a reader's messages about the file.
func (f *fileFlags) tell(stderr io.Writer, messages []message.Message) {
	for _, m := range messages {
		printMessage(stderr, f.names, m.At(message.Place{File: f.path}))
	}
}
