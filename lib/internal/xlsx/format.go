package xlsx

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A format is what a cell's number format says of its meaning.
type format struct {
	isDate      bool
	hundredfold bool   // the display multiplies by 100
	suffix      string // a unit of rate or of time
}

var percentFormat = format{hundredfold: true, suffix: "%"}

func (b *Book) readFormats(part string) error {
	if !b.has(part) {
		return nil
	}
	type numberFormat struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []numberFormat `xml:"numFmts>numFmt"`
		Cells  []numberFormat `xml:"cellXfs>xf"`
	}
	err := b.decode(part, &styles)
	custom := map[int]format{}
	for _, f := range styles.Custom {
		custom[f.ID] = parseFormat(f.Code)
	}
	for _, style := range styles.Cells {
		f, isCustom := custom[style.ID]
		if !isCustom {
			f = builtInFormat(style.ID)
		}
		b.formats = append(b.formats, f)
	}
	return err
}

func (b *Book) format(style int) format {
	if style < 0 || style >= len(b.formats) {
		return format{}
	}
	return b.formats[style]
}

// builtInFormat follows section 18.8.30. Those from 27 on are East Asian dates.
func builtInFormat(n int) format {
	if n == 9 || n == 10 {
		return percentFormat
	}
	return format{isDate: n >= 14 && n <= 17 || n == 22 || n >= 27 && n <= 31 || n == 36 || n >= 50 && n <= 58}
}

var (
	// literalPattern matches what a format code shows as it stands, and its
	// colours, locales and padding.
	literalPattern = regexp.MustCompile(`"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].`)
	// scalePattern matches commas after the digits, each of which divides the display by 1000.
	scalePattern = regexp.MustCompile(`[0#?],+([^0#?,]|$)`)
	unitPattern  = regexp.MustCompile(`(?i)^(%|bps?|-?(years?|yrs?|y|months?|mths?|mos?|m|weeks?|wks?|w|days?|d)\.?)$`)
)

func parseFormat(code string) format {
	code, _, _ = strings.Cut(code, ";") // The rest is for negative numbers, zero and text.
	switch symbols := strings.ToLower(literalPattern.ReplaceAllString(code, "")); {
	case strings.ContainsAny(symbols, "dy"):
		return format{isDate: true}
	case strings.Contains(symbols, "%"):
		return percentFormat
	case scalePattern.MatchString(symbols):
		return format{} // The M of 0.0,,"M" is the display's unit, not the number's.
	}
	// A format such as 0"Y" or 0.0" bp" gives the number a unit.
	literal := ""
	for _, match := range literalPattern.FindAllStringSubmatch(code, -1) {
		literal += match[1] + match[2]
	}
	return format{suffix: unitPattern.FindString(strings.TrimSpace(literal))}
}

// Day returns the date of a count of days. Counts from 1900 hold from March 1900,
// since spreadsheets take that year for a leap year.
func Day(count int, from1904 bool) time.Time {
	if from1904 {
		return time.Date(1904, 1, 1+count, 0, 0, 0, 0, time.UTC)
	}
	return time.Date(1899, 12, 30+count, 0, 0, 0, 0, time.UTC)
}

func (f format) apply(x float64, from1904 bool) (string, Kind) {
	const lastDay = 2958465 // of the year 9999
	if f.isDate && x >= 0 && x <= lastDay {
		return Day(int(math.Floor(x)), from1904).Format(time.DateOnly), Typed
	}
	digits := strconv.FormatFloat(x, 'f', -1, 64)
	if f.hundredfold {
		digits = timesHundred(digits)
	}
	return digits + f.suffix, Number
}

// timesHundred moves the decimal point, which unlike a product is exact.
func timesHundred(digits string) string {
	digits, negative := strings.CutPrefix(digits, "-")
	whole, fraction, _ := strings.Cut(digits, ".")
	fraction += strings.Repeat("0", max(0, 2-len(fraction)))
	if whole = strings.TrimLeft(whole+fraction[:2], "0"); whole == "" {
		whole = "0"
	}
	if negative {
		whole = "-" + whole
	}
	return strings.TrimSuffix(whole+"."+fraction[2:], ".")
}
