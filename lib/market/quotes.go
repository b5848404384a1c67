package market

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
)

// maxCapletTenor is in years. A longer one is in months, or belongs to a swaption.
const maxCapletTenor = 1.0

// QuoteFile is a set of cap quotes and an account of how it was read.
type QuoteFile struct {
	// Quotes are in order of maturity, then strike.
	Quotes []caps.Quote
	// Date is the quotes' date, and zero unless the file gives it beyond doubt.
	Date time.Time
	// Skipped counts quotes left out: those whose volatility is missing or 0,
	// whose weight is 0, or whose strike is only given as "ATM".
	Skipped int
	// Notes say, a line each, what was inferred, skipped or ignored.
	Notes []string
}

// ReadQuotes reads flat cap volatilities. The file has a row for each quote,
// or is a grid of maturities by strikes.
func ReadQuotes(path string, options *QuoteOptions) (*QuoteFile, error) {
	return readFile(path, options, parseQuotes)
}

// ReadQuotesFrom is [ReadQuotes] for a stream.
func ReadQuotesFrom(r io.Reader, options *QuoteOptions) (*QuoteFile, error) {
	return readStream(r, options, parseQuotes)
}

// draft is a quote being filled in from its entry.
type draft struct {
	caps.Quote
	entry
}

// quoteReader fills in drafts, a field at a time, since a unit is a property
// of a whole column.
type quoteReader struct {
	*table
	options      QuoteOptions
	phrases      [][]string
	settings     map[role]cell
	titleVolUnit Unit
	drafts       []*draft
	skipped      int
}

var otherInstruments = synonyms(map[string]string{"caplet": "caplet optionlet", "swaption": "swaption swaptions"})

func parseQuotes(text string, o QuoteOptions) (*QuoteFile, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	t, err := findTable(text, o.notation(), recogniseQuotes, quoteHeader)
	if err != nil {
		return nil, err
	}
	date, err := t.keepOneDate(false)
	if err != nil {
		return nil, err
	}
	r := &quoteReader{table: t, options: o, phrases: t.phrases(t.cornerText), settings: t.settings()}
	if other := stated(about(r.phrases, volRole, strikeRole), otherInstruments); len(other) > 0 {
		t.note("the title speaks of %ss, but the quotes were read as flat cap volatilities", other[0])
	}
	r.titleVolUnit = sole(stated(about(r.phrases, volRole, strikeRole), units))
	for _, step := range []func() error{
		r.checkUnusedColumns, r.refuseRelativeStrikes, r.selectEntries, r.readStrikes, r.readConventions, r.readVols, r.readSchedules,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}

	type instrument struct {
		caps.Cap
		caps.Convention
	}
	drafts, err := distinct(t, r.drafts, "cap", func(d *draft) (instrument, [2]float64, cell) {
		return instrument{d.Cap, d.Convention}, [2]float64{d.Vol, cmp.Or(d.Weight, 1)}, t.cell(d.entry, volRole)
	})
	if err != nil {
		return nil, err
	}
	quotes := make([]caps.Quote, len(drafts))
	for i, d := range drafts {
		quotes[i] = d.Quote
	}
	slices.SortStableFunc(quotes, func(a, b caps.Quote) int {
		return cmp.Or(cmp.Compare(a.Maturity, b.Maturity), cmp.Compare(a.Strike, b.Strike))
	})
	return &QuoteFile{quotes, date, r.skipped, t.notes}, nil
}

// lookUp returns an entry's cell in some role, or else a setting above the table.
func (r *quoteReader) lookUp(e entry, as role) cell {
	c := r.cell(e, as)
	if setting, ok := r.settings[as]; ok && isMissing(c.text) {
		return setting
	}
	return c
}

// selectEntries starts a draft for every usable entry, and counts the rest.
func (r *quoteReader) selectEntries() error {
	var missing, unweighted, atTheMoney []cell
	for e := range r.entries() {
		vol := r.cell(e, volRole)
		if isMissing(vol.text) {
			missing = append(missing, vol)
			continue
		}
		volValue, _, err := r.nonNegative(vol)
		if err != nil {
			return err
		}
		weight, weighted, err := r.nonNegative(r.cell(e, weightRole))
		switch {
		case err != nil:
			return err
		case volValue == 0: // What a spreadsheet's link to an empty cell shows.
			missing = append(missing, vol)
		case weighted && weight == 0:
			unweighted = append(unweighted, vol)
		case isAtTheMoney(r.cell(e, strikeRole).text):
			atTheMoney = append(atTheMoney, vol)
		default:
			r.drafts = append(r.drafts, &draft{caps.Quote{Weight: weight}, e})
		}
	}
	r.noteCells("skipped", "missing quote", missing)
	r.noteCells("skipped", "zero-weight quote", unweighted)
	r.noteCells("skipped, for want of a strike,", "ATM quote", atTheMoney)
	r.skipped = len(missing) + len(unweighted) + len(atTheMoney)
	if len(r.drafts) == 0 {
		return faultAt(r.header.line, ErrNoData, "no usable quote below the header: each of the %d is missing, has weight 0 or has the strike ATM", r.skipped)
	}
	return nil
}

