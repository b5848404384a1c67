package caplet

import "math"

// chanceError is that of a caplet's chance of exercise, and so of its slope as a share of its notional.
const chanceError = 1e-8

// Slopes returns the derivatives of period j's caplet and floorlet in the log of its
// growth g = 1 + τR, given the caplet's price.
//
// That is the present value of g on the paths that exercise. On a term rate, whose law
// is under the measure of the period's start, it is a probability. On a compounded
// rate it is the price, and what the strike takes from it.
func (p *Pricer) Slopes(j int, strike, price float64) (caplet, floorlet float64) {
	period := &p.Periods[j]
	growth := period.Annuity * (1/period.Accrual + period.Rate)
	switch logMoneyness, number := period.Option(strike); {
	case number == 0:
		caplet = growth
	case period.Compounded:
		caplet = price + growth*math.Exp(logMoneyness)*(1-p.laws[j].Below(logMoneyness, chanceError))
	default:
		caplet = growth * p.laws[j].Below(logMoneyness, chanceError)
	}
	return caplet, caplet - growth
}
