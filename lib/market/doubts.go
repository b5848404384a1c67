package market

import (
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// The checks here change no number. They warn where a table's wording or shape
// does not fit the way it was read.

// A doubt is wording, and the assumption that it puts in question.
type doubt struct {
	wording    *regexp.Regexp
	assumption string
}

var (
	inflationDoubt = doubt{anyCase(`\b(inflation|yoy|hicp|cpi|cms)\b`), "the quotes were read as options on nominal interest rates"}
	spreadDoubt    = doubt{anyCase(`\b(spread|change|shock|bump|difference)s?\b`), "the values were read as whole rates"}
	dayCountDoubt  = doubt{anyCase(`\b(a|act|actual) ?/ ?360\b|\bbus\w* ?/ ?252\b`), "the rates were read as earned over years of 365 days"}
)

func (l *layout) warnOf(d doubt, texts []string) {
	if at := slices.IndexFunc(texts, d.wording.MatchString); at >= 0 {
		l.Warnf("the file says %s, but %s", table.Quoted(texts[at]), d.assumption)
	}
}

// smallPrint returns the titles, the remarks, and each column's heading with its first cell.
func (l *layout) smallPrint() []string {
	texts := l.titles()
	for _, r := range l.remarks {
		texts = append(texts, strings.Join(r.Cells, ", "))
	}
	for column, heading := range l.Header.Cells {
		texts = append(texts, heading+": "+l.FirstValue(column))
	}
	return texts
}

// warnOfMixedRows warns of an unused column, with one of the names, that tells
// the rows apart.
func (l *layout) warnOfMixedRows(names map[string]bool, assumption string) {
	for column, h := range l.headings {
		if !names[h.name] || l.isTaken(column) {
			continue
		}
		kinds := slices.Compact(slices.Sorted(l.Column(column)))
		numbersRows := h.name == "index" && len(kinds) > 0 && table.IsNumber(kinds[0])
		if len(kinds) > 1 && !numbersRows {
			l.Warnf("column %s has %s, but %s", l.quotedHeading(column), table.Listed(kinds[:2]), assumption)
		}
	}
}

// warnIfNotYears warns of bare times that are round in months or in days, and not in years.
func (l *layout) warnIfNotYears(times []cell) {
	has := func(number string) bool {
		return slices.ContainsFunc(times, func(c cell) bool { return c.Text == number && c.Period == table.Period{} })
	}
	if (has("6") && has("12") || has("30") && has("90")) && !has("5") && !has("10") {
		l.Warnf("the %s was read in years, though its numbers look like months or days; write the unit in the heading", times[0].Name)
	}
}

var (
	startNames      = wordSet("start startdate effectivedate forwardstart")
	instrumentNames = wordSet("instrument instrumenttype product type")
	marketNames     = wordSet("currency ccy index")
)

func (r *curveReader) warnOfDoubts() {
	r.warnOfStrayPoint()
	if r.publisher != nil {
		return
	}
	var times []cell
	for _, p := range r.points {
		times = append(times, r.cell(p.entry, maturityRole))
	}
	if !r.exactTimes {
		r.warnIfNotYears(times)
	}
	if r.kind == DiscountFactors {
		return
	}
	if r.valueRole == rateRole {
		r.warnOf(spreadDoubt, r.titles())
	}
	if r.kind != SwapRates || r.options.Convention == nil {
		r.warnOf(dayCountDoubt, r.smallPrint())
	}
	if coupons := r.couponColumn(); coupons >= 0 {
		r.Warnf("column %s has coupons, but the rates were read as a %s curve, which the yields of such bonds only approximate", r.quotedHeading(coupons), r.kind)
	}
	if r.kind != ForwardRates {
		r.warnOfMixedRows(startNames, "every rate was read as starting today")
	}
	if r.kind.isPar() {
		r.warnOfMixedRows(instrumentNames, "every row was bootstrapped as the same kind of swap or bond")
	}
}

// warnOfOtherCompounding is for a compounding that was only assumed.
func (r *curveReader) warnOfOtherCompounding() {
	for _, text := range r.smallPrint() {
		words := [][]string{table.Words(text)}
		for _, named := range stated(words, compoundings) {
			// A table is often published monthly or quarterly.
			if named != r.compounding && (timesPerYear[named] <= 2 || says(words, compoundingWords)) {
				r.Warnf("the file says %s, but the compounding was taken to be %s; see %s", table.Quoted(text), r.compounding, r.field("Compounding"))
				return
			}
		}
	}
}

// warnOfStrayPoint warns of a zero rate far above or below its neighbours, as a
// slip of the decimal point leaves it.
func (r *curveReader) warnOfStrayPoint() {
	const (
		innerJump, outerJump = 0.01, 0.05
		rounding             = 5e-4 // in log P, which at a few days is a large rate
	)
	points := slices.DeleteFunc(slices.Clone(r.points), func(p point) bool { return p.maturity == 0 })
	rates := make([]float64, len(points))
	for i, p := range points {
		factor, _ := r.curve.Discount(p.maturity) // The curve was built on these maturities.
		rates[i] = -math.Log(factor) / p.maturity
	}
	stray, worst := -1, 1.0
	for i := 0; i < len(rates) && len(rates) >= 3; i++ {
		var neighbours []float64
		allowed := outerJump
		switch i {
		case 0:
			neighbours = rates[1:2]
		case len(rates) - 1:
			neighbours = rates[i-1 : i]
		default:
			neighbours, allowed = []float64{rates[i-1], rates[i+1]}, innerJump
		}
		jump := max(rates[i]-slices.Max(neighbours), slices.Min(neighbours)-rates[i])
		if excess := jump / max(allowed, rounding/points[i].maturity); excess > worst {
			stray, worst = i, excess
		}
	}
	if stray >= 0 {
		c := r.cell(points[stray].entry, r.valueRole)
		r.Warnf("line %d: %s %s gives a zero rate of %.3g%%, out of line with its neighbours", c.Line, c.Name, table.Quoted(c.Text), 100*rates[stray])
	}
}

func (r *quoteReader) warnOfDoubts() error {
	const highestStrike, leastVol = 0.3, 10e-4
	r.warnOf(inflationDoubt, r.titles())
	r.warnOfMixedRows(marketNames, "all quotes were read as one market's")
	if !r.swaptions {
		r.warnOfMixedRows(startNames, "every cap was read as starting at spot")
	}
	var times []cell
	highestVol := 0.0
	for _, d := range r.drafts {
		times, highestVol = append(times, r.cell(d.entry, r.termRole())), max(highestVol, d.vol)
	}
	r.warnIfNotYears(times)
	if highestVol < leastVol {
		r.Warnf("the highest volatility is %.3g bp, as if they were per day, but they were read as per year", highestVol/table.BasisPoints.Size())
	}
	if at := slices.IndexFunc(r.drafts, func(d *draft) bool { return d.strike > highestStrike }); at >= 0 {
		r.Warnf("a strike of %.3g%% was read as a rate, though it may be a share of the forward rate", 100*r.drafts[at].strike)
	}
	return nil
}
