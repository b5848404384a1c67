package exposure

import (
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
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
// S and K are exact along a path, but m is not, and the third derivative is not matched. With
// σ the standard deviation of mz, what U's nth derivative in mz has over S adds that much times
// σⁿHeₙ/n! to the gain, where Heₙ is Hermite's polynomial in mz/σ. For a normal z, the mean of
// Heₙ above the point x of exercise is Heₙ₋₁(x)φ(x), and below it the opposite. The terms
// n = 2 and 3 are added to the price. Left out is how U curves across z, which in a g2-sv of
// market size costs 0.01% of the price at the money for five years into ten, and 0.6% for ten
// into thirty.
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
	bond, err := e.syntheticBond(d)
	if err != nil {
		return err
	}
	gains, timeValues := make([]float64, len(out)), make([]float64, len(out))
	if d.addClaims(gains, nil, e.claims); bond.slopes != nil {
		if err := e.timeValues(timeValues, d, bond, gains); err != nil {
			return err
		}
	}
	for i, gain := range gains {
		out[i] += e.number * (max(gain, 0) + timeValues[i])
	}
	return nil
}

// timeValues fills out with what the right is worth beyond the gain from exercise now.
func (e *european) timeValues(out []float64, d *date, bond synthetic, gains []float64) error {
	smiles, err := newSmiles(d, []compiled.Exponent{bond.exponent}, false)
	if err != nil {
		return err
	}
	// These are U's first three derivatives in mz. The first is S.
	derivatives, claims := numeric.Matrix(3, len(out)), slices.Clone(e.claims)
	for _, derivative := range derivatives {
		for i := range claims {
			claims[i].value *= bond.slopes[i]
		}
		d.addClaims(derivative, nil, claims)
	}
	for i, s := range derivatives[0] {
		// A strike of the other sign than the bond is as good as none.
		logStrike := math.Log(max(1-gains[i]/s, math.SmallestNonzeroFloat64))
		below, above, share, σ := smiles[0].on(i)
		x := logStrike/σ + σ/2
		missed := σ * σ * ((derivatives[1][i]-s)*x/2 + (derivatives[2][i]-s)*σ*(x*x-1)/6) * distuv.UnitNormal.Prob(x)
		out[i] = max(math.Abs(s)*σ*interpolate(below, above, share, logStrike/σ)+math.Copysign(1, s)*missed, 0)
	}
	return nil
}

// A synthetic bond has the exponent mz, on which each claim's log has the slope wᵢ/m.
// It has no slopes if U is certain.
type synthetic struct {
	exponent compiled.Exponent
	slopes   []float64
}

func (e *european) syntheticBond(d *date) (synthetic, error) {
	exponent := compiled.Exponent{Time: d.model.Now() + e.expiry}
	model, err := d.modelIn(d.meanState(), exponent.Time)
	if err != nil {
		return synthetic{}, err
	}
	law, err := moments.OfState(model.Timeline(), exponent.Time)
	if err != nil {
		return synthetic{}, err
	}
	g, cg := make([]float64, model.Factors()), make([]float64, model.Factors())
	for i, c := range e.claims {
		floats.AddScaled(g, c.value, e.bonds[i][:len(g)])
	}
	for a, row := range law.Covariance {
		cg[a] = numeric.Dot(g, row)
	}
	slopes, m := make([]float64, len(e.claims)), 0.0
	for i, c := range e.claims {
		slopes[i] = numeric.Dot(cg, e.bonds[i]) / numeric.Dot(cg, g)
		m += c.value * slopes[i] * slopes[i]
	}
	if m == 0 || !numeric.Finite(m) {
		return synthetic{}, nil
	}
	floats.Scale(1/m, slopes)
	floats.Scale(-m, g)
	exponent.Loading = g
	return synthetic{exponent, slopes}, nil
}
