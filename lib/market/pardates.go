package market

import (
	"cmp"
	"math"

	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// onRealDates returns the curve for instruments on real dates. Only par yields
// have another than on year fractions, and only if they have a date and coupon dates.
func (r *curveReader) onRealDates() *curve.Curve {
	today := dates.Of(cmp.Or(r.options.Today, r.date))
	if r.kind != ParYields || r.compounding == Continuous || today == 0 {
		return r.curve
	}
	var maturities []dates.Date
	var yields []float64
	for _, p := range r.points {
		maturity, err := today.AddTenor(p.maturity)
		if r.exactTimes {
			maturity = today + dates.Date(math.Round(365*p.maturity))
		}
		if err == nil { // or else it matures today, and says nothing
			maturities, yields = append(maturities, maturity), append(yields, p.value)
		}
	}
	dated, err := curve.FromParBonds(parBonds(timesPerYear[r.compounding], r.options.Convention), today, maturities, yields)
	if err != nil {
		r.Warnf("the par yields stay on year fractions, since on real dates: %v", err)
		return r.curve
	}
	return dated
}

// parBonds returns the convention of the bonds behind par yields. They pay on the
// calendar of the convention given, if that is one for bonds. Otherwise annual
// bonds are taken for the euro area's, and all others for the Treasury's.
func parBonds(couponsPerYear int, given *dates.Convention) dates.Convention {
	name := "us-treasury"
	if couponsPerYear == 1 {
		name = "eur-estr"
	}
	usual, _ := dates.Named(name) // Both are built in.
	if given == nil || given.Floating != (dates.Leg{}) {
		given = &usual
	}
	return dates.Convention{Calendar: given.Calendar, Fixed: dates.Leg{Months: 12 / couponsPerYear, DayCount: dates.ActualActualICMA}}
}
