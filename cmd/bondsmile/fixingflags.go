package main

import (
	"flag"
	"io"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
)

// fixingFlags are --fixings and the flags that say how to read its file.
type fixingFlags struct {
	fileFlags
	options market.FixingOptions
}

func (f *fixingFlags) declare(flags *flag.FlagSet) {
	o := &f.options
	f.declarePath(flags, "fixings", "FixingOptions", "the fixings file", "read the floating rate's history from `FILE`, for trades that have started")
	f.text(&o.Rate, "Rate", "fixings-rate", "the `NAME`, heading or code of the rate, if %s holds several")
	f.text((*string)(&o.Unit), "Unit", "fixings-unit", "the `UNIT` of bare numbers in %s: decimal, percent or bp")
	f.text(&o.Sheet, "Sheet", "fixings-sheet", "the `NAME` or number of the sheet, if %s is a workbook")
	f.text(&o.Columns, "Columns", "fixings-columns", "name the columns of %s by heading or number, as in `date=Tag,rate=3`")
	f.text((*string)(&o.DateOrder), "DateOrder", "fixings-date-order", "the `ORDER` of dates such as 01/02/03 in %s: mdy, dmy or ymd")
	f.text((*string)(&o.DecimalMark), "DecimalMark", "fixings-decimal-mark", "the decimal `MARK` for numbers such as 1,250 in %s: point or comma")
}

// read returns the history, or nil if --fixings was not given. conventions names
// those of the trades that float.
func (f *fixingFlags) read(stderr io.Writer, conventions []string) (*dates.Fixings, error) {
	if f.path == "" && f.options != (market.FixingOptions{}) {
		return nil, f.strayFlag()
	} else if f.path == "" {
		return nil, nil
	}
	o := f.options
	if len(conventions) == 1 {
		o.Convention = conventions[0]
	}
	file, err := market.ReadFixings(f.path, &o)
	if err != nil {
		return nil, f.explain(err)
	}
	f.tell(stderr, file.Messages)
	return file.Fixings, nil
}
