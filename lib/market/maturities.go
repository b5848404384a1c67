package market

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// labelSlack is how far, in years, a true maturity may lie from its tenor: by a
// spot lag, a roll past holidays, and a leap day in every 1461.
func labelSlack(years float64) float64 { return 10.0/365 + years/1461 }

// maturities returns the years to each entry: from its date where that can be
// had, since a tenor is only a label, and else from its label.
func (r *curveReader) maturities(entries []entry) ([]float64, error) {
	endColumn, dated := r.columns[endDateRole]
	var labels []float64
	if r.has(maturityRole) || r.keyRole != "" {
		for _, e := range entries {
			years, err := r.Years(r.cell(e, maturityRole).Cell)
			if err != nil && !dated {
				return nil, err
			} else if err != nil {
				years = math.NaN() // such as the code of a future
			}
			labels = append(labels, years)
		}
	}
	usable := labels != nil && !slices.ContainsFunc(labels, math.IsNaN)
	if !dated {
		r.compareLabels(entries, labels)
		return labels, nil
	}

	if r.kind == SwapRates && r.options.Convention != nil && !usable {
		return nil, r.Fault(ErrFormat, "swaps are bootstrapped from their tenors, such as 5Y, but the table has dates or other labels")
	}
	years, err := r.yearsToDates(entries, labels)
	if err == nil {
		r.compareLabels(entries, years)
	} else if usable {
		r.compareLabels(entries, r.yearsFromFirstDate(entries, labels))
	}
	switch {
	case usable && r.kind.isPar(): // A bond or a swap is defined by its tenor.
		return labels, nil
	case usable && errors.Is(err, errUnreadUnasked):
		r.Notef("took the maturities from %s; the dates in %s are more exact, and count from %s if that is given",
			r.quotedHeading(r.columns[maturityRole]), r.quotedHeading(endColumn), r.field("Date"))
		return labels, nil
	case usable && err != nil:
		r.Warnf("took the maturities from %s, since the more exact %s cannot be used: %v", r.quotedHeading(r.columns[maturityRole]), r.quotedHeading(endColumn), err)
		return labels, nil
	case err != nil:
		return nil, err
	}
	r.exactTimes = true
	r.Notef("took the maturities from the dates in %s, as ACT/365F from %s", r.quotedHeading(endColumn), iso(r.date))
	return years, nil
}

// endDateCells returns the maturities' dates, of which none is before firstYear.
func (r *curveReader) endDateCells(entries []entry, firstYear int) (cells []table.Cell) {
	for _, e := range entries {
		c := r.cell(e, endDateRole).Cell
		c.FirstYear = firstYear
		cells = append(cells, c)
	}
	return cells
}

func yearsSince(origin time.Time, days []time.Time) (years []float64) {
	for _, day := range days {
		years = append(years, dates.Of(day).YearsSince(dates.Of(origin)))
	}
	return years
}

// misfits counts the maturities that have passed, or are far from their labels.
func misfits(years, labels []float64) (count int) {
	for i, y := range years {
		if y < 0 || labels != nil && math.Abs(y-labels[i]) > labelSlack(y) {
			count++
		}
	}
	return count
}

// yearsFromFirstDate returns the maturities that the dates imply if the first
// label is right, which checks the labels even where the curve has no date.
func (r *curveReader) yearsFromFirstDate(entries []entry, labels []float64) []float64 {
	readings, err := r.DateReadings(r.endDateCells(entries, 0))
	if err != nil {
		return labels
	}
	var implied [][]float64
	for _, days := range readings {
		implied = append(implied, yearsSince(days[0].AddDate(0, 0, -int(math.Round(365*labels[0]))), days))
	}
	return slices.MinFunc(implied, func(a, b []float64) int { return misfits(a, labels) - misfits(b, labels) })
}

