package surrogate

import (
	"errors"
	"math"

	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
	"gonum.org/v1/gonum/floats"
)

var errNoVariance = errors.New("the rate has no variance")

// The longest first steps of a sweep, in years. A bond's loadings on the
// square-root factors are smooth, so they take long ones.
const optionStep, bondStep = 0.5, 2.5

// A Pricer serves one model, and keeps its memory between options. It is not
// safe for concurrent use.
type Pricer struct {
	sweep
	state []float64
	// The transform starts from the loadings Ḡ − u·cg, which these hold.
	annuityLoading, gradient []float64
	loadings                 []float64 // of each of an option's bonds in turn
	direction                []float64
	laws                     map[float64]moments.Law // of the factors, by expiry
	points                   points
	smile                    Smile
}

// Takes reports whether a model has the shape that [New] needs.
func Takes(line *timeline.Timeline) bool { return line.Form() <= timeline.Decoupled }

// New prepares a model whose valuation time is 0. The options bring their own curve.
func New(line *timeline.Timeline) *Pricer {
	d := line.Factors()
	return &Pricer{sweep: newSweep(line), state: line.Model.State, laws: map[float64]moments.Law{},
		annuityLoading: make([]float64, d), gradient: make([]float64, d), direction: make([]float64, d)}
}

// Smile returns an option's prices, which hold until the next call.
func (p *Pricer) Smile(o *Option) (*Smile, error) {
	c, err := p.linearise(o)
	if err != nil {
		return nil, err
	}
	floats.Scale(c, p.gradient)
	copy(p.level, p.annuityLoading)
	floats.ScaleTo(p.slope, -1, p.gradient)
	p.begin()
	p.extend(o.expiry, o.accrualStart, -1, optionStep)
	p.extend(o.accrualStart, 0, 0, optionStep)

	s := &p.smile
	*s = Smile{option: o, curvature: c, terms: s.terms[:0], deviation: math.Sqrt(p.variance)}
	if len(p.nonlinear) > 0 {
		if err := p.addTerms(s); err != nil {
			return nil, err
		}
	}
	if !(s.deviation > 0) || !numeric.Finite(s.deviation) {
		return nil, errNoVariance
	}
	return s, nil
}

// linearise sets Ḡ and g, and returns c.
func (p *Pricer) linearise(o *Option) (curvature float64, err error) {
	clear(p.annuityLoading)
	clear(p.gradient)
	if len(o.maturities) == 0 {
		return o.curvature, nil
	}
	d := len(p.state)
	p.loadings = numeric.Resize(p.loadings, d*len(o.maturities))
	for k, maturity := range o.maturities {
		loading := p.loadings[k*d:][:d]
		if err := p.bond(o.expiry, maturity, loading); err != nil {
			return 0, err
		}
		floats.AddScaled(p.annuityLoading, o.annuityShares[k], loading)
		floats.AddScaled(p.gradient, -o.swapShares[k], loading)
	}

	// Along a direction e, S − S₀ = Σ wₖ exp(−Gₖ·e x) / Σ mₖ exp(−Gₖ·e x) has the
	// derivatives S′ = g·e and S″ = Σ wₖ (Gₖ·e)² + 2 S′ Ḡ·e, and c = S″/S′².
	e, err := p.likeliestMove(o)
	if err != nil {
		return 0, err
	}
	first := floats.Dot(p.gradient, e)
	second := 2 * first * floats.Dot(p.annuityLoading, e)
	for k, share := range o.swapShares {
		loading := floats.Dot(p.loadings[k*d:][:d], e)
		second += share * loading * loading
	}
	if curvature = second / (first * first); math.Abs(curvature) < 1e-3 {
		return 1e-3, nil // as good as straight, and safe to divide by
	}
	return curvature, nil
}

// bond writes the loadings at time t of the bond of a maturity.
func (p *Pricer) bond(t, maturity float64, loading []float64) error {
	clear(p.level)
	clear(p.slope)
	p.begin()
	p.extend(maturity, t, 0, bondStep)
	copy(loading, p.level)
	for n, i := range p.nonlinear {
		p.points.reset(0)
		if err := p.solve(n, &p.points); err != nil {
			return err
		}
		loading[i] = real(p.points.g[0])
	}
	return nil
}

// likeliestMove is the direction in which the factors go when the rate moves: Cov(Y)·g.
func (p *Pricer) likeliestMove(o *Option) (_ []float64, err error) {
	if len(o.maturities) == 2 { // the ratio of two bonds has the same curvature in any direction
		return p.gradient, nil
	}
	law, known := p.laws[o.expiry]
	if !known {
		if law, err = moments.OfState(p.line, o.expiry); err != nil {
			return nil, err
		}
		p.laws[o.expiry] = law
	}
	for i, row := range law.Covariance {
		p.direction[i] = floats.Dot(row, p.gradient)
	}
	return p.direction, nil
}

// logTransform replaces each u with log E[discount · annuity · e^(uX)], but for terms
// linear in u. Only a real u can fail.
func (p *Pricer) logTransform(us []complex128) error {
	at := &p.points
	at.reset(us...)
	for n, i := range p.nonlinear {
		for k, u := range us {
			at.g[k] = complex(p.annuityLoading[i], 0) - numeric.Scale(p.gradient[i], u)
		}
		if err := p.solve(n, at); err != nil {
			return err
		}
		for k := range us {
			at.f[k] += numeric.Scale(p.state[i], at.g[k])
		}
	}
	for k, u := range us {
		us[k] = numeric.Scale(p.variance/2, u*u) - at.f[k]
	}
	return nil
}

// addTerms gives a smile its deviation and the terms of its Fourier integral.
//
// The cumulant K of X is zero at u = 0 and 1. On u = ½ + is it is −(s² + ¼)·R(s),
// where R is half the variance for a normal X and otherwise still very smooth.
// So R is computed at a few frequencies and interpolated.
func (p *Pricer) addTerms(s *Smile) error {
	probe := 0.3 / math.Abs(s.curvature*s.option.deviation)
	first := [...]complex128{0, 1, complex(0.5, probe)}
	if err := p.logTransform(first[:]); err != nil {
		return err
	}
	atZero, atOne := real(first[0]), real(first[1])
	halfVariance := func(frequency float64, value complex128) complex128 {
		return numeric.Scale(-1/(frequency*frequency+0.25), value-complex(atZero, 0)-numeric.Scale(atOne-atZero, complex(0.5, frequency)))
	}
	s.deviation = math.Sqrt(2 * real(halfVariance(probe, first[2])))

	var values [samples]complex128
	for k, x := range rule.sampled {
		values[k] = complex(0.5, x/s.deviation)
	}
	if err := p.logTransform(values[:]); err != nil {
		return err
	}
	var even, odd [samples]float64
	for k, x := range rule.sampled {
		r := halfVariance(x/s.deviation, values[k])
		even[k], odd[k] = real(r), imag(r)/x
	}
	s.setTerms(&even, &odd)
	return nil
}
