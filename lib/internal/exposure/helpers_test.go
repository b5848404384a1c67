package exposure

import (
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
)

var (
	// The kinks of this curve are what the shift must keep out of the interpolation.
	kinked    = Must(curve.FromZeroRates([]float64{0.5, 2, 5, 10, 30}, []float64{0.05, 0.042, 0.038, 0.04, 0.036}))
	hullWhite = affine.Vasicek{Kappa: 0.03, Delta: 0.01}
	// g2sv is near the fit to SOFR swaptions, whose variance often reaches zero.
	g2sv = Must(affine.Parse([]byte(`{"model": "g2-sv", "kappa": [0.037, 0.44, 0.196], "theta": [0.038, 0, 1],
		"delta": [0.0146, 0.0183, 1.15], "rho": [[1, -0.617, 0.614], [-0.617, 1, -0.979], [0.614, -0.979, 1]], "state": [0.054, 0, 1.3]}`)))
	// twoVariances adds a fast part, and has five factors.
	twoVariances = affine.Sum{g2sv, affine.FongVasicek{Kappa: [2]float64{2, 5}, Theta: [2]float64{0, 1e-4}, Delta: 0.04, Rho: 0.3, State: [2]float64{0, 1e-4}}}
)

func pricerOf(model affine.Model) *contract.Pricer {
	return Must(contract.Pricer{Curves: contract.Curves{Discount: kinked}}.In(model))
}

// leg has periods of a length, which differ from a template in their dates alone.
func leg(start, end, length float64, template contract.Period) (periods []contract.Period) {
	for _, dates := range Must(cashflow.Regular(start, end, length)) {
		dates.Notional = template.Notional
		template.Period, template.Grown = dates, 1
		periods = append(periods, template)
	}
	return periods
}

// payerSwap pays a fixed rate each year, and receives a floating one twice a year.
func payerSwap(start, end, rate float64, index contract.Index) *contract.Contract {
	return &contract.Contract{
		Fixed:    leg(start, end, 1, contract.Period{Period: cashflow.Period{Notional: -1}, Rate: rate}),
		Floating: leg(start, end, 0.5, contract.Period{Period: cashflow.Period{Notional: 1}, Index: index, Gearing: 1}),
	}
}

func simulate(t *testing.T, model affine.Model, book []Position, settings Settings) (*Simulation, Values) {
	t.Helper()
	s := Must(New(t.Context(), pricerOf(model), book, settings))
	values := s.NewValues()
	if err := s.Value(t.Context(), values, book, func() {}); err != nil {
		t.Fatal(err)
	}
	return s, values
}

// seenFrom returns the fitted model at a time on one path.
func (s *Simulation) seenFrom(t float64, path int) affine.Model {
	return Must(affine.At(s.model.Source(), t, s.paths.stateAt(t)(path)...))
}
