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
	// Today places a maturity with a year of two digits, if its row has no start.
	// Without it, that year is from 2000 to 2099.
	Today dates.Date
}

// A File is the trades of a table.
type File struct {
	// Trades has an entry for every row, but for cash and the like in a list of
	// bonds. One that makes no sense has its Err set.
	Trades []Trade
	// Messages say what was assumed or passed over. Notes are their text.
	Notes    []string
	Messages []message.Message
}

// Read reads trades from a text table or an .xlsx workbook, with a row or a column
// for each. It also reads a list of bonds from a fund, a broker or a debt office.
// docs/trades.md describes the columns.
//
// Its error is for the file as a whole, and is of one of package market's kinds.
// A bad row becomes a trade with an Err, so that it stays in every result.
func Read(path string, options *ReadOptions) (*File, error) {
	return read(options, func(o table.Options) (*table.List, error) { return table.ReadList(path, o, schema) })
}

// ReadFrom is [Read] for a stream.
func ReadFrom(r io.Reader, options *ReadOptions) (*File, error) {
	return read(options, func(o table.Options) (*table.List, error) { return table.ReadListFrom(r, o, schema) })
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
	f := &fileReader{List: list, options: options, isBondList: isBondList(list), rates: map[string]*rateColumn{}}
	f.dropOtherRows()
	if len(f.Records) == 0 {
		return nil, table.Fault(table.ErrNoData, "the table has only cash and the like, and no trade")
	}
	f.face = f.findFace()
	f.frequencyInMonths, f.frequencyInDoubt = f.countsMonths()

	// A column's unit is known only once all its rates have been seen.
	trades := f.trades()
	if f.settleUnits() {
		trades = f.trades()
	}
	f.tellRemarks(trades)
	f.warnOfThirtySeconds()
	return &File{Trades: trades, Notes: message.Strings(f.Messages), Messages: f.Messages}, nil
}

// A fileReader has what holds for all the rows of a file.
type fileReader struct {
	*table.List
	options    *ReadOptions
	isBondList bool
	face       faceAmount
	rates      map[string]*rateColumn
	settled    bool // are their units
	remarks    []*remark

	frequencyInMonths, frequencyInDoubt bool
}

// A remark is a message about some rows, which is told once for them all.
type remark struct {
	key   string
	first message.Message
	rows  int
}

func (f *fileReader) notef(format string, args ...any) {
	f.Messages = append(f.Messages, message.Notef(format, args...))
}

func (f *fileReader) warnf(format string, args ...any) {
	f.Messages = append(f.Messages, message.Warnf(format, args...))
}

func (f *fileReader) remark(key string, m message.Message) {
	if at := slices.IndexFunc(f.remarks, func(r *remark) bool { return r.key == key }); at >= 0 {
		f.remarks[at].rows++
	} else {
		f.remarks = append(f.remarks, &remark{key, m, 1})
	}
}

func (f *fileReader) dropOtherRows() {
	var dropped []string
	f.Records = slices.DeleteFunc(f.Records, func(r table.Record) bool {
		isOther := f.isNoTrade(r)
		if isOther {
			dropped = append(dropped, label(r, "security_name", "id", "type"))
		}
		return isOther
	})
	if len(dropped) > 0 {
		f.notef("passed over %s of cash, shares, subheadings or the like: %s", table.Counted(len(dropped), "row"), table.Listed(dropped))
	}
}

// label returns the first of some cells that is filled, or else the record's place.
func label(r table.Record, names ...string) string {
	if at := slices.IndexFunc(names, r.Has); at >= 0 {
		return r.Text(names[at])
	}
	return r.Place()
}

func (f *fileReader) trades() []Trade {
	f.remarks = nil
	trades := make([]Trade, len(f.Records))
	for i, record := range f.Records {
		trades[i] = (&row{cells: cells{Record: record}, fileReader: f}).trade()
	}
	return trades
}

func (f *fileReader) tellRemarks(trades []Trade) {
	for _, r := range f.remarks {
		m := message.Notef("%v (%s)", r.first, table.Counted(r.rows, "row"))
		m.Severity = r.first.Severity
		f.Messages = append(f.Messages, m)
	}
	seen := make(map[string]int, len(trades))
	var repeated, currencies []string
	for i, t := range trades {
		if seen[t.ID]++; seen[t.ID] == 2 {
			repeated = append(repeated, t.ID)
		}
		if r := f.Records[i]; r.Has("security_currency") && !slices.Contains(currencies, r.Text("security_currency")) {
			currencies = append(currencies, r.Text("security_currency"))
		}
	}
	if len(repeated) > 0 {
		f.notef("more than one row has the id %s; each row is a trade of its own", table.Listed(repeated))
	}
	if len(currencies) > 1 {
		f.warnf("the trades are in %s, but one curve values them all", table.Listed(currencies))
	}
}
