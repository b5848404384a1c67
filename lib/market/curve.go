package market

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// CurveFile is a discount curve and an account of how it was read.
type CurveFile struct {
	Curve *curve.Curve
	// Date is the date picked from a history, or else the one in the title. It
	// is zero if the file has none, or if its order is in doubt but does not
	// affect the curve.
	Date time.Time
	// Skipped counts the curve's points whose value is missing.
	Skipped int
	// Messages say what was inferred, skipped or ignored. Notes are their text.
	Notes    []string
	Messages []message.Message
	// Dated is the curve for trades on real dates. It differs from Curve only for
	// par yields with a date, which it bootstraps by [curve.FromParBonds].
	Dated *curve.Curve
}

// ReadCurve reads discount factors, zero rates, par yields, swap rates or
// forward rates. The file has a row for each maturity, or is a history with a
// row for each date and a column for each maturity, or is a publisher's download.
func ReadCurve(path string, options *CurveOptions) (*CurveFile, error) {
	o := orZero(options)
	return read(path, o, o.readCurve)
}

// ReadCurveFrom is [ReadCurve] for a stream.
func ReadCurveFrom(r io.Reader, options *CurveOptions) (*CurveFile, error) {
	o := orZero(options)
	return readFrom(r, o, o.readCurve)
}

// curveReader turns a layout into a curve, a step at a time.
type curveReader struct {
	*layout
	options CurveOptions

	date        time.Time
	kind        CurveKind
	quantity    quantity
	byShape     *publisher // whose conventions the options and the title override
	points      []point    // in order of maturity
	exactTimes  bool       // the maturities come from dates
	skipped     int
	compounding Compounding
	curve       *curve.Curve
}

type point struct {
	maturity, value float64
	entry
}

func (o CurveOptions) readCurve(sheet *table.Sheet) (*CurveFile, error) {
	s := curves
	s.values, s.picked = o.Kind.preferredRoles(), o.Column
	l, err := s.find(sheet)
	if err != nil {
		return nil, err
	}
	r := &curveReader{layout: l, options: o}
	if err := run(r.pickSeries, r.pickDate, r.checkColumns, r.checkUnitColumn, r.refusePrices, r.readKind, r.readPoints, r.readCompounding, r.build); err != nil {
		return nil, err
	}
	r.crossCheck()
	r.warnOfDoubts()
	dated := r.onRealDates()
	return &CurveFile{Curve: r.curve, Dated: dated, Date: r.date, Skipped: r.skipped, Notes: message.Strings(r.Messages), Messages: r.Messages}, nil
}

func (r *curveReader) pickDate() (err error) {
	if r.publisher != nil {
		r.Titles = nil // They describe other series too.
	}
	history := r.has(dateRole)
	if r.has(endDateRole) && !history {
		return nil // The date is read together with the maturities.
	}
	if !history && r.options.Convention != nil && !r.options.Date.IsZero() {
		r.date = midnight(r.options.Date)
		return nil
	}
	r.date, err = r.keepOneDate(r.options.Date, true)
	return err
}

func (r *curveReader) checkColumns() error {
	if r.publisher != nil {
		r.Use(r.valueColumns...)
		return nil
	}
	better := curveRoles[:slices.Index(curveRoles, r.valueRole)]
	if r.keyRole != "" || r.options.Kind != "" || r.headings[r.valueColumns[0]].sureness == namedByOption {
		return r.accountForColumns(nil)
	}
	return r.accountForColumns(better, slices.Concat(r.labelColumns(), r.columnsToCheck())...)
}

func (r *curveReader) readPoints() error {
	var entries []entry
	var missing []cell
	for e := range r.entries() {
		if r.lacksValue(e) {
			missing = append(missing, r.cell(e, r.valueRole))
		} else {
			entries = append(entries, e)
		}
	}
	if len(entries) == 0 {
		return r.noValues()
	}
	maturities, err := r.maturities(entries)
	if err != nil {
		return err
	}
	values, err := r.values(entries, r.quantity)
	if err != nil {
		return err
	}
	for i, e := range entries {
		r.points = append(r.points, point{maturities[i], values[i], e})
	}
	r.noteCells("skipped", "missing value", missing)
	slices.SortStableFunc(r.points, func(a, b point) int { return cmp.Compare(a.maturity, b.maturity) })
	r.skipped = len(missing)
	r.points, err = distinct(r.layout, r.points, "maturity", func(p point) (float64, float64, cell) {
		return p.maturity, p.value, r.cell(p.entry, r.valueRole)
	})
	if err == nil && r.publisher != nil && len(r.points)+len(missing) == 1 {
		return r.oneMaturity(r.cell(entries[0], maturityRole).Text)
	}
	return err
}

func (r *curveReader) build() (err error) {
	maturities, values := make([]float64, len(r.points)), make([]float64, len(r.points))
	for i, p := range r.points {
		maturities[i], values[i] = p.maturity, p.value
		if r.kind == DiscountFactors && !(math.Abs(math.Log(p.value)) <= maxRate*p.maturity) {
			return r.cell(p.entry, r.valueRole).Fault(ErrFormat, "is impossible or implausible at maturity %v; correct it, or see %s", p.maturity, r.field("Kind"))
		}
	}
	if convention := r.options.Convention; r.kind == SwapRates && convention != nil {
		today := dates.Of(cmp.Or(r.options.Today, r.date))
		if today == 0 {
			return r.Fault(ErrAmbiguous, "swap rates under a convention need a date, and the file gives none; %v", r.set("Today", ""))
		}
		r.Notef("bootstrapped the swap rates under the convention %s, on %v", convention.Name, today)
		r.curve, err = curve.FromSwapRates(*convention, today, maturities, values, r.options.Discount)
	} else {
		r.curve, err = newCurve(r.kind, r.compounding, maturities, values)
	}
	if err != nil {
		return table.FaultAt(r.points[0].row.Line, errors.Join(ErrFormat, err), "%v", err)
	}
	return nil
}
