package market

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// marks are what a heading or title says about the numbers below it.
type marks struct {
	unit        table.Unit
	period      table.Period
	compounding Compounding
	volKind     volKind
	side        side
}

// or fills what m leaves open from other.
func (m marks) or(other marks) marks {
	return marks{
		cmp.Or(m.unit, other.unit), cmp.Or(m.period, other.period),
		cmp.Or(m.compounding, other.compounding), cmp.Or(m.volKind, other.volKind), cmp.Or(m.side, other.side),
	}
}

// sureness ranks the columns that claim one role. Only the surest keeps it.
type sureness int

const (
	oneSided sureness = iota - 3 // a bid or an ask
	misspelt
	loose // a name that often means something else
	spelt
	namedByOption
)

// heading is the meaning of a column's name.
type heading struct {
	role role
	marks
	sureness sureness
	// name is what is left of the text without marks and filler, run together.
	name string
	// plain says that nothing is left.
	plain bool
	// key is the maturity or strike in the name, in a table that has a column
	// for each.
	key string
	// A publisher's code also gives these.
	publisher   *publisher
	curve, date string
}

func parseHeading(text string) heading {
	const longestName = 120 // Longer text is a title, or a row split at the wrong delimiter.
	if text == "" || len(text) > longestName {
		return heading{plain: text == ""}
	}
	if isFigures(text) {
		return heading{name: text}
	}
	words := table.Words(text)
	h := readWords(words, func(word string) marks { return wordMarks[word] })
	if h.role != "" || h.plain {
		return h
	}
	// Allow for one slip: in the name, or else in its marks.
	guess := h
	if guess.role = table.Nearest(h.name, roles); guess.role == "" {
		guess = readWords(words, func(word string) marks { return cmp.Or(wordMarks[word], table.Nearest(word, wordMarks)) })
	}
	if guess.role == "" {
		return h
	}
	guess.sureness = min(guess.sureness, misspelt)
	return guess
}

// isFigures is a quick test for text with digits and no letter. Most candidates
// for the header are rows of data.
func isFigures(text string) bool {
	return strings.ContainsAny(text, "0123456789") && !strings.ContainsFunc(text, unicode.IsLetter)
}

func readWords(words []string, marksOf func(string) marks) (h heading) {
	for i, word := range words {
		// A leading letter is a symbol, as in "M/K", and not the unit of "Term (m)".
		isSymbol := i == 0 && len(word) == 1 && word != "%"
		if found := marksOf(word); found != (marks{}) && !isSymbol {
			h.marks = h.or(found)
			if found.volKind == shiftedKind {
				h.volKind = shiftedKind // "Black, shifted" is not Black.
			}
		} else if !filler[word] {
			h.name += word
		}
	}
	h.role, h.plain = roles[h.name], h.name == ""
	switch {
	case h.plain && h.period != table.Period{}:
		h.role = maturityRole
	case h.plain && h.volKind != "":
		h.role = volRole
	}
	switch {
	case h.side == bid || h.side == ask:
		h.sureness = oneSided
	case looseNames[h.name], h.plain && h.role == "":
		h.sureness = loose
	}
	return h
}

// embeddedTenor finds the maturity in a name such as "Zero 5Y (%)".
var embeddedTenor = anyCase(`(?:^|[ _])(` + table.TenorTerm + `)(?:$|[ _(])`)

// cutTenor returns a name's tenor, if it has one, and the rest of it.
func cutTenor(text string) (tenor, rest string) {
	at := embeddedTenor.FindStringSubmatchIndex(text)
	if at == nil {
		return "", text
	}
	return text[at[2]:at[3]], text[:at[2]] + " " + text[at[3]:]
}

// parseCurveHeading also knows publishers' codes, and names that hold a maturity.
func parseCurveHeading(text string) heading {
	if table.IsTenor(text) || table.IsNumber(text) {
		return heading{role: rateRole, key: text}
	}
	if h := parseCode(text); h.publisher != nil {
		return h
	}
	if tenor, rest := cutTenor(text); tenor != "" {
		if h := parseHeading(rest); h.plain || slices.Contains(curveRoles, h.role) {
			h.role, h.key = cmp.Or(h.role, rateRole), tenor
			return h
		}
	}
	return parseHeading(text)
}

var (
	// strikePrefix may stand before the strike in a grid's heading.
	strikePrefix = anyCase(`^(k|strike)[ =_]*`)
	// termWords may stand beside the tenor in one.
	termWords = wordSet("atm atmf swap tenor expiry")
	// pairPattern matches a swaption's name, such as 1Yx5Y, 3M10Y or 1 into 5.
	pairPattern = anyCase(`^(\d+(?: ?[dwmy][a-wyz]*)?) ?(?:[x×/*]|into) ?(\d+(?: ?[my][a-z]*)?)$|^(\d+[dwmy])[ _-]?(\d+y)$`)
)

// parseQuoteHeading also knows the headings of a grid: strikes, tenors and "ATM".
func parseQuoteHeading(text string) heading {
	if key := strikePrefix.ReplaceAllString(text, ""); table.IsNumber(key) || table.IsTenor(text) || offsetPattern.MatchString(text) {
		return heading{role: volRole, key: key}
	}
	without := func(text string, drop func(string) bool) (h heading, holdsVols bool) {
		h = parseHeading(strings.Join(slices.DeleteFunc(table.Words(text), drop), " "))
		return heading{role: volRole, marks: h.marks}, h.plain || h.role == volRole
	}
	if tenor, rest := cutTenor(text); tenor != "" {
		if h, holdsVols := without(rest, func(word string) bool { return termWords[word] }); holdsVols {
			h.key, h.sureness = tenor, loose
			return h
		}
	}
	if !slices.ContainsFunc(table.Words(text), isAtTheMoneyWord) {
		return parseHeading(text)
	}
	// "ATM vol (bp)" holds volatilities, and "ATM strike" does not.
	if h, holdsVols := without(text, isAtTheMoneyWord); holdsVols {
		h.key = "ATM"
		return h
	}
	return heading{role: atmStrikeRole}
}

// swaptionAxes say which of a swaption's two times a word names.
var swaptionAxes = table.Synonyms(map[role]string{
	expiryRole:    "expiry expiries expiration option exercise",
	swapTenorRole: "swap underlying tail",
})

// parseSwaptionHeading tells an "option tenor" from a swap's. A plain "maturity" or
// "tenor" keeps its role, and may stand in for either.
func parseSwaptionHeading(text string) heading {
	if pairPattern.MatchString(text) {
		return heading{role: volRole, key: text}
	}
	h := parseQuoteHeading(text)
	axis := sole(stated([][]string{table.Words(text)}, swaptionAxes))
	switch isTime := h.role == maturityRole || h.role == tenorRole; {
	case (isTime || h.plain) && axis != "", h.name == "swap":
		h.role, h.sureness = axis, spelt
	case h.name == "term":
		h.role = tenorRole
	case h.role == maturityRole:
		h.sureness = min(h.sureness, loose)
	}
	return h
}
