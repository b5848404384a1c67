package exposure

import (
	"cmp"
	"flag"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"gonum.org/v1/gonum/floats"
)

var everyOption = flag.Bool("options", false, "measure every option in every model, for the manual's table")

// Each option starts in so many years, and all but the long one then run for five.
var options = map[string]func(start float64) *contract.Contract{
	"cap":           func(start float64) *contract.Contract { return capOn(start, contract.Term) },
	"overnight cap": func(start float64) *contract.Contract { return capOn(start, contract.Overnight) },
	"European":      func(start float64) *contract.Contract { return swaption(start, 5, 1) },
	"long European": func(start float64) *contract.Contract { return swaption(start, 25, 1) },
	"Bermudan":      func(start float64) *contract.Contract { return swaption(start, 5, 5) },
}

func capOn(start float64, index contract.Index) *contract.Contract {
	caplet := contract.Period{Period: cashflow.Period{Notional: 1}, Index: index, Options: []contract.Option{{Strike: 0.042, Weight: 1}}}
	return &contract.Contract{Floating: leg(start, start+5, 0.5, caplet)}
}

func swaption(start, years float64, rights int) *contract.Contract {
	c := payerSwap(start, start+years, 0.042, contract.Term)
	c.Optional = true
	for i, p := range c.Fixed[:rights] {
		c.Rights = append(c.Rights, contract.Right{From: p.Start, To: p.Start, Fixed: i, Floating: 2 * i})
	}
	return c
}

// exactPrice prices a contract as of a time on one path, on the curve of that state.
func (s *Simulation) exactPrice(t *testing.T, c *contract.Contract, time float64, path int) float64 {
	model := s.seenFrom(time, path)
	var maturities, discounts []float64
	for _, p := range append([]contract.Period{{Period: cashflow.Period{End: c.Floating[0].Start}}}, c.Floating...) {
		maturities, discounts = append(maturities, p.End), append(discounts, Must(exact.Bond(model, time+p.End)))
	}
	pricer := Must(contract.Pricer{Curves: contract.Curves{Discount: Must(curve.FromDiscountFactors(maturities, discounts))}}.In(model))
	return Must(pricer.Value(t.Context(), c)).Total().Value
}

// The states are the paths at the median and the 0.1% tails of the option's value, and at
// those tails of each factor. The manual quotes the logged errors, from
//
//	go test -v ./lib/internal/exposure -run AlongPaths -options
func TestOptionsAlongPathsAgreeWithExactPrices(t *testing.T) {
	const paths = 2000
	for _, m := range []struct {
		name  string
		model affine.Model
		// Tolerances are per unit of notional. The long European is worth up to 0.4 in the tails.
		usual, long, bermudan float64
	}{
		{"Hull-White", hullWhite, 1e-5, 2e-5, 2e-5},
		{"CIR", affine.CIR{Kappa: 0.2, Theta: 0.04, Delta: 0.15, Rate: 0.04}, 1e-4, 1e-4, 1e-4},
		{"g2-sv", g2sv, 1e-4, 4e-4, 5e-4},
		{"two variances", twoVariances, 1e-4, 1.5e-3, 1e-2},
	} {
		for name, option := range options {
			times := []float64{2, 4.9}
			tolerance := cmp.Or(map[string]float64{"long European": m.long, "Bermudan": m.bermudan}[name], m.usual)
			if slow := name == "Bermudan" && len(Must(m.model.General()).State) > 1; !*everyOption && (slow || testing.Short() && m.name != "Hull-White") {
				continue
			}
			s, values := simulate(t, m.model, []Position{{option(5), 1}}, Settings{Times: times, Paths: paths})
			var middle, tails float64
			for k, d := range s.dates {
				for n, column := range slices.Concat([][]float64{values[k]}, d.factors()) {
					order := make([]int, paths)
					floats.Argsort(slices.Clone(column), order)
					miss := func(rank int) float64 {
						return math.Abs(values[k][order[rank]] - s.exactPrice(t, option(5-d.time), d.time, order[rank]))
					}
					if tails = max(tails, miss(paths/1000), miss(paths-1-paths/1000)); n == 0 {
						middle = max(middle, miss(paths/2))
					}
				}
			}
			t.Logf("%s, %s: %.3f bp of notional at the median, and %.3f in the tails", m.name, name, 1e4*middle, 1e4*tails)
			Near(t, m.name+", "+name, max(middle, tails), 0, tolerance)
		}
	}
}
