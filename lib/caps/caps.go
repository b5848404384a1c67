// Package caps prices caps, floors and their caplets in any affine model, on
// term rates and on compounded overnight rates, and converts between prices and
// quoted volatilities.
//
// Times count from the model's valuation time. Prices are present values per
// unit of notional. To price on a market curve, fit the model to it first with
// package curve.
package caps

import (
	"cmp"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/exactprice"
)

// compile returns a model that reaches the strip's end, and its view of the periods.
func (s Strip) compile(model affine.Model) (*compiled.Model, caplet.Periods, error) {
	if err := caplet.Strip(s).Check(); err != nil {
		return nil, nil, err
	}
	m, err := compiled.NewFor(model, cashflow.Horizon(s.Periods))
	if err != nil {
		return nil, nil, err
	}
	periods, err := caplet.Strip(s).Forwards(m.Discount)
	return m, periods, err
}

// A Pricer prices one schedule at any strike. It is safe for concurrent use.
type Pricer struct {
	periods caplet.Periods
	method  method
	exact   func() (*Pricer, error)      // nil unless the method is the expansion
	last    *atomic.Pointer[strikeValue] // since a strike's prices and volatilities are mostly asked for in a row
}

type strikeValue struct {
	strike    float64
	timeValue caplet.Value
}

func newPricer(periods caplet.Periods, m method) *Pricer {
	return &Pricer{periods: periods, method: m, last: new(atomic.Pointer[strikeValue])}
}

// A method is exact prices or the expansion; see [caplet.Pricer.TimeValues].
type method interface {
	TimeValues(strike float64, out []caplet.Value, shortest int, accuracy float64) error
}

// New prepares exact prices. With constant coefficients, one pass of the Riccati
// solver serves all the periods.
func New(model affine.Model, schedule Schedule) (*Pricer, error) {
	strip, err := schedule.Strip()
	if err != nil {
		return nil, err
	}
	return NewStrip(model, strip)
}

// NewStrip is [New] for any periods. Those of the same length share their work.
func NewStrip(model affine.Model, strip Strip) (*Pricer, error) {
	m, periods, err := strip.compile(model)
	if err != nil {
		return nil, err
	}
	return newExact(m, periods)
}

func newExact(m *compiled.Model, periods caplet.Periods) (*Pricer, error) {
	caplets, err := caplet.New(m, periods, exactprice.FullAccuracy)
	if err != nil {
		return nil, err
	}
	return newPricer(periods, caplets), nil
}

// Forwards returns the model's forward rates, for converting quotes.
func (p *Pricer) Forwards() *Forwards {
	if p == nil {
		return new(Forwards)
	}
	return &Forwards{p.periods}
}

// A Caplet is one period of a cap and of the floor with the same strike.
type Caplet struct {
	Start, End       float64
	Forward          float64 // the simple forward rate
	Caplet, Floorlet float64
}

// Caplets prices each period.
func (p *Pricer) Caplets(strike float64) ([]Caplet, error) {
	values, err := p.timeValues(strike, 1)
	if err != nil {
		return nil, err
	}
	caplets := make([]Caplet, len(values))
	for j, period := range p.periods {
		cap, floor := p.periods[j : j+1].Intrinsic(strike)
		caplets[j] = Caplet{period.Start, period.End, period.Rate, cap + values[j].Price, floor + values[j].Price}
	}
	return caplets, nil
}

// Prices returns the cap and the floor.
func (p *Pricer) Prices(strike float64) (cap, floor float64, err error) {
	timeValue, err := p.timeValue(strike)
	if err != nil {
		return 0, 0, err
	}
	cap, floor = p.periods.Intrinsic(strike)
	return cap + timeValue.Price, floor + timeValue.Price, nil
}

// ErrorEstimate estimates the absolute error of the cap and the floor. For
// [NewExpanded] that is the distance to the exact price, and costs as much as one:
// the series' own next terms know nothing of strikes that a rate cannot reach.
//
// It takes a payment lag as [cashflow.Period] defines it. The estimates of package
// portfolio add how far that is from the truth.
func (p *Pricer) ErrorEstimate(strike float64) (float64, error) {
	timeValue, err := p.timeValue(strike)
	if err != nil || p.exact == nil {
		return timeValue.Bound, err
	}
	exact, err := p.exact()
	if err != nil {
		return 0, err
	}
	want, err := exact.timeValue(strike)
	if err != nil {
		return 0, err
	}
	return math.Abs(timeValue.Price-want.Price) + want.Bound, nil
}

// Vol returns the flat volatility of the cap, which is also the floor's. It is 0
// if the rate cannot pass the strike, and an exact.ErrNoVol if it does so too
// rarely for the time value to be resolved.
func (p *Pricer) Vol(strike float64, convention Convention) (float64, error) {
	flat, err := p.Forwards().flat(strike, convention)
	if err != nil {
		return 0, err
	}
	timeValue, err := p.timeValue(strike)
	if err = cmp.Or(err, timeValue.Unresolved(exactprice.RelativeAccuracy)); err != nil {
		return 0, err
	}
	return flat.Vol(timeValue.Price, 0)
}

func (p *Pricer) timeValue(strike float64) (sum caplet.Value, err error) {
	if p != nil && p.last != nil {
		if last := p.last.Load(); last != nil && last.strike == strike {
			return last.timeValue, nil
		}
	}
	values, err := p.timeValues(strike, len(p.Forwards().periods))
	for _, value := range values {
		sum = sum.Plus(value)
	}
	if err == nil {
		p.last.Store(&strikeValue{strike, sum})
	}
	return sum, err
}

func (p *Pricer) timeValues(strike float64, shortest int) ([]caplet.Value, error) {
	if err := caplet.CheckStrike(strike); err != nil {
		return nil, err
	}
	if p == nil || p.method == nil {
		return nil, fmt.Errorf("%w: the pricer did not come from New", affine.ErrValue)
	}
	values := make([]caplet.Value, len(p.periods))
	return values, p.method.TimeValues(strike, values, shortest, exactprice.RelativeAccuracy)
}
