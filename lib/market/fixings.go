package market

import (
	"cmp"
	"io"
	"math"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// FixingOptions settle what a file of fixings leaves open. A zero field, or a nil
// pointer to the whole, leaves it to the file.
type FixingOptions struct {
	// Rate picks one of several rates by its name, heading or code, such as "EFFR".
	Rate string
	// Convention is the name of the trades' convention. Of several rates, the one
	// that it mentions is the default.
	Convention  string
	Unit        Unit
	DateOrder   DateOrder
	DecimalMark DecimalMark
	// Sheet and Columns are as in [CurveOptions]. The columns are date, rate and type.
	Sheet, Columns string
}

func (o FixingOptions) notation() table.Options {
	return notation("FixingOptions", o.Sheet, o.Columns, o.DateOrder, o.DecimalMark)
}

func (o FixingOptions) validate() error {
	return table.OneOf(o.notation().Field("Unit"), o.Unit, Decimal, Percent, BasisPoints)
}

// FixingFile is the history of one floating rate, and an account of how it was read.
type FixingFile struct {
	Fixings *dates.Fixings
	// Messages say what was inferred, skipped or in doubt.
	Messages []message.Message
}

// ReadFixings reads the history of a floating rate, as the New York Fed, FRED,
// the ECB and the Bank of England publish it, or from any table with a row for
// each date. Days without a value are left out.
func ReadFixings(path string, options *FixingOptions) (*FixingFile, error) {
	o := orZero(options)
	return read(path, o, o.readFixings)
}

// ReadFixingsFrom is [ReadFixings] for a stream.
func ReadFixingsFrom(r io.Reader, options *FixingOptions) (*FixingFile, error) {
	o := orZero(options)
	return readFrom(r, o, o.readFixings)
}

func (o FixingOptions) readFixings(sheet *table.Sheet) (*FixingFile, error) {
	t, err := findFixingTable(sheet)
	if err != nil {
		return nil, err
	}
	s, err := t.pickSeries(o)
	if err != nil {
		return nil, err
	}
	t.Rows = s.rows
	t.Use(s.column)
	days, err := t.days()
	if err != nil {
		return nil, err
	}
	rates, err := t.rates(s, table.Unit(o.Unit), slices.Min(days))
	if err != nil {
		return nil, err
	}
	fixings, rateOn := make([]dates.Fixing, len(days)), map[dates.Date]float64{}
	for i, day := range days {
		if other, seen := rateOn[day]; seen && other != rates[i] {
			return nil, t.cell(t.Rows[i], s.column, "rate").Fault(ErrConflict, "is a second one for %v", day)
		}
		fixings[i], rateOn[day] = dates.Fixing{Date: day, Rate: rates[i]}, rates[i]
	}
	history, err := dates.NewFixings(s.name, fixings)
	if err != nil {
		return nil, table.Fault(ErrFormat, "%v", err)
	}
	t.warnOfJump(history.All())
	return &FixingFile{history, t.Messages}, nil
}

func (t *fixingTable) cell(r table.Row, column int, name string) table.Cell {
	c := t.Cell(r, column)
	c.Name = name
	return c
}

// longestClosure is the most days from one business day to the next, as at Easter.
const longestClosure = 5

// days reads the rows' dates. If they fit either order of day and month, it takes
// the one in which they follow day by day.
func (t *fixingTable) days() ([]dates.Date, error) {
	cells := make([]table.Cell, len(t.Rows))
	for i, r := range t.Rows {
		cells[i] = t.cell(r, t.dateColumn, "date")
	}
	readings, err := t.DateReadings(cells)
	if err != nil {
		return nil, err
	}
	one, other := daysOf(readings[0]), daysOf(readings[len(readings)-1])
	switch {
	case slices.Equal(one, other):
		return one, nil
	case isDaily(one) == isDaily(other):
		return nil, t.OrderInDoubt(cells[0])
	case isDaily(other):
		one = other
	}
	t.Notef("read %s as %v, so that the dates follow day by day; %v overrides", table.Quoted(cells[0].Text), one[0], t.Options.Field("DateOrder"))
	return one, nil
}

func daysOf(times []time.Time) []dates.Date {
	days := make([]dates.Date, len(times))
	for i, t := range times {
		days[i] = dates.Of(t)
	}
	return days
}

func isDaily(days []dates.Date) bool {
	days = slices.Sorted(slices.Values(days))
	for i := 1; i < len(days); i++ {
		if days[i]-days[i-1] > longestClosure {
			return false
		}
	}
	return true
}

// rates reads a series as decimals. The unit of a number is its own, else its
// heading's or the option's, else the one that the sizes imply.
func (t *fixingTable) rates(s *rateSeries, option table.Unit, first dates.Date) ([]float64, error) {
	field, unit := t.Options.Field("Unit"), t.unitOf(s.column)
	if unit != "" && option != "" && unit != option {
		return nil, t.Fault(ErrConflict, "the header gives the rate in %s, but %v is %s", unit, field, option)
	}
	unit = cmp.Or(unit, option)
	numbers := make([]table.Number, len(t.Rows))
	var largest table.Cell // of those without a unit
	size := 0.0
	for i, r := range t.Rows {
		c := t.cell(r, s.column, "rate")
		c.Unit = cmp.Or(unit, table.Percent) // A bare 5,310 is not in thousands.
		n, err := t.Number(c, unit == table.BasisPoints)
		if err != nil {
			return nil, err
		}
		if numbers[i] = n; n.Unit == "" && math.Abs(n.In(table.Decimal)) > size {
			largest, size = c, math.Abs(n.In(table.Decimal))
		}
	}
	if unit == "" && size > 0 {
		if unit = t.unitBySize(s, size, first); unit == "" {
			return nil, largest.Fault(ErrAmbiguous, "has no unit, and its size does not settle it; correct it, or %v", field.To("decimal, percent or bp"))
		}
		t.Notef("read each rate in %s; %v overrides", unit, field)
	}
	rates := make([]float64, len(numbers))
	for i, n := range numbers {
		if rates[i] = n.In(cmp.Or(n.Unit, unit)); !(math.Abs(rates[i]) <= maxRate) {
			return nil, t.cell(t.Rows[i], s.column, "rate").Fault(ErrFormat, "is implausibly large; correct it, or see %v", field)
		}
	}
	return rates, nil
}

// endOfZeroRates is when the last of SOFR, SONIA and €STR rose past 0.2%. Until
// then 0.05 may be a percentage, and for the yen and the franc it still may.
var endOfZeroRates = dates.New(2022, time.September, 14)

// unitBySize returns the unit of bare numbers of at most the given size, or "".
func (t *fixingTable) unitBySize(s *rateSeries, size float64, first dates.Date) table.Unit {
	const mostAsDecimal, mostInPercent = 0.2, 25
	switch {
	case size > mostInPercent:
		return ""
	case size > mostAsDecimal:
		return table.Percent
	case first >= endOfZeroRates && s.name != "TONA" && s.name != "SARON":
		return table.Decimal
	case publishedInPercent.MatchString(plainLabel(t.Header.At(t.dateColumn) + " " + t.Header.At(s.column))):
		return table.Percent
	}
	return ""
}

// warnOfJump points to a number in another unit than its neighbours.
func (t *fixingTable) warnOfJump(fixings []dates.Fixing) {
	const largestMove = 0.03 // SOFR's, on 2019-09-17, was 0.0282
	for i := 1; i < len(fixings); i++ {
		if from, to := fixings[i-1], fixings[i]; to.Date-from.Date <= longestClosure && math.Abs(to.Rate-from.Rate) > largestMove {
			t.Warnf("the rate jumps from %.6g%% on %v to %.6g%% on %v; check both", 100*from.Rate, from.Date, 100*to.Rate, to.Date)
			return
		}
	}
}
