package market

import (
	"regexp"
	"slices"
	"strings"
)

const quoteHeader = "the columns maturity, strike and vol, or a grid with a row for each maturity and a column for each strike"

var quoteRoles = []role{dateRole, maturityRole, strikeRole, capletRole, volTypeRole, shiftRole, weightRole, backwardRole}

// recogniseQuotes is the recogniser of lists and grids of quotes.
func recogniseQuotes(header row, below []row, mayBeWide bool) (*layout, error) {
	l := &layout{headings: parseHeadings(header, parseQuoteHeading), valueRole: volRole}
	tenorMeans := maturityRole
	if len(l.columnsOf(maturityRole)) > 0 {
		tenorMeans = capletRole
	}
	for i, h := range l.headings {
		switch {
		case h.role == tenorRole:
			l.headings[i].role = tenorMeans
		case h.role == volTypeRole && instrumentPattern.MatchString(firstValue(below, i)):
			l.headings[i].role = "" // Caps and floors of one strike share their volatility.
		}
	}

	l.valueColumns = l.columnsOf(volRole)
	if len(l.valueColumns) > 0 && len(l.columnsOf(maturityRole)) > 0 && len(l.columnsOf(strikeRole)) > 0 {
		return l, l.assign(header, append(quoteRoles, volRole)...)
	}
	l.valueColumns = columnsWhere(l.headings, func(h heading) bool { return h.key != "" })
	unknown := columnsWhere(l.headings, func(h heading) bool { return h.key == "" && h.role == "" && !h.plain })
	if !mayBeWide || len(l.valueColumns) < 2 || len(unknown) >= len(l.valueColumns) {
		return nil, nil
	}
	corner := l.corner(below)
	if corner < 0 {
		return nil, nil
	}
	if err := l.orient(header, below, corner); err != nil {
		return nil, err
	}
	return l, l.assign(header, slices.DeleteFunc(slices.Clone(quoteRoles), func(r role) bool { return r == l.keyRole })...)
}

var (
	instrumentPattern = regexp.MustCompile(`(?i)^(cap|floor)s?$`)
	// strikePrefix may stand before the strike in a grid's heading.
	strikePrefix = regexp.MustCompile(`(?i)^(k|strike)[ =_]*`)
)

func parseQuoteHeading(text string) heading {
	if key := strikePrefix.ReplaceAllString(text, ""); isNumber(key) || isTenor(text) || isAtTheMoney(text) {
		return heading{key: key}
	}
	return parseHeading(text)
}

func isAtTheMoney(text string) bool { return len(text) >= 3 && strings.EqualFold(text[:3], "atm") }

// corner returns the column that labels a grid's rows, or -1.
func (l *layout) corner(below []row) int {
	if named := append(l.columnsOf(maturityRole), l.columnsOf(strikeRole)...); len(named) > 0 {
		return named[0]
	}
	for i, h := range l.headings {
		label := firstValue(below, i)
		if h.key == "" && !slices.Contains(quoteRoles, h.role) && (isTenor(label) || isNumber(label)) {
			return i
		}
	}
	return -1
}

// orient decides whether a grid's rows are its maturities, as is usual, or its strikes.
func (l *layout) orient(header row, below []row, corner int) error {
	var across, down []string
	for _, column := range l.valueColumns {
		across = append(across, l.headings[column].key)
	}
	for _, r := range below {
		down = append(down, r.at(corner))
	}
	cornerWords := words(header.at(corner))
	rowRole, keyRole := maturityRole, strikeRole
	switch {
	case slices.ContainsFunc(down, isTenor):
	case slices.ContainsFunc(across, isTenor):
		rowRole, keyRole = keyRole, rowRole
	case slices.ContainsFunc(across, isOnlyStrike):
	case slices.ContainsFunc(down, isOnlyStrike):
		rowRole, keyRole = keyRole, rowRole
	case len(cornerWords) > 0 && roles[cornerWords[0]] == strikeRole:
		return faultAt(header.line, ErrFormat, "the corner %s does not say whether the strikes run down or across; write maturities as tenors, such as 5Y", quoted(header.at(corner)))
	}
	// The corner's unit is read with the titles, since it may be the
	// volatilities' or the strikes'.
	l.cornerText, l.keyRole = header.at(corner), keyRole
	l.keyMarks = marks{period: l.headings[corner].period}
	l.headings[corner] = heading{role: rowRole, marks: l.keyMarks}
	return nil
}

// shortStrike matches numbers that are 0, negative or below 0.1.
var shortStrike = regexp.MustCompile(`^(-.*|0|0?[.,]0\d*)$`)

// isOnlyStrike reports whether text could be a strike but not a cap's maturity.
func isOnlyStrike(text string) bool {
	parts := splitNumber(text)
	return parts != nil && (parts[4] != "" || shortStrike.MatchString(parts[1]+parts[2]))
}
