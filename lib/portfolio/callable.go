package portfolio

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// resolveCallable is a bond, with the issuer's calls and the holder's puts.
func resolveCallable(p *position) error {
	if err := cmp.Or(p.setPrices(), resolveBond(p)); err != nil {
		return err
	}
	p.issuerCalls = p.redemptions(p.calls)
	for _, r := range p.issuerCalls {
		right := p.right(r)
		right.Counterparty = true
		p.contract.Rights = append(p.contract.Rights, right)
	}
	for _, r := range p.redemptions(p.puts) {
		p.contract.Rights = append(p.contract.Rights, p.right(r))
	}
	if len(p.contract.Rights) == 0 {
		p.notef("no exercise date is left, so it is valued as a plain bond")
	}
	return nil
}

// resolveBondOption is a bond's call or put, held long and without the bond. Its
// strike is discounted at the spread too, so that a bond less its call is the callable.
func resolveBondOption(p *position) error {
	if err := cmp.Or(p.setPrices(), resolveBond(p)); err != nil {
		return err
	}
	c, prices := p.contract, slices.Concat(p.calls, p.puts)
	if p.kind.exercise(p.trade) == European {
		c.Rights = p.sale(prices[0])
	} else {
		for _, r := range p.redemptions(prices) {
			c.Rights = append(c.Rights, p.right(r))
		}
	}
	for i := 0; p.kind.sign > 0 && i < len(c.Rights); i++ { // a call buys what a put sells
		r := &c.Rights[i]
		r.GivesUp, r.Cash.Amount, r.Interest = false, -r.Cash.Amount, -r.Interest
	}
	if c.Optional = true; len(c.Rights) == 0 {
		p.expire("no exercise date is left")
	}
	return nil
}

// sale returns the right to sell the bond on a date as given, unless it has passed.
func (p *position) sale(strike step) []contract.Right {
	date, decision := strike.from, strike.from-p.notice()
	if decision < 0 {
		return nil
	}
	first := p.firstPaidAfter(date)
	cash := cashflow.Payment{Time: date, Amount: p.notional(&p.fixed[first])*strike.value/par + p.interestOwed(first, date)}
	return []contract.Right{{From: decision, To: decision, GivesUp: true, Fixed: first - p.firstPaidAfter(0), Cash: cash}}
}

// setPrices turns an expiry and a strike price into a schedule of one price, and
// refuses terms of exercise that disagree.
func (p *position) setPrices() error {
	own, name, t := &p.calls, "calls", p.trade
	if p.kind.sign < 0 {
		own, name = &p.puts, "puts"
	}
	switch listed := *own; {
	case len(listed) == 0 && !p.hasExpiry:
		return invalid("a %s needs an expiry, or %s", t.Type, name)
	case len(listed) == 0:
		*own = steps{{p.expiry, cmp.Or(t.StrikePrice, par)}}
	case p.hasExpiry && p.expiry != listed[0].from:
		return misdated("the expiry is %s, but the %s begin on %s", p.when(p.expiry), name, p.when(listed[0].from))
	case t.StrikePrice != 0 && !slices.ContainsFunc(listed, func(s step) bool { return s.value == t.StrikePrice }):
		return invalid("the strike price, %v, is none of the prices in the %s", t.StrikePrice, name)
	}
	exercise := p.kind.exercise(t)
	if t.Terms.ExerciseMonths != 0 && exercise != Bermudan {
		return invalid("an exercise period is for bermudan exercise, not %s", exercise)
	}
	for _, prices := range []steps{p.calls, p.puts} {
		switch {
		case len(prices) > 1 && exercise == European:
			return invalid("european exercise has one date, but %d are listed", len(prices))
		case len(prices) > 0 && prices[0].from >= p.end:
			return misdated("the expiry, %s, is not before the bond's maturity, %s", p.when(prices[0].from), p.when(p.end))
		}
		for _, s := range prices {
			if !(s.value > 0 && s.value <= maxPrice) {
				return invalid("the price from %s is %v, but must be above 0 and at most %d, where par is 100", p.when(s.from), s.value, maxPrice)
			}
		}
	}
	return nil
}

const maxPrice = 1000
