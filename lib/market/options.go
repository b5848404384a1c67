package market

import (
	"cmp"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// Unit is the scale of numbers that carry no % or bp of their own.
type Unit string

// The units.
const (
	Decimal     Unit = "decimal"
	Percent     Unit = "percent"
	BasisPoints Unit = "bp"
)

// CurveKind says what the values in a curve file are.
type CurveKind string

// The kinds of curve.
const (
	DiscountFactors CurveKind = "discount"
	ZeroRates       CurveKind = "zero"
	ParYields       CurveKind = "par"
	// SwapRates are bootstrapped under CurveOptions.Convention, and without
	// one as par yields.
	SwapRates CurveKind = "swap"
	// ForwardRates are instantaneous, and are integrated. They are read only
	// on request, since a file seldom tells them from rates over a period.
	ForwardRates CurveKind = "forward"
)

// Compounding is how often a zero rate compounds, or a par bond pays.
type Compounding string

// The compoundings. Simple applies to zero rates only, and Continuous not to swaps.
const (
	Continuous Compounding = "continuous"
	Simple     Compounding = "simple"
	Annual     Compounding = "annual"
	Semiannual Compounding = "semiannual"
	Quarterly  Compounding = "quarterly"
	Monthly    Compounding = "monthly"
)

// DateOrder is the order of the fields in a date such as 01/02/03.
type DateOrder string

// The date orders.
const (
	MonthFirst DateOrder = "mdy"
	DayFirst   DateOrder = "dmy"
	YearFirst  DateOrder = "ymd"
)

// DecimalMark says whether a number such as 1,250 is about 1 or about 1000.
type DecimalMark string

// The decimal marks.
const (
	Point DecimalMark = "point"
	Comma DecimalMark = "comma"
)

// StrikeKind says what a quote file's strikes count from.
type StrikeKind string

// The kinds of strike.
const (
	AbsoluteStrikes StrikeKind = "absolute"
	OffsetStrikes   StrikeKind = "offset" // from the money
	AtTheMoney      StrikeKind = "atm"    // for a file without strikes
)

// CurveOptions settle what a curve file leaves open. A zero field, or a nil
// pointer to the whole, leaves it to the file.
type CurveOptions struct {
	// Date picks the row of a history, which is the latest by default. It is
	// also the date of a single curve of swaps, or of one whose maturities are dates.
	Date        time.Time
	DateOrder   DateOrder
	DecimalMark DecimalMark
	// Kind also picks among several columns.
	Kind CurveKind
	Unit Unit
	// Compounding is by default continuous for zero rates and semiannual for par yields.
	Compounding Compounding

	// Sheet is the name or number of a workbook's sheet.
	Sheet string
	// Column picks one of several curves, by its column's heading or its name.
	Column string
	// Columns names the columns of a table whose headings are unknown or
	// absent, as in "maturity=Laufzeit,zero rate %=3": a heading that the
	// reader knows, then the column's own heading or its number.
	Columns string

	// Convention is that of the swaps, if the file holds swap rates. One for
	// bonds gives the calendar of par yields in CurveFile.Dated.
	Convention *dates.Convention
	// Today is the day on which swaps or par bonds start, by default the file's
	// date. It also stands in for that date where the file needs one and has none.
	Today time.Time
	// Discount discounts the swaps, whose curve then only projects.
	Discount *curve.Curve
}

// QuoteOptions settle what a file of cap quotes leaves open. A zero field, or a
// nil pointer to the whole, leaves it to the file.
type QuoteOptions struct {
	Date            time.Time // needed if the file has several
	DateOrder       DateOrder
	DecimalMark     DecimalMark
	StrikeUnit      Unit // also of shifts
	VolUnit         Unit
	VolType         *caps.VolType // as in new(caps.Black)
	Shift           float64       // of Black volatilities, as a decimal
	Tenor           float64       // of the caplets, in years
	BackwardLooking bool

	Sheet, Columns string // as in [CurveOptions]
	Strikes        StrikeKind
	// DefaultTenor serves where neither the file nor Tenor gives the caplets' tenor.
	DefaultTenor float64
	// Convention is the one under which the quotes will be priced. It gives the
	// default tenor, and a quote on the other kind of rate is an [ErrConflict].
	Convention *dates.Convention
}

// SwaptionOptions settle what a file of swaption quotes leaves open. The fields
// are those of [QuoteOptions].
type SwaptionOptions struct {
	Date                time.Time
	DateOrder           DateOrder
	DecimalMark         DecimalMark
	Sheet, Columns      string
	Strikes             StrikeKind
	StrikeUnit, VolUnit Unit
	VolType             *caps.VolType
	Shift               float64
}

func notation(name, sheet, columns string, order DateOrder, mark DecimalMark) table.Options {
	return table.Options{Name: name, Sheet: sheet, Columns: columns, DateOrder: string(order), DecimalMark: string(mark)}
}

func (o CurveOptions) notation() table.Options {
	return notation("CurveOptions", o.Sheet, o.Columns, o.DateOrder, o.DecimalMark)
}

func (o CurveOptions) validate() error {
	field := o.notation().Field
	return cmp.Or(
		table.OneOf(field("Kind"), o.Kind, DiscountFactors, ZeroRates, ParYields, SwapRates, ForwardRates),
		table.OneOf(field("Unit"), o.Unit, Decimal, Percent, BasisPoints),
		table.OneOf(field("Compounding"), o.Compounding, Continuous, Simple, Annual, Semiannual, Quarterly, Monthly),
	)
}

// volOptions are the options of either instrument, with the name of their public type.
type volOptions struct {
	QuoteOptions
	name string
}

func (o QuoteOptions) forVols() volOptions { return volOptions{o, "QuoteOptions"} }

func (o SwaptionOptions) forVols() volOptions {
	return volOptions{QuoteOptions{
		Date: o.Date, DateOrder: o.DateOrder, DecimalMark: o.DecimalMark, Sheet: o.Sheet, Columns: o.Columns,
		Strikes: o.Strikes, StrikeUnit: o.StrikeUnit, VolUnit: o.VolUnit, VolType: o.VolType, Shift: o.Shift,
	}, "SwaptionOptions"}
}

func (o volOptions) notation() table.Options {
	return notation(o.name, o.Sheet, o.Columns, o.DateOrder, o.DecimalMark)
}

func (o volOptions) validate() error {
	field := o.notation().Field
	within := func(name string, value, limit float64, want string) error {
		if value >= 0 && value <= limit {
			return nil
		}
		return message.Errorf("%w: %s is %v; want from 0 to %v, %s", ErrOption, field(name), value, limit, want)
	}
	return cmp.Or(
		within("Shift", o.Shift, maxRate, "as a decimal such as 0.03"),
		within("Tenor", o.Tenor, maxCapletTenor, "in years such as 0.25"),
		within("DefaultTenor", o.DefaultTenor, maxCapletTenor, "in years such as 0.25"),
		table.OneOf(field("Strikes"), o.Strikes, AbsoluteStrikes, OffsetStrikes, AtTheMoney),
		table.OneOf(field("StrikeUnit"), o.StrikeUnit, Decimal, Percent, BasisPoints),
		table.OneOf(field("VolUnit"), o.VolUnit, Decimal, Percent, BasisPoints),
		table.OneOf(field("VolType"), orZero(o.VolType), caps.Normal, caps.Black, caps.ShiftedBlack),
	)
}