// yearsToDates returns the time from the curve's date to each entry's, and
// records the curve's date. Of two readings of the dates it takes the one with
// fewer misfits.
func (r *curveReader) yearsToDates(entries []entry, labels []float64) ([]float64, error) {
	origin := r.origin()
	if origin.Text == "" {
		return nil, r.Fault(errUnreadUnasked, "the maturities are dates, but the file does not give the day from which they count; %v, or put a line such as \"Valuation date: 2031-03-04\" above the header", r.set("Date", ""))
	}
	origins, err := r.DateReadings([]table.Cell{origin})
	if err != nil {
		return nil, err
	}
	// A year of two digits lies ahead, unless it has just passed and is a mistake.
	const recent = 20
	cells := append([]table.Cell{origin}, r.endDateCells(entries, origins[0][0].Year()-recent)...)
	readings, err := r.DateReadings(cells)
	if err != nil {
		return nil, err
	}
	score := func(days []time.Time) int { return misfits(yearsSince(days[0], days[1:]), labels) }
	if labels != nil && len(readings) == 1 {
		// A title is text, and keeps its order when a spreadsheet rewrites the dates below it.
		for _, day := range origins {
			if mixed := slices.Concat(day, readings[0][1:]); score(mixed) == 0 && score(readings[0]) > 0 {
				readings[0] = mixed
			}
		}
	}
	slices.SortStableFunc(readings, func(a, b []time.Time) int { return score(a) - score(b) })
	best, other := readings[0], readings[len(readings)-1]
	tied := score(best) == score(other)
	for i := range best {
		if tied && !best[i].Equal(other[i]) {
			return nil, r.OrderInDoubt(cells[i])
		}
	}
	years := yearsSince(best[0], best[1:])
	if at := slices.IndexFunc(years, func(y float64) bool { return y < 0 || y > table.MaxYears+1 }); at >= 0 {
		return nil, cells[at+1].Fault(ErrFormat, "is not within the %d years from the curve's date, %s; a history of one rate is not a curve, and %s sets that date", table.MaxYears, iso(best[0]), r.field("Date"))
	}
	r.date = best[0]
	return years, nil
}

// origin returns the curve's date as it is written, with empty text if it has none.
func (r *curveReader) origin() table.Cell {
	asCell := func(date time.Time) table.Cell {
		return table.Cell{Text: iso(date), Line: r.Header.Line, Name: string(dateRole)}
	}
	if r.has(dateRole) && r.date.IsZero() {
		return r.dateCell(r.Rows[0])
	}
	if date := cmp.Or(r.date, midnight(r.options.Date)); !date.IsZero() {
		return asCell(date)
	}
	if c, readings := r.titleDate(); len(readings) > 0 {
		return c
	}
	// A discount factor is 1 on the curve's own date.
	first := entry{r.Rows[0], r.valueColumns[0]}
	if n, err := r.Number(r.cell(first, r.valueRole).Cell, false); err == nil && n.In(n.Unit) == 1 && r.kind == DiscountFactors && len(r.labelColumns()) == 0 {
		return r.cell(first, endDateRole).Cell
	}
	if !r.options.Today.IsZero() {
		return asCell(r.options.Today)
	}
	return table.Cell{}
}

// compareLabels warns of a column of maturities that disagrees with the years.
func (r *curveReader) compareLabels(entries []entry, years []float64) {
	if r.keyRole != "" {
		return
	}
	for _, column := range r.labelColumns() {
		var wrong []cell
		first := 0.0
		for i, e := range entries {
			label := r.cellAt(e.row, column, maturityRole)
			if labelled, err := r.Years(label.Cell); err == nil && math.Abs(labelled-years[i]) > labelSlack(years[i]) {
				if wrong = append(wrong, label); len(wrong) == 1 {
					first = years[i]
				}
			}
		}
		if len(wrong) > 0 {
			r.Warnf("column %s disagrees with the table's other maturities in %s; on line %d it has %s for %.4g years",
				r.quotedHeading(column), table.Counted(len(wrong), "row"), wrong[0].Line, table.Quoted(wrong[0].Text), first)
		}
	}
}
