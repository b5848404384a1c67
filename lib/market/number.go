package market

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// number is a cell's value as written. It stays in decimal digits until its
// unit is known, so that 1.671% becomes the very float64 that 0.01671 does.
type number struct {
	mantissa string // with its sign, and a point as the decimal mark
	exponent int
	unit     Unit // if the cell has its own
}

var unitExponents = map[Unit]int{Percent: -2, BasisPoints: -4}

// in returns the number as a decimal, taking it to be in the given unit.
func (n number) in(unit Unit) float64 {
	// The mantissa is well formed, and an overflow gives ±Inf, which the
	// readers' range checks refuse.
	value, _ := strconv.ParseFloat(n.mantissa+"e"+strconv.Itoa(n.exponent+unitExponents[unit]), 64)
	return value
}

const digitsPattern = `(?:\d+(?:[.,]\d*)?|[.,]\d+)`

var (
	numberPattern = regexp.MustCompile(`(?i)^([-+]?) ?(` + digitsPattern + `|\d{1,3}(?:,\d{3})+\.\d+|\d{1,3}(?:\.\d{3})+,\d+)(?:e([-+]?\d{1,3}))? ?(%|bps?)?$`)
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

func isNumber(text string) bool { return splitNumber(text) != nil }

// lastMark returns the last point or comma in digits, and its position.
func lastMark(digits string) (DecimalMark, int) {
	switch at := strings.LastIndexAny(digits, ".,"); {
	case at < 0:
		return "", at
	case digits[at] == ',':
		return Comma, at
	default:
		return Point, at
	}
}

// number reads a cell. canBeThousands says that a bare number is in a unit,
// such as basis points or days, in which 1,250 could mean either thing.
func (t *table) number(c cell, canBeThousands bool) (number, error) {
	parts := splitNumber(c.text)
	if parts == nil && isMissing(c.text) {
		return number{}, c.fault(ErrFormat, "is missing; fill it in, or remove the row")
	} else if parts == nil {
		return number{}, c.fault(ErrFormat, "is not a number")
	}
	n := number{unit: units[strings.ToLower(parts[4])]}
	n.exponent, _ = strconv.Atoi(parts[3]) // Absent means 0.
	digits, err := t.plainDigits(c, parts[2], n.unit == BasisPoints || n.unit == "" && canBeThousands)
	n.mantissa = parts[1] + digits
	if err == nil && math.IsInf(n.in(Decimal), 0) {
		err = c.fault(ErrFormat, "is out of range")
	}
	return n, err
}

// plainDigits rewrites digits with a decimal point and no grouping. Whether
// 1,250 is grouped follows from the option or the file's other numbers.
// Failing both, it is in doubt only for a quantity that can run to thousands.
func (t *table) plainDigits(c cell, digits string, canBeThousands bool) (string, error) {
	mark, at := lastMark(digits)
	if at < 0 {
		return digits, nil
	}
	if groupPattern.MatchString(digits) {
		decimalMark := t.mark
		if decimalMark == "" {
			switch used := t.decimalMarks(); {
			case len(used) == 1 && used[Point]:
				decimalMark = Point
			case len(used) == 1:
				decimalMark = Comma
			case canBeThousands:
				return "", c.fault(ErrAmbiguous, "may have a decimal mark or a thousands separator; pass %sdecimal-mark point or comma", t.flagPrefix)
			default:
				decimalMark = mark
			}
		}
		if mark != decimalMark {
			return digits[:at] + digits[at+1:], nil
		}
	}
	return groupMarks.Replace(digits[:at]) + "." + digits[at+1:], nil
}

var groupMarks = strings.NewReplacer(".", "", ",", "")

// decimalMarks returns the marks that the table's numbers certainly use as
// decimal marks.
func (t *table) decimalMarks() map[DecimalMark]bool {
	if t.usedMarks != nil {
		return t.usedMarks
	}
	t.usedMarks = map[DecimalMark]bool{}
	for _, r := range append([]row{t.header}, t.rows...) {
		for _, text := range r.cells {
			if mark, at := lastMark(text); at < 0 || t.usedMarks[mark] {
				continue
			}
			if parts := splitNumber(text); parts != nil && !groupPattern.MatchString(parts[2]) {
				mark, _ := lastMark(parts[2])
				t.usedMarks[mark] = true
			}
		}
	}
	return t.usedMarks
}
