package table

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A Number is a cell's value as written. It stays in decimal digits until its
// unit is known, so that 1.671% becomes the very float64 that 0.01671 does.
type Number struct {
	mantissa string // with its sign, and a point as the decimal mark
	exponent int
	Unit     Unit // if the cell has its own
}

// A Unit is the scale of a rate.
type Unit string

// The units.
const (
	Decimal     Unit = "decimal"
	Percent     Unit = "percent"
	BasisPoints Unit = "bp"
)

// Units holds the words for each unit.
var Units = Synonyms(map[Unit]string{
	Decimal:     "decimal decimals",
	Percent:     "% percent percentage pct",
	BasisPoints: "bp bps basispoint basispoints",
})

// The decimal marks.
const (
	point = "point"
	comma = "comma"
)

var unitExponents = map[Unit]int{Percent: -2, BasisPoints: -4}

// Size returns the unit as a decimal.
func (u Unit) Size() float64 { return math.Pow10(unitExponents[u]) }

// In returns the number as a decimal, taking it to be in the given unit.
func (n Number) In(unit Unit) float64 {
	// The mantissa is well formed, and an overflow gives ±Inf, which the
	// readers' range checks refuse.
	value, _ := strconv.ParseFloat(n.mantissa+"e"+strconv.Itoa(n.exponent+unitExponents[unit]), 64)
	return value
}

// Resolution returns the size of the number's last digit, in its own unit.
func (n Number) Resolution() float64 {
	_, fraction, _ := strings.Cut(n.mantissa, ".")
	return math.Pow10(n.exponent - len(fraction))
}

const (
	digitsPattern = `(?:\d+(?:[.,]\d*)?|[.,]\d+)`
	// groupedPattern matches digits whose groups of three leave no doubt.
	groupedPattern = `\d{1,3}(?:(?:,\d{3})+\.\d+|(?:\.\d{3})+,\d+|(?:,\d{3}){2,}|(?:\.\d{3}){2,}|(?:[ '’]\d{3})+(?:[.,]\d+)?)`
)

var (
	numberPattern = regexp.MustCompile(`(?i)^([-+]?) ?(` + digitsPattern + `|` + groupedPattern + `)(?:e([-+]?\d{1,3}))? ?(%|bps?)?$`)
	// groupPattern matches digits whose one mark might separate thousands.
	groupPattern = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
)

// splitNumber returns the sign, digits, exponent and unit of a number, after
// the whole match, or nil. Accountants' (5) and 5- are both −5.
func splitNumber(text string) []string {
	if inner, ok := strings.CutPrefix(text, "("); ok && strings.HasSuffix(inner, ")") {
		text = "-" + strings.TrimSuffix(inner, ")")
	} else if digits, ok := strings.CutSuffix(text, "-"); ok {
		text = "-" + digits
	}
	return numberPattern.FindStringSubmatch(text)
}

// IsNumber reports whether text is a number, with or without % or bp.
func IsNumber(text string) bool { return splitNumber(text) != nil }

// lastMark returns the last point or comma in digits, and its position. A mark
// that is repeated separates thousands, and is passed over.
func lastMark(digits string) (string, int) {
	switch at := strings.LastIndexAny(digits, ".,"); {
	case at < 0 || strings.IndexByte(digits, digits[at]) < at:
		return "", -1
	case digits[at] == ',':
		return comma, at
	default:
		return point, at
	}
}

// Number reads a cell. canBeThousands says that a bare number is in a unit,
// such as basis points or days, in which 1,250 could mean either thing.
func (t *Table) Number(c Cell, canBeThousands bool) (Number, error) {
	parts := splitNumber(c.Text)
	if parts == nil && IsMissing(c.Text) {
		return Number{}, c.Fault(ErrFormat, "is missing; fill it in, or remove the row")
	} else if parts == nil {
		return Number{}, c.Fault(ErrFormat, "is not a number")
	}
	n, digits := Number{Unit: Units[strings.ToLower(parts[4])]}, parts[2]
	n.exponent, _ = strconv.Atoi(parts[3]) // Absent means 0.

	mark, at := lastMark(digits)
	// No one groups the thousands of a percentage.
	if groupPattern.MatchString(digits) && !c.exact && cmp.Or(n.Unit, c.Unit) != Percent {
		switch known := t.decimalMark(c); {
		case known == "" && (n.Unit == BasisPoints || canBeThousands):
			return Number{}, c.Fault(ErrAmbiguous, "may have a decimal mark or a thousands separator; %v", t.Options.Field("DecimalMark").To("point or comma"))
		case known != "" && known != mark:
			at = -1
		}
	}
	if n.mantissa = parts[1] + groupMarks.Replace(digits); at >= 0 {
		n.mantissa = parts[1] + groupMarks.Replace(digits[:at]) + "." + digits[at+1:]
	}
	if math.IsInf(n.In(Decimal), 0) {
		return Number{}, c.Fault(ErrFormat, "is out of range")
	}
	return n, nil
}

// Size returns a number as it is written, without its unit, and NaN for other text.
// It serves to tell what a column holds, before the column's notation is known.
func Size(text string) float64 {
	n, err := new(Table).Number(Cell{Text: text, exact: true}, false)
	if err != nil {
		return math.NaN()
	}
	return n.In(Decimal)
}

var groupMarks = strings.NewReplacer(".", "", ",", "", " ", "", "'", "", "’", "")
