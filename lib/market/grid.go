package market

import (
	"cmp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// A grid is a wide table whose two axes may lie either way round.
type grid struct {
	*layout
	corner       int    // the column of labels
	text         string // its heading
	across, down []string
}

func (l *layout) grid(down role) grid {
	g := grid{layout: l, corner: l.columns[down], text: l.Header.At(l.columns[down]), across: l.keys()}
	for _, r := range l.Rows {
		g.down = append(g.down, r.At(g.corner))
	}
	return g
}

// A clue returns the role that runs down a grid, or inDoubt, or "" to leave it to the
// next clue. With no clue at all, the grid lies as its form has it.
type clue func(grid) role

const inDoubt role = "in doubt"

// orient gives a grid's rows and columns their roles and their units of time. The
// corner's other units are read with the titles, since they may be the volatilities'.
func (l *layout) orient(f form) error {
	g, down, across := l.grid(f.down[0]), f.down[0], f.across
	var found role
	for i := 0; i < len(f.clues) && found == ""; i++ {
		found = f.clues[i](g)
	}
	switch found {
	case inDoubt:
		return l.Fault(errUnreadUnasked, "the corner %s does not say whether the %s runs down or across; for down %v, and for across %s",
			table.Quoted(g.text), down, l.name(down, g.text), l.name(across, g.text).Value)
	case across:
		down, across = across, down
	}
	// Of a cap's axes only one is a time, whichever way it runs.
	periods := map[role]table.Period{maturityRole: l.headings[g.corner].period}
	if otherAxis[down] != "" {
		periods = axisPeriods(cmp.Or(l.Named[g.corner], g.text), down)
	}
	l.headings = slices.Clone(l.headings)
	l.headings[g.corner] = heading{role: down, marks: marks{period: periods[down]}}
	l.columns, l.keyRole, l.keyPeriod, l.cornerText = map[role]int{down: g.corner}, across, periods[across], g.text
	return nil
}

func cornerParts(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return c == '/' || c == '\\' })
}

// axisPeriods returns the unit of each of a swaption's times, from a corner such as
// "Expiry (months) / Tenor (years)". A corner of one part is about the rows.
func axisPeriods(corner string, down role) map[role]table.Period {
	periods, parts := map[role]table.Period{}, cornerParts(corner)
	for i, part := range parts {
		axis := firstAxis(part)
		if i == 0 && (len(parts) == 1 || axis == "") {
			axis = down
		} else if axis == "" && parseHeading(part).name != "" {
			axis = otherAxis[down]
		}
		periods[axis] = parseHeading(part).period
	}
	return periods
}

var capClues = []clue{
	byOption(maturityRole, strikeRole),
	byLabels(table.IsTenor, maturityRole, strikeRole),
	byLabels(isOnlyStrike, strikeRole, maturityRole),
	func(g grid) role {
		if words := table.Words(g.text); len(words) > 0 && roles[words[0]] == strikeRole {
			return inDoubt
		}
		return ""
	},
}

var swaptionClues = []clue{
	byOption(expiryRole, swapTenorRole),
	byLabelBelowCorner,
	func(g grid) role { return axisNamed(g.text) },
	byLabelOutside,
	byLabels(isShort, expiryRole, swapTenorRole),
	byCornerWords,
}

func byOption(usual, other role) clue {
	return func(g grid) role {
		switch h := g.headings[g.corner]; {
		case h.sureness != namedByOption:
			return ""
		case h.role == other, h.role == offsetRole, h.role == tenorRole && other == swapTenorRole:
			return other
		}
		return usual
	}
}

// byLabels goes by labels that only one role has, if they are on one axis alone.
func byLabels(only func(string) bool, r, other role) clue {
	return func(g grid) role {
		switch down := slices.ContainsFunc(g.down, only); {
		case down == slices.ContainsFunc(g.across, only):
			return ""
		case down:
			return r
		}
		return other
	}
}

// isShort knows the times under a year, which are commonly only expiries.
func isShort(label string) bool {
	years, err := new(table.Table).Years(table.Cell{Text: label})
	return err == nil && years < 1
}

var otherAxis = map[role]role{expiryRole: swapTenorRole, swapTenorRole: expiryRole}

// axisNamed returns the time that a label such as "Option expiry" names beyond doubt.
func axisNamed(label string) role {
	if h := parseSwaptionHeading(label); otherAxis[h.role] != "" && h.sureness == spelt && !h.plain {
		return h.role
	}
	return ""
}

// firstAxis returns the first of a swaption's times that some words name.
func firstAxis(text string) role {
	for _, word := range table.Words(text) {
		if axis := swaptionAxes[word]; axis != "" || roles[word] == tenorRole {
			return cmp.Or(axis, swapTenorRole)
		}
	}
	return ""
}

// byLabelBelowCorner knows how pandas writes a grid: the corner names the columns,
// and a row of one cell below it names the rows.
func byLabelBelowCorner(g grid) role {
	if len(g.Rows) > 0 && len(g.Rows[0].Cells) == g.corner+1 {
		return firstAxis(g.down[0])
	}
	return ""
}

var rowsPattern = anyCase(`\b(?:(rows)|columns)\b(?: are| ?[:=]) ?([a-z ]+)`)

// byLabelOutside goes by a label left of the rows, above the columns or in their
// headings, or by a title such as "Rows: swap tenor".
func byLabelOutside(g grid) role {
	named := otherAxis[firstAxis(g.Header.At(g.valueColumns[0]))]
	if g.corner > 0 && g.Header.At(g.corner-1) == "" {
		named = cmp.Or(named, axisNamed(g.FirstValue(g.corner-1)))
	}
	for i, title := range slices.Backward(g.Titles) {
		if last := len(title.Cells) - 1; last > g.corner && i == len(g.Titles)-1 {
			named = cmp.Or(named, otherAxis[axisNamed(title.Cells[last])])
		}
		if parts := rowsPattern.FindStringSubmatch(strings.Join(title.Cells, " ")); parts != nil && parts[1] != "" {
			return cmp.Or(named, axisNamed(parts[2]))
		} else if parts != nil {
			return cmp.Or(named, otherAxis[axisNamed(parts[2])])
		}
	}
	return named
}

// byCornerWords reads a corner such as "Expiry \ Tenor" or "Maturity / Tenor" as rows, then columns.
func byCornerWords(g grid) role {
	if g.headings[g.corner].role == tenorRole {
		return inDoubt
	}
	if parts := cornerParts(g.text); len(parts) == 2 && firstAxis(parts[0]) == "" && parseHeading(parts[0]).role == maturityRole {
		return otherAxis[firstAxis(parts[1])]
	}
	return firstAxis(g.text)
}
