package table

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/internal/xlsx"
)

var (
	clockPattern   = regexp.MustCompile(`(?i)[ T]\d\d?:\d\d[\d:.]*( ?[ap]m)?(z|[-+]\d\d:?\d\d)?$`)
	datePattern    = regexp.MustCompile(`(?i)^(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})$`)
	compactPattern = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	// serialPattern matches a spreadsheet's count of days, from 1954 to 2146.
	serialPattern = regexp.MustCompile(`^[2-8]\d{4}$`)
)

// The orders of a date's fields.
const (
	monthFirst = "mdy"
	dayFirst   = "dmy"
	yearFirst  = "ymd"
)

// firstYear is the default of [Cell.FirstYear]. Published daily curves begin in 1961.
const firstYear = 1960

// IsDate reports whether text is a date that cannot be taken for a number.
func IsDate(text string) bool {
	fields := datePattern.FindStringSubmatch(withoutClock(text))
	// A word may lead only if it is a month: "about 0.25" is no date.
	return fields != nil && (fields[1][0] <= '9' || monthNamed(fields[1]) != 0)
}

func withoutClock(text string) string {
	if !strings.Contains(text, ":") {
		return text
	}
	return clockPattern.ReplaceAllString(text, "")
}

// MayBeDate is [IsDate], but includes 20310304 and a spreadsheet's count of days.
func MayBeDate(text string) bool {
	return IsDate(text) || serialPattern.MatchString(text) || compactPattern.MatchString(text)
}

// DateReadings reads the cells under each order of day and month that makes
// sense of them all. There are one or two readings, which may be equal.
func (t *Table) DateReadings(cells []Cell) ([][]time.Time, error) {
	var readings [][]time.Time
	furthest := 0
	orders := t.fittingOrders(nil)
	for _, order := range orders {
		var dates []time.Time
		for _, c := range cells {
			date, ok := t.parseDate(c, order)
			if !ok {
				break
			}
			dates = append(dates, date)
		}
		if furthest = max(furthest, len(dates)); len(dates) == len(cells) {
			readings = append(readings, dates)
		}
	}
	if len(readings) == 0 {
		return nil, cells[furthest].Fault(ErrFormat, "is not a date in the order of the others, %v; see %s", orders, t.Options.Field("DateOrder"))
	}
	return readings, nil
}

// OrderInDoubt returns the error for a date whose readings differ.
func (t *Table) OrderInDoubt(c Cell) error {
	return c.Fault(ErrAmbiguous, "may have the month or the day first; %v", t.Options.Field("DateOrder").To("mdy or dmy"))
}

// fittingOrders returns the orders that the options allow and under which every text is a date.
func (t *Table) fittingOrders(texts []string) []string {
	orders := []string{monthFirst, dayFirst}
	if t.Options.DateOrder != "" {
		orders = []string{t.Options.DateOrder}
	}
	return slices.DeleteFunc(orders, func(order string) bool {
		return slices.ContainsFunc(texts, func(text string) bool {
			_, ok := t.parseDate(Cell{Text: text}, order)
			return !ok
		})
	})
}

// parseDate reads a date, using order only where the text does not show its own.
func (t *Table) parseDate(c Cell, order string) (date time.Time, ok bool) {
	text := withoutClock(c.Text)
	if t.Options.DateOrder == "" && strings.Count(text, ".") == 2 {
		order = dayFirst // No country writes month.day.year.
	}
	if serialPattern.MatchString(text) {
		days, _ := strconv.Atoi(text)
		return xlsx.Day(days, t.sheet.from1904), true
	}
	fields := datePattern.FindStringSubmatch(text)
	if fields == nil {
		if fields = compactPattern.FindStringSubmatch(text); fields == nil {
			return time.Time{}, false
		}
	}
	first, second, third := fields[1], fields[2], fields[3]
	switch {
	case monthNamed(first) != 0:
		order = monthFirst
	case len(first) == 4:
		order = yearFirst
	case monthNamed(second) != 0 && order != yearFirst:
		order = dayFirst
	}
	yearText, monthText, dayText := third, first, second
	switch order {
	case dayFirst:
		monthText, dayText = second, first
	case yearFirst:
		yearText, monthText, dayText = first, second, third
	}

	y, err := strconv.Atoi(yearText)
	if err != nil || len(yearText) != 2 && y < 1000 {
		return time.Time{}, false
	} else if first := cmp.Or(c.FirstYear, firstYear); y < 100 {
		y = first + (y+100-first%100)%100
	}
	// A field that is not a number stays 0, and fails the round trip below.
	m, _ := strconv.Atoi(monthText)
	m = max(m, int(monthNamed(monthText)))
	d, _ := strconv.Atoi(dayText)
	date = time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return date, int(date.Month()) == m && date.Day() == d
}

// monthNamed returns the month that name abbreviates, or 0.
func monthNamed(name string) time.Month {
	for month := time.January; month <= time.December && len(name) >= 3; month++ {
		if full := month.String(); len(name) <= len(full) && strings.EqualFold(full[:len(name)], name) {
			return month
		}
	}
	return 0
}
