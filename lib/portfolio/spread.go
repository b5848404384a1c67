package portfolio

import (
	"cmp"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// The range of option-adjusted spreads.
const leastSpread, greatestSpread = -0.5, 10.0

// optionAdjustedSpread returns the spread at which a bond has its market price, or
// nil with a note on p.
//
// A bond that is redeemed at once has its call or put price over a whole range of
// spreads. The end of that range is returned, where the price begins to move.
func (s *scenario) optionAdjustedSpread(p *position, q quotation) *float64 {
	// A price this near a bound is on it. Prices are clean and per 100.
	const near, inside = 1e-9, 1e-6
	price := p.trade.MarketPrice
	target, edge := price, ""
	for _, r := range q.contract.Rights {
		if r.From > 0 || r.Cash.Time > q.contract.Settlement {
			continue
		}
		bound, side, name := q.clean(r.Cash.Amount*q.discount), -1.0, "put"
		if r.Counterparty {
			side, name = 1, "called"
		}
		switch beyond := side * (price - bound); {
		case beyond > near:
			p.notef("the market price %v has no option-adjusted spread: the bond can be %s now at %.6g", price, name, bound)
			return nil
		case beyond >= -near && r.Counterparty:
			target, edge = price-inside, "it can be called now at its market price, %v, which any spread up to %.1f bp gives; the option-adjusted spread is that upper end"
		case beyond >= -near:
			target, edge = price+inside, "it can be put now at its market price, %v, which any spread from %.1f bp up gives; the option-adjusted spread is that lower end"
		}
	}
	spread, err := s.spreadFor(q, target)
	if err != nil {
		p.notef("the market price %v has no option-adjusted spread: %v", price, err)
		return nil
	}
	if edge != "" {
		p.notef(edge, price, spread/basisPoint)
	}
	return &spread
}

// spreadFor searches for the spread of a clean price. The log of the value falls
// with the spread, almost in a straight line, and by at most the bond's life. So it
// takes secants, within what is known of the root.
func (s *scenario) spreadFor(q quotation, price float64) (float64, error) {
	c, target := *q.contract, q.dirty(price)*q.discount
	low, high, slope := math.Inf(-1), math.Inf(1), -c.Horizon()
	var lastSpread, lastMiss float64
	c.Spread = 0
	for n := range 100 {
		parts, err := s.pricer.Value(&c)
		if err != nil {
			return 0, err
		}
		value := parts.Total()
		miss := math.Log(max(value.Value, 0) / target)
		if math.Abs(miss) <= 1e-13+1e-4*value.Error/target || high-low < 1e-10 {
			return c.Spread, nil
		}
		if miss > 0 {
			low = c.Spread
		} else {
			high = c.Spread
		}
		if low >= greatestSpread || high <= leastSpread {
			return 0, fmt.Errorf("even at %v%% its clean price is %.6g", 100*c.Spread, q.clean(value.Value))
		}
		if n > 0 {
			slope = min((miss-lastMiss)/(c.Spread-lastSpread), slope/100) // the value is flat where the bond is redeemed today
		}
		lastSpread, lastMiss = c.Spread, miss
		c.Spread = min(max(c.Spread-miss/slope, leastSpread), greatestSpread)
		if !(low < c.Spread && c.Spread < high) {
			c.Spread = (max(low, leastSpread) + min(high, greatestSpread)) / 2
		}
	}
	return 0, fmt.Errorf("the search ended between %v and %v", low, high)
}

// durationShift is the move of all zero rates from which effective durations are taken.
const durationShift = 0.001

// duration is for fixed payments the mean of their times, weighted by present value,
// and convexity the mean of their squares. Otherwise both are central differences.
func (s *scenario) duration(c *contract.Contract, value float64) (duration, convexity float64, err error) {
	if !(value > 0) {
		return 0, 0, invalid("with the spread %v the bond is worth %v", c.Spread, value)
	}
	if len(c.Rights)+len(c.Floating) > 0 {
		up, upErr := s.shifted(c, durationShift)
		down, downErr := s.shifted(c, -durationShift)
		return (down - up) / (2 * durationShift * value), (down - 2*value + up) / (durationShift * durationShift * value), cmp.Or(upErr, downErr)
	}
	amounts, err := c.Amounts(s.curves())
	if err != nil {
		return 0, 0, err
	}
	for _, a := range amounts.Legs {
		factor, err := s.Discount.Discount(a.Time)
		if err != nil {
			return 0, 0, err
		}
		present := a.Amount * factor
		duration, convexity = duration+present*a.Time, convexity+present*a.Time*a.Time
	}
	return duration / value, convexity / value, nil
}

// shifted returns a contract's value with the zero rates of both curves moved.
func (s *scenario) shifted(c *contract.Contract, shift float64) (_ float64, err error) {
	market, everywhere := s.Market, newTent([]float64{1}, 0)
	if market.Discount, err = everywhere.move(market.Discount, shift); err == nil && market.Projection != nil {
		market.Projection, err = everywhere.move(market.Projection, shift)
	}
	if err != nil {
		return 0, err
	}
	moved, err := newScenario(s.pricer.Model, market, &s.Settings)
	if err != nil {
		return 0, err
	}
	return moved.value(c, 1)
}
