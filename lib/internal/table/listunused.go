package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// accountForColumns notes each column that was guessed at or ignored, and warns of
// one that may matter.
func (s Schema) accountForColumns(l *listLayout) error {
	var guesses, ignored, terms []string
	for _, c := range s.Columns {
		if m, found := l.matches[c.Name]; found && m.zeros > 0 {
			guesses = append(guesses, fmt.Sprintf("%s as %s, times %.0f", Quoted(l.Header.At(m.column)), c.Name, math.Pow10(m.zeros)))
		} else if found && m.sureness < spelt && !c.Aside {
			guesses = append(guesses, Quoted(l.Header.At(m.column))+" as "+c.Name)
		}
	}
	for column, text := range l.Header.Cells {
		if given, named := l.Named[column]; named && !l.uses(column) {
			return Fault(ErrOption, "%s has the name %s, which is no column's", l.Options.Field("Columns"), Quoted(given))
		} else if l.uses(column) || text == "" {
			continue
		}
		ignored = append(ignored, text)
		words := " " + strings.Join(Words(text), " ") + " "
		has := func(name string) bool { return strings.Contains(words, " "+strings.Join(Words(name), " ")+" ") }
		at := slices.IndexFunc(s.Columns, func(c Column) bool {
			_, found := l.matches[c.Name]
			return !found && !c.Aside && (has(c.Name) || slices.ContainsFunc(c.Hints, has)) && !slices.ContainsFunc(c.Unlike, has) && c.suits(l.Table, column)
		})
		if at >= 0 {
			l.Warnf("column %s is not used; if it gives the %s, %v", Quoted(text), s.Columns[at].Name, l.Options.Field("Columns").To(Quoted(s.Columns[at].Name+"="+text)))
		} else if s.HasTerms != nil && s.HasTerms(words, l.Column(column)) {
			terms = append(terms, text)
		}
	}
	if len(guesses) > 0 {
		l.Notef("read column %s", strings.Join(guesses, ", "))
	}
	if len(terms) > 0 {
		l.Warnf("the values take no account of the terms that may be in %s: %s", Counted(len(terms), "unused column"), Listed(terms))
	}
	if len(ignored) > 0 {
		l.Notef("ignored %s: %s", Counted(len(ignored), "column"), Listed(ignored))
	}
	return nil
}
