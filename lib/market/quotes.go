package market

import (
	"cmp"
	"regexp"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

var (
	capPattern      = anyCase(`^(cap|floor)s?$`)
	swaptionPattern = anyCase(`^((payer|receiver) ?)?swaptions?$|^(payer|receiver)s?$`)
)

func isInstrument(text string) bool {
	return capPattern.MatchString(text) || swaptionPattern.MatchString(text)
}

// A draft is what a quote of either instrument has besides its times.
type draft struct {
	entry
	strike      float64
	relative    bool // the strike counts from the money
	convention  caps.Convention
	vol, weight float64
	absurd      error // why it cannot be a quote
}

// quoteReader fills in drafts a field at a time, since a unit is a property of
// a whole column.
type quoteReader struct {
	*layout
	options volOptions
	// absoluteOnly is for callers who cannot be given relative strikes.
	absoluteOnly bool
	// swaptions says which of the two instruments is being read.
	swaptions bool

	date         time.Time
	phrases      [][]string
	settings     map[role]cell
	titleVolUnit table.Unit
	offsets      bool // bare strikes count from the money
	drafts       []*draft
	skipped      int
}

func newQuoteReader(l *layout, o volOptions) *quoteReader {
	r := &quoteReader{layout: l, options: o, phrases: l.phrases(), settings: l.settings()}
	r.titleVolUnit = sole(stated(about(r.phrases, volRole, strikeRole), table.Units))
	return r
}

// read fills in the drafts, once check has found the table to hold the instrument.
func (r *quoteReader) read(check func() error) error {
	return run(check, r.refuseOtherQuantities, r.pickDate, r.checkColumns, r.classifyStrikes, r.refuseDifferences,
		r.selectEntries, r.readStrikes, r.readConventions, r.dropAbsurd, r.readVols, r.warnOfDoubts)
}

// A quoted is a contract, which is a cap or a swaption, with its draft.
type quoted[C comparable] struct {
	contract C
	*draft
}

// contracts reads each draft's contract, and drops those that repeat.
func contracts[C comparable](r *quoteReader, noun string, read func(*draft) (C, error)) ([]quoted[C], error) {
	list := make([]quoted[C], len(r.drafts))
	for i, d := range r.drafts {
		contract, err := read(d)
		if err != nil {
			return nil, err
		}
		list[i] = quoted[C]{contract, d}
	}
	return distinct(r.layout, list, noun, func(q quoted[C]) (C, [2]float64, cell) {
		return q.contract, [2]float64{q.vol, cmp.Or(q.weight, 1)}, r.cell(q.entry, volRole)
	})
}

// dropRowsOf drops the rows that name the other instrument, and reports whether any are left.
func (r *quoteReader) dropRowsOf(other *regexp.Regexp, noun string) bool {
	var dropped []cell
	r.Rows = slices.DeleteFunc(r.Rows, func(row table.Row) bool {
		c := r.cell(entry{row: row}, instrumentRole)
		if other.MatchString(c.Text) {
			dropped = append(dropped, c)
		}
		return other.MatchString(c.Text)
	})
	r.noteCells("passed over", noun+" row", dropped)
	return len(r.Rows) > 0
}

func (r *quoteReader) pickDate() (err error) {
	if r.datesFollowTerms() {
		r.Notef("ignored column %s, whose dates change with the maturity", r.quotedHeading(r.columns[dateRole]))
		delete(r.columns, dateRole)
	}
	r.date, err = r.keepOneDate(r.options.Date, false)
	return err
}

func (r *quoteReader) checkColumns() error {
	return r.accountForColumns([]role{strikeRole, shiftRole, weightRole, volTypeRole})
}

// lookUp returns an entry's cell in some role, or else a setting above the table.
func (r *quoteReader) lookUp(e entry, as role) cell {
	c := r.cell(e, as)
	if setting, ok := r.settings[as]; ok && c.isMissing() {
		return setting
	}
	return c
}

// selectEntries starts a draft for every usable entry, and counts the rest.
func (r *quoteReader) selectEntries() error {
	strayColumn := r.columnOfStrikes()
	var missing, unweighted, atTheMoney []cell
	for e := range r.entries() {
		vol := r.cell(e, volRole)
		if r.lacksValue(e) {
			missing = append(missing, vol)
			continue
		}
		n, err := r.Number(vol.Cell, false)
		weight, weighted, weightErr := r.weight(e)
		_, relative := r.strike(e)
		switch {
		case err != nil || weightErr != nil:
			return cmp.Or(err, weightErr)
		case n.In(n.Unit) == 0: // What a spreadsheet's link to an empty cell shows.
			missing = append(missing, vol)
		case weighted && weight == 0:
			unweighted = append(unweighted, vol)
		case relative && r.absoluteOnly, e.column == strayColumn:
			atTheMoney = append(atTheMoney, vol)
		default:
			r.drafts = append(r.drafts, &draft{entry: e, relative: relative, weight: weight})
		}
	}
	r.noteCells("skipped", "missing quote", missing)
	r.noteCells("skipped", "zero-weight quote", unweighted)
	r.noteCells("skipped, for want of a strike,", "ATM quote", atTheMoney)
	r.skipped = len(missing) + len(unweighted) + len(atTheMoney)
	switch {
	case len(r.drafts) > 0:
		return nil
	case len(atTheMoney) > 0:
		return r.Fault(ErrNoData, "no usable quote below the header has an absolute strike; %s reads those at the money", capReaderName)
	}
	return r.Fault(ErrNoData, "no usable quote below the header: each of the %d is missing or has weight 0", r.skipped)
}

func (r *quoteReader) weight(e entry) (weight float64, given bool, err error) {
	c := r.cell(e, weightRole)
	if c.isMissing() {
		return 0, false, nil
	}
	n, err := r.Number(c.Cell, false)
	if weight = n.In(cmp.Or(n.Unit, c.Unit)); err == nil && weight < 0 {
		err = c.Fault(ErrFormat, "is negative")
	}
	return weight, true, err
}

// fill reads one quantity for each of the drafts.
func (r *quoteReader) fill(drafts []*draft, get func(entry) cell, q quantity, set func(*draft, float64)) error {
	cells := make([]cell, len(drafts))
	for i, d := range drafts {
		cells[i] = get(d.entry)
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
