package market

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// maxMaturity is the longest maturity read, in years. Beyond it a column is
// far more likely to be in months or days.
const maxMaturity = 100

// period is a unit of time, as the fraction of a year that keeps 3M and 7D exact.
type period struct{ years, per float64 }

var (
	year    = period{1, 1}
	day     = period{1, 365}
	periods = synonyms(map[period]string{
		year:     "y yr yrs year years",
		{1, 12}:  "m mo mos mth mths month months",
		{7, 365}: "w wk wks week weeks",
		day:      "d day days",
	})
)

const tenorTerm = `(` + digitsPattern + `)[ -]?(years?|yrs?|y|months?|mths?|mos?|m|weeks?|wks?|w|days?|d)`

var (
	tenorPattern     = regexp.MustCompile(`(?i)^` + tenorTerm + `(?: ?` + tenorTerm + `)?\.?$`)
	overnightPattern = regexp.MustCompile(`(?i)^(o/?n|overnight)$`)
)

// isTenor reports whether text is a time with its unit, such as 6M or 1Y6M.
func isTenor(text string) bool {
	return tenorPattern.MatchString(text) || overnightPattern.MatchString(text)
}

// years reads a tenor, or a bare number in its heading's unit of time or else
// in years.
func (t *table) years(c cell) (float64, error) {
	total, err := t.uncheckedYears(c)
	if err == nil && !(total >= 0 && total <= maxMaturity) {
		return 0, c.fault(ErrFormat, "is not from 0 to %d years; for another unit write 6M or 90D, or put \"months\" or \"days\" in the heading", maxMaturity)
	}
	return total, err
}

func (t *table) uncheckedYears(c cell) (float64, error) {
	var terms []string // digits and unit, in pairs
	switch parts := tenorPattern.FindStringSubmatch(c.text); {
	case parts != nil:
		terms = slices.DeleteFunc(parts[1:], func(part string) bool { return part == "" })
	case overnightPattern.MatchString(c.text):
		return day.years / day.per, nil
	case isNumber(c.text), isMissing(c.text):
		terms = []string{c.text, ""}
	case isDate(c.text):
		return 0, c.fault(ErrFormat, "is a date; give it in years, or as a tenor such as 6M")
	default:
		return 0, c.fault(ErrFormat, "is neither a number of years nor a tenor such as 6M")
	}
	total := 0.0
	for term := range slices.Chunk(terms, 2) {
		count := c
		count.text = term[0]
		unit := cmp.Or(periods[strings.ToLower(term[1])], c.period, year)
		n, err := t.number(count, unit == day)
		if err != nil {
			return 0, err
		}
		if n.unit != "" {
			return 0, c.fault(ErrFormat, "is a rate, not a time")
		}
		total += n.in(Decimal) * unit.years / unit.per
	}
	return total, nil
}
