package exposure

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"gonum.org/v1/gonum/floats"
)

// A claim is an amount of a contract, seen from later times. With R the relative
// bond, it is worth
//
//	value × exp(spread·t) × R(t, time)/D(t)
//
// at a time t before it is paid. Once its own time has passed, the bond is rolled over
// at the short rate. That is how an overnight period compounds, since its floating
// leg is a claim at its start less one at its end.
type claim struct {
	value float64 // today
	claimTerms
}

type claimTerms struct {
	time, paid, spread float64
	// fixing is set for the claim at the start of a term period. When its rate is fixed,
	// the claim is exchanged for bonds that mature at the period's end.
	fixing *fixing
}

// A fixing sets a term rate at a time, by the growth R(time, start)/R(time, end).
type fixing struct {
	period
	logGrowth logBond
}

type period struct{ time, start, end float64 }

// claims restates a number of a position's amounts.
func (s *Simulation) claims(p Position, amounts []contract.Amount) ([]claim, error) {
	claims := make([]claim, len(amounts))
	for i, a := range amounts {
		discount, err := s.pricer.Discount.Discount(a.Time)
		if err != nil {
			return nil, err
		}
		claims[i] = claim{p.Notional * a.Amount * discount, claimTerms{time: a.Time, paid: a.Paid, spread: p.Contract.Spread}}
		if a.Start == a.End {
			continue
		}
		leg := p.Contract.Floating
		k, _ := slices.BinarySearchFunc(leg, a.End, func(p contract.Period, end float64) int { return cmp.Compare(p.End, end) })
		claims[i].fixing = s.fixingOf(&leg[k])
	}
	return claims, nil
}

// solveFixings makes one fixing for all the book's term periods with the same dates.
func (s *Simulation) solveFixings(book []Position) error {
	for _, position := range book {
		for _, p := range position.Contract.Floating {
			dates := period{p.Fixing, p.Start, p.End}
			if p.Index != contract.Term || s.fixings[dates] != nil {
				continue
			}
			bonds, err := relativeBonds(s.model, p.Fixing, []float64{p.Start, p.End})
			if err != nil {
				return err
			}
			floats.Sub(bonds[0], bonds[1])
			s.fixings[dates] = &fixing{dates, bonds[0]}
		}
	}
	return nil
}

// fixingOf returns nil unless the period is on a term rate.
func (s *Simulation) fixingOf(p *contract.Period) *fixing {
	if p.Index != contract.Term {
		return nil
	}
	return s.fixings[period{p.Fixing, p.Start, p.End}]
}

// net adds up the claims with equal terms, drops those that cancel, and sorts the rest by time.
func net(claims []claim) (netted []claim) {
	index := map[claimTerms]int{}
	for _, c := range claims {
		if i, seen := index[c.claimTerms]; seen {
			netted[i].value += c.value
		} else {
			index[c.claimTerms], netted = len(netted), append(netted, c)
		}
	}
	netted = slices.DeleteFunc(netted, func(c claim) bool { return c.value == 0 })
	slices.SortStableFunc(netted, func(a, b claim) int { return cmp.Compare(a.time, b.time) })
	return netted
}

// A holding is a number of relative bonds.
type holding struct{ maturity, number float64 }

// addClaims adds the value of netted claims to out, which has a cell for each path of the sample.
func (d *date) addClaims(out []float64, paths sample, claims []claim) {
	logPrices := make([]float64, len(out))
	addPrices := func(number float64) {
		lanes.Exp(logPrices, logPrices)
		floats.AddScaled(out, number, logPrices)
		clear(logPrices)
	}

	var held []holding
	for _, c := range claims {
		// Only an exercise can pay today, and that is part of today's value.
		if c.paid <= d.time && d.time > 0 {
			continue
		}
		number := c.value * math.Exp(c.spread*d.time) / d.discount
		switch last := len(held) - 1; {
		case c.fixing != nil && c.fixing.time < d.time:
			d.paths.addLogBond(logPrices, paths, c.fixing.time, c.fixing.logGrowth)
			d.addLogBond(logPrices, paths, c.fixing.end)
			addPrices(number)
		case last >= 0 && held[last].maturity == c.time:
			held[last].number += number
		default:
			held = append(held, holding{c.time, number})
		}
	}
	for _, h := range d.fewBonds(held) {
		if h.number != 0 {
			d.addLogBond(logPrices, paths, h.maturity)
			addPrices(h.number)
		}
	}
}

// fewBonds moves holdings, in order of maturity, onto the nodes of any panel that has
// more of them than nodes. Each node takes its Lagrange share, so their mean stays the same.
func (d *date) fewBonds(held []holding) (few []holding) {
	takeUpTo := func(maturity float64) (taken []holding) {
		n := 0
		for n < len(held) && held[n].maturity <= maturity {
			n++
		}
		taken, held = held[:n], held[n:]
		return taken
	}
	few = slices.Clone(takeUpTo(d.time))
	for i := range d.panels {
		p := &d.panels[i]
		within := takeUpTo(p.end())
		if len(within) <= nodes {
			few = append(few, within...)
			continue
		}
		var numbers [nodes]float64
		for _, h := range within {
			shares := p.shares(h.maturity)
			floats.AddScaled(numbers[:], h.number, shares[:])
		}
		for j, number := range numbers {
			few = append(few, holding{p.maturities[j], number})
		}
	}
	return few
}
