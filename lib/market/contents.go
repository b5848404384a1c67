package market

import (
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// Desks keep bond prices in tables of the same shape as their curves, and premiums,
// strikes and skews in the shape of their volatilities. The checks here tell those apart.

// couponColumn returns a column of coupons that are not all zero, or -1.
func (l *layout) couponColumn() int {
	for column, h := range l.headings {
		if h.role == "" && couponPattern.MatchString(h.name) && l.median(column) > 0 {
			return column
		}
	}
	return -1
}

var couponPattern = anyCase(`^(coupon|cpn)s?(rate)?$`)

// median returns the middle of a column's numbers, but for those marked bp, or 0.
func (l *layout) median(column int) float64 {
	var sizes []float64
	for text := range l.Column(column) {
		if size := table.Size(text); !math.IsNaN(size) && !strings.ContainsAny(text, "bB") {
			sizes = append(sizes, size)
		}
	}
	slices.Sort(sizes)
	return append(sizes, 0)[len(sizes)/2]
}

func (l *layout) isNearPar(column int) bool {
	const lowest, highest = 50, 150
	return l.headings[column].unit != table.BasisPoints && l.median(column) > lowest && l.median(column) < highest
}

// describesBond reports whether a column holds the coupons of bonds, or prices beside them.
func (l *layout) describesBond(column int) bool {
	coupons := l.couponColumn()
	return coupons == column || coupons >= 0 && l.isNearPar(column)
}

// refusePrices refuses numbers near 100 that could pass for basis points, if they
// stand beside coupons, or if nothing says that they are rates.
func (r *curveReader) refusePrices() error {
	column := r.valueColumns[0]
	name := r.headings[column].name
	saysRates := r.valueRole != rateRole || roles[name] == rateRole && name != "value" ||
		r.options.Kind == DiscountFactors || r.options.Unit != "" || len(stated(r.phrases(), table.Units)) > 0
	if r.keyRole != "" || !r.isNearPar(column) || saysRates && r.couponColumn() < 0 {
		return nil
	}
	return r.Fault(errUnreadUnasked, "column %s seems to hold bond prices per 100, from which no curve is made; pick a column of yields with %s, or if these are rates put their unit in the heading", r.quotedHeading(column), r.field("Column"))
}

// query refuses a table for a doubt that an option settles. Caps at absolute
// strikes only draw a warning, since programs rely on their being read.
func (r *quoteReader) query(kind error, format string, args ...any) error {
	if !r.swaptions && r.hasStrikes() && !r.offsets {
		r.Warnf(format, args...)
		return nil
	}
	return r.Fault(kind, format, args...)
}

var (
	pricesPattern      = anyCase(`\b(premi(ums?|a)|prices?)\b`)
	ratesPattern       = anyCase(`\b(strikes|forwards|(forward|fwd|swap|atm) (rate|strike)s?)\b`)
	differencesPattern = anyCase(`\b(vol\w*|skews?) (spread|difference)s?\b|\b(spread|difference)s? \w+ atmf? vol`)
)

// refuseOtherQuantities refuses a grid whose title names something else than volatilities.
func (r *quoteReader) refuseOtherQuantities() error {
	wording := append(slices.Clone(r.phrases), table.Words(strings.Join(r.Header.Cells, " ")))
	if r.options.VolType != nil || r.keyRole == "" || anyMentions(wording, volRole) || len(stated(wording, volKinds)) > 0 {
		return nil
	}
	for _, text := range r.titles() {
		words := strings.ReplaceAll(strings.Join(table.Words(text), " "), "strike price", "strike")
		if pricesPattern.MatchString(words) || !r.hasStrikes() && ratesPattern.MatchString(words) {
			return r.query(table.ErrOtherTable, "the title %s does not speak of volatilities; if that is what the table holds, %v", table.Quoted(text), r.set("VolType", ""))
		}
	}
	return nil
}

// widestSmile bounds the ratio between the at-the-money volatility and most of a smile's others.
const widestSmile = 2.5

// size returns an entry's volatility, in its own unit or as it is written.
func (r *quoteReader) size(e entry) (value float64, present bool) {
	n, err := r.Number(r.cell(e, volRole).Cell, false)
	return n.In(n.Unit), err == nil
}

// refuseDifferences refuses smiles that are given as differences from the
// at-the-money volatility.
func (r *quoteReader) refuseDifferences() error {
	type smile struct{ term, tenor string }
	centres, wings := map[smile]float64{}, map[smile][]float64{}
	for e := range r.entries() {
		strike, relative := r.strike(e)
		offset, err := r.Number(strike.Cell, false)
		vol, present := r.size(e)
		switch key := (smile{r.cell(e, r.termRole()).Text, r.cell(e, swapTenorRole).Text}); {
		case !relative || !present || err != nil:
		case offset.In(table.Decimal) == 0:
			centres[key] = vol
		case vol != 0:
			wings[key] = append(wings[key], vol)
		}
	}
	var compared, small int
	for key, centre := range centres {
		for _, vol := range wings[key] {
			if compared++; centre == 0 || widestSmile*vol < centre {
				small++
			}
		}
	}
	const advice = "give each strike's whole volatility"
	if 2*small > compared {
		return r.Fault(ErrFormat, "the volatilities are out of line with the one at the money, and may be differences from it; %s", advice)
	}
	if at := slices.IndexFunc(r.titles(), differencesPattern.MatchString); at >= 0 && compared == 0 && len(wings) > 0 && r.options.VolType == nil {
		return r.Fault(ErrAmbiguous, "the title %s speaks of differences; %s, or if these are whole %v", table.Quoted(r.titles()[at]), advice, r.set("VolType", ""))
	}
	return nil
}

// columnOfStrikes returns the ATM column beside absolute strikes if its numbers
// are out of line with the rest of their rows, as the at-the-money strike would
// be. Otherwise it returns -1.
func (r *quoteReader) columnOfStrikes() int {
	at := slices.IndexFunc(r.valueColumns, func(column int) bool { return isAtTheMoney(r.headings[column].key) })
	if at < 0 || r.absoluteOnly {
		return -1
	}
	column := r.valueColumns[at]
	var compared, stray int
	for _, row := range r.Rows {
		central, _ := r.size(entry{row, column})
		others, near := false, false
		for _, other := range r.valueColumns {
			if vol, present := r.size(entry{row, other}); other != column && present {
				others, near = true, near || vol < widestSmile*central && central < widestSmile*vol
			}
		}
		if central > 0 && others {
			if compared++; !near {
				stray++
			}
		}
	}
	if 2*stray <= compared {
		return -1
	}
	r.Warnf("column %s is out of line with the volatilities, and was taken to hold strikes", r.quotedHeading(column))
	return column
}
