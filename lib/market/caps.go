package market

import (
	"cmp"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/table"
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
	// Notes say, a line each, what was inferred, skipped or ignored.
	Notes []string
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
	// Notes say, a line each, what was inferred, skipped or ignored.
	Notes []string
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
	return &QuoteFile{file.Quotes, file.Date, file.Skipped, file.Notes}, nil
}

func (o volOptions) capFile(sheet *table.Sheet, absoluteOnly bool) (*CapFile, error) {
	l, err := findLayout(sheet, "the columns maturity, strike and vol, or a grid with a row for each maturity and a column for each strike", "maturity=1,strike=2,vol=3",
		recogniseCaps, recogniseAtTheMoneyCaps, seemsToHold(swaptionTables()), seemsToHold(curveTables()), seemsToHoldTrades)
	if err != nil {
		return nil, err
	}
	r := newQuoteReader(l, o)
	r.absoluteOnly = absoluteOnly
	if err := r.read("cap", r.refuseSwaptions, r.readSchedules); err != nil {
		return nil, err
	}
	slices.SortStableFunc(r.drafts, func(a, b *draft) int {
		return cmp.Or(cmp.Compare(a.Maturity, b.Maturity), cmp.Compare(a.Strike, b.Strike))
	})
	file := &CapFile{Date: r.date, Skipped: r.skipped, Notes: r.Notes}
	for _, d := range r.drafts {
		if quote := (caps.Quote{Cap: d.Cap, Convention: d.convention, Vol: d.vol, Weight: d.weight}); d.relative {
			file.Relative = append(file.Relative, caps.RelativeQuote(quote))
		} else {
			file.Quotes = append(file.Quotes, quote)
		}
	}
	return file, nil
}

func newCapLayout(t *table.Table) *layout {
	l := newQuoteLayout(t, parseQuoteHeading)
	if l.has(maturityRole) {
		l.recast(tenorRole, capletRole)
	} else {
		l.recast(tenorRole, maturityRole)
	}
	l.keepSurest()
	return l
}

// recogniseCaps knows lists and grids of quotes with strikes.
func recogniseCaps(t *table.Table) (*layout, error) {
	l := newCapLayout(t)
	if l.valueColumns = l.columnsOf(volRole); l.has(volRole) && l.has(maturityRole) && l.has(strikeRole) {
		return l, l.assignQuotes(capletRole, backwardRole)
	}
	if !l.pickGrid() {
		return nil, nil
	}
	corner := l.corner(maturityRole, strikeRole)
	if corner < 0 {
		return nil, nil
	}
	// A grid's rows are its maturities, unless the labels show otherwise.
	across, down := l.axes(corner)
	cornerWords := table.Words(t.Header.At(corner))
	switch {
	case slices.ContainsFunc(down, table.IsTenor):
		l.orient(corner, maturityRole, strikeRole)
	case slices.ContainsFunc(across, table.IsTenor), !slices.ContainsFunc(across, isOnlyStrike) && slices.ContainsFunc(down, isOnlyStrike):
		l.orient(corner, strikeRole, maturityRole)
	case !slices.ContainsFunc(across, isOnlyStrike) && len(cornerWords) > 0 && roles[cornerWords[0]] == strikeRole:
		return nil, t.Fault(ErrFormat, "the corner %s does not say whether the strikes run down or across; write maturities as tenors, such as 5Y", l.quotedHeading(corner))
	default:
		l.orient(corner, maturityRole, strikeRole)
	}
	return l, l.assignQuotes(capletRole, backwardRole)
}

func recogniseAtTheMoneyCaps(t *table.Table) (*layout, error) {
	if l := newCapLayout(t); l.has(maturityRole) && l.pickAtTheMoney() {
		return l, l.assignQuotes(capletRole, backwardRole)
	}
	return nil, nil
}

var (
	capWords      = wordSet("cap caps floor floors caplet caplets")
	capletWords   = wordSet("caplet floorlet optionlet")
	swaptionWords = wordSet("swaption swaptions")
)

