package table

import (
	"cmp"
	"slices"
	"strings"
)

func findList(s *Sheet, columns []Column) (*listLayout, error) {
	candidates, err := s.Candidates()
	if err != nil {
		return nil, err
	}
	vocabulary := map[string]string{}
	for _, column := range columns {
		for _, spelling := range append([]string{column.Name}, column.Synonyms...) {
			name, _ := splitUnit(spelling)
			vocabulary[name] = column.Name
		}
	}
	missing := func(t *Table) (names []string) {
		matches := t.matchHeadings(vocabulary)
		for _, column := range columns {
			if column.Required && !slices.ContainsFunc(matches, func(m match) bool { return m.name == column.Name }) {
				names = append(names, column.Name)
			}
		}
		return names
	}
	for _, t := range candidates {
		if len(missing(t)) == 0 {
			return t.layOutList(vocabulary, columns)
		}
	}
	for t := range s.turned() {
		if len(missing(t)) == 0 {
			t.Notef("read a record from each column")
			return t.layOutList(vocabulary, columns)
		}
	}
	t := Likeliest(candidates, func(t *Table) int { return len(t.matchHeadings(vocabulary)) + min(len(t.Header.Cells), 3) })
	absent := missing(t)
	return nil, t.Fault(ErrOtherTable, "the header %v lacks %s; add what is missing, or %v", t.Header, Listed(absent), t.Options.Field("Columns").To(Quoted(absent[0]+"=HEADING")))
}

// A match pairs a heading with a column's name. Of several for one name, the
// surest is used.
type match struct {
	name     string
	column   int
	unit     Unit
	sureness int
}

const (
	misspelt = iota
	spelt
	namedByOption
)

func (t *Table) matchHeadings(vocabulary map[string]string) (matches []match) {
	for column, text := range t.Header.Cells {
		word, unit := splitUnit(text)
		m := match{vocabulary[word], column, unit, spelt}
		if given, ok := t.Named[column]; ok {
			word, givenUnit := splitUnit(given)
			m = match{vocabulary[word], column, cmp.Or(givenUnit, unit), namedByOption}
		} else if m.name == "" {
			m.name, m.sureness = Nearest(word, vocabulary), misspelt
		}
		if m.name != "" {
			matches = append(matches, m)
		}
	}
	return matches
}

// currencies say nothing of what a column holds, as in "Notional (USD)".
var currencies = []string{"usd", "eur", "gbp", "jpy", "chf", "cad", "aud"}

// splitUnit returns a heading's words run together, and apart from them its unit.
func splitUnit(heading string) (name string, unit Unit) {
	for _, word := range Words(heading) {
		if Units[word] != "" {
			unit = Units[word]
		} else if !slices.Contains(currencies, word) {
			name += word
		}
	}
	return name, unit
}

func (t *Table) layOutList(vocabulary map[string]string, columns []Column) (*listLayout, error) {
	l := &listLayout{Table: t, columns: map[string]int{}, units: map[string]Unit{}}
	matches := t.matchHeadings(vocabulary)
	slices.SortStableFunc(matches, func(a, b match) int { return b.sureness - a.sureness })
	chosen, used := map[string]match{}, map[int]bool{}
	for _, m := range matches {
		if first, taken := chosen[m.name]; taken && first.sureness == m.sureness {
			return nil, t.Fault(ErrConflict, "columns %s and %s both give the %s; remove one, or pick one with %s",
				Quoted(t.Header.At(first.column)), Quoted(t.Header.At(m.column)), m.name, t.Options.Field("Columns"))
		} else if taken {
			continue
		}
		chosen[m.name], used[m.column], l.columns[m.name], l.units[m.name] = m, true, m.column, m.unit
		if m.sureness == misspelt {
			t.Notef("read column %s as %s", Quoted(t.Header.At(m.column)), m.name)
		}
	}
	var ignored []string
	for column, text := range t.Header.Cells {
		if given, named := t.Named[column]; named && !used[column] {
			return nil, Fault(ErrOption, "%s has the name %s, which is no column's", t.Options.Field("Columns"), Quoted(given))
		} else if !used[column] && text != "" {
			ignored = append(ignored, text)
			l.queryHeading(column, columns)
		}
	}
	if len(ignored) > 0 {
		t.Notef("ignored %s: %s", Counted(len(ignored), "column"), Listed(ignored))
	}
	return l, nil
}

// queryHeading warns of an unused column that may be one that the list lacks.
func (l *listLayout) queryHeading(index int, columns []Column) {
	heading := l.Header.At(index)
	words := " " + strings.Join(Words(heading), " ") + " "
	holds := func(name string) bool { return strings.Contains(words, " "+strings.Join(Words(name), " ")+" ") }
	for _, column := range columns {
		if _, found := l.columns[column.Name]; !found && l.FirstValue(index) != "" && (holds(column.Name) || slices.ContainsFunc(column.Hints, holds)) {
			l.Warnf("column %s is not used; if it gives the %s, %v", Quoted(heading), column.Name, l.Options.Field("Columns").To(Quoted(column.Name+"="+heading)))
			return
		}
	}
}
