package portfolio

import "github.com/bondsmile/bondsmile/lib/internal/contract"

// resolveFloater pays a floating rate and a margin, and the principal. A coupon of
// R + m between a floor F and a cap C is R + m + (F − m − R)⁺ − (R + m − C)⁺.
func resolveFloater(p *position) error {
	terms, periods := &p.trade.Terms, unpaid(p.floating)
	var limits []contract.Option
	if terms.CapRate != nil {
		limits = append(limits, contract.Option{Strike: *terms.CapRate - terms.Margin, Weight: -1})
	}
	if terms.FloorRate != nil {
		limits = append(limits, contract.Option{Floor: true, Strike: *terms.FloorRate - terms.Margin, Weight: 1})
	}
	if terms.Margin == 0 && p.trade.Spread != 0 {
		p.warnf("the spread only discounts; what is added to the floating rate is the margin")
	}
	leg := p.floatingLeg(periods, 1)
	for i := range leg {
		leg[i].Options = limits
	}
	if err := p.setFloating(leg); err != nil {
		return err
	}
	settlement := p.contract.Settlement
	for i := p.firstPaidAfter(settlement) - p.firstPaidAfter(0); i < len(leg) && periods[i].Times.Start < settlement; i++ {
		rate, err := p.rateSoFar(&periods[i], &leg[i])
		if err != nil {
			return err
		}
		p.accrued += p.notional(&periods[i]) * leg[i].Coupon(rate) * p.accrual(&periods[i], settlement)
	}
	p.addPrincipal(leg, periods)
	return nil
}

// rateSoFar returns the floating rate at which a period has accrued by the
// settlement. The curve gives what is not yet known of it.
func (p *position) rateSoFar(source *period, period *contract.Period) (float64, error) {
	until := period.End
	switch period.Index {
	case contract.Known:
		return 0, nil
	case contract.Overnight:
		until = min(max(p.contract.Settlement, period.Start), until)
	}
	growth, err := p.market.curves().Growth(period.Start, until)
	return (period.Grown*growth - 1) / p.indexYears(source, source.Times.Start, until), err
}