// refuseSwaptions refuses a table that holds swaptions, and asks about one that might.
func (r *quoteReader) refuseSwaptions() error {
	if !r.dropRowsOf(swaptionPattern, "swaption") {
		return swaptionTables().refusal(r.Table)
	}
	for _, column := range r.columnsOf(swapTenorRole) {
		// An "underlying" of 3M is the caplets' rate.
		if years, _ := r.Years(table.Cell{Text: r.FirstValue(column)}); years >= maxCapletTenor {
			return swaptionTables().refusal(r.Table)
		}
	}
	_, isList := r.columns[volRole]
	couldBeTenors := !isList
	for e := range r.entries() {
		strike, tenor := r.cell(e, strikeRole), r.cell(e, capletRole)
		if table.IsTenor(strike.Text) || pairPattern.MatchString(r.cell(e, maturityRole).Text) {
			return swaptionTables().refusal(r.Table)
		}
		if years, err := r.Years(tenor.Cell); err == nil && years > maxCapletTenor {
			return tenor.Fault(table.ErrOtherTable, "is over a year; for months write 3M, and read swaptions with market.ReadSwaptions")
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
		return r.Fault(table.ErrOtherTable, "the title speaks of swaptions; read them with market.ReadSwaptions, or for caps set %s", r.field("Strikes"))
	case couldBeTenors && !toldOfStrikes && !titledCaps && !anyMentions(r.phrases, strikeRole):
		return r.Fault(ErrAmbiguous, "the grid's labels may be swap tenors or strikes; read swaptions with market.ReadSwaptions, or for caps set %s to percent", r.field("StrikeUnit"))
	case titledSwaptions && !titledCaps:
		r.warnf("the title speaks of swaptions, but the quotes were read as flat cap volatilities")
	case says(about(r.phrases, volRole, strikeRole), capletWords), slices.ContainsFunc(r.Rows, namesCaplet):
		r.warnf("the file speaks of caplets, but the quotes were read as flat cap volatilities")
	}
	return nil
}

var truths = table.Synonyms(map[bool]string{true: "true yes y 1", false: "false no n 0"})

// readSchedules reads when each cap pays, and on which rate.
func (r *quoteReader) readSchedules() (err error) {
	for _, d := range r.drafts {
		maturity := r.cell(d.entry, maturityRole)
		if d.Maturity, err = r.Years(maturity.Cell); err != nil {
			return err
		}
		if d.Tenor, err = r.capletTenor(r.lookUp(d.entry, capletRole)); err != nil {
			return err
		}
		if d.Maturity < d.Tenor {
			return maturity.Fault(ErrFormat, "is shorter than the caplet tenor of %v years", d.Tenor)
		}
		d.BackwardLooking = r.options.BackwardLooking
		if c := r.lookUp(d.entry, backwardRole); !c.isMissing() {
			backward, known := truths[strings.ToLower(c.Text)]
			if !known {
				return c.Fault(ErrFormat, "is neither true nor false")
			}
			if d.BackwardLooking && !backward {
				return c.Fault(ErrConflict, "contradicts %s", r.field("BackwardLooking"))
			}
			if convention := r.options.Convention; convention != nil && backward != convention.Overnight {
				return c.Fault(ErrConflict, "contradicts the convention %s; correct it, or give a convention whose \"overnight\" is %v", convention.Name, backward)
			}
			d.BackwardLooking = backward
		}
	}
	return nil
}

func (r *quoteReader) capletTenor(c cell) (float64, error) {
	option := r.options.Tenor
	if c.isMissing() {
		option = cmp.Or(option, r.options.DefaultTenor)
		if convention := r.options.Convention; convention != nil {
			option = cmp.Or(option, float64(convention.CapMonths)/12, float64(convention.Floating.Months)/12)
		}
		if option == 0 {
			return 0, table.FaultAt(c.Line, ErrAmbiguous, "the caplet tenor is not given; set %s, such as 0.25 for quarterly or 0.5 for semiannual caplets", r.field("Tenor"))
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
