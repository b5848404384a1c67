package exposure

import (
	"math"
	"math/rand/v2"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"gonum.org/v1/gonum/floats"
)

// randomSwaps start on any day of the first year, and run for up to some years.
func randomSwaps(count, years int) (book []Position) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range count {
		start := float64(1+random.IntN(365)) * day
		swap := payerSwap(start, start+float64(1+random.IntN(years)), 0.03+0.02*random.Float64(), []contract.Index{contract.Term, contract.Overnight}[i%2])
		book = append(book, Position{swap, random.NormFloat64()})
	}
	return book
}

// byHand values a swap period by period, from the model's own bond prices on the path.
func (s *Simulation) byHand(c *contract.Contract, t float64, path int) (value float64) {
	bond := func(t, maturity float64) float64 { return Must(exact.Bond(s.seenFrom(t, path), maturity)) }
	discount := func(t float64) float64 {
		k, _ := s.paths.locate(t)
		return Must(kinked.Discount(t)) * math.Exp(s.paths.logDiscounts[k][path])
	}
	for _, p := range c.Fixed {
		if p.Payment > t {
			value += p.Notional * p.Accrual * p.Rate * bond(t, p.Payment)
		}
	}
	for _, p := range c.Floating {
		switch {
		case p.Payment <= t:
		case p.Start >= t:
			value += bond(t, p.Start) - bond(t, p.End)
		case p.Index == contract.Term:
			value += (1/bond(p.Start, p.End) - 1) * bond(t, p.End)
		default:
			value += discount(p.Start)/discount(t) - bond(t, p.End)
		}
	}
	return value
}

func TestSwapsAreExactAlongAPath(t *testing.T) {
	stepped := affine.Scaled{Model: twoVariances, Times: []float64{2, 5}, Scales: []float64{1.4, 0.7}}
	book, times := randomSwaps(12, 25), []float64{0.6, 3.3}
	for _, model := range []affine.Model{hullWhite, g2sv, stepped} {
		s, values := simulate(t, model, book, Settings{Times: times, Paths: 200})
		for k, time := range times {
			for _, path := range []int{floats.MinIdx(values[k]), floats.MaxIdx(values[k])} {
				want := 0.0
				for _, p := range book {
					want += p.Notional * s.byHand(p.Contract, time, path)
				}
				Near(t, "the book's value", values[k][path], want, 1e-9)
			}
		}
	}
}

// With room for a time every fortnight, against the same paths with every fixing. The
// manual quotes the logged error.
func TestInterpolatedFixingsAreClose(t *testing.T) {
	book, times := randomSwaps(200, 8), []float64{1.25, 2.5, 5, 7.5}
	s, values := simulate(t, g2sv, book, Settings{Times: times, Paths: 400})
	kept, complete := simulatedTimes(times, book, 3, 1+len(times)*13)
	if s.Interpolated || complete {
		t.Fatalf("interpolated: %t, and then %t", s.Interpolated, !complete)
	}
	full := *s.paths
	s.paths.times, s.paths.states, s.paths.logDiscounts = kept, nil, nil
	for _, time := range kept {
		k, _ := full.locate(time)
		s.paths.states, s.paths.logDiscounts = append(s.paths.states, full.states[k]), append(s.paths.logDiscounts, full.logDiscounts[k])
	}
	rough := s.NewValues()
	if err := s.Value(t.Context(), rough, book, func() {}); err != nil {
		t.Fatal(err)
	}
	for k, d := range s.dates {
		want, got := summarise(values[k], d.discounts, 0.95), summarise(rough[k], d.discounts, 0.95)
		size := want.Positive.Value + want.Negative.Value
		t.Logf("time %v: values move by %.1e of their mean size, and the epe by %.1e of that",
			d.time, floats.Distance(values[k], rough[k], 2)/floats.Norm(values[k], 2), math.Abs(got.Positive.Value-want.Positive.Value)/size)
		Near(t, "epe", got.Positive.Value, want.Positive.Value, 1e-3*size)
	}
}
