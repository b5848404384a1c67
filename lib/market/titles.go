package market

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// titles returns the lines above the header, a grid's corner and the sheet's name.
func (l *layout) titles() []string {
	texts := []string{l.cornerText, l.SheetName}
	for _, r := range l.Titles {
		// A setting and its value, as in "Units,percent", are one clause.
		separator := ","
		if len(r.Cells) == 2 {
			separator = " "
		}
		texts = append(texts, strings.Join(r.Cells, separator))
	}
	return texts
}

// phrases returns the words of each clause of the titles.
func (l *layout) phrases() [][]string {
	var phrases [][]string
	for _, text := range l.titles() {
		for clause := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' }) {
			phrases = append(phrases, table.Words(clause))
		}
	}
	return phrases
}

// about returns the phrases that mention one subject and not the other.
func about(phrases [][]string, subject, other role) [][]string {
	return slices.DeleteFunc(slices.Clone(phrases), func(phrase []string) bool {
		return !mentions(phrase, subject) || mentions(phrase, other)
	})
}

func mentions(phrase []string, subject role) bool {
	return slices.ContainsFunc(phrase, func(word string) bool { return roles[word] == subject })
}

func anyMentions(phrases [][]string, subject role) bool {
	return mentions(slices.Concat(phrases...), subject)
}

// stated returns the meanings that the phrases' words have in a vocabulary,
// each once.
func stated[T comparable](phrases [][]string, vocabulary map[string]T) []T {
	var found []T
	for _, word := range slices.Concat(phrases...) {
		if meaning, ok := vocabulary[word]; ok && !slices.Contains(found, meaning) {
			found = append(found, meaning)
		}
	}
	return found
}

// says reports whether any phrase has a word of the set.
func says(phrases [][]string, set map[string]bool) bool { return len(stated(phrases, set)) > 0 }

// sole returns the only element, or the zero value if there are none or several.
func sole[T any](list []T) (only T) {
	if len(list) == 1 {
		only = list[0]
	}
	return only
}

// settings returns the lines above the header that give a value to a known
// name, such as "Caplet tenor: 3M".
func (l *layout) settings() map[role]cell {
	found := map[role]cell{}
	for _, r := range l.Titles {
		text := strings.Join(r.Cells, ":")
		if at := strings.IndexAny(text, ":="); at >= 0 && len(r.Cells) <= 2 {
			name, value := parseHeading(text[:at]), strings.Trim(text[at:], ":= ")
			// "Type" and "Model" head all sorts of export details.
			if name.role != volTypeRole || parseHeading(value).volKind != "" {
				found[name.role] = newCell(table.Cell{Text: value, Line: r.Line}, name.role, name.marks)
			}
		}
	}
	return found
}

var (
	titleDatePattern = regexp.MustCompile(`(?i)\b(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?[- ][a-z]{3,9}[-, ]+\d{2,4}|[a-z]{3,9} \d\d?,? \d{4}|(19|20)\d{6})(\b|T)`)
	// dateCues rank a date by the words before it. One of no rank comes last,
	// and one of negative rank is not the market's.
	dateCues = table.Synonyms(map[int]string{
		2:  "valuation asof today trade reference cob close",
		1:  "settle settlement date dated as",
		-1: "exported export generated downloaded retrieved updated update printed created saved revised published version from since until to maturity expiry",
	})
)

// titleDate returns the valuation date above the table or in a publisher's code,
// with its readings in each order. There are none if two dates have equal claims.
func (l *layout) titleDate() (best table.Cell, readings []time.Time) {
	bestRank := 0
	consider := func(c table.Cell, rank int) {
		all, err := l.DateReadings([]table.Cell{c})
		switch {
		case err != nil || rank < bestRank:
		case rank > bestRank || best.Text == "":
			best, bestRank, readings = c, rank, slices.Concat(all...)
		case c.Text != best.Text:
			readings = nil
		}
	}
	if coded := l.headings[l.valueColumns[0]].date; coded != "" {
		consider(table.Cell{Text: coded, Line: l.Header.Line, Name: string(dateRole)}, 0)
	}
	for _, r := range l.Titles {
		text, after := strings.Join(r.Cells, ", "), 0
		for _, at := range titleDatePattern.FindAllStringSubmatchIndex(text, -1) {
			cues := append(stated([][]string{table.Words(text[after:at[0]])}, dateCues), 0)
			if after = at[1]; slices.Min(cues) == 0 {
				consider(table.Cell{Text: text[at[2]:at[3]], Line: r.Line, Name: string(dateRole)}, slices.Max(cues))
			}
		}
	}
	return best, readings
}
