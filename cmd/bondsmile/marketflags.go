package main

import (
	"cmp"
	"errors"
	"flag"
	"io"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
)

// curveFlags are --curve or --forward-curve, and the flags that say how to read its file.
type curveFlags struct {
	fileFlags
	options market.CurveOptions
	assumed market.CurveOptions // from the command's other flags
	date    time.Time           // the file's, once it is read
}

func (c *curveFlags) declare(flags *flag.FlagSet) {
	c.declarePath(flags, "curve", "CurveOptions", "the curve file", "fit today's yield curve, read from `FILE`")
	c.declareOptions("")
}

func (c *curveFlags) declareForward(flags *flag.FlagSet) {
	c.declarePath(flags, "forward-curve", "CurveOptions", "the forward curve file", "project floating rates on the curve in `FILE`")
	c.declareOptions("forward-curve-")
}

func (c *curveFlags) declareOptions(prefix string) {
	o := &c.options
	c.text((*string)(&o.Kind), "Kind", c.name+"-kind", "the `KIND` of values in %s: discount, zero, par, swap or forward")
	c.text((*string)(&o.Unit), "Unit", c.name+"-unit", "the `UNIT` of bare numbers in %s: decimal, percent or bp")
	c.text(&o.Column, "Column", c.name+"-column", "the heading or `NAME` of the curve, if %s holds several")
	c.text((*string)(&o.Compounding), "Compounding", prefix+"compounding",
		"the `FREQUENCY` of zero rates or par coupons in %s: continuous, simple, annual, semiannual, quarterly or monthly")
	c.reading("Convention", c.name+"-convention", "bootstrap the swap rates in %s under the convention with this `NAME` or in this file", func(name string) error {
		var parsed conventionFlags
		err := parsed.add(name)
		o.Convention = parsed.convention
		return err
	})
	c.declareNotation(prefix, &o.Sheet, &o.Columns, &o.Date, &o.DateOrder, &o.DecimalMark)
	c.standsFor("Today", prefix+"date") // unless the command has --today
}

// assume hands on --convention and --today, which may be nil and zero.
func (c *curveFlags) assume(convention *dates.Convention, today time.Time) {
	c.assumed.Convention, c.assumed.Today = convention, today
	c.standsFor("Today", "today")
}

// read returns the file, which is empty if its flag was not given.
func (c *curveFlags) read(stderr io.Writer) (*market.CurveFile, error) {
	if c.path == "" && c.options != (market.CurveOptions{}) {
		return nil, c.strayFlag()
	} else if c.path == "" {
		return &market.CurveFile{}, nil
	}
	o := c.options
	o.Convention, o.Today, o.Discount = cmp.Or(o.Convention, c.assumed.Convention), c.assumed.Today, c.assumed.Discount
	file, err := market.ReadCurve(c.path, &o)
	if err != nil {
		return nil, c.explain(err)
	}
	c.tell(stderr, file.Messages)
	if c.date = file.Date; o.Convention != nil {
		file.Curve = file.Dated
	}
	return file, nil
}

// load returns the curve, or nil if its flag was not given.
func (c *curveFlags) load(stderr io.Writer) (*curve.Curve, error) {
	file, err := c.read(stderr)
	if err != nil {
		return nil, err
	}
	return file.Curve, nil
}

// readCurves reads --curve, and then --forward-curve over it.
func readCurves(stderr io.Writer, discount, forward *curveFlags) (d, f *market.CurveFile, err error) {
	convention, today := discount.assumed.Convention, discount.assumed.Today
	if forward.path != "" && convention != nil && !convention.Overnight {
		discount.assumed.Convention = nil // A term rate's swaps are those of the forward curve.
	}
	if d, err = discount.read(stderr); err != nil {
		return nil, nil, err
	}
	if convention != nil {
		d.Curve = d.Dated
	}
	forward.assume(convention, cmp.Or(today, d.Date))
	forward.assumed.Discount = d.Curve
	if f, err = forward.read(stderr); err != nil {
		return nil, nil, err
	}
	warnIfDatesDiffer(stderr, "the curve", d.Date, "the forward curve", f.Date)
	return d, f, nil
}

// warnIfDatesDiffer says nothing if either date is unknown.
func warnIfDatesDiffer(stderr io.Writer, aName string, a time.Time, bName string, b time.Time) {
	if !a.IsZero() && !b.IsZero() && dates.Of(a) != dates.Of(b) {
		warn(stderr, "the dates differ: %v for %s, but %v for %s", dates.Of(a), aName, dates.Of(b), bName)
	}
}

