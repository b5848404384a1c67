// Package contract is the one form in which pricers see a trade: two legs of
// periods, and rights over them. It is plain data, per unit of the trade's
// notional, with times in years from today and nothing that has been paid.
//
//   - amounts.go restates the legs and the rights as amounts at times.
//   - strips.go collects the caplets and floorlets.
//   - value.go has the pricer, and analysis.go what it can be asked. european.go and
//     spread.go answer without early exercise, and early.go with it.
//   - lag.go estimates what a price leaves out.
package contract

import "github.com/bondsmile/bondsmile/lib/cashflow"

// A Contract is what is left of a trade.
type Contract struct {
	// Fixed and Floating are in order of time. Either may be empty.
	Fixed, Floating []Period
	// Optional says that nothing is paid unless a right is exercised. Otherwise the
	// legs are paid until one is.
	Optional bool
	// Rights have not passed. The first to be exercised ends the others.
	Rights []Right
	// Spread is a continuous rate over the curve, which discounts every payment
	// back to Settlement. That is 0, but in the contract that a bond's buyer gets.
	Spread, Settlement float64
}

// An Index says how a period's floating rate R is set.
type Index int

const (
	// Known is for a period with no rate left to be set.
	Known Index = iota
	// Term is set at Fixing: 1 + Accrual·R is F(Start)/F(End) on the projection
	// curve F of that time.
	Term
	// Overnight compounds: 1 + Accrual·R is Grown times the growth from Start to End.
	Overnight
)

// A Period pays, at its Payment,
//
//	Principal + Notional × Accrual × (Rate + Gearing·R + the payoffs of its Options).
//
// The Notional is negative on a leg that is paid.
type Period struct {
	cashflow.Period
	Principal float64
	Rate      float64 // a fixed rate, a margin, or the whole of a rate that has been set
	Index     Index
	Gearing   float64 // 1, or 0 in a cap or a floor and where the Index is Known
	// Grown is what a unit has compounded to by Start, which is 1 unless the period
	// is running. Its Start and Fixing are then where its known rates end, and are
	// not negative.
	Grown   float64
	Options []Option
}

// An Option pays Weight × (R − Strike)⁺, or Weight × (Strike − R)⁺ if it is a Floor.
type Option struct {
	Floor          bool
	Strike, Weight float64
}

// Coupon returns the whole rate that the period pays if its floating rate is r.
func (p *Period) Coupon(r float64) float64 {
	coupon := p.Rate + p.Gearing*r
	for _, o := range p.Options {
		if o.Floor {
			coupon += o.Weight * max(o.Strike-r, 0)
		} else {
			coupon += o.Weight * max(r-o.Strike, 0)
		}
	}
	return coupon
}

// Set fixes the period's floating rate.
func (p *Period) Set(r float64) {
	*p = Period{Period: p.Period, Principal: p.Principal, Rate: p.Coupon(r)}
}

// A Right may be exercised at any time from From to To, which are equal for one
// date. The trade's owner then gets the legs from the periods Fixed and Floating
// on, or gives them up, and gets some cash. No period under a right has Options.
type Right struct {
	From, To        float64
	Counterparty    bool // whose right it is, if not the owner's
	GivesUp         bool
	Fixed, Floating int
	// Cash is for an exercise at From, and may be zero. A later one is paid as much
	// later, and adds a share of Interest, which accrues evenly from From to To.
	Cash     cashflow.Payment
	Interest float64
}

// CashAt returns the cash for an exercise at a time from From to To.
func (r Right) CashAt(t float64) cashflow.Payment {
	if t <= r.From || r.To == r.From {
		return r.Cash
	}
	return cashflow.Payment{Time: t + (r.Cash.Time - r.From), Amount: r.Cash.Amount + r.Interest*(t-r.From)/(r.To-r.From)}
}

// European reports whether the rights are one, on one date.
func (c *Contract) European() bool { return len(c.Rights) == 1 && c.Rights[0].From == c.Rights[0].To }

// Horizon returns the time of the last payment, which is 0 if there is none.
func (c *Contract) Horizon() (last float64) {
	for _, leg := range [][]Period{c.Fixed, c.Floating} {
		if len(leg) > 0 {
			last = max(last, leg[len(leg)-1].Payment)
		}
	}
	return last
}

// Notional returns the largest of any period, without its sign.
func (c *Contract) Notional() (largest float64) {
	for _, leg := range [][]Period{c.Fixed, c.Floating} {
		for i := range leg {
			largest = max(largest, leg[i].Notional, -leg[i].Notional)
		}
	}
	return largest
}
