package main

import (
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

var (
	marketHullWhite = affine.Vasicek{Kappa: 0.05, Delta: 0.01}
	marketG2        = affine.G2{Kappa: [2]float64{0.05, 0.5}, Delta: [2]float64{0.012, 0.008}, Rho: -0.6}
)

// A swaptionSmile is 13 normal volatilities within 3% of the money, on the curve.
type swaptionSmile struct {
	model         affine.Model
	tenor, period float64
}

func init() {
	annual := func(model affine.Model) swaptionSmile { return swaptionSmile{model, 10, 1} }
	quarterly := func(model affine.Model) swaptionSmile { return swaptionSmile{model, 30, 0.25} }
	addTable(table{order: 30, title: "Swaptions, per volatility", rows: []row{
		annual(marketHullWhite).row("Hull-White"),
		annual(marketG2).row("G2"),
		annual(marketFongVasicek).row("Fong-Vasicek"),
		annual(marketFongVasicek).explicitRow("Fong-Vasicek, explicit order 2"),
		annual(marketG2SV).row("g2-sv"),
		annual(marketSum).row("g2-sv+g2-sv"),
		annual(withSteps(marketSum, 6)).row("g2-sv+g2-sv, 6 steps in volatility"),
		quarterly(marketHullWhite).row("Hull-White, thirty years quarterly"),
		quarterly(marketG2).row("G2, thirty years quarterly"),
		quarterly(marketFongVasicek).row("Fong-Vasicek, thirty years quarterly"),
		quarterly(marketFongVasicek).explicitRow("Fong-Vasicek, explicit order 2, thirty years quarterly"),
	}})
}

func (s swaptionSmile) swaption() swaptions.Swaption {
	return must(swaptions.Regular(5, s.tenor, s.period, s.period))
}

func (s swaptionSmile) strikes() []float64 {
	strikes, forward := evenly(0.03, 13), must(swaptions.NewForward(risingCurve, nil, s.swaption()))
	for i := range strikes {
		strikes[i] += forward.Rate
	}
	return strikes
}

func (s swaptionSmile) row(name string) row {
	return row{name, func() (job, error) {
		strikes := s.strikes()
		return job{units: len(strikes), peer: s.peer(), run: func() (sum float64, err error) {
			smile := must(swaptions.New(must(risingCurve.Fit(s.model)), s.swaption(), nil))
			for _, strike := range strikes {
				sum += must(smile.Vol(strike, caps.Convention{Type: caps.Normal}))
			}
			return sum, nil
		}}, nil
	}}
}

func (s swaptionSmile) explicitRow(name string) row {
	return row{name, func() (job, error) {
		model, swaption, strikes := onCurve(s.model), s.swaption(), s.strikes()
		return job{units: len(strikes), peer: s.peer(), run: func() (sum float64, err error) {
			smile := must(swaptions.NewExplicit(model, swaption, 2, nil))
			for _, strike := range strikes {
				sum += must(smile.Vol(strike))
			}
			return sum, nil
		}}, nil
	}}
}

// peer is QuantLib's ten-year annual swaption: in Hull-White for that model, and in
// G2 for any other. Where that is the same work, the volatilities must agree.
func (s swaptionSmile) peer() *peer {
	g2, same := marketG2, swaptionSmile{marketG2, 10, 1}
	p := &peer{program: "swaption", args: []float64{2, g2.Kappa[0], g2.Delta[0], g2.Kappa[1], g2.Delta[1], g2.Rho}}
	switch m := s.model.(type) {
	case affine.Vasicek:
		p.args, p.agree = []float64{1, m.Kappa, m.Delta}, 1e-6
	case affine.G2:
		p.agree = 1e-4
	}
	if s.tenor != same.tenor {
		p.agree = 0
	}
	for year := 1.0; year <= 15; year++ {
		p.args = append(p.args, must(risingCurve.Discount(year)))
	}
	strikes := same.strikes()
	p.args, p.units = append(p.args, strikes...), len(strikes)
	return p
}
