package market

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

const curveHeader = "a maturity column and one of discount_factor, zero_rate and par_yield, or a date column and one for each tenor"

// curveRoles are the value columns of a curve, in order of preference: the
// earlier ones need fewer conventions.
var (
	curveRoles = []role{factorRole, zeroRole, parRole, swapRole, rateRole}
	roleKinds  = map[role]CurveKind{factorRole: DiscountFactors, zeroRole: ZeroRates, parRole: ParYields, swapRole: ParYields}
)

var (
	// mnemonicPattern matches the Federal Reserve's zero and par yields and
	// FRED's constant-maturity Treasury yields.
	mnemonicPattern = regexp.MustCompile(`(?i)^(sveny|svenpy|dgs)(\d\d?)(mo)?$`)
	embeddedTenor   = regexp.MustCompile(`(?i)(?:^|[ _])(` + tenorTerm + `)(?:$|[ _(])`)
)

// parseCurveHeading also knows names that hold a maturity, such as "10 Yr",
// "Zero 5Y (%)" and SVENY05.
func parseCurveHeading(text string) heading {
	if parts := mnemonicPattern.FindStringSubmatch(text); parts != nil {
		h := heading{role: parRole, key: parts[2] + cmp.Or(parts[3], "y"), marks: marks{compounding: Semiannual}}
		if strings.EqualFold(parts[1], "sveny") {
			h.role, h.compounding = zeroRole, Continuous
		}
		return h
	}
	if isTenor(text) || isNumber(text) {
		return heading{role: rateRole, key: text}
	}
	if at := embeddedTenor.FindStringSubmatchIndex(text); at != nil {
		if h := parseHeading(text[:at[2]] + " " + text[at[3]:]); h.plain || slices.Contains(curveRoles, h.role) {
			h.role, h.key = cmp.Or(h.role, rateRole), text[at[2]:at[3]]
			return h
		}
	}
	return parseHeading(text)
}

// recogniseCurve is a recogniser that prefers columns of the given kind.
func (kind CurveKind) recogniseCurve(header row, below []row, mayBeWide bool) (*layout, error) {
	l := &layout{headings: parseHeadings(header, parseCurveHeading)}
	if l.pickValueColumns(kind, false) && l.pickMaturityColumn(below) {
		err := l.assign(header, maturityRole, dateRole, l.valueRole)
		return l, err
	}
	if !mayBeWide || !l.pickValueColumns(kind, true) || len(l.valueColumns) < 2 {
		return nil, nil
	}
	// The corner may name the dates below it or the maturities beside it.
	corners := columnsWhere(l.headings, func(h heading) bool {
		return h.role == dateRole || h.role == maturityRole || h.role == tenorRole
	})
	if len(corners) > 0 {
		l.keyMarks = l.headings[corners[0]].marks
	} else if slices.ContainsFunc(l.valueColumns, func(i int) bool { return isNumber(l.headings[i].key) }) {
		return nil, nil // A row of bare numbers is data without a header.
	}
	if len(l.columnsOf(dateRole)) == 0 {
		for i, h := range l.headings {
			if h.key == "" && isDate(firstValue(below, i)) {
				l.headings[i].role = dateRole
			}
		}
	}
	l.keyRole = maturityRole
	return l, l.assign(header, dateRole)
}

// pickValueColumns picks the columns of the best role present, among those
// with a maturity in their name or those without.
func (l *layout) pickValueColumns(kind CurveKind, keyed bool) bool {
	ofKind := slices.DeleteFunc(slices.Clone(curveRoles), func(r role) bool { return roleKinds[r] != kind })
	if kind == "" {
		ofKind = nil
	}
	for _, l.valueRole = range append(ofKind, curveRoles...) {
		l.valueColumns = columnsWhere(l.headings, func(h heading) bool { return h.role == l.valueRole && (h.key != "") == keyed })
		if len(l.valueColumns) > 0 {
			return true
		}
	}
	return false
}

// pickMaturityColumn leaves the maturity's role with the most exact column,
// where a table gives it as a number, a tenor and a date side by side.
func (l *layout) pickMaturityColumn(below []row) bool {
	candidates := append(l.columnsOf(maturityRole), l.columnsOf(tenorRole)...)
	if len(candidates) == 0 {
		return false
	}
	vagueness := func(column int) int {
		switch text := firstValue(below, column); {
		case isNumber(text):
			return 0
		case isTenor(text):
			return 1
		}
		return 2
	}
	best := slices.MinFunc(candidates, func(a, b int) int { return vagueness(a) - vagueness(b) })
	for _, column := range candidates {
		l.headings[column].role = ""
	}
	l.headings[best].role = maturityRole
	return true
}

// treasuryMonths are the maturities of the US Treasury's daily par yields.
var (
	treasuryMonths   = []float64{1, 1.5, 2, 3, 4, 6, 12, 24, 36, 60, 84, 120, 240, 360}
	treasurySpelling = regexp.MustCompile(`(?i)^[\d.,]+ (mo|month|yr)$`)
)

// isTreasuryDownload recognises the Treasury's table, which does not say what
// it holds: by its own maturities, and either its spelling or nearly all of them.
func (t *table) isTreasuryDownload() bool {
	if t.keyRole == "" {
		return false
	}
	spelt := true
	for _, column := range t.valueColumns {
		key := t.cell(entry{column: column}, maturityRole)
		if years, err := t.years(key); err != nil || !slices.ContainsFunc(treasuryMonths, func(m float64) bool { return m/12 == years }) {
			return false
		}
		spelt = spelt && treasurySpelling.MatchString(key.text)
	}
	return spelt || len(t.valueColumns) >= len(treasuryMonths)-2
}

func (t *table) hasMnemonics() bool {
	return mnemonicPattern.MatchString(t.header.at(t.valueColumns[0]))
}
