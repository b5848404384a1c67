package calibrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/calibrate/internal/surrogate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// targets are a market, arranged so that quotes share what they can.
type targets struct {
	curve  *curve.Curve
	joint  bool
	quotes []*target
	groups []*group
	yields []Residual // of a joint fit, without the model's side

	unit        caps.Convention // of every quote's error
	meanVol     float64         // in that unit
	totalWeight float64
	yieldWeight float64 // of a yield's error, not of its square
	scales      scales
}

// A target is a quote whose error is measured in the unit of the fit.
type target struct {
	*quote
	measure
	table *volTable
}

// A group is an instrument with the quotes that its first options make up. So one
// strip of caplets serves the caps of every maturity.
type group struct {
	*listing
	columns    []*column
	byStrike   map[float64]*column
	surrogates []*surrogate.Option
}

// A column is a group's quotes at one strike.
type column struct {
	strike            float64
	shortest, longest int // in options
	quotes            []*target
}

func newTargets(market Market, settings *Settings) (*targets, error) {
	quotes, err := market.quotes()
	if err != nil {
		return nil, err
	}
	if len(quotes) == 0 {
		return nil, fmt.Errorf("%w: the market has no quotes", ErrSetting)
	}
	t := &targets{curve: market.Curve, joint: settings.Joint, unit: commonUnit(quotes)}
	count := float64(len(quotes))
	for _, q := range quotes {
		in := q.own()
		if t.unit == (caps.Convention{}) {
			in = q.normal
		}
		t.quotes = append(t.quotes, &target{quote: q, measure: in})
		t.meanVol, t.totalWeight = t.meanVol+in.scale*in.vol/count, t.totalWeight+q.weight
		t.scales.vol += q.normal.scale * q.normal.vol / count
	}
	t.group()
	return t, t.addCurve(cmp.Or(settings.YieldWeight, 1))
}

// commonUnit is the kind of volatility that all quotes are in, or else normal.
// That of a bond's price is not that of a rate, though both are Black's.
func commonUnit(quotes []*quote) caps.Convention {
	for _, q := range quotes {
		if q.convention != quotes[0].convention || (q.kind == bondOptionKind) != (quotes[0].kind == bondOptionKind) {
			return caps.Convention{}
		}
	}
	return quotes[0].convention
}

func (t *targets) group() {
	longestFirst := slices.Clone(t.quotes)
	slices.SortStableFunc(longestFirst, func(a, b *target) int { return cmp.Compare(len(b.periods), len(a.periods)) })
	groups := map[*listing]*group{}
	for _, q := range longestFirst {
		count := len(q.periods)
		if groups[q.listing] == nil {
			i := -1
			if q.kind == capKind {
				i = slices.IndexFunc(t.groups, func(g *group) bool { return slices.Equal(g.periods[:count], q.periods) })
			}
			if i < 0 {
				i, t.groups = len(t.groups), append(t.groups, &group{listing: q.listing, byStrike: map[float64]*column{}})
			}
			groups[q.listing] = t.groups[i]
		}
		g := groups[q.listing]
		c := g.byStrike[q.strike]
		if c == nil {
			c = &column{strike: q.strike, longest: count}
			g.byStrike[q.strike], g.columns = c, append(g.columns, c)
		}
		c.shortest, c.quotes = count, append(c.quotes, q)
	}
	// A model that is finite for the longest need not be checked for the others.
	slices.SortStableFunc(t.groups, func(a, b *group) int { return cmp.Compare(b.horizon(), a.horizon()) })
}

// addCurve takes usual values from the curve, and for a joint fit its zero rates.
func (t *targets) addCurve(weight float64) (err error) {
	if !(weight > 0) || !numeric.Finite(weight) {
		return fmt.Errorf("%w: the yield weight is %v", ErrSetting, weight)
	}
	t.yieldWeight = math.Sqrt(weight) * t.meanVol / 0.01
	zeroRate := func(maturity float64) float64 {
		discount, failed := t.curve.Discount(maturity)
		err = cmp.Or(err, failed)
		return -math.Log(discount) / maturity
	}
	longest := 0.25
	for _, q := range t.quotes {
		longest = max(longest, q.maturity)
	}
	t.scales.shortRate, t.scales.longRate = zeroRate(0.25), zeroRate(longest)
	for maturity := 0.25; t.joint && maturity <= longest && err == nil; maturity += min(maturity, max(1, longest/100)) {
		t.yields = append(t.yields, Residual{Maturity: maturity, Market: zeroRate(maturity)})
	}
	return err
}

// addSurrogates prepares for roughErrors.
func (t *targets) addSurrogates() error {
	for _, q := range t.quotes {
		q.table = q.tabulate(q.measure)
	}
	for _, g := range t.groups {
		vol := g.columns[0].quotes[0].normal.vol
		for _, p := range g.periods {
			option, err := g.surrogate(p, t.curve.Discount, vol*math.Sqrt(p.Expiry))
			if err != nil {
				return err
			}
			g.surrogates = append(g.surrogates, option)
		}
	}
	return nil
}
