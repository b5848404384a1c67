package portfolio

import (
	"cmp"
	"context"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// A quotation turns a bond's present value into its clean price, and back.
type quotation struct {
	*position           // of a buyer
	discount    float64 // from the settlement to today
	outstanding float64 // the notional that prices are per 100 of
}

func (q quotation) clean(value float64) float64 {
	return par * (value/q.discount - q.accrued) / q.outstanding
}

// dirty returns what is paid at the settlement.
func (q quotation) dirty(clean float64) float64 { return clean/par*q.outstanding + q.accrued }

// quotation returns the bond as it trades today. Its position is nil if the bond
// matures before that settles.
func (p *position) quotation() (q quotation, err error) {
	var settlement float64
	if lag := p.market.SettlementLag; lag > 0 {
		settlement = p.advance(0, lag)
	}
	if p.lastPayment() <= settlement {
		return q, nil
	}
	q.position, q.outstanding = p, p.notional(&p.own()[p.firstPaidAfter(settlement)])
	if settlement > 0 {
		q.position, err = p.settledAt(settlement)
	}
	discount, discountErr := p.market.Discount.Discount(settlement)
	q.discount = discount
	return q, cmp.Or(err, discountErr)
}

// reportBond returns a bond's value at its own spread, and adds what is quoted for it to a result.
func (s *scenario) reportBond(ctx context.Context, p *position, result *Result) (contract.Value, error) {
	q, err := p.quotation()
	if err != nil {
		return contract.Value{}, err
	}
	if q.position == nil {
		if p.lastPayment() > 0 {
			p.notef("it matures by the settlement, so it has no price")
		}
		return s.pricer.Value(ctx, p.contract)
	}
	t := p.trade
	a, oas, err := s.atMarketPrice(ctx, p, q, contract.Query{Duration: true, Chances: true, Precise: true})
	if err != nil {
		return a.Value, err
	}
	if worth := a.Total().Value; !(worth > 0) {
		return a.Value, invalid("with the spread %v the bond is worth %v", a.Spread, worth)
	}
	value := a.Value
	if oas != nil {
		result.OASBondBasis = new(p.compounded(*oas))
		value, err = s.pricer.Value(ctx, p.contract)
	}
	bought := value
	if err == nil && q.position != p {
		bought, err = s.pricer.Value(ctx, q.contract)
	}
	if err != nil {
		return value, err
	}
	result.Bond = &BondResult{
		Accrued: t.Notional * q.accrued, CleanPrice: q.clean(bought.Total().Value), OAS: oas,
		OptionValue: t.Notional * (a.Rights.Value + a.Strips.Value), Duration: a.Duration, Convexity: a.Convexity,
	}
	price := cmp.Or(t.MarketPrice, result.Bond.CleanPrice)
	if t.MarketPrice != 0 {
		result.MarketValue = new(t.Notional * q.dirty(price))
	}
	if len(p.fixed) > 0 {
		if result.Yields = q.yields(q.dirty(price)); result.Yields == nil {
			p.notef("no yield gives the price %.6g", price)
		}
	}
	p.reportChances(a, result)
	result.ExpectedLife = new(expectedLife(p.contract, a.Chances))
	if oas != nil && !a.UpperEnd && !a.LowerEnd {
		p.noteShortLife(*result.ExpectedLife-q.contract.Settlement, price)
	}
	return value, nil
}
