package market

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/bondsmile/bondsmile/lib/curve"
)

// CurveFile is a discount curve and an account of how it was read.
type CurveFile struct {
	Curve *curve.Curve
	// Date is the date picked from a history. It is zero if the file has no
	// dates, or if their order is in doubt but does not affect the curve.
	Date time.Time
	// Skipped counts the curve's points whose value is missing.
	Skipped int
	// Notes say, a line each, what was inferred, skipped or ignored.
	Notes []string
}

// ReadCurve reads discount factors, zero rates or par yields. The file has a
// row for each maturity, or is a history with a row for each date and a column
// for each maturity.
func ReadCurve(path string, options *CurveOptions) (*CurveFile, error) {
	return readFile(path, options, parseCurve)
}

// ReadCurveFrom is [ReadCurve] for a stream.
func ReadCurveFrom(r io.Reader, options *CurveOptions) (*CurveFile, error) {
	return readStream(r, options, parseCurve)
}

type point struct {
	maturity, value float64
	source          cell
}

func parseCurve(text string, o CurveOptions) (*CurveFile, error) {
	if err := o.validate(); err != nil {
		return nil, err
	}
	t, err := findTable(text, o.notation(), o.Kind.recogniseCurve, curveHeader)
	if err != nil {
		return nil, err
	}
	date, err := t.keepOneDate(true)
	if err != nil {
		return nil, err
	}
	kind, values, err := t.curveConvention(o)
	if err != nil {
		return nil, err
	}
	points, skipped, err := t.points(values)
	if err != nil {
		return nil, err
	}
	c, err := t.buildCurve(points, kind, o.Compounding)
	if err != nil {
		return nil, err
	}
	return &CurveFile{c, date, skipped, t.notes}, nil
}

var titleKinds = synonyms(map[CurveKind]string{ZeroRates: "zero spot", ParYields: "par", DiscountFactors: "factor factors"})

// curveConvention works out what the values are, and how to find their unit.
func (t *table) curveConvention(o CurveOptions) (CurveKind, quantity, error) {
	values := quantity{scale: rateScale, flag: "--curve-unit", option: o.Unit}
	if t.hasMnemonics() {
		// The preamble and the other columns describe other series.
		t.titles, values.scale = nil, publishedScale
	} else if err := t.checkUnusedColumns(); err != nil {
		return "", values, err
	}
	values.title = sole(stated(t.phrases(), units))

	named := roleKinds[t.valueRole]
	if named != "" && o.Kind != "" && named != o.Kind {
		return "", values, faultAt(t.header.line, ErrConflict, "the table holds %ss, but --curve-kind is %s", t.valueRole, o.Kind)
	}
	kind := cmp.Or(named, o.Kind)
	if titled := sole(stated(t.phrases(), titleKinds)); kind == "" && titled != "" {
		kind = titled
		t.note("read as a %s curve, as the title says; --curve-kind overrides", kind)
	}
	if t.isTreasuryDownload() && (kind == "" || kind == ParYields) {
		if kind == "" {
			t.note("read as the US Treasury's semiannual par yields, going by the columns; --curve-kind overrides")
		}
		kind, values.scale = ParYields, publishedScale
	}
	switch kind {
	case "":
		return "", values, faultAt(t.header.line, ErrAmbiguous, "the header %v does not say what the values are; pass --curve-kind zero, par or discount", t.header)
	case DiscountFactors:
		values.scale, values.title = factorScale, "" // A title's unit is for rates beside them.
	}
	return kind, values, nil
}