// nonNegative reads a cell that may be missing, in its own unit or as a decimal.
func (r *quoteReader) nonNegative(c cell) (value float64, present bool, err error) {
	if isMissing(c.text) {
		return 0, false, nil
	}
	n, err := r.number(c, false)
	if err != nil {
		return 0, false, err
	}
	if value = n.in(cmp.Or(n.unit, c.unit)); value < 0 {
		return 0, false, c.fault(ErrFormat, "is negative")
	}
	return value, true, nil
}

var relativeWords = synonyms(map[bool]string{true: "relative offset offsets spread spreads moneyness"})

// refuseRelativeStrikes refuses strikes quoted as distances from the money,
// which would otherwise pass for absolute ones.
func (r *quoteReader) refuseRelativeStrikes() error {
	const advice = "suggests strikes relative to the money; give absolute strikes"
	if len(stated(about(r.phrases, strikeRole, shiftRole), relativeWords)) > 0 {
		return faultAt(r.header.line, ErrFormat, "the title %s", advice)
	}
	var last, beforeLast string
	for e := range r.entries() {
		strike := r.cell(e, strikeRole)
		if strike.text == last {
			continue
		}
		// Offsets show as ATM+50, as +50, or as ATM between -50 and 50.
		signed := isAtTheMoney(strike.text) && strings.ContainsAny(strike.text, "+-") || strings.HasPrefix(strike.text, "+")
		mirrored := isAtTheMoney(last) && (beforeLast == "-"+strike.text || strike.text == "-"+beforeLast)
		if signed || mirrored {
			return strike.fault(ErrFormat, advice)
		}
		last, beforeLast = strike.text, last
	}
	return nil
}

func (r *quoteReader) readStrikes() error {
	title := sole(stated(about(r.phrases, strikeRole, volRole), units))
	return r.fill(r.drafts, strikeRole, quantity{rateScale, "--strike-unit", r.options.StrikeUnit, title},
		func(d *draft, strike float64) { d.Strike = strike })
}

// fill reads one quantity for each of the drafts.
func (r *quoteReader) fill(drafts []*draft, as role, q quantity, set func(*draft, float64)) error {
	cells := make([]cell, len(drafts))
	for i, d := range drafts {
		cells[i] = r.lookUp(d.entry, as)
	}
	values, err := r.decimals(cells, q)
	for i, value := range values {
		set(drafts[i], value)
	}
	return err
}

func (r *quoteReader) draftsWhere(match func(*draft) bool) []*draft {
	return slices.DeleteFunc(slices.Clone(r.drafts), func(d *draft) bool { return !match(d) })
}

var truths = synonyms(map[bool]string{true: "true yes y 1", false: "false no n 0"})

// readSchedules reads when each cap pays, and on which rate.
func (r *quoteReader) readSchedules() (err error) {
	for _, d := range r.drafts {
		maturity := r.cell(d.entry, maturityRole)
		if d.Maturity, err = r.years(maturity); err != nil {
			return err
		}
		if d.Tenor, err = r.capletTenor(r.lookUp(d.entry, capletRole)); err != nil {
			return err
		}
		if d.Maturity < d.Tenor {
			return maturity.fault(ErrFormat, "is shorter than the caplet tenor of %v years", d.Tenor)
		}
		d.BackwardLooking = r.options.BackwardLooking
		if c := r.lookUp(d.entry, backwardRole); !isMissing(c.text) {
			backward, known := truths[strings.ToLower(c.text)]
			if !known {
				return c.fault(ErrFormat, "is neither true nor false")
			}
			if d.BackwardLooking && !backward {
				return c.fault(ErrConflict, "contradicts --backward-looking")
			}
			d.BackwardLooking = backward
		}
	}
	return nil
}

func (r *quoteReader) capletTenor(c cell) (float64, error) {
	option := r.options.Tenor
	if isMissing(c.text) {
		if option == 0 {
			return 0, faultAt(c.line, ErrAmbiguous, "the caplet tenor is not given; pass --caplet-tenor, such as 0.25 for quarterly or 0.5 for semiannual caplets")
		}
		return option, nil
	}
	tenor, err := r.years(c)
	switch {
	case err != nil:
		return 0, err
	case !(tenor > 0 && tenor <= maxCapletTenor):
		return 0, c.fault(ErrFormat, "is not above 0 and at most a year; for months write 3M")
	case option != 0 && option != tenor:
		return 0, c.fault(ErrConflict, "contradicts --caplet-tenor %v", option)
	}
	return tenor, nil
}
