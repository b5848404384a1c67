package portfolio

import (
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A position is a trade resolved on one day: a row's terms become a contract, from
// which every measure is then worked out. A rate at the money is fixed by then, and
// stays as it is when the curves move.
type position struct {
	*timetable
	trade  *Trade
	kind   *kind
	market Market

	// contract is for a unit of the trade's Notional. It is empty if the trade has
	// matured or expired.
	contract *contract.Contract
	messages []message.Message
	// parRate is set for a swap, a swaption, a cap or a floor.
	parRate *float64
	// accrued is a bond's interest at the contract's Settlement.
	accrued     float64
	issuerCalls []redemption // for its yield to worst
}

// position resolves the trade for whoever holds it today.
func (t Trade) position(market Market) (*position, error) {
	table, err := t.timetable(market.Today)
	if err != nil {
		return nil, err
	}
	p := &position{timetable: table, trade: &t, kind: t.Type.kind(), market: market}
	return p.settledAt(0)
}

// settledAt resolves the trade for a buyer who settles at a time.
func (p *position) settledAt(settlement float64) (*position, error) {
	table := *p.timetable
	p = &position{
		timetable: &table, trade: p.trade, kind: p.kind, market: p.market,
		contract: &contract.Contract{Spread: p.trade.Spread, Settlement: settlement},
	}
	if p.lastPayment() <= 0 {
		p.notef("matured: its last payment was on %s", p.when(p.lastPayment()))
		return p, nil
	}
	if err := p.checkNotionals(); err != nil {
		return nil, err
	}
	if err := p.kind.resolve(p); err != nil {
		return nil, err
	}
	p.noteUnused()
	p.noteLateSteps()
	if p.convention != nil && (p.kind.legs == bondLeg || p.kind.legs == noteLeg) {
		p.noteOddPeriods()
		p.noteUnevenCoupons()
		p.noteBondBasis()
	}
	return p, nil
}

func (p *position) notef(format string, args ...any) {
	p.messages = append(p.messages, message.Notef(format, args...))
}

func (p *position) warnf(format string, args ...any) {
	p.messages = append(p.messages, message.Warnf(format, args...))
}

// expire empties the contract, with a note that says why.
func (p *position) expire(why string) {
	*p.contract = contract.Contract{}
	p.notef("expired: %s", why)
}

func (p *position) checkNotionals() error {
	for _, s := range p.notionals[1:] {
		if !(s.value/p.trade.Notional > 0 && p.trade.Notional != 0) && (s.value != 0 || s.from < p.end-sameTime) {
			return invalid("the notional changes from %v to %v on %s, but must keep its sign until the end", p.trade.Notional, s.value, p.when(s.from))
		}
	}
	return nil
}

// notional returns a period's, for a unit of the trade's.
func (p *position) notional(period *period) float64 {
	if p.trade.Notional == 0 {
		return 1
	}
	return p.notionals.at(period.unadjusted) / p.trade.Notional
}
