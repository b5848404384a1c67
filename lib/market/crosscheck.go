package market

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// How far a rate may be from the discount factors, beyond the rounding of both.
// Par rates have more room, since their schedules are not known.
const (
	zeroRateSlack = 0.5e-4
	parRateSlack  = 10e-4
)

// columnsToCheck returns the columns that must agree with a long table's
// values: its rates if the values are discount factors, and the reverse.
func (r *curveReader) columnsToCheck() []int {
	switch {
	case r.keyRole != "":
		return nil
	case r.valueRole != factorRole:
		return r.columnsOf(factorRole)
	}
	return slices.Concat(r.columnsOf(zeroRole), r.columnsOf(parRole), r.columnsOf(swapRole), r.columnsOf(rateRole))
}

// A sample is a point that has both a discount factor and a rate, each with the
// size of its column's last digit.
type sample struct {
	maturity             float64
	line                 int
	factor, rate         table.Number
	factorStep, rateStep float64
}

// crossCheck warns where discount factors and rates disagree. Where they agree
// and the rates are the more exact, it makes the curve from the rates.
func (r *curveReader) crossCheck() {
	for _, column := range r.columnsToCheck() {
		factorColumn, rateColumn := r.valueColumns[0], column
		if r.valueRole != factorRole {
			factorColumn, rateColumn = rateColumn, factorColumn
		}
		samples := r.samples(factorColumn, rateColumn)
		if len(samples) == 0 {
			continue
		}
		readings := []reading{{r.curve, r.kind, cmp.Or(r.headings[rateColumn].unit, table.Percent)}}
		if r.valueRole == factorRole {
			readings = r.readings(samples, r.headings[rateColumn])
		}
		var closest reading
		wrong := samples
		for _, candidate := range readings {
			if misfits := r.misfits(samples, candidate); len(misfits) < len(wrong) {
				closest, wrong = candidate, misfits
			}
		}
		if len(wrong) > 0 {
			r.Warnf("%s and %s disagree in %s (first on line %d); the curve is made from %s", r.quotedHeading(factorColumn),
				r.quotedHeading(rateColumn), table.Counted(len(wrong), "row"), wrong[0].line, r.quotedHeading(r.valueColumns[0]))
		} else if r.valueRole == factorRole {
			r.preferExactRates(samples, rateColumn, closest)
		}
	}
}

func (r *curveReader) samples(factorColumn, rateColumn int) (samples []sample) {
	factorStep, rateStep := 1.0, 1.0
	for _, p := range r.points {
		factorCell := r.cellAt(p.row, factorColumn, factorRole)
		factor, factorErr := r.Number(factorCell.Cell, false)
		rate, rateErr := r.Number(r.cellAt(p.row, rateColumn, rateRole).Cell, false)
		if factor.Unit = cmp.Or(factor.Unit, factorCell.Unit); factorErr == nil && rateErr == nil && p.maturity > 0 {
			samples = append(samples, sample{maturity: p.maturity, line: p.row.Line, factor: factor, rate: rate})
			factorStep, rateStep = min(factorStep, factor.Resolution()), min(rateStep, rate.Resolution())
		}
	}
	// Trailing zeros get lost, so a column is as exact as its longest number.
	for i := range samples {
		samples[i].factorStep, samples[i].rateStep = factorStep, rateStep
	}
	return samples
}

// A reading is the curve that a column of rates gives under one set of conventions.
type reading struct {
	curve *curve.Curve
	kind  CurveKind
	unit  table.Unit
}

// readings tries every convention that a column's heading leaves open.
func (r *curveReader) readings(samples []sample, h heading) (all []reading) {
	maturities, rates := make([]float64, len(samples)), make([]float64, len(samples))
	for _, dayCount := range []float64{1, 365.0 / 360} {
		for _, unit := range onlyOr(cmp.Or(samples[0].rate.Unit, h.unit), table.Decimal, table.Percent, table.BasisPoints) {
			for i, s := range samples {
				maturities[i], rates[i] = s.maturity, s.rate.In(cmp.Or(s.rate.Unit, unit))*dayCount
			}
			for _, kind := range onlyOr(roleKinds[h.role], ZeroRates, ParYields) {
				for _, compounding := range onlyOr(r.statedCompounding(h), Continuous, Annual, Semiannual, Quarterly, Monthly, Simple) {
					if c, err := newCurve(kind, compounding, maturities, rates); err == nil {
						all = append(all, reading{c, kind, unit})
					}
				}
			}
		}
	}
	return all
}

func (r *curveReader) statedCompounding(h heading) Compounding {
	return cmp.Or(h.compounding, r.titleCompounding())
}

// onlyOr returns the choice alone if it is made, and else every possible one.
func onlyOr[T comparable](choice T, possible ...T) []T {
	var open T
	if choice != open {
		return []T{choice}
	}
	return possible
}

// misfits returns the samples whose discount factor is not that of the reading.
func (r *curveReader) misfits(samples []sample, of reading) (wrong []sample) {
	slack := parRateSlack
	if of.kind == ZeroRates {
		slack = zeroRateSlack
	}
	for _, s := range samples {
		fromRates, _ := of.curve.Discount(s.maturity)
		factor := s.factor.In(s.factor.Unit)
		factorError, rateError := s.rounding(of.unit)
		allowed := factorError + rateError + slack*s.maturity
		if !r.exactTimes {
			allowed += math.Abs(math.Log(factor)) / s.maturity * labelSlack(s.maturity) / 2
		}
		if !(math.Abs(math.Log(fromRates/factor)) <= allowed) {
			wrong = append(wrong, s)
		}
	}
	return wrong
}

// rounding returns the error in log P from the last digit of the factor, and of the rate.
func (s sample) rounding(unit table.Unit) (ofFactor, ofRate float64) {
	return s.factorStep / 2 / s.factor.In(table.Decimal), s.rateStep / 2 * cmp.Or(s.rate.Unit, unit).Size() * s.maturity
}

// preferExactRates takes the curve from zero rates that are more exact than the
// factors at every point, provided that their conventions are not a guess.
func (r *curveReader) preferExactRates(samples []sample, column int, agreed reading) {
	coarser := slices.ContainsFunc(samples, func(s sample) bool {
		ofFactor, ofRate := s.rounding(agreed.unit)
		return ofRate >= ofFactor
	})
	h := r.headings[column]
	switch {
	case coarser || h.role != zeroRole || r.options.Kind != "" || len(samples) < len(r.curve.Maturities()):
	case r.statedCompounding(h) == "":
		r.Notef("%s is more exact than the discount factors; to use it %v, and see %s", r.quotedHeading(column), r.set("Kind", "zero"), r.field("Compounding"))
	default:
		r.curve = agreed.curve
		r.Notef("made the curve from %s, which is more exact than the discount factors and agrees with them", r.quotedHeading(column))
	}
}
