package calibrate

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/interp"
)

// A quote is checked, and set on the market's curves. Its strike is absolute.
type quote struct {
	terms
	*listing
	index     int // among the market's
	timeValue float64
	normal    measure // as a normal volatility of a rate
}

// A measure is a way of stating a quote's price as a number.
type measure struct {
	convention caps.Convention
	vol        float64 // the market's, in that convention
	scale      float64 // multiplies volatilities
}

// quotes checks the market, and lists its quotes in the order of terms.
func (m *Market) quotes() ([]*quote, error) {
	if err := m.check(); err != nil {
		return nil, err
	}
	if count := len(m.Caps) + len(m.RelativeCaps) + len(m.BondOptions) + len(m.Swaptions); count > MaxQuotes {
		return nil, fmt.Errorf("%w: there are %d quotes, and the most is %d", affine.ErrLimit, count, MaxQuotes)
	}
	var all []*quote
	listings := m.listings()
	for i, terms := range m.terms() {
		q, err := listings.quote(terms)
		if err != nil {
			return nil, err
		}
		q.index, all = i, append(all, q)
	}
	return all, nil
}

// quote checks one quote, and sets it on the market's curves.
func (l listings) quote(t terms) (*quote, error) {
	listing, err := l.find(t.contract)
	if err != nil {
		return nil, err
	}
	q := &quote{terms: t, listing: listing}
	if q.relative {
		q.strike += q.forward
	}
	if err := q.prepare(); err != nil {
		return nil, fmt.Errorf("the %v, at strike %.6g: %w", q.contract, q.strike, err)
	}
	return q, nil
}

func (q *quote) prepare() (err error) {
	if !(q.vol > 0 && q.weight >= 0) || !numeric.Finite(q.vol+q.weight) {
		return fmt.Errorf("%w: the volatility is %v and the weight %v, but they must be positive", affine.ErrValue, q.vol, q.weight)
	}
	q.weight = cmp.Or(q.weight, 1)
	flat := q.flat(q.periods, q.convention)
	if err := cmp.Or(q.convention.Check(), flat.Check()); err != nil {
		return err
	}
	if q.timeValue, _, err = flat.TimeValue(q.vol); err != nil {
		return err
	}
	switch q.normal = q.own(); {
	case q.kind == bondOptionKind: // the log price is the yield times the bond's life
		q.normal.scale = 1 / (q.maturity - q.expiry)
	case q.convention.Type == caps.Normal:
	case q.timeValue < 1e-300:
		return fmt.Errorf("%w: volatility %v gives a time value that rounds to zero", affine.ErrValue, q.vol)
	default:
		q.normal.convention = caps.Convention{}
		q.normal.vol, err = q.flat(q.periods, q.normal.convention).Vol(q.timeValue, 0)
	}
	return err
}

func (q *quote) own() measure { return measure{q.convention, q.vol, 1} }

func (q *quote) flat(periods caplet.Periods, c caps.Convention) caplet.Flat {
	return caplet.Flat{Periods: periods, Strike: q.strike, Lognormal: c.Type != caps.Normal, Shift: c.Shift}
}

// vega is the change in time value for a unit more of a measure.
func (q *quote) vega(in measure) float64 {
	_, vega, _ := q.flat(q.periods, in.convention).TimeValue(in.vol) // prepare has checked both
	return vega / in.scale
}

// blackLimit is the multiple of a quoted Black volatility from which on a model's is not reported.
const blackLimit = 3

// implied returns the volatility at which the quote has a model's time value. If
// missing is not nil there is none, and vol is a stand-in.
func (q *quote) implied(periods caplet.Periods, timeValue float64, in measure) (vol float64, missing, err error) {
	flat := q.flat(periods, in.convention)
	if err := flat.Check(); err != nil {
		return 0, nil, err
	}
	vol, err = flat.Vol(timeValue, in.vol)
	limit := blackLimit * in.vol
	if !flat.Lognormal || err == nil && vol <= limit {
		return vol, nil, err
	}
	// Black volatilities run to infinity at a finite price. Well before that the
	// residual goes on as the price's logarithm, so the search can find its way back.
	atLimit, _, err := flat.TimeValue(limit)
	missing = fmt.Errorf("%w: the model's price needs over three times the quoted Black volatility, if any", exact.ErrNoVol)
	return limit + 10*in.vol*math.Log(timeValue/atLimit), missing, err
}

// A volTable is implied for the search: a cubic through the volatility as a
// function of the log of the time value. It costs a logarithm, where the exact
// inverse of a cap costs several passes over its periods.
type volTable struct {
	cubic       interp.PiecewiseCubic
	first, last volNode
}

type volNode struct{ logValue, vol, slope float64 }

func (q *quote) tabulate(in measure) *volTable {
	flat, table := q.flat(q.periods, in.convention), new(volTable)
	var logValues, vols, slopes []float64
	// From a ninth of the quote to three times it, in steps of 20%, and through the quote itself.
	for k := -12; k <= 6; k++ {
		vol := in.vol * math.Pow(blackLimit, float64(k)/6)
		value, vega, _ := flat.TimeValue(vol)
		node := volNode{math.Log(value), vol, value / vega}
		if !(value > 1e-300) || len(vols) > 0 && !(node.logValue > table.last.logValue && node.slope < 10*in.vol) {
			continue // the price underflows, or has all but reached Black's ceiling
		}
		if table.last = node; len(vols) == 0 {
			table.first = node
		}
		logValues, vols, slopes = append(logValues, node.logValue), append(vols, vol), append(slopes, node.slope)
	}
	if len(vols) > 1 {
		table.cubic.FitWithDerivatives(logValues, vols, slopes)
	}
	return table
}

func (t *volTable) vol(timeValue float64) float64 {
	switch x := math.Log(timeValue); {
	case t.first.vol == 0 || math.IsInf(x, -1):
		return 0
	case x <= t.first.logValue: // as a power of the price, which ends at 0
		return t.first.vol * math.Exp((x-t.first.logValue)*t.first.slope/t.first.vol)
	case x < t.last.logValue:
		return t.cubic.Predict(x)
	default:
		return t.last.vol + (x-t.last.logValue)*t.last.slope
	}
}
