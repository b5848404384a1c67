package market

import (
	"slices"
	"strings"
)

// phrases returns the words of each clause above the header, and of any extra texts.
func (t *table) phrases(extra ...string) [][]string {
	for _, r := range t.titles {
		// A setting and its value, as in "Units,percent", are one clause.
		separator := ","
		if len(r.cells) == 2 {
			separator = " "
		}
		extra = append(extra, strings.Join(r.cells, separator))
	}
	var phrases [][]string
	for _, text := range extra {
		for clause := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ';' }) {
			phrases = append(phrases, words(clause))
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

// sole returns the only element, or the zero value if there are none or several.
func sole[T any](list []T) (only T) {
	if len(list) == 1 {
		only = list[0]
	}
	return only
}

// settings returns the lines above the header that give a value to a known
// name, such as "Caplet tenor: 3M".
func (t *table) settings() map[role]cell {
	found := map[role]cell{}
	for _, r := range t.titles {
		text := strings.Join(r.cells, ":")
		if at := strings.IndexAny(text, ":="); at >= 0 && len(r.cells) <= 2 {
			name, value := parseHeading(text[:at]), strings.Trim(text[at:], ":= ")
			// "Type" and "Model" head all sorts of export details.
			if name.role != volTypeRole || parseHeading(value).volKind != "" {
				found[name.role] = cell{value, r.line, name.role, name.marks}
			}
		}
	}
	return found
}
