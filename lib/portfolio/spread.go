package portfolio

import (
	"context"
	"errors"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// atMarketPrice answers a query about a bond at its option-adjusted spread, which it
// returns too. Without one it answers at the bond's own spread, with a note on p if the
// market price is at fault. Only that answer is as Precise as asked.
func (s *scenario) atMarketPrice(ctx context.Context, p *position, q quotation, query contract.Query) (a contract.Analysis, oas *float64, err error) {
	held, price := *p.contract, p.trade.MarketPrice
	if price != 0 && p.withinRedemptions(q) {
		var search contract.Query
		if q.position == p { // the buyer's bond is the holder's, so one analysis does both
			search = query
		}
		search.MarketValue, search.Precise = q.dirty(price)*q.discount, false
		var none *earlyexercise.NoSpreadError
		switch a, err = s.pricer.Analyse(ctx, q.contract, search); {
		case errors.As(err, &none):
			p.notef("the market price %v has no option-adjusted spread: even at %v%% its clean price is %.6g", price, 100*none.Spread, q.clean(none.Value))
		case err != nil:
			return a, nil, err
		default:
			p.noteRange(a)
			if oas, held.Spread = new(a.Spread), a.Spread; q.position == p {
				return a, oas, nil
			}
			query.Precise = false
		}
	}
	a, err = s.pricer.Analyse(ctx, &held, query)
	return a, oas, err
}

// withinRedemptions reports whether the market price is no more than that of a call
// today, and no less than that of a put. If not, it says so.
func (p *position) withinRedemptions(q quotation) bool {
	const rounding = 1e-9 // in a clean price per 100
	price := p.trade.MarketPrice
	if !(q.dirty(price) > 0) {
		p.notef("the market price %v has no option-adjusted spread: with its accrued interest it is not positive", price)
		return false
	}
	for _, r := range q.contract.Rights {
		if r.From > 0 || r.Cash.Time > q.contract.Settlement {
			continue
		}
		bound, side, name := q.clean(r.Cash.Amount*q.discount), -1.0, "put"
		if r.Counterparty {
			side, name = 1, "called"
		}
		if side*(price-bound) > rounding {
			p.notef("the market price %v has no option-adjusted spread: the bond can be %s now at %.6g", price, name, bound)
			return false
		}
	}
	return true
}

// noteRange explains the spread of a bond that is redeemed at once, and so has its call
// or put price over a whole range of them.
func (p *position) noteRange(a contract.Analysis) {
	switch price, spread := p.trade.MarketPrice, a.Spread/basisPoint; {
	case a.UpperEnd:
		p.notef("it can be called now at its market price, %v, which any spread up to %.1f bp gives; the option-adjusted spread is that upper end", price, spread)
	case a.LowerEnd:
		p.notef("it can be put now at its market price, %v, which any spread from %.1f bp up gives; the option-adjusted spread is that lower end", price, spread)
	}
}
