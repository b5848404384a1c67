package market

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// These are the conditions and choosers that forms.go names.

func (l *layout) keys() (keys []string) {
	for _, column := range l.valueColumns {
		keys = append(keys, l.headings[column].key)
	}
	return keys
}

func all[T any](list []T, test func(T) bool) bool {
	return !slices.ContainsFunc(list, func(item T) bool { return !test(item) })
}

func hasOneRow(l *layout) bool { return len(l.Rows) <= 1 }

func hasNotionals(l *layout) bool { return l.claims(notionalRole) }

// isBlotter knows the rates of trades. Both roles are those of a "type".
func isBlotter(l *layout) bool {
	return l.valueRole == rateRole && l.keyRole == "" && hasNotionals(l) && len(l.columnsOf(volTypeRole, instrumentRole)) > 0
}

// isNoHistory allows for a history's other columns, such as the time of day and a policy rate.
func isNoHistory(l *layout) bool {
	keyed := l.columnsWhere(func(h heading) bool { return h.key != "" && h.publisher == nil })
	return len(keyed) < 2 || isTime(l.FirstValue(l.columns[maturityRole]))
}

// keysAreMaturities tells a header from data that have none. The corner may name the
// dates below it or the maturities beside it.
func keysAreMaturities(l *layout) bool {
	return len(l.timeColumns()) > 0 || !slices.ContainsFunc(l.keys(), table.IsNumber)
}

// keysAscend takes rising numbers for maturities whatever the corner says, unless it may be a date.
func keysAscend(l *layout) bool {
	last := -1.0
	return !strings.ContainsAny(l.Header.At(l.columns[dateRole]), "0123456789") && all(l.keys(), func(key string) bool {
		years, err := l.Years(table.Cell{Text: key, Period: l.keyPeriod})
		rises := err == nil && years > last
		last = years
		return rises
	})
}

// liesOnItsSide refuses rows that are labelled with tenors or strikes, as a grid of quotes has.
func liesOnItsSide(l *layout) bool {
	label := ""
	for column := range l.valueColumns[0] {
		label = cmp.Or(label, l.FirstValue(column))
	}
	return keysAreMaturities(l) && (hasOneRow(l) || !isTime(label))
}

func isGrid(l *layout) bool {
	return len(l.columnsWhere(func(h heading) bool { return h.key == "" && h.role == "" && !h.plain })) < len(l.valueColumns)
}

func keysArePairs(l *layout) bool { return isGrid(l) && pairPattern.MatchString(l.keys()[0]) }

func keysAreTerms(l *layout) bool {
	return isGrid(l) && all(l.keys(), l.couldBeTerm) && (l.keyRole != maturityRole || keysAreMaturities(l) || keysAscend(l))
}

func isGridOfTerms(l *layout) bool { return keysAreTerms(l) && rowsAreTerms(l) }

// isGridOfMostlyTerms allows for a few bare headings such as 0.083 and 1.5, which are whole months.
func isGridOfMostlyTerms(l *layout) bool {
	odd := slices.DeleteFunc(l.keys(), l.couldBeTerm)
	isMonths := func(key string) bool {
		months := 12 * table.Size(key)
		return months > 0.5 && math.Abs(months-math.Round(months)) < 0.05 && !strings.ContainsAny(key, "+%bB")
	}
	return isGrid(l) && rowsAreTerms(l) && 4*len(odd) <= len(l.valueColumns) && all(odd, isMonths)
}

func rowsAreTerms(l *layout) bool {
	g := l.grid(expiryRole)
	return !all(g.down, func(label string) bool { return label == "" || isOnlyStrike(label) }) && !mentions(table.Words(g.text), strikeRole)
}

// couldBeTerm reports whether a grid's heading could be an expiry or a swap's tenor:
// it has a unit of time, or is a whole number, or is some quarters of a year.
func (l *layout) couldBeTerm(key string) bool {
	years, err := l.Years(table.Cell{Text: key})
	isRound := years == math.Round(years) || years < 1 && 4*years == math.Round(4*years)
	return table.IsTenor(key) || err == nil && years > 0 && isRound && !strings.HasPrefix(key, "+")
}

// shortStrike matches numbers that are 0, negative or below 0.1.
var shortStrike = regexp.MustCompile(`^(-.*|\(.*|.*-|\+?(0|0?[.,]0\d*))$`)

// isOnlyStrike reports whether text could be a strike but not a maturity.
func isOnlyStrike(text string) bool {
	return table.IsNumber(text) && (strings.ContainsAny(text, "%bB") || shortStrike.MatchString(text))
}

func firstColumn(_ *layout, columns []int) []int { return columns[:1] }

func mostExactLabel(l *layout, _ []int) []int { return l.labelColumns()[:1] }

// Beside a valuation date, a plain "Date" is the maturity.
func (l *layout) splitDates(columns []int) (plain, others []int) {
	for _, column := range columns {
		if l.headings[column].name == "date" && plain == nil {
			plain = []int{column}
		} else {
			others = append(others, column)
		}
	}
	return plain, others
}

func valuationDate(l *layout, columns []int) []int {
	if _, others := l.splitDates(columns); len(others) > 0 && l.keyRole == "" {
		return others
	}
	return columns
}

func endDate(l *layout, columns []int) []int {
	if plain, _ := l.splitDates(columns); len(plain) > 0 {
		return plain
	}
	// An end date and a payment date leave it open which the value is for.
	if len(columns) > 1 && l.has(maturityRole) {
		return nil
	}
	return columns
}
