package compiled

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"gonum.org/v1/gonum/floats"
)

// An Exponent is the random variable
//
//	X = −Loading·Y(Time) + ∫r over the Accrual years before Time,
//
// under the measure whose numeraire is worth exp(−Numeraire·Y(Time)) at Time.
// A bond's loading G as the Numeraire gives the forward measure of its maturity.
// A nil loading is zero. Constants are left out, and with them the shift, because
// prices need only the law of X − log E[e^X].
type Exponent struct {
	Time, Accrual      float64
	Loading, Numeraire []float64
}

// ForwardBond returns log(B(Fixing, End)/B(Fixing, Start)), under the measure of Start.
// With Fixing = Start that is the underlying of an option on a zero-coupon bond; a
// caplet on a term rate is a put on it.
func (m *Model) ForwardBond(p cashflow.Period) (Exponent, error) {
	bonds, err := m.StateLoadings(p.Fixing, []float64{p.Start, p.End})
	if err != nil {
		return Exponent{}, err
	}
	floats.Sub(bonds[1], bonds[0])
	return Exponent{Time: p.Fixing, Numeraire: bonds[0], Loading: bonds[1]}, nil
}

// ForwardBonds is [Model.ForwardBond] for each period.
func (m *Model) ForwardBonds(periods []cashflow.Period) ([]Exponent, error) {
	return m.exponents(periods, m.ForwardBond, func(p cashflow.Period) float64 { return p.Fixing })
}

// Accruals returns ∫r over each period, under the measure of its End. A caplet
// on a compounded rate is a call on its exponential.
func (m *Model) Accruals(periods []cashflow.Period) []Exponent {
	exponents, _ := m.exponents(periods, func(p cashflow.Period) (Exponent, error) {
		return Exponent{Time: p.End, Accrual: p.End - p.Start}, nil
	}, func(p cashflow.Period) float64 { return p.End })
	return exponents
}

// exponents builds one exponent for each period. With constant coefficients,
// periods that differ only by a move in time get the very same loadings, so that
// [Model.Groups] can put them together.
func (m *Model) exponents(periods []cashflow.Period, build func(cashflow.Period) (Exponent, error), time func(cashflow.Period) float64) ([]Exponent, error) {
	type lengths struct{ lag, accrual float64 }
	built := map[lengths]Exponent{}
	exponents := make([]Exponent, len(periods))
	for i, p := range periods {
		key := lengths{withoutRounding(p.Start - p.Fixing), withoutRounding(p.End - p.Start)}
		e, found := built[key]
		if !found || !m.line.Homogeneous() {
			var err error
			if e, err = build(p); err != nil {
				return nil, err
			}
			built[key] = e
		}
		e.Time = time(p)
		exponents[i] = e
	}
	return exponents, nil
}

// withoutRounding keeps 40 bits of a difference of two times. The other 13 are
// rounding error in a day that is twenty years away.
func withoutRounding(length float64) float64 {
	fraction, exponent := math.Frexp(length)
	return math.Ldexp(math.Round(fraction*0x1p40), exponent-40)
}

// Groups sorts the indices of exponents into lists that one [Transform] can
// serve. Those differ in their rising Times alone, which takes constant coefficients.
func (m *Model) Groups(exponents []Exponent) (groups [][]int) {
	for i, e := range exponents {
		joins := -1
		if m.line.Homogeneous() {
			joins = slices.IndexFunc(groups, func(group []int) bool {
				last := exponents[group[len(group)-1]]
				return last.Time <= e.Time && last.Accrual == e.Accrual &&
					slices.Equal(last.Loading, e.Loading) && slices.Equal(last.Numeraire, e.Numeraire)
			})
		}
		if joins < 0 {
			groups = append(groups, []int{i})
		} else {
			groups[joins] = append(groups[joins], i)
		}
	}
	return groups
}
