package market

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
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
)

// Compounding is how often a zero rate compounds, or a par bond pays.
type Compounding string

// The compoundings. Continuous and Simple apply to zero rates only.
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

// CurveOptions settle what a curve file leaves open. A zero field, or a nil
// pointer to the whole, leaves it to the file.
type CurveOptions struct {
	Date        time.Time   // --date: the row of a history; the latest by default
	DateOrder   DateOrder   // --date-order
	DecimalMark DecimalMark // --decimal-mark
	Kind        CurveKind   // --curve-kind; also picks among several columns
	Unit        Unit        // --curve-unit
	Compounding Compounding // --compounding; by default continuous zero rates and semiannual par yields
}

// QuoteOptions settle what a quote file leaves open. A zero field, or a nil
// pointer to the whole, leaves it to the file.
type QuoteOptions struct {
	Date            time.Time     // --quotes-date: needed if the file has several
	DateOrder       DateOrder     // --quotes-date-order
	DecimalMark     DecimalMark   // --quotes-decimal-mark
	StrikeUnit      Unit          // --strike-unit
	VolUnit         Unit          // --vol-unit
	VolType         *caps.VolType // --vol-type, as in new(caps.Black)
	Shift           float64       // --shift: of Black volatilities, as a decimal
	Tenor           float64       // --caplet-tenor: in years
	BackwardLooking bool          // --backward-looking
}

// notation is how one file writes dates and numbers, with the prefix of the
// flags that say so.
type notation struct {
	flagPrefix string
	date       time.Time
	order      DateOrder
	mark       DecimalMark
}

func (o CurveOptions) notation() notation {
	return notation{"--", o.Date, o.DateOrder, o.DecimalMark}
}

func (o QuoteOptions) notation() notation {
	return notation{"--quotes-", o.Date, o.DateOrder, o.DecimalMark}
}

func (n notation) validate() error {
	return cmp.Or(
		oneOf(n.flagPrefix+"date-order", n.order, MonthFirst, DayFirst, YearFirst),
		oneOf(n.flagPrefix+"decimal-mark", n.mark, Point, Comma),
	)
}

func (o CurveOptions) validate() error {
	return cmp.Or(
		o.notation().validate(),
		oneOf("--curve-kind", o.Kind, DiscountFactors, ZeroRates, ParYields),
		oneOf("--curve-unit", o.Unit, Decimal, Percent, BasisPoints),
		oneOf("--compounding", o.Compounding, Continuous, Simple, Annual, Semiannual, Quarterly, Monthly),
	)
}

func (o QuoteOptions) validate() error {
	switch {
	case !(o.Shift >= 0 && o.Shift <= maxRate):
		return fmt.Errorf("%w: --shift is %v; want a decimal from 0 to %v, such as 0.03", ErrOption, o.Shift, maxRate)
	case !(o.Tenor >= 0 && o.Tenor <= maxCapletTenor):
		return fmt.Errorf("%w: --caplet-tenor is %v; want years up to %v, such as 0.25", ErrOption, o.Tenor, maxCapletTenor)
	}
	return cmp.Or(
		o.notation().validate(),
		oneOf("--strike-unit", o.StrikeUnit, Decimal, Percent, BasisPoints),
		oneOf("--vol-unit", o.VolUnit, Decimal, Percent, BasisPoints),
		oneOf("--vol-type", orZero(o.VolType), caps.Normal, caps.Black, caps.ShiftedBlack),
	)
}

// oneOf checks that an option is unset or has an allowed value.
func oneOf[T comparable](flag string, value T, allowed ...T) error {
	var unset T
	if value == unset || slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%w: %s is %s; want one of %v", ErrOption, flag, quoted(fmt.Sprint(value)), allowed)
}
