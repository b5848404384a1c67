package bonds

import (
	"math"
	"slices"
	"sort"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// sameDate is the rounding error, in years, within which a time is a coupon's date.
const sameDate = 1e-9

// paymentsFrom returns a multiple of the coupons and principal from one period on.
func (c Callable) paymentsFrom(first int, multiple float64) []cashflow.Payment {
	payments := make([]cashflow.Payment, 0, len(c.Coupons)-first+1)
	for i := first; i < len(c.Coupons); i++ {
		p := c.Coupons[i]
		amount := p.Notional * (1 + p.Accrual*c.Rate)
		if i+1 < len(c.Coupons) {
			amount -= c.Coupons[i+1].Notional
		}
		payments = append(payments, cashflow.Payment{Time: p.Payment, Amount: multiple * amount})
	}
	return payments
}

// redeem returns what a redemption at time t changes: the holder receives the
// price and the accrued interest, and gives up the period then running and all
// later ones.
func (c Callable) redeem(t, price float64) []cashflow.Payment {
	running := sort.Search(len(c.Coupons)-1, func(i int) bool { return c.Coupons[i].End > t+sameDate })
	p := c.Coupons[running]
	paid, elapsed := min(t, p.Payment), min(max((t-p.Start)/(p.End-p.Start), 0), 1)
	if running > 0 && t <= c.Coupons[running-1].Payment+sameDate {
		paid, elapsed = c.Coupons[running-1].Payment, 0
	}
	proceeds := cashflow.Payment{Time: paid, Amount: p.Notional * (price + elapsed*p.Accrual*c.Rate)}
	return append(c.paymentsFrom(running, -1), proceeds)
}

// rights restates a schedule by its times of decision. It cuts a redemption at
// every coupon, since what it pays jumps there, and leaves out one at maturity.
func (c Callable) rights(schedule []Redemption, issuer bool) (rights []earlyexercise.Right) {
	maturity := c.Coupons[len(c.Coupons)-1].End
	for _, r := range withEnds(schedule) {
		if r.From > maturity-sameDate {
			continue
		}
		add := func(from, to float64) {
			rights = append(rights, earlyexercise.Right{From: from - c.Notice, To: to - c.Notice, Counterparty: issuer,
				Payments: func(decision float64) []cashflow.Payment {
					payments := c.redeem(decision+c.Notice, r.Price)
					for i := range payments {
						payments[i].Time = max(payments[i].Time, decision) // it may precede it by rounding
					}
					return payments
				}})
		}
		from, to := r.From, min(r.To, maturity)
		first := sort.Search(len(c.Coupons), func(i int) bool { return c.Coupons[i].Payment > from+sameDate })
		cut := func(at float64) {
			if from+sameDate < at && at <= to-sameDate {
				add(from, at)
				from = at
			}
		}
		for _, p := range c.Coupons[first:] {
			if p.End > to || len(rights) > earlyexercise.MaxRights {
				break
			}
			if p.Payment > p.End+sameDate { // the last moment at which the price is paid at once
				cut(p.End - 2*sameDate)
			}
			cut(p.Payment)
		}
		add(from, to)
	}
	return rights
}

// withEnds fills in each To that was left at 0.
func withEnds(schedule []Redemption) []Redemption {
	var open int
	for _, r := range schedule {
		if r.To == 0 {
			open++
		}
	}
	schedule = slices.Clone(schedule)
	for i, r := range schedule {
		if r.To == 0 && (r.From > 0 || open > 1) {
			schedule[i].To = r.From
		}
	}
	return schedule
}

// parCoupon is the Rate at which a redemption at par, at time t, would change
// nothing. Its value is linear in the Rate.
func (c Callable) parCoupon(t float64, riskless cashflow.Discount) (float64, error) {
	discount := func(maturity float64) (float64, error) {
		price, err := riskless(maturity)
		return price * math.Exp(-c.Spread*(maturity-t)), err
	}
	c.Rate = 0
	without, err := cashflow.Value(c.redeem(t, 1), discount)
	if err != nil {
		return 0, err
	}
	c.Rate = 1
	with, err := cashflow.Value(c.redeem(t, 1), discount)
	return without / (without - with), err
}
