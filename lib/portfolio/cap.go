package portfolio

import "github.com/bondsmile/bondsmile/lib/internal/contract"

// resolveCap gives each floating period a caplet or a floorlet, in place of its rate.
func resolveCap(p *position) error {
	periods := unpaid(p.floating)
	// A period that is set keeps only its payoff, so a strike at the money comes first.
	underlying := p.floatingLeg(periods, 1)
	if _, err := p.setFixings(underlying); err != nil {
		return err
	}
	if err := p.setParRate(periods, underlying); err != nil {
		return err
	}
	leg := p.floatingLeg(periods, 1)
	for i := range leg {
		strike := p.rates.at(periods[i].unadjusted) - p.trade.Terms.Margin
		leg[i].Rate, leg[i].Gearing, leg[i].Options = 0, 0, []contract.Option{{Floor: p.kind.sign < 0, Strike: strike, Weight: 1}}
	}
	return p.setFloating(leg)
}
