package contract

import (
	"cmp"
	"math"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// Curves are today's. A nil Projection is the Discount curve.
type Curves struct{ Discount, Projection *curve.Curve }

// Growth returns what a unit grows to between two times, on the projection curve.
func (c Curves) Growth(start, end float64) (float64, error) {
	return ratio(cmp.Or(c.Projection, c.Discount), start, end)
}

func ratio(c *curve.Curve, above, below float64) (float64, error) {
	if above == below {
		return 1, nil
	}
	numerator, numeratorErr := c.Discount(above)
	denominator, denominatorErr := c.Discount(below)
	return numerator / denominator, cmp.Or(numeratorErr, denominatorErr)
}

// An Amount is a number of zero-coupon bonds that stands for part of a payment
// made at Paid. With D the discount curve and F the projection curve, it is a
// constant times
//
//	exp(−Spread·(Paid − Settlement)) × D(Paid)/D(Time) × F(Start)/F(End).
//
// A fixed amount has Time = Paid and Start = End, so that neither curve enters.
type Amount struct {
	cashflow.Payment
	Paid, Start, End float64
}

// Amounts are a contract's legs, without their Options, on given curves.
//
// A floating rate is one amount at its period's start and another at its end, as in
// [cashflow.Swap.Payments]. So the ratio of the two curves, and the cost of a
// payment's lag, stay as they are today.
type Amounts struct {
	contract *Contract
	// Legs has the fixed leg's amounts and then the floating leg's, by period. None is zero.
	Legs  []Amount
	first []int // where each period's begin, and then len(Legs)
}

// Amounts restates the contract.
func (c *Contract) Amounts(curves Curves) (*Amounts, error) {
	a := &Amounts{c, make([]Amount, 0, len(c.Fixed)+2*len(c.Floating)+1), make([]int, 1, len(c.Fixed)+len(c.Floating)+1)}
	for _, leg := range [][]Period{c.Fixed, c.Floating} {
		for i := range leg {
			if err := a.add(&leg[i], curves); err != nil {
				return nil, err
			}
			a.first = append(a.first, len(a.Legs))
		}
	}
	return a, nil
}

func (a *Amounts) add(p *Period, curves Curves) error {
	if known := p.Principal + p.Notional*p.Accrual*p.Rate; known != 0 {
		a.Legs = append(a.Legs, a.contract.fixed(cashflow.Payment{Time: p.Payment, Amount: known}))
	}
	if p.Gearing == 0 {
		return nil
	}
	atEnd, err := ratio(curves.Discount, p.Payment, p.End)
	atStart := atEnd // so that, on one curve, periods cancel exactly where they meet
	if curves.Projection != nil {
		growth, growthErr := curves.Growth(p.Start, p.End)
		discount, discountErr := ratio(curves.Discount, p.Payment, p.Start)
		atStart, err = growth*discount, cmp.Or(err, growthErr, discountErr)
	}
	notional := p.Gearing * p.Notional * a.contract.spreadFactor(p.Payment)
	a.Legs = append(a.Legs,
		Amount{cashflow.Payment{Time: p.Start, Amount: notional * p.Grown * atStart}, p.Payment, p.Start, p.End},
		Amount{Payment: cashflow.Payment{Time: p.End, Amount: -notional * atEnd}, Paid: p.Payment})
	return err
}

func (c *Contract) spreadFactor(t float64) float64 { return math.Exp(-c.Spread * (t - c.Settlement)) }

func (c *Contract) fixed(p cashflow.Payment) Amount {
	p.Amount *= c.spreadFactor(p.Time)
	return Amount{Payment: p, Paid: p.Time}
}

// Exercise returns what the owner gains when a right is exercised at a time.
func (a *Amounts) Exercise(r Right, t float64) []Amount {
	floatingLeg := len(a.contract.Fixed)
	fixed, floating := a.Legs[a.first[r.Fixed]:a.first[floatingLeg]], a.Legs[a.first[floatingLeg+r.Floating]:]
	gain := append(append(make([]Amount, 0, len(fixed)+len(floating)+1), fixed...), floating...)
	for i := 0; r.GivesUp && i < len(gain); i++ {
		gain[i].Amount = -gain[i].Amount
	}
	if cash := r.CashAt(t); cash.Amount != 0 {
		gain = append(gain, a.contract.fixed(cash))
	}
	return gain
}

// Rights returns the contract's rights for package earlyexercise. Their payments
// are those of [Amounts.Exercise], in its order.
func (a *Amounts) Rights() []earlyexercise.Right {
	rights := make([]earlyexercise.Right, len(a.contract.Rights))
	for i, r := range a.contract.Rights {
		rights[i] = earlyexercise.Right{From: r.From, To: r.To, Counterparty: r.Counterparty,
			Payments: func(t float64) []cashflow.Payment { return Payments(a.Exercise(r, t)) }}
	}
	return rights
}

// Payments drops what amounts know of their origin.
func Payments(amounts []Amount) []cashflow.Payment {
	payments := make([]cashflow.Payment, len(amounts))
	for i, a := range amounts {
		payments[i] = a.Payment
	}
	return payments
}
