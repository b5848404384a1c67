package market

import (
	"cmp"
	"regexp"
	"strings"
)

// role is what a column holds. Its text names the column in messages.
type role string

const (
	dateRole     role = "date"
	maturityRole role = "maturity"
	tenorRole    role = "tenor" // a maturity, or beside one the caplet tenor
	capletRole   role = "caplet tenor"
	factorRole   role = "discount factor"
	zeroRole     role = "zero rate"
	parRole      role = "par yield"
	swapRole     role = "swap rate"
	rateRole     role = "rate" // of no stated kind
	strikeRole   role = "strike"
	volRole      role = "volatility"
	volTypeRole  role = "volatility type"
	shiftRole    role = "shift"
	weightRole   role = "weight"
	backwardRole role = "backward-looking"
)

// volKind is a type of volatility, or empty where none is stated.
type volKind string

const (
	normalKind  volKind = "normal"
	blackKind   volKind = "black"
	shiftedKind volKind = "shifted-black"
)

// marks are what a heading or title says about the numbers below it.
type marks struct {
	unit        Unit
	period      period
	compounding Compounding
	volKind     volKind
}

// or fills what m leaves open from other.
func (m marks) or(other marks) marks {
	return marks{
		cmp.Or(m.unit, other.unit), cmp.Or(m.period, other.period),
		cmp.Or(m.compounding, other.compounding), cmp.Or(m.volKind, other.volKind),
	}
}

// heading is the meaning of a column's name.
type heading struct {
	role role
	marks
	// plain says that the name has no word but marks and filler.
	plain bool
	// key is the maturity or strike in the name, in a table that has a column
	// for each.
	key string
}

// A name is looked up whole once marks and filler are gone. An unknown word
// thus makes an unknown column: "forward rate" is not taken for "rate", nor
// "strike offset" for "strike".
var (
	roles = synonyms(map[role]string{
		dateRole:     "date datum asof asofdate observationdate valuationdate quotedate tradedate curvedate businessdate timeperiod",
		maturityRole: "maturity maturities mat expiry expiration term t time timematurity ttm fraction frac yearfrac pillar maturitydate",
		tenorRole:    "tenor",
		capletRole:   "caplettenor caplet capletperiod capletlength indextenor ratetenor accrual accrualperiod tau",
		factorRole:   "discountfactor discountfactors discount discfactor df factor zerocouponprice zerocouponbondprice bondprice",
		zeroRole:     "zero zerorate zerorates zeroyield zeroyields zerocoupon zerocouponrate zerocouponyield spot spotrate spotrates spotyield",
		parRole:      "par paryield paryields parrate parrates",
		swapRole:     "swap swaprate swaprates parswaprate",
		rateRole:     "rate rates yield yields interestrate discountrate value",
		strikeRole:   "strike strikes strikerate strikeprice k",
		volRole:      "vol vols volatility volatilities impliedvol iv ivol sigma quote",
		volTypeRole:  "voltype volatilitytype quotetype type volkind kind convention volconvention model",
		shiftRole:    "shift displacement volshift",
		weightRole:   "weight weights",
		backwardRole: "backwardlooking",
	})
	units = synonyms(map[Unit]string{
		Decimal:     "decimal decimals",
		Percent:     "% percent percentage pct",
		BasisPoints: "bp bps basispoint basispoints",
	})
	compoundings = synonyms(map[Compounding]string{
		Continuous: "continuous continuously cont cc",
		Simple:     "simple",
		Annual:     "annual annually",
		Semiannual: "semiannual semiannually",
		Quarterly:  "quarterly",
		Monthly:    "monthly",
	})
	volKinds = synonyms(map[volKind]string{
		normalKind:  "normal bachelier gaussian",
		blackKind:   "black black76 lognormal ln",
		shiftedKind: "shifted displaced shiftedblack shiftedlognormal sln",
	})
	filler = synonyms(map[bool]string{
		true: "in to cap flat implied market mid absolute compounded compounding annualised annualized pa " +
			"option usd eur gbp jpy chf ois sofr estr sonia libor euribor",
	})
)

// synonyms inverts a table of space-separated spellings.
func synonyms[T comparable](spellings map[T]string) map[string]T {
	meanings := map[string]T{}
	for meaning, list := range spellings {
		for word := range strings.FieldsSeq(list) {
			meanings[word] = meaning
		}
	}
	return meanings
}

var (
	camelPattern    = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	compoundPattern = regexp.MustCompile(`(log|semi|basis|per|black)[-_ ](normal|annual|point|cent|76)`)
	// A number keeps its unit, so that "shift 3%" does not state the table's.
	wordPattern = regexp.MustCompile(`\d{1,4}(?:[.,]\d{1,4})? ?(?:%|bps?)|[\pL\pM\d]+|%`)
)

// words splits a name at spaces, punctuation and changes of case.
func words(text string) []string {
	text = strings.ToLower(camelPattern.ReplaceAllString(text, "$1 $2"))
	text = compoundPattern.ReplaceAllString(strings.ReplaceAll(text, "p.a.", ""), "$1$2")
	return wordPattern.FindAllString(text, -1)
}

func wordMarks(word string) marks {
	return marks{units[word], periods[word], compoundings[word], volKinds[word]}
}

func parseHeading(text string) heading {
	const longestName = 120 // Longer text is a title, or a row split at the wrong delimiter.
	if text == "" || len(text) > longestName {
		return heading{plain: text == ""}
	}
	var h heading
	var name strings.Builder
	for i, word := range words(text) {
		// A leading letter is a symbol, as in "M/K", and not the unit of "Term (m)".
		isSymbol := i == 0 && len(word) == 1 && word != "%"
		if found := wordMarks(word); found != (marks{}) && !isSymbol {
			h.marks = h.or(found)
			if found.volKind == shiftedKind {
				h.volKind = shiftedKind // "Black, shifted" is not Black.
			}
		} else if !filler[word] {
			name.WriteString(word)
		}
	}
	h.role, h.plain = roles[name.String()], name.Len() == 0
	switch {
	case h.plain && h.period != period{}:
		h.role = maturityRole
	case h.plain && h.volKind != "":
		h.role = volRole
	}
	return h
}
