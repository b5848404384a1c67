package market

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// SwaptionFile is a set of swaption quotes and an account of how it was read.
type SwaptionFile struct {
	// Quotes are in order of expiry, then tenor, then strike.
	Quotes []swaptions.Quote
	// Date is the quotes' date, and zero unless the file gives it beyond doubt.
	Date time.Time
	// Skipped counts quotes left out: those whose volatility is missing or 0,
	// or whose weight is 0.
	Skipped int
	// Messages say what was inferred, skipped or ignored. Notes are their text.
	Notes    []string
	Messages []message.Message
}

// ReadSwaptions reads swaption volatilities. The file has a row for each quote,
// or is a grid of expiries by tenors, or has a smile in each row. Quotes without
// strikes are at the money.
func ReadSwaptions(path string, options *SwaptionOptions) (*SwaptionFile, error) {
	o := orZero(options).forVols()
	return read(path, o, o.readSwaptions)
}

// ReadSwaptionsFrom is [ReadSwaptions] for a stream.
func ReadSwaptionsFrom(r io.Reader, options *SwaptionOptions) (*SwaptionFile, error) {
	o := orZero(options).forVols()
	return readFrom(r, o, o.readSwaptions)
}

func (o volOptions) readSwaptions(sheet *table.Sheet) (*SwaptionFile, error) {
	l, err := swaptionQuotes.find(sheet)
	if err != nil {
		return nil, err
	}
	if l.has(expiryRole) != l.has(swapTenorRole) {
		l.Notef("read the grid with each %s in a column", l.keyRole)
	}
	r := newQuoteReader(l, o)
	r.swaptions = true
	if err := r.read(r.refuseCaps); err != nil {
		return nil, err
	}
	quotes, err := contracts(r, "swaption", r.swaption)
	if err != nil {
		return nil, err
	}
	file := &SwaptionFile{Date: r.date, Skipped: r.skipped, Notes: message.Strings(r.Messages), Messages: r.Messages}
	for _, q := range quotes {
		q.contract.Vol, q.contract.Weight = q.vol, q.weight
		file.Quotes = append(file.Quotes, q.contract)
	}
	slices.SortStableFunc(file.Quotes, func(a, b swaptions.Quote) int {
		return cmp.Or(cmp.Compare(a.Expiry, b.Expiry), cmp.Compare(a.Tenor, b.Tenor), cmp.Compare(a.Strike, b.Strike))
	})
	return file, nil
}

// swaption returns a draft's quote, without its volatility and weight.
func (r *quoteReader) swaption(d *draft) (q swaptions.Quote, err error) {
	expiry, tenor := r.cell(d.entry, expiryRole), r.cell(d.entry, swapTenorRole)
	if r.has(pairRole) || r.keyRole == pairRole {
		pair := r.cell(d.entry, pairRole)
		parts := pairPattern.FindStringSubmatch(pair.Text)
		if parts == nil {
			return q, pair.Fault(ErrFormat, "is not an expiry and a tenor, such as 1Yx5Y")
		}
		expiry.Text, tenor.Text = strings.TrimSpace(parts[1]+parts[3]), parts[2]+parts[4]
		expiry.Period, tenor.Period = pair.Period, pair.Period
	}
	q = swaptions.Quote{Strike: d.strike, Relative: d.relative, Convention: d.convention}
	if q.Expiry, err = r.positiveYears(expiry); err == nil {
		q.Tenor, err = r.positiveYears(tenor)
	}
	return q, err
}

func (r *quoteReader) positiveYears(c cell) (float64, error) {
	years, err := r.Years(c.Cell)
	if err == nil && years == 0 {
		return 0, c.Fault(ErrFormat, "is not positive")
	}
	return years, err
}

// refuseCaps refuses a table that says it holds caps, or whose only tenors are a caplet's.
func (r *quoteReader) refuseCaps() error {
	if !r.dropRowsOf(capPattern, "cap") {
		return capQuotes.refusal(r.Table)
	}
	column, inColumn := r.columns[swapTenorRole]
	isVague := r.keyRole == swapTenorRole || inColumn && r.headings[column].name == "tenor" && r.headings[column].sureness != namedByOption
	if !isVague || says(r.phrases, swaptionWords) {
		return nil
	}
	short, bare := true, !inColumn
	for e := range r.entries() {
		tenor := r.cell(e, swapTenorRole)
		years, err := r.Years(tenor.Cell)
		short, bare = short && err == nil && years < maxCapletTenor, bare && !table.IsTenor(tenor.Text)
	}
	if short || bare && (says(r.phrases, capWords) || anyMentions(r.phrases, strikeRole) && !r.hasStrikes()) {
		return capQuotes.refusal(r.Table)
	}
	return nil
}
