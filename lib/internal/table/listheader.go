package table

import (
	"cmp"
	"slices"
	"strings"
)

// find returns the first candidate whose header lacks nothing, upright or else on its side.
func (s matcher) find(sheet *Sheet, lacks func(map[string]string) []string) (*Table, error) {
	upright, uprightErr := sheet.Candidates()
	fits := func(t *Table) bool { return len(lacks(s.layOut(t).headings())) == 0 }
	for _, t := range upright {
		if t = s.headed(t); fits(t) {
			return t, nil
		}
	}
	for t := range sheet.turned() {
		if fits(t) {
			t.Notef("read a record from each column")
			return t, nil
		}
	}
	if uprightErr != nil {
		return nil, uprightErr
	}
	t := Likeliest(upright, func(t *Table) int { return len(s.layOut(t).matches) + min(len(t.Header.Cells), 3) })
	absent := lacks(s.layOut(t).headings())
	return nil, t.Fault(ErrOtherTable, "the header %v lacks %s; add what is missing, or %v", t.Header, Listed(absent), t.Options.Field("Columns").To(Quoted(absent[0]+"=HEADING")))
}

// headed gives a known download its header.
func (s Schema) headed(t *Table) *Table {
	for start, header := range s.Unheaded {
		if len(t.Titles) == 0 && len(t.Header.Cells) > 1 && t.Named == nil && start.MatchString(strings.Join(t.Header.Cells, ",")) {
			body := *t
			body.Header, body.Rows = newRow(t.Header.Line, strings.Split(header, ",")), append([]Row{t.Header}, t.Rows...)
			body.Notef("the file has no header, and its columns were taken to be %s", header)
			return &body
		}
	}
	return t
}

// A match pairs a heading with a column's name. Of several for one name, the
// surest is used.
type match struct {
	name     string
	column   int
	unit     Unit
	zeros    int // that the heading says are left out
	sureness int
}

// Others count down from below misspelt.
const (
	misspelt = iota
	spelt
	namedByOption
)

// A matcher is a schema with its headings in the form that splitHeading gives.
type matcher struct {
	Schema
	columns map[string]Column
	sure    map[string]string
	others  map[string][]match
}

func (s Schema) matcher() matcher {
	m := matcher{s, map[string]Column{}, map[string]string{}, map[string][]match{}}
	for _, c := range s.Columns {
		m.columns[c.Name] = c
		for _, spelling := range append([]string{c.Name}, c.Synonyms...) {
			word, _ := splitHeading(spelling)
			m.sure[word] = c.Name
		}
		for rank, spelling := range c.Others {
			word, _ := splitHeading(spelling)
			m.others[word] = append(m.others[word], match{name: c.Name, sureness: misspelt - 1 - rank})
		}
	}
	return m
}

// claims returns every match for a candidate's headings, the surest first.
func (s matcher) claims(t *Table) (claims []match) {
	for column, text := range t.Header.Cells {
		word, marks := splitHeading(text)
		claim := func(name string, sureness int) {
			c, known := s.columns[name]
			if known && (marks.zeros == 0 || c.Holds == Amounts || sureness == namedByOption) && (sureness >= spelt || c.suits(t, column)) {
				claims = append(claims, match{name, column, marks.unit, marks.zeros, sureness})
			}
		}
		switch given, named := t.Named[column]; {
		case named:
			word, givenMarks := splitHeading(given)
			marks.unit, marks.zeros = cmp.Or(givenMarks.unit, marks.unit), cmp.Or(givenMarks.zeros, marks.zeros)
			claim(s.sure[word], namedByOption)
		case s.sure[word] != "":
			claim(s.sure[word], spelt)
		case s.others[word] != nil:
			for _, other := range s.others[word] {
				claim(other.name, other.sureness)
			}
		default:
			claim(Nearest(word, s.sure), misspelt)
		}
	}
	slices.SortStableFunc(claims, func(a, b match) int { return b.sureness - a.sureness })
	return claims
}

func (s matcher) layOut(t *Table) *listLayout {
	l := &listLayout{Table: t, matches: map[string]match{}}
	if len(t.Header.Cells) < 2 {
		return l
	}
	for _, claim := range s.claims(t) {
		if _, taken := l.matches[claim.name]; !taken && !l.uses(claim.column) {
			l.matches[claim.name] = claim
		}
	}
	return l
}

func (s matcher) refuseRivals(l *listLayout) error {
	for _, claim := range s.claims(l.Table) {
		if first := l.matches[claim.name]; claim.sureness >= misspelt && first.sureness == claim.sureness && first.column != claim.column {
			return l.Fault(ErrConflict, "columns %s and %s both give the %s; remove one, or pick one with %s",
				Quoted(l.Header.At(first.column)), Quoted(l.Header.At(claim.column)), claim.name, l.Options.Field("Columns"))
		}
	}
	return nil
}

func (l *listLayout) uses(column int) bool {
	for _, m := range l.matches {
		if m.column == column {
			return true
		}
	}
	return false
}

func (l *listLayout) headings() map[string]string {
	headings := map[string]string{}
	for name, m := range l.matches {
		headings[name] = cmp.Or(l.Header.At(m.column), name)
	}
	return headings
}

var (
	// currencies say nothing of what a column holds, as in "Notional (USD)".
	currencies = []string{"usd", "eur", "gbp", "jpy", "chf", "cad", "aud"}
	scales     = Synonyms(map[int]string{3: "k 000 000s thousand thousands", 6: "m mm mn mio million millions", 9: "bn billion billions"})
)

// splitHeading returns a heading's words run together, and apart from them its unit and scale.
func splitHeading(heading string) (name string, marks match) {
	words := Words(heading)
	for i, word := range words {
		switch {
		case Units[word] != "":
			marks.unit = Units[word]
		case i > 0 && scales[word] != 0:
			marks.zeros = scales[word]
		case !slices.Contains(currencies, word) && (word != "in" || i == 0):
			name += word
		}
	}
	return name, marks
}

var kindTests = map[Kind]func(string) bool{
	Text: func(cell string) bool { return !IsValue(cell) },
	Dates: func(cell string) bool {
		return MayBeDate(cell) || IsTenor(cell) || IsNumber(cell) && !strings.Contains(cell, "%")
	},
	Amounts: IsNumber,
	Numbers: IsNumber,
}

// suits reports whether most of a table's column are what c holds.
func (c Column) suits(t *Table, column int) bool {
	test, balance := c.Suits, 0
	if test == nil {
		test = kindTests[c.Holds]
	}
	for cell := range t.Column(column) {
		if balance--; cell == uncalculated || test(withoutCurrency(cell)) {
			balance += 2
		}
	}
	return balance >= 0 && t.FirstValue(column) != ""
}
