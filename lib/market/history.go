package market

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// snapshot is one date's part of a history, under one reading of its dates.
type snapshot struct {
	date        time.Time
	rows        []row
	first, last time.Time // the span of the whole file
}

// keepOneDate reduces a history to the rows of the date asked for, or else of
// the latest date with a value, and returns that date. The date is zero if
// the file has none, or if its order is in doubt but changes no number.
func (t *table) keepOneDate(latestByDefault bool) (time.Time, error) {
	if !t.isHistory() {
		if !t.date.IsZero() {
			return time.Time{}, faultAt(t.header.line, ErrNoData, "%sdate is given, but the table has no column of quote dates", t.flagPrefix)
		}
		return time.Time{}, nil
	}
	readings, err := t.snapshots()
	if err != nil {
		return time.Time{}, err
	}
	picked, other := readings[0], readings[len(readings)-1]
	if !slices.EqualFunc(picked.rows, other.rows, func(a, b row) bool { return a.line == b.line }) {
		doubtful := slices.Concat(picked.rows, other.rows)[0]
		return time.Time{}, t.dateCell(doubtful).fault(ErrAmbiguous, "may have the month or the day first; pass %sdate-order mdy or dmy", t.flagPrefix)
	}
	span := fmt.Sprintf("the file runs from %s to %s", iso(picked.first), iso(picked.last))
	several := !picked.first.Equal(picked.last)
	switch {
	case len(picked.rows) == 0 && t.date.IsZero():
		return time.Time{}, t.noValues()
	case len(picked.rows) == 0:
		return time.Time{}, fault{ErrNoData, fmt.Sprintf("no values for %sdate %s; %s", t.flagPrefix, iso(t.date), span)}
	case several && t.date.IsZero() && !latestByDefault:
		return time.Time{}, faultAt(t.header.line, ErrAmbiguous, "%s; pass %sdate to pick the curve's date", span, t.flagPrefix)
	}
	t.rows = picked.rows
	if !picked.date.Equal(other.date) {
		t.note("using the date %s, which %sdate-order would say how to read", quoted(t.dateCell(t.rows[0]).text), t.flagPrefix)
		return time.Time{}, nil
	}
	if several && t.date.IsZero() {
		t.note("using %s, the latest date with values; %sdate picks another", iso(picked.date), t.flagPrefix)
	}
	return picked.date, nil
}

// isHistory reports whether the table has a column of quote dates. Dates that
// go one to a maturity are payment dates instead.
func (t *table) isHistory() bool {
	if _, dated := t.columns[dateRole]; !dated {
		return false
	}
	column, ok := t.columns[maturityRole]
	if !ok {
		return true
	}
	dates, several := map[string]string{}, false
	for _, r := range t.rows {
		maturity, date := r.at(column), t.dateCell(r).text
		if earlier, seen := dates[maturity]; seen && earlier != date {
			return true
		}
		dates[maturity] = date
		several = several || date != t.dateCell(t.rows[0]).text
	}
	if several {
		t.note("ignored column %s, whose dates change with the maturity", quoted(t.header.at(t.columns[dateRole])))
	}
	return !several
}

// snapshots returns the snapshot under each order that makes sense of every date.
func (t *table) snapshots() ([]snapshot, error) {
	orders := []DateOrder{MonthFirst, DayFirst}
	if t.order != "" {
		orders = []DateOrder{t.order}
	} else if strings.Count(t.dateCell(t.rows[0]).text, ".") == 2 {
		orders = []DateOrder{DayFirst} // No country writes month.day.year.
	}
	var readings []snapshot
	var unreadable row // The furthest that any order got.
	for _, order := range orders {
		if reading, bad := t.snapshot(order); bad == nil {
			readings = append(readings, reading)
		} else if bad.line > unreadable.line {
			unreadable = *bad
		}
	}
	if len(readings) == 0 {
		return nil, t.dateCell(unreadable).fault(ErrFormat, "is not a date in the order of the others, %v; see %sdate-order", orders, t.flagPrefix)
	}
	return readings, nil
}

// snapshot returns the first row with an unreadable date, if there is one.
func (t *table) snapshot(order DateOrder) (s snapshot, unreadable *row) {
	dates := make([]time.Time, len(t.rows))
	for i, r := range t.rows {
		date, ok := parseDate(t.dateCell(r).text, order)
		if !ok {
			return snapshot{}, &t.rows[i]
		}
		dates[i] = date
		wanted := t.date.IsZero() && date.After(s.date) || iso(date) == iso(t.date)
		if wanted && slices.ContainsFunc(t.valueColumns, func(column int) bool { return !isMissing(r.at(column)) }) {
			s.date = date
		}
	}
	for i, r := range t.rows {
		if dates[i].Equal(s.date) {
			s.rows = append(s.rows, r)
		}
	}
	s.first, s.last = slices.MinFunc(dates, time.Time.Compare), slices.MaxFunc(dates, time.Time.Compare)
	return s, nil
}

func (t *table) dateCell(r row) cell { return t.cellAt(r, t.columns[dateRole], dateRole) }

func iso(date time.Time) string { return date.Format(time.DateOnly) }
