package portfolio

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"

	"github.com/bondsmile/bondsmile/lib/internal/table"
)

// A rate with its unit, as in 45%, may be of any size. These bound the bare ones.
const (
	maxBareRate    = 0.5  // 4.5 is a rate in percent that has lost its sign
	sureBareRate   = 0.2  // and 0.375 may be one
	leastPercent   = 0.1  // as may 0.125, beside others that are
	sureBareMargin = 0.05 // and a margin of 0.15
	maxPercent     = 25   // beyond which it is in basis points, or no rate
)

// A rateColumn has what a first reading of the file saw of one column's rates.
type rateColumn struct {
	bare    []float64 // the sizes that have no unit and are not 0
	marked  bool      // some have a unit
	percent bool      // the verdict on the bare ones
	suspect bool      // they are decimals, but percentages are in or beside the column
}

// settleUnits gives each column of bare rates one unit. It reports whether any is
// large enough to need a second reading. A spread or a margin of 1.5 is never taken
// for percent, since it is as likely in basis points.
func (f *fileReader) settleUnits() (reread bool) {
	f.settled = true
	least := maxBareRate
	if f.isBondList {
		least = sureBareRate
	}
	anyPercent := false
	for _, name := range slices.Sorted(maps.Keys(f.rates)) {
		c := f.rates[name]
		if len(c.bare) == 0 {
			continue
		}
		slices.Sort(c.bare)
		lowest, median, highest := c.bare[0], c.bare[(len(c.bare)-1)/2], c.bare[len(c.bare)-1]
		c.percent = !c.marked && name != "spread" && name != "margin" && highest <= maxPercent && (median > least || highest > least && lowest >= leastPercent)
		c.suspect = c.marked || highest > maxBareRate || f.isBondList && lowest >= leastPercent
		if anyPercent = anyPercent || c.percent; c.percent {
			f.notef("read each %s in percent, going by the column's sizes", name)
		}
		reread = reread || highest >= leastPercent || name == "margin"
	}
	for _, c := range f.rates {
		c.suspect = c.suspect || anyPercent
	}
	return reread
}

func (r *row) rate(name string) float64 {
	if rate, ok := fractionalPercent(r.Text(name)); ok {
		return rate
	}
	n, err := r.Rate(name)
	r.keep(err)
	if r.rates[name] == nil {
		r.rates[name] = new(rateColumn)
	}
	c, x := r.rates[name], n.In(n.Unit)
	size := math.Abs(x)
	const advice = "write % or bp after it, or in the heading"
	switch {
	case n.Unit != "":
		c.marked = true
	case size == 0:
	case !r.settled:
		c.bare = append(c.bare, size)
	case c.percent && size < leastPercent:
		r.doubtf("the %s %v is read as %v%%, like the rest of its column", name, x, x)
		fallthrough
	case c.percent:
		return n.In(table.Percent)
	case size > maxBareRate:
		r.refuse(name, "would be %.6g%% as a decimal; %s", 100*x, advice)
	case size > sureBareRate, size > sureBareMargin && name == "margin", size >= leastPercent && c.suspect:
		r.doubtf("the %s %v is read as %.6g%%; %s", name, x, 100*x, advice)
	}
	return x
}

var (
	fractionPattern = regexp.MustCompile(`^(\d\d?)?? ?(?:([¼½¾⅛⅜⅝⅞])|\b([1-7])/([248])) ?%?$`)
	eighths         = map[string]float64{"⅛": 1, "¼": 2, "⅜": 3, "½": 4, "⅝": 5, "¾": 6, "⅞": 7}
)

// fractionalPercent reads a coupon such as 4⅛ or 4 1/8%.
func fractionalPercent(text string) (rate float64, ok bool) {
	parts := fractionPattern.FindStringSubmatch(text)
	if parts == nil {
		return 0, false
	}
	number := func(i int) float64 { n, _ := strconv.Atoi(parts[i]); return float64(n) } // absent means 0
	return (number(1) + eighths[parts[2]]/8 + number(3)/max(number(4), 1)) / 100, true
}
