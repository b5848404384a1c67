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
	// Notes say, a line each, what was inferred, skipped or ignored.
	Notes []string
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
	l, err := o.findCurve(sheet)
	if err != nil {
		return nil, err
	}
	r := &curveReader{layout: l, options: o}
	for _, step := range []func() error{r.pickDate, r.checkColumns, r.checkUnitColumn, r.readKind, r.readPoints, r.readCompounding, r.build} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	r.crossCheck()
	r.warnOfDoubts()
	dated := r.onRealDates()
	return &CurveFile{Curve: r.curve, Dated: dated, Date: r.date, Skipped: r.skipped, Notes: r.Notes}, nil
}

func (r *curveReader) pickDate() (err error) {
	if r.publisher != nil {
		r.Titles = nil // They describe other series too.
	}
	_, history := r.columns[dateRole]
	if _, dated := r.columns[endDateRole]; dated && !history {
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
		return oneMaturity(r.Table, r.cell(entries[0], maturityRole).Text)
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
			return r.Fault(ErrAmbiguous, "swap rates under a convention need a date, and the file gives none; set %s", r.field("Today"))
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

var timesPerYear = map[Compounding]int{Annual: 1, Semiannual: 2, Quarterly: 4, Monthly: 12}

func newCurve(kind CurveKind, compounding Compounding, maturities, values []float64) (*curve.Curve, error) {
	switch {
	case kind == DiscountFactors:
		return curve.FromDiscountFactors(maturities, values)
	case kind.isPar():
		return curve.FromParYields(maturities, values, timesPerYear[compounding])
	}
	rates := make([]float64, len(values))
	for i, value := range values {
		rates[i] = continuousRate(value, maturities[i], compounding)
	}
	if kind == ForwardRates {
		rates = meanForwards(maturities, rates)
	}
	return curve.FromZeroRates(maturities, rates)
}

// continuousRate returns the continuously compounded equivalent of a rate.
func continuousRate(rate, maturity float64, compounding Compounding) float64 {
	period := maturity
	if n := timesPerYear[compounding]; n > 0 {
		period = 1 / float64(n)
	}
	if compounding == Continuous || period == 0 {
		return rate
	}
	return math.Log1p(rate*period) / period
}

// meanForwards returns the zero rates (1/T)∫f of instantaneous forward rates f
// that are linear between the maturities, and flat before the first.
func meanForwards(maturities, forwards []float64) []float64 {
	zeros := slices.Clone(forwards)
	integral := forwards[0] * maturities[0]
	for i := 1; i < len(forwards); i++ {
		integral += (forwards[i-1] + forwards[i]) / 2 * (maturities[i] - maturities[i-1])
		zeros[i] = integral / maturities[i]
	}
	return zeros
}
