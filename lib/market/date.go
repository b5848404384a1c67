package market

import (
	"regexp"
	"strconv"
	"strings"
	"time"
)

var (
	clockPattern   = regexp.MustCompile(`(?i)[ T]\d\d?:\d\d[\d:.]*( ?[ap]m)?(z|[-+]\d\d:?\d\d)?$`)
	datePattern    = regexp.MustCompile(`(?i)^(\d{1,4}|[a-z]{3,9})[-/. ]+(\d\d?|[a-z]{3,9})[-/., ]+(\d{1,4})$`)
	compactPattern = regexp.MustCompile(`^(\d{4})(\d\d)(\d\d)$`)
	// serialPattern matches a spreadsheet's count of days, from 1954 to 2064.
	serialPattern = regexp.MustCompile(`^[2-5]\d{4}$`)
)

// centuryPivot is the first two-digit year that means 19xx. Published daily
// curves begin in 1961.
const centuryPivot = 60

// isDate reports whether text is a date that cannot be taken for a number.
func isDate(text string) bool {
	return datePattern.MatchString(clockPattern.ReplaceAllString(text, ""))
}

// parseDate reads a date, using order only where the text does not show its own.
func parseDate(text string, order DateOrder) (date time.Time, ok bool) {
	text = clockPattern.ReplaceAllString(text, "")
	if serialPattern.MatchString(text) {
		days, _ := strconv.Atoi(text)
		return time.Date(1899, 12, 30+days, 0, 0, 0, 0, time.UTC), true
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
		order = MonthFirst
	case len(first) == 4:
		order = YearFirst
	case monthNamed(second) != 0 && order != YearFirst:
		order = DayFirst
	}
	yearText, monthText, dayText := third, first, second
	switch order {
	case DayFirst:
		monthText, dayText = second, first
	case YearFirst:
		yearText, monthText, dayText = first, second, third
	}

	y, err := strconv.Atoi(yearText)
	switch {
	case err != nil || len(yearText) != 2 && y < 1000:
		return time.Time{}, false
	case y < centuryPivot:
		y += 2000
	case y < 100:
		y += 1900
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
