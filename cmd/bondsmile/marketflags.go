package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/market"
)

// curveFlags are --curve and the flags that say how to read its file.
type curveFlags struct {
	path    string
	options market.CurveOptions
}

func (c *curveFlags) declare(flags *flag.FlagSet) {
	o := &c.options
	flags.StringVar(&c.path, "curve", "", "fit today's yield curve, read from `FILE`")
	flags.StringVar((*string)(&o.Kind), "curve-kind", "", "the `KIND` of values in the curve file: discount, zero or par")
	flags.StringVar((*string)(&o.Unit), "curve-unit", "", "the `UNIT` of bare numbers in the curve file: decimal, percent or bp")
	flags.StringVar((*string)(&o.Compounding), "compounding", "",
		"the `FREQUENCY` of zero rates or par coupons: continuous, simple, annual, semiannual, quarterly or monthly")
	declareNotation(flags, "", "curve", &o.Date, &o.DateOrder, &o.DecimalMark)
}

// load returns the curve, or nil if --curve was not given.
func (c *curveFlags) load(stderr io.Writer) (*curve.Curve, error) {
	if c.path == "" {
		if c.options != (market.CurveOptions{}) {
			return nil, usageError{errors.New("a flag says how to read the curve file, but --curve is not given")}
		}
		return nil, nil
	}
	file, err := market.ReadCurve(c.path, &c.options)
	if err != nil {
		return nil, blameUsage(err)
	}
	printNotes(stderr, c.path, file.Notes)
	return file.Curve, nil
}

// quoteFlags are --quotes and the flags that say how to read its file.
type quoteFlags struct {
	path    string
	options market.QuoteOptions
}

func (q *quoteFlags) declare(flags *flag.FlagSet) {
	o := &q.options
	flags.StringVar(&q.path, "quotes", "", "read flat cap volatilities from `FILE`")
	flags.StringVar((*string)(&o.StrikeUnit), "strike-unit", "", "the `UNIT` of bare strikes and shifts in the quote file: decimal, percent or bp")
	flags.StringVar((*string)(&o.VolUnit), "vol-unit", "", "the `UNIT` of bare volatilities in the quote file: decimal, percent or bp")
	flags.Func("vol-type", "the `TYPE` of the quoted volatilities: normal, black or shifted-black", func(name string) error {
		for _, volType := range []caps.VolType{caps.Normal, caps.Black, caps.ShiftedBlack} {
			if name == volType.String() {
				o.VolType = &volType
				return nil
			}
		}
		return errors.New("want normal, black or shifted-black")
	})
	flags.Float64Var(&o.Shift, "shift", 0, "the shift of quoted Black volatilities, as a `DECIMAL`")
	flags.Float64Var(&o.Tenor, "caplet-tenor", 0, "the length of the quoted caps' periods in `YEARS`, if the file has none")
	flags.BoolVar(&o.BackwardLooking, "backward-looking", false, "the quoted caps pay on the compounded overnight rate")
	declareNotation(flags, "quotes-", "quote", &o.Date, &o.DateOrder, &o.DecimalMark)
}

// load returns the quotes. It is an error if --quotes was not given.
func (q *quoteFlags) load(stderr io.Writer) ([]caps.Quote, error) {
	if q.path == "" {
		return nil, usageError{errors.New("--quotes is required")}
	}
	file, err := market.ReadQuotes(q.path, &q.options)
	if err != nil {
		return nil, blameUsage(err)
	}
	printNotes(stderr, q.path, file.Notes)
	return file.Quotes, nil
}

// declareNotation declares the flags for dates and numbers, which each file
// has to itself because two files may come from different countries.
func declareNotation(flags *flag.FlagSet, prefix, file string, date *time.Time, order *market.DateOrder, mark *market.DecimalMark) {
	flags.Func(prefix+"date", "pick the date `YYYY-MM-DD` from a "+file+" file that has several", func(text string) (err error) {
		if *date, err = time.Parse(time.DateOnly, text); err != nil {
			return errors.New("want a date such as 2023-08-31")
		}
		return nil
	})
	flags.StringVar((*string)(order), prefix+"date-order", "", "the `ORDER` of dates such as 01/02/03 in the "+file+" file: mdy, dmy or ymd")
	flags.StringVar((*string)(mark), prefix+"decimal-mark", "", "the decimal `MARK` for numbers such as 1,250 in the "+file+" file: point or comma")
}

// blameUsage marks a bad flag value as a mistake in the command line.
func blameUsage(err error) error {
	if errors.Is(err, market.ErrOption) {
		return usageError{err}
	}
	return err
}

func printNotes(stderr io.Writer, path string, notes []string) {
	for _, note := range notes {
		fmt.Fprintf(stderr, "note: %s: %s\n", path, note)
	}
}
