package portfolio

import (
	"io"
	"slices"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/message"
)

// ReadOptions settle what a trades file leaves open. A zero field, or a nil
// pointer to the whole, leaves it to the file.
type ReadOptions struct {
	// Conventions may be named in the file besides the built-in ones, which they
	// replace if they have the same name.
	Conventions []dates.Convention
	// Convention names that of the rows that name none.
	Convention string
	// Sheet picks a workbook's sheet, if several hold trades.
	Sheet string
	// Columns names columns whose headings are not known, by heading or by
	// number, as in "id=Deal ref,notional=3".
	Columns     string
	DateOrder   market.DateOrder
	DecimalMark market.DecimalMark
}

// A File is the trades of a table.
type File struct {
	// Trades has an entry for every row. One that makes no sense has its Err set.
	Trades []Trade
	// Messages say what was assumed or passed over. Notes are their text.
	Notes    []string
	Messages []message.Message
}

var columns = []table.Column{
	{Name: "id", Synonyms: []string{"trade id", "trade", "deal id", "deal", "reference"}, Text: true},
	{Name: "notional", Synonyms: []string{"nominal", "face", "face value", "face amount", "notional amount", "principal", "amount"}, Hints: []string{"nominal", "face", "quantity", "qty", "size"}},
	{Name: "side", Synonyms: []string{"buy/sell", "b/s", "long/short"}, Hints: []string{"direction", "position", "sell", "sold", "short"}},
	{Name: "type", Synonyms: []string{"trade type", "product", "instrument"}, Required: true},
	{Name: "convention", Hints: []string{"index"}},
	{Name: "start", Synonyms: []string{"start date", "effective date"}, Required: true, Dates: true},
	{Name: "end", Synonyms: []string{"end date", "maturity", "maturity date", "termination date"}, Required: true, Dates: true},
	{Name: "rate", Synonyms: []string{"fixed rate", "coupon", "coupon rate", "strike rate"}, Hints: []string{"coupon", "cpn", "fixed"}},
	{Name: "strike"},
	{Name: "exercise", Synonyms: []string{"exercise style", "exercise type"}, Hints: []string{"style"}},
	{Name: "expiry", Synonyms: []string{"expiry date", "expiration", "first put date", "first call date"}, Hints: []string{"expiration", "call date", "put date"}, Dates: true},
	{Name: "strike_price", Synonyms: []string{"call price", "put price"}},
	{Name: "spread", Hints: []string{"oas"}},
	{Name: "market_price", Synonyms: []string{"clean price"}, Hints: []string{"price"}},
	{Name: "period", Hints: []string{"frequency", "freq"}},
	{Name: "fixing"},
	{Name: "next_fixing"},
	{Name: "first_coupon", Synonyms: []string{"first coupon date", "first interest date"}, Dates: true},
	{Name: "last_coupon", Synonyms: []string{"penultimate coupon", "penultimate coupon date", "last regular coupon date"}, Dates: true},
	{Name: "day_count", Synonyms: []string{"day count convention", "day count basis", "day basis"}, Hints: []string{"basis", "dcc"}},
	{Name: "month_end", Synonyms: []string{"end of month", "eom"}},
	{Name: "ex_coupon", Synonyms: []string{"ex coupon days", "ex dividend days"}},
	{Name: "calls", Synonyms: []string{"call schedule"}},
	{Name: "puts", Synonyms: []string{"put schedule"}},
	{Name: "exercise_period", Hints: []string{"call frequency"}},
	{Name: "notice", Synonyms: []string{"notice days", "notice period", "call notice"}},
	{Name: "margin", Synonyms: []string{"quoted margin", "floating margin"}},
	{Name: "cap_rate", Synonyms: []string{"coupon cap"}},
	{Name: "floor_rate", Synonyms: []string{"coupon floor"}},
	{Name: "netting_set"},
}

// Read reads trades from a text table or an .xlsx workbook, with a row for each
// trade. docs/trades.md describes the columns.
//
// Its error is for the file as a whole, and is of one of package market's kinds.
// A bad row becomes a trade with an Err, so that it stays in every result.
func Read(path string, options *ReadOptions) (*File, error) {
	return read(options, func(o table.Options) (*table.List, error) { return table.ReadList(path, o, columns) })
}

// ReadFrom is [Read] for a stream.
func ReadFrom(r io.Reader, options *ReadOptions) (*File, error) {
	return read(options, func(o table.Options) (*table.List, error) { return table.ReadListFrom(r, o, columns) })
}

func read(options *ReadOptions, readList func(table.Options) (*table.List, error)) (*File, error) {
	if options == nil {
		options = new(ReadOptions)
	}
	list, err := readList(table.Options{
		Name: "ReadOptions", Sheet: options.Sheet, Columns: options.Columns,
		DateOrder: string(options.DateOrder), DecimalMark: string(options.DecimalMark),
	})
	if err != nil {
		return nil, err
	}
	file := &File{Trades: make([]Trade, len(list.Records)), Messages: list.Messages}
	hasNotionals := slices.ContainsFunc(list.Records, func(r table.Record) bool { return r.Text("notional") != "" })
	if !hasNotionals {
		file.Messages = append(file.Messages, message.Notef("no row has a notional, so each is 1"))
	}
	var doubts []string
	for i, record := range list.Records {
		r := &row{cells{Record: record}, options}
		if file.Trades[i] = r.trade(hasNotionals); r.doubt != "" {
			doubts = append(doubts, r.doubt)
		}
	}
	if len(doubts) > 0 {
		file.Messages = append(file.Messages, message.Warnf("%s (%s like it); write %% or bp after it, or in the heading", doubts[0], table.Counted(len(doubts), "row")))
	}
	file.noteRepeatedIDs()
	file.Notes = message.Strings(file.Messages)
	return file, nil
}

func (f *File) noteRepeatedIDs() {
	seen := make(map[string]int, len(f.Trades))
	var repeated []string
	for _, t := range f.Trades {
		if seen[t.ID]++; seen[t.ID] == 2 {
			repeated = append(repeated, t.ID)
		}
	}
	if len(repeated) > 0 {
		f.Messages = append(f.Messages, message.Notef("more than one row has the id %s; each row is a trade of its own", table.Listed(repeated)))
	}
}
