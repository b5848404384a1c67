package exposure

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
)

// A european is the right, at one time, to claims worth U = Σ vᵢRᵢ. It is valued as an
// option on one synthetic bond, which a [smile] can price on every path.
//
// With log Rᵢ = cᵢ + βᵢ·Y at expiry, U moves most with z = g·Y, where g = Σ vᵢβᵢ. In the
// covariance C that Y has by then, log Rᵢ has the slope wᵢ = βᵢᵀCg/gᵀCg on z, and Σ vᵢwᵢ = 1.
// So S·exp(mz) − K has the value, slope and curvature of U in z if
//
//	m = Σ vᵢwᵢ²,   S = Σ vᵢwᵢRᵢ/m,   K = S − U.
//
// S and K are exact along a path. The third derivative is not matched, which costs about
// Var(w)·Var(z)/6 of the price at the money: 0.02% for five years into ten, and 0.3% for
// ten into thirty.
type european struct {
	expiry float64
	number float64   // of options that the position holds
	claims []claim   // for the holder of one
	bonds  []logBond // theirs, at expiry
}

func (s *Simulation) newEuropean(p Position, amounts *contract.Amounts) (rights, error) {
	right, side := p.Contract.Rights[0], 1.0
	if right.Counterparty {
		side = -1
	}
	claims, err := s.claims(Position{p.Contract, side}, amounts.Exercise(right, right.From))
	if err != nil {
		return nil, err
	}
	e := &european{expiry: right.From, number: side * p.Notional, claims: net(claims)}
	maturities := make([]float64, len(e.claims))
	for i, c := range e.claims {
		maturities[i] = c.time
	}
	e.bonds, err = relativeBonds(s.model, e.expiry, maturities)
	return e, err
}

func (e *european) Times() []float64 { return []float64{e.expiry} }

func (e *european) used(_ int, state []float64) int {
	gain := 0.0
	for i, c := range e.claims {
		gain += c.value * numeric.Exp(e.bonds[i].at(state))
	}
	if gain > 0 {
		return 0
	}
	return -1
}

// addValue is for all paths or none, since none has exercised before the expiry.
func (e *european) addValue(out []float64, d *date, _ sample) error {
	if d.time >= e.expiry {
		return nil
	}
	exponent, claims, err := e.syntheticBond(d)
	if err != nil {
		return err
	}
	n := len(out)
	gains, bonds, logForwards, timeValues := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	d.addClaims(gains, nil, e.claims)
	if claims != nil {
		smiles, err := newSmiles(d, []compiled.Exponent{exponent}, false)
		if err != nil {
			return err
		}
		d.addClaims(bonds, nil, claims)
		for i := range logForwards {
			// Against a strike of 1. One of the other sign than the bond is as good as none.
			logForwards[i] = -math.Log(max(1-gains[i]/bonds[i], math.SmallestNonzeroFloat64))
		}
		smiles[0].timeValues(timeValues, 0, logForwards)
	}
	for i, gain := range gains {
		out[i] += e.number * (max(gain, 0) + math.Abs(bonds[i])*timeValues[i])
	}
	return nil
}

// syntheticBond returns mz and the claims that make S. There are none if U is certain.
func (e *european) syntheticBond(d *date) (compiled.Exponent, []claim, error) {
	exponent := compiled.Exponent{Time: d.model.Now() + e.expiry}
	model, err := d.modelIn(d.meanState(), exponent.Time)
	if err != nil {
		return exponent, nil, err
	}
	law, err := moments.OfState(model.Timeline(), exponent.Time)
	if err != nil {
		return exponent, nil, err
	}
	g, cg := make([]float64, model.Factors()), make([]float64, model.Factors())
	for i, c := range e.claims {
		floats.AddScaled(g, c.value, e.bonds[i][:len(g)])
	}
	for a, row := range law.Covariance {
		cg[a] = numeric.Dot(g, row)
	}
	claims, m := slices.Clone(e.claims), 0.0
	for i := range claims {
		w := numeric.Dot(cg, e.bonds[i]) / numeric.Dot(cg, g)
		claims[i].value *= w
		m += claims[i].value * w
	}
	if m == 0 || !numeric.Finite(m) {
		return exponent, nil, nil
	}
	for i := range claims {
		claims[i].value /= m
	}
	floats.Scale(-m, g)
	exponent.Loading = g
	return exponent, claims, nil
}
