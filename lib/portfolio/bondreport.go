package portfolio

import (
	"cmp"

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

// reportBond adds to a result what is quoted for a bond of a given value.
func (s *scenario) reportBond(p *position, value contract.Value, result *Result) error {
	q, err := p.quotation()
	if err != nil || q.position == nil {
		if p.lastPayment() > 0 {
			p.notef("it matures by the settlement, so it has no price")
		}
		return err
	}
	t, bought := p.trade, value
	if q.position != p {
		if bought, err = s.pricer.Value(q.contract); err != nil {
			return err
		}
	}
	quoted := &BondResult{Accrued: t.Notional * q.accrued, CleanPrice: q.clean(bought.Total().Value)}
	result.Bond = quoted
	price, held := cmp.Or(t.MarketPrice, quoted.CleanPrice), *p.contract
	if t.MarketPrice != 0 {
		result.MarketValue = new(t.Notional * q.dirty(price))
		if quoted.OAS = s.optionAdjustedSpread(p, q); quoted.OAS != nil {
			result.OASBondBasis, held.Spread = new(p.compounded(*quoted.OAS)), *quoted.OAS
			if value, err = s.pricer.Value(&held); err != nil {
				return err
			}
		}
	}
	if len(p.fixed) > 0 {
		if result.Yields = q.yields(q.dirty(price)); result.Yields == nil {
			p.notef("no yield gives the price %.6g", price)
		}
	}
	quoted.OptionValue = t.Notional * (value.Rights.Value + value.Strips.Value)
	quoted.Duration, quoted.Convexity, err = s.duration(&held, value.Total().Value)
	return err
}