// declareVols declares the flags that cap and swaption files have in common.
func (f *fileFlags) declareVols(prefix string, strikes *market.StrikeKind, strikeUnit, volUnit *market.Unit, volType **caps.VolType, shift *float64) {
	f.text((*string)(strikes), "Strikes", f.name+"-strikes", "the `KIND` of strikes in %s: absolute, offset (from the money) or atm")
	f.text((*string)(strikeUnit), "StrikeUnit", prefix+"strike-unit", "the `UNIT` of bare strikes and shifts in %s: decimal, percent or bp")
	f.text((*string)(volUnit), "VolUnit", prefix+"vol-unit", "the `UNIT` of bare volatilities in %s: decimal, percent or bp")
	f.reading("VolType", prefix+"vol-type", "the `TYPE` of the volatilities in %s: normal, black or shifted-black", func(name string) error {
		for _, known := range []caps.VolType{caps.Normal, caps.Black, caps.ShiftedBlack} {
			if name == known.String() {
				*volType = &known
				return nil
			}
		}
		return errors.New("want normal, black or shifted-black")
	})
	f.reading("Shift", prefix+"shift", "the shift of the Black volatilities in %s, as a `DECIMAL`", func(text string) (err error) {
		*shift, err = parseNumber(text)
		return err
	})
}

// quoteFlags are --quotes and the flags that say how to read its file.
type quoteFlags struct {
	fileFlags
	options market.QuoteOptions
}

func (q *quoteFlags) declare(flags *flag.FlagSet) {
	o := &q.options
	q.declarePath(flags, "quotes", "QuoteOptions", "the cap file", "read flat cap volatilities from `FILE`")
	q.declareVols("", &o.Strikes, &o.StrikeUnit, &o.VolUnit, &o.VolType, &o.Shift)
	flags.Float64Var(&o.Tenor, q.standsFor("Tenor", "caplet-tenor"), 0, "the length of the quoted caps' periods in `YEARS`, if the file has none")
	flags.BoolVar(&o.BackwardLooking, q.standsFor("BackwardLooking", "backward-looking"), false, "the quoted caps pay on the compounded overnight rate")
	q.standsFor("Convention", "convention")
	q.declareNotation("quotes-", &o.Sheet, &o.Columns, &o.Date, &o.DateOrder, &o.DecimalMark)
}

// read returns the file, which is empty if --quotes was not given.
func (q *quoteFlags) read(stderr io.Writer) (*market.CapFile, error) {
	if q.path == "" {
		return &market.CapFile{}, nil
	}
	if err := checkBackwardLooking(q.flags, q.options.BackwardLooking, q.options.Convention); err != nil {
		return nil, err
	}
	file, err := market.ReadCaps(q.path, &q.options)
	if err != nil {
		return nil, q.explain(err)
	}
	q.tell(stderr, file.Messages)
	return file, nil
}

// swaptionFlags are --swaptions and the flags that say how to read its file.
type swaptionFlags struct {
	fileFlags
	options market.SwaptionOptions
}

func (s *swaptionFlags) declare(flags *flag.FlagSet) {
	o := &s.options
	s.declarePath(flags, "swaptions", "SwaptionOptions", "the swaption file", "read swaption volatilities from `FILE`")
	s.declareVols("swaptions-", &o.Strikes, &o.StrikeUnit, &o.VolUnit, &o.VolType, &o.Shift)
	s.declareNotation("swaptions-", &o.Sheet, &o.Columns, &o.Date, &o.DateOrder, &o.DecimalMark)
}

// read returns the file, which is empty if --swaptions was not given. Where
// there is no cap file, the flags for its volatilities serve this one.
func (s *swaptionFlags) read(stderr io.Writer, quotes *quoteFlags) (*market.SwaptionFile, error) {
	if s.path == "" && s.options != (market.SwaptionOptions{}) {
		return nil, s.strayFlag()
	} else if s.path == "" {
		return &market.SwaptionFile{}, nil
	}
	o := s.options
	if quotes != nil && quotes.path == "" {
		q := quotes.options
		o.StrikeUnit, o.VolUnit = cmp.Or(o.StrikeUnit, q.StrikeUnit), cmp.Or(o.VolUnit, q.VolUnit)
		o.VolType, o.Shift, o.Date = cmp.Or(o.VolType, q.VolType), cmp.Or(o.Shift, q.Shift), cmp.Or(o.Date, q.Date)
	}
	file, err := market.ReadSwaptions(s.path, &o)
	if err != nil {
		return nil, s.explain(err)
	}
	s.tell(stderr, file.Messages)
	return file, nil
}
