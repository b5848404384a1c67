package portfolio

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

// resolveSwaption gives the right to enter what is left of a swap.
func resolveSwaption(p *position) error {
	rights, err := p.entries()
	if err != nil {
		return err
	}
	listed := len(rights)
	if rights = slices.DeleteFunc(rights, func(r contract.Right) bool { return r.From < 0 }); len(rights) == 0 {
		p.expire("its last exercise date has passed, and any swap that it gave is not valued")
		return nil
	}
	if len(rights) < listed {
		p.notef("taken as not yet exercised; the next exercise is on %s", p.when(rights[0].From))
	}
	for i, r := range rights {
		start := p.fixed[r.Fixed].Times.Start
		if rights[i].Floating = slices.IndexFunc(p.floating, func(f period) bool { return f.Times.Start == start }); rights[i].Floating < 0 {
			return misdated("exercise enters the fixed period that starts on %s, but no floating period starts then", p.when(start))
		}
	}
	first := rights[0]
	for i := range rights {
		rights[i].Fixed, rights[i].Floating = rights[i].Fixed-first.Fixed, rights[i].Floating-first.Floating
	}
	c := p.contract
	c.Optional, c.Rights, c.Floating = true, rights, p.floatingLeg(p.floating[first.Floating:], -p.kind.sign)
	// An expiry within the spot lag is later than the first fixing, which is then taken to wait for it.
	c.Floating[0].Fixing = max(c.Floating[0].Fixing, first.From)
	err = p.setParRate(p.fixed[first.Fixed:], c.Floating)
	c.Fixed = p.fixedLeg(p.fixed[first.Fixed:], p.kind.sign)
	return err
}

// entries returns a swaption's rights, passed or not, with the fixed period that
// each enters. An expiry may name a period by its start before or after adjustment.
func (p *position) entries() (rights []contract.Right, err error) {
	european, periods := p.kind.exercise(p.trade) == European, p.fixed
	if european {
		periods = periods[:1]
	}
	for i, period := range periods {
		start := period.Times.Start
		if p.hasExpiry && p.expiry > max(start, period.unadjusted) {
			continue
		}
		time := p.exerciseBefore(start)
		if european && p.hasExpiry {
			time = min(p.expiry, start)
		}
		rights = append(rights, contract.Right{From: time, To: time, Fixed: i})
	}
	switch last := periods[len(periods)-1].Times.Start; {
	case len(rights) > 0:
		return rights, nil
	case european:
		return nil, misdated("the expiry, %s, is after the swap's start, %s", p.when(p.expiry), p.when(last))
	default:
		return nil, misdated("the expiry, %s, is after the last period's start, %s", p.when(p.expiry), p.when(last))
	}
}
