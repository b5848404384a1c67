package portfolio

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/table"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A faceAmount says which column gives the notional, and what one unit of it is worth.
type faceAmount struct {
	column string // empty if none does
	unit   float64
}

// findFace takes a quantity for the face amount only if the numbers bear that out,
// since it may count bonds of 1000, and a fund's "notional value" is a market value.
func (f *fileReader) findFace() faceAmount {
	quantities, heading := f.sizes("quantity_held"), f.Headings["quantity_held"]
	allMultiplesOf := func(step float64) bool {
		return !slices.ContainsFunc(quantities, func(q float64) bool { return math.Mod(q, step) != 0 })
	}
	unit := 0.0
	switch faces := slices.Compact(f.sizes("notional")); {
	case f.isBondList && len(quantities) > 0 && len(faces) == 1 && (faces[0] == 100 || faces[0] == 1000) && f.unitsByValue("notional") != 1:
		unit = faces[0] // It is that of one bond.
	case slices.ContainsFunc(f.Records, func(r table.Record) bool { return r.Text("notional") != "" }):
		return faceAmount{"notional", 1}
	case len(quantities) == 0:
	case !slices.Contains(table.Words(heading), "notional") && f.unitsByValue("quantity_held") != 0:
		unit = f.unitsByValue("quantity_held")
	case allMultiplesOf(1000):
		unit = 1
	case allMultiplesOf(1) && f.Headings["position_value"] == "":
		f.warnf("column %s is not used, since it may count bonds; if it gives the face amount, %v",
			table.Quoted(heading), message.Option("ReadOptions.Columns").To(table.Quoted("notional="+heading)))
	default:
		f.warnf("column %s is not used, since its numbers seem to be market values, and not face amounts", table.Quoted(heading))
	}
	if unit == 0 {
		f.notef("no row has a notional, so each is 1")
		return faceAmount{}
	}
	f.notef("took each notional to be %s times %v", table.Quoted(heading), unit)
	return faceAmount{"quantity_held", unit}
}

// sizes returns those of a column's numbers that are not 0.
func (f *fileReader) sizes(name string) (sizes []float64) {
	for i := 0; i < len(f.Records) && f.Headings[name] != ""; i++ {
		if x, err := f.Records[i].Number(name); err == nil && x != 0 {
			sizes = append(sizes, math.Abs(x))
		}
	}
	return sizes
}

// unitsByValue returns the face amount for each unit in a column, going by the market
// values and prices of most rows, or 0.
func (f *fileReader) unitsByValue(name string) float64 {
	const accrued = 0.1 // the most by which a value may pass the clean one
	votes := map[float64]int{}
	for _, r := range f.Records {
		units, _ := r.Number(name)
		value, _ := r.Number("position_value")
		price, _ := r.Price("market_price")
		for _, face := range []float64{1, 100, 1000} {
			if math.Abs(value/(units*face*price/par)-1) < accrued {
				if votes[face]++; 2*votes[face] > len(f.Records) {
					return face
				}
			}
		}
	}
	return 0
}
