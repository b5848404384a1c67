package earlyexercise

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A date holds the payoffs on offer at one time.
type date struct {
	payoffs []*payoff // the counterparty's, and then the holder's
	holder  int       // the index of the holder's first
}

// choose returns the option's value at a date, given that of waiting and of each
// payoff. It also returns the index of the payoff that is taken, or −1.
func (d *date) choose(waiting float64, payoff func(k int) float64) (value float64, taken int) {
	value, taken = waiting, -1
	for k := range d.payoffs {
		if x := payoff(k); k < d.holder && x < value || k >= d.holder && x > value {
			value, taken = x, k
		}
	}
	return value, taken
}

// A payoff is the value of one right's payments at an exercise time.
type payoff struct {
	right int
	time  float64
	bonds []bond // by maturity
}

// A bond is worth amount × exp(logScale − loadings·y) in the state y.
type bond struct {
	maturity, amount float64
	logToday         float64 // log D(maturity)
	logScale         float64
	loadings         []float64
}

func (b *bond) price(y []float64, spread float64) float64 {
	return math.Exp(b.logScale - spread*b.maturity - numeric.Dot(b.loadings, y))
}

func (p *payoff) value(y []float64, spread float64) (sum float64) {
	for i := range p.bonds {
		sum += p.bonds[i].amount * p.bonds[i].price(y, spread)
	}
	return sum
}

// find returns the index of the bond that matures at t.
func (p *payoff) find(t float64) (int, bool) {
	return slices.BinarySearchFunc(p.bonds, t, func(b bond, t float64) int { return cmp.Compare(b.maturity, t) })
}

// merge returns one bond for each time of payment.
func merge(payments []cashflow.Payment) []bond {
	payments = slices.Clone(payments)
	slices.SortStableFunc(payments, func(a, b cashflow.Payment) int { return cmp.Compare(a.Time, b.Time) })
	var bonds []bond
	for _, p := range payments {
		if n := len(bonds); n > 0 && bonds[n-1].maturity == p.Time {
			bonds[n-1].amount += p.Amount
		} else {
			bonds = append(bonds, bond{maturity: p.Time, amount: p.Amount})
		}
	}
	return bonds
}

// discounts returns each bond's factor for a spread, in the memory of room.
func (p *payoff) discounts(room []float64, spread float64) []float64 {
	room = numeric.Resize(room, len(p.bonds))
	for b := range room {
		room[b] = -spread * p.bonds[b].maturity
	}
	lanes.Exp(room, room)
	return room
}

// amounts is discounts times each bond's amount.
func (p *payoff) amounts(room []float64, spread float64) []float64 {
	room = p.discounts(room, spread)
	for b := range room {
		room[b] *= p.bonds[b].amount
	}
	return room
}
