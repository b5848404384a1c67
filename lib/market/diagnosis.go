package market

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// diagnose says why no candidate fits the subject.
func (s subject) diagnose(candidates []*table.Table) error {
	// Caps at the money have the forms of a curve, and those with strikes do not.
	capsWithStrikes := capQuotes
	capsWithStrikes.forms = capQuotes.forms[:1]
	for _, other := range []subject{swaptionQuotes, capsWithStrikes, curves, capQuotes} {
		if other.reader == s.reader {
			continue
		}
		if l, err := other.search(candidates); l != nil && err == nil && !l.loose {
			return other.refusal(l.Table)
		}
	}
	var claims []*layout
	for _, t := range candidates {
		claims = append(claims, new(subject{parse: parseHeading}.readHeadings(t)))
	}
	if at := slices.IndexFunc(claims, hasNotionals); at >= 0 {
		t := candidates[at]
		return t.Fault(table.ErrOtherTable, "the table under %v has notionals, and seems to hold trades rather than market data", t.Header)
	}
	for i := 0; i < len(candidates) && s.reader == curveReaderName; i++ {
		if err := explainNoCurve(new(s.readHeadings(candidates[i]))); err != nil {
			return err
		}
	}

	known := map[*table.Table][]string{}
	for _, l := range claims {
		for _, h := range l.headings {
			if h.role != "" && !slices.Contains(known[l.Table], string(h.role)) {
				known[l.Table] = append(known[l.Table], string(h.role))
			}
		}
	}
	// A split row beats one that is not.
	t := table.Likeliest(candidates, func(t *table.Table) int { return len(known[t]) + min(len(t.Header.Cells), 2) })
	finding := fmt.Sprint("found no header, only ", t.Header)
	if len(known[t]) > 0 && len(t.Header.Cells) > 1 {
		finding = fmt.Sprintf("the header %v gives only the %s", t.Header, strings.Join(known[t], ", "))
	}
	return t.Fault(table.ErrOtherTable, "%s; want %s; or name the columns by heading or number with %s, as in %s",
		finding, s.wanted, t.Options.Field("Columns"), strconv.Quote(s.example))
}

// refusal says that a table holds the subject, to a reader of another.
func (s subject) refusal(t *table.Table) error {
	return t.Fault(table.ErrOtherTable, "the table under %v seems to hold %s; read it with %s, or else name its columns with %s", t.Header, s.description, s.reader, t.Options.Field("Columns"))
}

// explainNoCurve knows a history of one maturity, and maturities beside columns
// of unknown meaning.
func explainNoCurve(l *layout) error {
	var keyed, offered []string
	for column, h := range l.headings {
		text := l.Header.At(column)
		isKeyed := h.key != "" && !table.IsNumber(text)
		if isKeyed {
			keyed = append(keyed, text)
		}
		if isKeyed || h.role == "" && text != "" && table.IsNumber(l.FirstValue(column)) && !l.describesBond(column) {
			offered = append(offered, text)
		}
	}
	switch labels := l.columnsOf(maturityRole, tenorRole, endDateRole); {
	case len(labels) > 0 && l.FirstValue(labels[0]) != "" && len(offered) > 0:
		return l.Fault(table.ErrOtherTable, "found maturities, but no known heading for their values; with %s, pick one of %s", l.field("Column"), table.Listed(offered))
	case len(keyed) == 1 && slices.ContainsFunc(l.Rows, func(r table.Row) bool { return slices.ContainsFunc(r.Cells, table.IsDate) }):
		return l.oneMaturity(keyed[0])
	}
	return nil
}

func (l *layout) oneMaturity(name string) error {
	return l.Fault(table.ErrOtherTable, "the table is a history of %s alone, and one maturity is not a curve; download the other maturities into the same file", table.Quoted(name))
}
