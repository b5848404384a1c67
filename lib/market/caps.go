package market

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// maxCapletTenor is in years. A longer one is in months, or belongs to a swaption.
const maxCapletTenor = 1.0

// CapFile is a set of cap quotes and an account of how it was read.
type CapFile struct {
	// Quotes have absolute strikes, and Relative has those at the money or at
	// an offset from it. Each is in order of maturity, then strike.
	Quotes   []caps.Quote
	Relative []caps.RelativeQuote
	// Date is the quotes' date, and zero unless the file gives it beyond doubt.
	Date time.Time
	// Skipped counts quotes left out: those whose volatility is missing or 0,
	// or whose weight is 0.
	Skipped int
	// Messages say what was inferred, skipped or ignored. Notes are their text.
	Notes    []string
	Messages []message.Message
}

// ReadCaps reads flat cap volatilities. The file has a row for each quote, or
// is a grid of maturities by strikes.
func ReadCaps(path string, options *QuoteOptions) (*CapFile, error) {
	o := orZero(options).forVols()
	return read(path, o, o.readCaps)
}

// ReadCapsFrom is [ReadCaps] for a stream.
func ReadCapsFrom(r io.Reader, options *QuoteOptions) (*CapFile, error) {
	o := orZero(options).forVols()
	return readFrom(r, o, o.readCaps)
}

// QuoteFile is a set of cap quotes with absolute strikes, and an account of how it was read.
type QuoteFile struct {
	// Quotes are in order of maturity, then strike.
	Quotes []caps.Quote
	// Date is the quotes' date, and zero unless the file gives it beyond doubt.
	Date time.Time
	// Skipped counts quotes left out: those whose volatility is missing or 0,
	// whose weight is 0, or whose strike is only given as "ATM".
	Skipped int
	// Messages say what was inferred, skipped or ignored. Notes are their text.
	Notes    []string
	Messages []message.Message
}

// ReadQuotes is [ReadCaps] for absolute strikes alone. It skips quotes at the
// money, and refuses a file of offsets.
func ReadQuotes(path string, options *QuoteOptions) (*QuoteFile, error) {
	o := orZero(options).forVols()
	return read(path, o, o.readAbsoluteCaps)
}

// ReadQuotesFrom is [ReadQuotes] for a stream.
func ReadQuotesFrom(r io.Reader, options *QuoteOptions) (*QuoteFile, error) {
	o := orZero(options).forVols()
	return readFrom(r, o, o.readAbsoluteCaps)
}

func (o volOptions) readCaps(sheet *table.Sheet) (*CapFile, error) { return o.capFile(sheet, false) }

func (o volOptions) readAbsoluteCaps(sheet *table.Sheet) (*QuoteFile, error) {
	file, err := o.capFile(sheet, true)
	if err != nil {
		return nil, err
	}
	return &QuoteFile{file.Quotes, file.Date, file.Skipped, file.Notes, file.Messages}, nil
}

func (o volOptions) capFile(sheet *table.Sheet, absoluteOnly bool) (*CapFile, error) {
	l, err := capQuotes.find(sheet)
	if err != nil {
		return nil, err
	}
	r := newQuoteReader(l, o)
	r.absoluteOnly = absoluteOnly
	if err := r.read(func() error { return run(r.refuseRates, r.refuseSwaptions) }); err != nil {
		return nil, err
	}
	quotes, err := contracts(r, "cap", r.cap)
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(quotes, func(a, b quoted[capContract]) int {
		return cmp.Or(cmp.Compare(a.contract.Maturity, b.contract.Maturity), cmp.Compare(a.strike, b.strike))
	})
	file := &CapFile{Date: r.date, Skipped: r.skipped, Notes: message.Strings(r.Messages), Messages: r.Messages}
	for _, q := range quotes {
		if quote := (caps.Quote{Cap: q.contract.Cap, Convention: q.convention, Vol: q.vol, Weight: q.weight}); q.relative {
			file.Relative = append(file.Relative, caps.RelativeQuote(quote))
		} else {
			file.Quotes = append(file.Quotes, quote)
		}
	}
	return file, nil
}

// refuseRates refuses a history of rates, which has the form of one of volatilities.
func (r *quoteReader) refuseRates() error {
	const highestPercent = 25
	o, wording := r.options, append(slices.Clone(r.phrases), table.Words(strings.Join(r.Header.Cells, " ")))
	told := o.VolType != nil || o.VolUnit != "" || o.Strikes != "" ||
		anyMentions(wording, volRole) || says(wording, capWords) || slices.ContainsFunc(slices.Concat(wording...), isAtTheMoneyWord)
	if !r.has(dateRole) || r.keyRole != maturityRole || r.has(strikeRole) || told {
		return nil
	}
	if r.median(r.valueColumns[0]) > highestPercent && len(stated(wording, titleKinds)) == 0 {
		return nil
	}
	return r.Fault(table.ErrOtherTable, "the table under %v seems to hold a yield curve; read it with %s, or for cap volatilities %v", r.Header, curveReaderName, r.set("Strikes", "atm"))
}

var (
	capWords      = wordSet("cap caps floor floors caplet caplets")
	capletWords   = wordSet("caplet floorlet optionlet")
	swaptionWords = wordSet("swaption swaptions")
)

