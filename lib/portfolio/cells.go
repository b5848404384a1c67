package portfolio

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// cells reads those of one row as numbers, dates and the like, and keeps the first
// fault among them. It knows nothing of what they mean for a trade.
type cells struct {
	table.Record
	fault error
	// firstYear is the earliest that a year of two digits can mean; 0 means 1960.
	firstYear int
}

const minPrice = 2 // 0.99 is a price per 1, not per 100

// has reports whether an optional cell is filled. A spreadsheet's #N/A counts as
// filled, since it stands for a value that was wanted and not found.
func (r *cells) has(name string) bool { return r.Has(name) || strings.HasPrefix(r.Text(name), "#") }

// hyphenated reads a name such as bond-call, whatever its case and spacing.
func hyphenated(text string) string {
	isGap := func(c rune) bool { return c == '-' || c == '_' || unicode.IsSpace(c) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), isGap), "-")
}

func (r *cells) number(name string) float64 {
	x, err := r.Number(name)
	r.keep(err)
	return x
}

// thirtySeconds matches a price such as 99-16, 99-16+, 99-162 or 99-16 1/4. A plus
// is half a 32nd, and a third digit counts eighths of one.
var thirtySeconds = regexp.MustCompile(`^(\d{1,3})[-:]([0-2]\d|3[01]|\d)(?:(\+)|([0-7])| ([1-7])/([248]))?$`)

func (r *cells) price(name string) float64 {
	x, err := r.Price(name)
	if parts := thirtySeconds.FindStringSubmatch(r.Text(name)); parts != nil && (parts[4] == "" || len(parts[2]) == 2) {
		number := func(i int) float64 { n, _ := strconv.Atoi(parts[i]); return float64(n) } // absent means 0
		x, err = number(1)+(number(2)+float64(len(parts[3]))/2+number(4)/8+number(5)/max(number(6), 1))/32, nil
	}
	if r.keep(err); x < minPrice {
		r.refuse(name, "is too low for a price per 100")
	}
	return x
}

func (r *cells) date(name string) dates.Date {
	date, err := r.Date(name, r.firstYear)
	r.keep(err)
	return dates.Of(date)
}

// years reads a time from today, which is negative in the past.
func (r *cells) years(name string) float64 {
	if x, err := r.Number(name); err == nil && x < 0 {
		return x
	}
	if r.IsDate(name) {
		r.refuse(name, "is a date, but the convention plain counts in years from today")
	}
	x, err := r.Years(name)
	r.keep(err)
	return x
}

// months reads a period such as 6M or 0.5.
func (r *cells) months(name string) int {
	months := 12 * r.years(name)
	whole := math.Round(months)
	if !(whole >= 1 && math.Abs(months-whole) < 12*sameTime) {
		r.refuse(name, "is not a whole number of months, such as 6M or 0.5")
	}
	return int(whole)
}

var daysPattern = regexp.MustCompile(`(?i)^(\d{1,4})(?:[.,]0*)? ?(?:(b|bus\.?|business)|cal\.?|calendar)? ?(?:d|days?)?$`)

// days reads a count such as 30 or 30D. It may say "business" only if that is meant.
func (r *cells) days(name string, business bool) int {
	parts := daysPattern.FindStringSubmatch(r.Text(name))
	if parts == nil || parts[2] != "" && !business || business && strings.Contains(strings.ToLower(parts[0]), "cal") {
		r.refuse(name, "is not a number of %s days", map[bool]string{false: "calendar", true: "business"}[business])
		return 0
	}
	days, _ := strconv.Atoi(parts[1])
	return days
}

var booleans = table.Synonyms(map[string]string{"true": "true yes y 1", "false": "false no n 0"})

func (r *cells) boolean(name string) bool {
	value := booleans[strings.ToLower(r.Text(name))]
	if value == "" {
		r.refuse(name, "is neither true nor false")
	}
	return value == "true"
}

// part reads some of a cell's text as if it were all of it.
func part[T any](r *cells, name, text string, read func(name string) T) T {
	whole := r.Record
	defer func() { r.Record = whole }()
	r.Record = whole.With(name, strings.TrimSpace(text))
	return read(name)
}

// changing reads a value that may change from dates on, as in "4%; 2027-03-15@5%".
func (r *cells) changing(name string, inYears bool, read func(name string) float64) (first float64, steps []Step) {
	text, rest, _ := strings.Cut(r.Text(name), ";")
	if !strings.Contains(r.Text(name), "@") {
		return read(name), nil
	} else if strings.Contains(text, "@") {
		r.refuse(name, "must begin with the first value alone, and then list each change as in 2027-03-15@5")
	}
	return part(r, name, text, read), part(r, name, rest, func(name string) []Step { return r.steps(name, inYears, read) })
}

// steps reads values from dates on, as in "2027-03-15@102; 2028-03-15@101".
func (r *cells) steps(name string, inYears bool, read func(name string) float64) (steps []Step) {
	for item := range strings.SplitSeq(r.Text(name), ";") {
		from, value, found := strings.Cut(item, "@")
		switch {
		case strings.TrimSpace(item) == "":
		case !found || strings.Contains(value, "@"):
			r.refuse(name, "is not a list of dates and values, as in 2027-03-15@102; 2028-03-15@101")
		case inYears:
			steps = append(steps, Step{Time: part(r, name, from, r.years), Value: part(r, name, value, read)})
		default:
			steps = append(steps, Step{Date: part(r, name, from, r.date), Value: part(r, name, value, read)})
		}
	}
	return steps
}

func (r *cells) refuse(name, format string, args ...any) {
	if r.Text(name) == "" {
		r.keep(r.Fault(name, table.ErrFormat, "is missing"))
	}
	r.keep(r.Fault(name, table.ErrFormat, format, args...))
}

// keep records the first fault, without its line, which a [TradeError] gives.
func (r *cells) keep(err error) {
	if cause, ok := errors.AsType[*message.Error](err); ok {
		m := cause.Message
		m.Place.Line = 0
		err = m.As(err)
	}
	r.fault = cmp.Or(r.fault, err)
}