// points returns the table's points in order of maturity, and the number missing.
func (t *table) points(q quantity) ([]point, int, error) {
	var points []point
	var present, missing []cell
	for e := range t.entries() {
		value := t.cell(e, t.valueRole)
		if isMissing(value.text) {
			missing = append(missing, value)
			continue
		}
		maturity, err := t.years(t.cell(e, maturityRole))
		if err != nil {
			return nil, 0, err
		}
		points, present = append(points, point{maturity: maturity, source: value}), append(present, value)
	}
	if len(points) == 0 {
		return nil, 0, t.noValues()
	}
	values, err := t.decimals(present, q)
	if err != nil {
		return nil, 0, err
	}
	for i := range points {
		points[i].value = values[i]
	}
	t.noteCells("skipped", "missing value", missing)
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.maturity, b.maturity) })
	points, err = distinct(t, points, "maturity", func(p point) (float64, float64, cell) { return p.maturity, p.value, p.source })
	return points, len(missing), err
}

var timesPerYear = map[Compounding]int{Annual: 1, Semiannual: 2, Quarterly: 4, Monthly: 12}

func (t *table) buildCurve(points []point, kind CurveKind, option Compounding) (*curve.Curve, error) {
	compounding, err := t.compounding(points, kind, option)
	if err != nil {
		return nil, err
	}
	maturities, values := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		maturities[i], values[i] = p.maturity, p.value
		switch {
		case kind == ZeroRates:
			values[i] = continuousRate(p, compounding)
		case kind == DiscountFactors && !(math.Abs(math.Log(p.value)) <= maxRate*p.maturity):
			return nil, p.source.fault(ErrFormat, "is impossible or implausible at maturity %v; correct it, or see --curve-kind", p.maturity)
		}
	}
	var c *curve.Curve
	switch kind {
	case DiscountFactors:
		c, err = curve.FromDiscountFactors(maturities, values)
	case ZeroRates:
		c, err = curve.FromZeroRates(maturities, values)
	case ParYields:
		c, err = curve.FromParYields(maturities, values, timesPerYear[compounding])
	}
	if err != nil {
		return nil, faultAt(points[0].source.line, errors.Join(ErrFormat, err), "%v", err)
	}
	return c, nil
}

// compounding returns the compounding of rates, which all points share.
func (t *table) compounding(points []point, kind CurveKind, option Compounding) (Compounding, error) {
	if kind == DiscountFactors {
		return "", nil
	}
	chosen := option
	for _, p := range points {
		if named := p.source.compounding; named != "" && named != cmp.Or(chosen, named) {
			return "", faultAt(t.header.line, ErrConflict, "the header says %s compounding, but --compounding or another column says %s", named, chosen)
		}
		chosen = cmp.Or(chosen, p.source.compounding)
	}
	if chosen == "" {
		// A title's "monthly" or "annual" may only be how often it is published.
		relevant := slices.DeleteFunc(t.phrases(), func(phrase []string) bool {
			return !slices.ContainsFunc(phrase, func(word string) bool { return compoundingWords[word] })
		})
		titled := sole(stated(relevant, compoundings))
		if titled == "" && t.valueRole == swapRole {
			return "", faultAt(t.header.line, ErrAmbiguous, "the header does not say how often the swaps pay; pass --compounding annual, semiannual or quarterly")
		}
		if chosen = cmp.Or(titled, defaultCompoundings[kind]); titled != "" || !t.isTreasuryDownload() || kind != ParYields {
			t.note("took the compounding to be %s; --compounding overrides", chosen)
		}
	}
	if kind == ParYields && timesPerYear[chosen] == 0 {
		return "", faultAt(t.header.line, ErrConflict, "par yields cannot have %s compounding; pass --compounding annual, semiannual, quarterly or monthly", chosen)
	}
	return chosen, nil
}

var (
	defaultCompoundings = map[CurveKind]Compounding{ZeroRates: Continuous, ParYields: Semiannual}
	compoundingWords    = synonyms(map[bool]string{true: "compounded compounding coupons semiannual"})
)

// continuousRate returns the continuously compounded equivalent of a zero rate.
func continuousRate(p point, compounding Compounding) float64 {
	period := p.maturity
	if n := timesPerYear[compounding]; n > 0 {
		period = 1 / float64(n)
	}
	if compounding == Continuous || period == 0 {
		return p.value
	}
	return math.Log1p(p.value*period) / period
}
