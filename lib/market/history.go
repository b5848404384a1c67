package market

import (
	"fmt"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// snapshot is one date's part of a history, under one reading of its dates.
type snapshot struct {
	date        time.Time
	rows        []table.Row
	first, last time.Time // the span of the whole file
}

// keepOneDate reduces a history to the rows of the date wanted, or else of the
// latest date with a value, and returns that date. Without a column of dates it
// returns the title's. The date is zero if the file has none, or if its order is
// in doubt but changes no number.
func (l *layout) keepOneDate(wanted time.Time, latestByDefault bool) (time.Time, error) {
	if !l.has(dateRole) {
		return l.dateOfTitle(wanted)
	}
	cells := make([]table.Cell, len(l.Rows))
	for i, r := range l.Rows {
		cells[i] = l.dateCell(r)
	}
	readings, err := l.DateReadings(cells)
	if err != nil {
		return time.Time{}, err
	}
	picked, other := l.snapshot(readings[0], wanted), l.snapshot(readings[len(readings)-1], wanted)
	if !slices.EqualFunc(picked.rows, other.rows, func(a, b table.Row) bool { return a.Line == b.Line }) {
		return time.Time{}, l.OrderInDoubt(l.dateCell(slices.Concat(picked.rows, other.rows)[0]))
	}
	span := fmt.Sprintf("the file runs from %s to %s", iso(picked.first), iso(picked.last))
	several := !picked.first.Equal(picked.last)
	switch {
	case len(picked.rows) == 0 && wanted.IsZero():
		return time.Time{}, l.noValues()
	case len(picked.rows) == 0:
		return time.Time{}, table.Fault(ErrNoData, "no values for %s %s; %s", l.field("Date"), iso(wanted), span)
	case several && wanted.IsZero() && !latestByDefault:
		return time.Time{}, l.Fault(ErrAmbiguous, "%s; pick the curve's date with %s", span, l.field("Date"))
	}
	if wanted.IsZero() {
		l.warnIfIncomplete(readings[0], picked)
	}
	l.Rows = picked.rows
	if !picked.date.Equal(other.date) {
		l.noteOrderInDoubt(l.dateCell(l.Rows[0]))
		return time.Time{}, nil
	}
	if several && wanted.IsZero() {
		l.Notef("using %s, the latest date with values; %s picks another", iso(picked.date), l.field("Date"))
	}
	return picked.date, nil
}

func (l *layout) snapshot(dates []time.Time, wanted time.Time) (s snapshot) {
	wanted = midnight(wanted)
	for i, r := range l.Rows {
		better := wanted.IsZero() && dates[i].After(s.date) || dates[i].Equal(wanted)
		if better && slices.ContainsFunc(l.valueColumns, func(column int) bool { return !l.lacksValue(entry{r, column}) }) {
			s.date = dates[i]
		}
	}
	for i, r := range l.Rows {
		if dates[i].Equal(s.date) {
			s.rows = append(s.rows, r)
		}
	}
	s.first, s.last = slices.MinFunc(dates, time.Time.Compare), slices.MaxFunc(dates, time.Time.Compare)
	return s
}

// warnIfIncomplete warns of a latest date that has far fewer values than the one
// before, as in a download made while a day's rates were coming in.
func (l *layout) warnIfIncomplete(dates []time.Time, latest snapshot) {
	var before time.Time
	for _, date := range dates {
		if date.After(before) && date.Before(latest.date) {
			before = date
		}
	}
	count := func(rows []table.Row) (values int) {
		for _, r := range rows {
			for _, column := range l.valueColumns {
				if !l.lacksValue(entry{r, column}) {
					values++
				}
			}
		}
		return values
	}
	if before.IsZero() {
		return
	}
	if have, had := count(latest.rows), count(l.snapshot(dates, before).rows); 3*have <= 2*had {
		l.Warnf("%s has %s, where %s has %d; see %s", iso(latest.date), table.Counted(have, "value"), iso(before), had, l.field("Date"))
	}
}

// dateOfTitle returns the date above the table, which must be the one wanted, if any is.
func (l *layout) dateOfTitle(wanted time.Time) (time.Time, error) {
	c, readings := l.titleDate()
	switch {
	case slices.ContainsFunc(readings, midnight(wanted).Equal):
		return midnight(wanted), nil
	case !wanted.IsZero():
		return time.Time{}, l.Fault(ErrNoData, "%s is given, but the table has no column of quote dates, and no title of that date", l.field("Date"))
	case len(readings) == 0:
		return time.Time{}, nil
	case !readings[0].Equal(readings[len(readings)-1]):
		l.noteOrderInDoubt(c)
		return time.Time{}, nil
	}
	return readings[0], nil
}

func (l *layout) noteOrderInDoubt(c table.Cell) {
	l.Notef("using the date %s, which %s would say how to read", table.Quoted(c.Text), l.field("DateOrder"))
}

const monthLayout = "2006-01"

// dateCell returns a row's date. A monthly series is dated at each month's end.
func (l *layout) dateCell(r table.Row) table.Cell {
	c := l.cellAt(r, l.columns[dateRole], dateRole).Cell
	if month, err := time.Parse(monthLayout, c.Text); err == nil {
		c.Text = iso(month.AddDate(0, 1, -1))
	}
	return c
}

// termRole returns the role of the time to which each value refers.
func (l *layout) termRole() role {
	for _, r := range []role{expiryRole, pairRole} {
		if l.has(r) || l.keyRole == r {
			return r
		}
	}
	return maturityRole
}

// datesFollowTerms reports whether the column of dates goes one date to a
// maturity, as payment dates do and the dates of a history do not.
func (l *layout) datesFollowTerms() bool {
	column, long := l.columns[l.termRole()]
	if !l.has(dateRole) || !long {
		return false
	}
	dates, several := map[string]string{}, false
	for _, r := range l.Rows {
		maturity, date := r.At(column), l.dateCell(r).Text
		if earlier, seen := dates[maturity]; seen && earlier != date {
			return false
		}
		dates[maturity] = date
		several = several || date != l.dateCell(l.Rows[0]).Text
	}
	return several
}

// midnight returns the start of a time's own day, in UTC as the file's dates are.
func midnight(t time.Time) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
}

func iso(date time.Time) string { return date.Format(time.DateOnly) }
