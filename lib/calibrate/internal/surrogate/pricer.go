package surrogate

import (
	"cmp"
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
		g, _, err := p.solve(n, 0, 0)
		if err != nil {
			return err
		}
		loading[i] = real(g)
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

// logTransform is log E[discount · annuity · e^(uX)], but for terms linear in u.
func (p *Pricer) logTransform(u complex128) (complex128, error) {
	sum := numeric.Scale(p.variance/2, u*u)
	for n, i := range p.nonlinear {
		g, f, err := p.solve(n, u, complex(p.annuityLoading[i], 0)-numeric.Scale(p.gradient[i], u))
		if err != nil {
			return 0, err
		}
		sum -= f + numeric.Scale(p.state[i], g)
	}
	return sum, nil
}

// addTerms gives a smile its deviation and the terms of its Fourier integral.
//
// The cumulant K of X is zero at u = 0 and 1. On u = ½ + is it is −(s² + ¼)·R(s),
// where R is half the variance for a normal X and otherwise still very smooth.
// So R is computed at a few frequencies and interpolated.
func (p *Pricer) addTerms(s *Smile) error {
	atZero, zeroErr := p.logTransform(0)
	atOne, oneErr := p.logTransform(1)
	if err := cmp.Or(zeroErr, oneErr); err != nil {
		return err
	}
	halfVariance := func(frequency float64) complex128 {
		u := complex(0.5, frequency)
		value, _ := p.logTransform(u) // only a real u fails
		return numeric.Scale(-1/(frequency*frequency+0.25), value-complex(real(atZero), 0)-numeric.Scale(real(atOne-atZero), u))
	}
	s.deviation = math.Sqrt(2 * real(halfVariance(0.3/math.Abs(s.curvature*s.option.deviation))))

	blackAtZero := math.Exp(-s.deviation * s.deviation / 8)

	var even, odd [samples]float64
	for k, x := range rule.sampled {
		r := halfVariance(x / s.deviation)
		even[k], odd[k] = real(r), imag(r)/x
	}
	for n := range rule.nodes {
		node, r := &rule.nodes[n], complex128(0)
		for k, weight := range &node.interpolation {
			r += complex(weight*even[k], weight*node.x*odd[k])
		}
		frequency := node.x / s.deviation
		poles := frequency*frequency + 0.25
		if poles*real(r) > negligible && node.x*node.x/2 > negligible {
			break
		}
		black := node.gaussian * blackAtZero
		s.terms = append(s.terms, numeric.Scale(node.weight/(s.deviation*poles), complex(black, 0)-exp(numeric.Scale(-poles, r))))
	}
	return nil
}