// refuseSwaptions refuses a table that holds swaptions, and asks about one that might.
func (r *quoteReader) refuseSwaptions() error {
	if !r.dropRowsOf(swaptionPattern, "swaption") {
		return swaptionQuotes.refusal(r.Table)
	}
	for _, column := range r.columnsOf(swapTenorRole) {
		// An "underlying" of 3M is the caplets' rate.
		if years, _ := r.Years(table.Cell{Text: r.FirstValue(column)}); years >= maxCapletTenor {
			return swaptionQuotes.refusal(r.Table)
		}
	}
	isList := r.keyRole == ""
	couldBeTenors := !isList
	for e := range r.entries() {
		strike, tenor := r.cell(e, strikeRole), r.cell(e, capletRole)
		if table.IsTenor(strike.Text) || pairPattern.MatchString(r.cell(e, maturityRole).Text) {
			return swaptionQuotes.refusal(r.Table)
		}
		if years, err := r.Years(tenor.Cell); err == nil && years > maxCapletTenor {
			return tenor.Fault(table.ErrOtherTable, "is over a year; for months write 3M, and read swaptions with %s", swaptionReaderName)
		}
		couldBeTenors = couldBeTenors && tenor.Text == "" && r.couldBeTerm(strike.Text) && !strikePrefix.MatchString(r.Header.At(e.column))
	}

	toldOfStrikes := r.options.StrikeUnit != "" || r.options.Strikes != ""
	titledCaps := says(r.phrases, capWords)
	// Where there are strikes, only a title about the quotes counts, and not their source, say.
	relevant := r.phrases
	if !couldBeTenors && r.hasStrikes() {
		relevant = append(about(r.phrases, volRole, strikeRole), table.Words(r.cornerText), table.Words(r.SheetName))
	}
	namesCaplet := func(row table.Row) bool {
		return capletWords[strings.ToLower(r.cell(entry{row: row}, instrumentRole).Text)]
	}
	titledSwaptions := says(relevant, swaptionWords)
	switch {
	case titledSwaptions && !titledCaps && !toldOfStrikes && (!isList || !r.hasStrikes()):
		return r.Fault(table.ErrOtherTable, "the title speaks of swaptions; read them with %s, or for caps %v", swaptionReaderName, r.set("Strikes", ""))
	case couldBeTenors && !toldOfStrikes && !titledCaps && !anyMentions(r.phrases, strikeRole):
		return r.Fault(ErrAmbiguous, "the grid's labels may be swap tenors or strikes; read swaptions with %s, or for caps %v", swaptionReaderName, r.set("StrikeUnit", "percent"))
	case titledSwaptions && !titledCaps:
		r.Warnf("the title speaks of swaptions, but the quotes were read as flat cap volatilities")
	case says(about(r.phrases, volRole, strikeRole), capletWords), slices.ContainsFunc(r.Rows, namesCaplet):
		r.Warnf("the file speaks of caplets, but the quotes were read as flat cap volatilities")
	}
	return nil
}

var truths = table.Synonyms(map[bool]string{true: "true yes y 1", false: "false no n 0"})

// A capContract is what a cap's quote is for.
type capContract struct {
	caps.Cap
	relative   bool
	convention caps.Convention
}

// cap reads when a draft's cap pays, and on which rate.
func (r *quoteReader) cap(d *draft) (c capContract, err error) {
	c = capContract{caps.Cap{Strike: d.strike, BackwardLooking: r.options.BackwardLooking}, d.relative, d.convention}
	maturity := r.cell(d.entry, maturityRole)
	if c.Maturity, err = r.Years(maturity.Cell); err != nil {
		return c, err
	}
	if c.Tenor, err = r.capletTenor(r.lookUp(d.entry, capletRole)); err != nil {
		return c, err
	}
	flag := r.lookUp(d.entry, backwardRole)
	switch backward, known := truths[strings.ToLower(flag.Text)]; {
	case c.Maturity < c.Tenor:
		return c, maturity.Fault(ErrFormat, "is shorter than the caplet tenor of %v years", c.Tenor)
	case flag.isMissing():
	case !known:
		return c, flag.Fault(ErrFormat, "is neither true nor false")
	case c.BackwardLooking && !backward:
		return c, flag.Fault(ErrConflict, "contradicts %s", r.field("BackwardLooking"))
	case r.options.Convention != nil && backward != r.options.Convention.Overnight:
		return c, flag.Fault(ErrConflict, "contradicts the convention %s; correct it, or give a convention whose \"overnight\" is %v", r.options.Convention.Name, backward)
	default:
		c.BackwardLooking = backward
	}
	return c, nil
}

func (r *quoteReader) capletTenor(c cell) (float64, error) {
	option := r.options.Tenor
	if c.isMissing() {
		convention := orZero(r.options.Convention)
		if option = cmp.Or(option, r.options.DefaultTenor, float64(convention.CapMonths)/12, float64(convention.Floating.Months)/12); option == 0 {
			return 0, table.FaultAt(c.Line, ErrAmbiguous, "the caplet tenor is not given; %v, such as 0.25 for quarterly or 0.5 for semiannual caplets", r.set("Tenor", ""))
		}
		return option, nil
	}
	tenor, err := r.Years(c.Cell)
	switch {
	case err != nil:
		return 0, err
	case !(tenor > 0 && tenor <= maxCapletTenor):
		return 0, c.Fault(ErrFormat, "is not above 0 and at most a year; for months write 3M")
	case option != 0 && option != tenor:
		return 0, c.Fault(ErrConflict, "contradicts %s %v", r.field("Tenor"), option)
	}
	return tenor, nil
}
