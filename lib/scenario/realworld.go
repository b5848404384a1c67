package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
	"github.com/bondsmile/bondsmile/lib/message"
)

// ErrNotEquivalent marks a real-world model that is not the pricing model under
// another measure. Bonds priced by one along paths of the other would allow arbitrage.
var ErrNotEquivalent = errors.New("the real-world model is not equivalent to the pricing model")

// mover returns the model whose drift moves the paths, without any shift.
func (s *Set) mover(pricing compiled.Prepared) (*compiled.Model, error) {
	c, model, err := &s.settings, pricing, error(nil)
	if c.RealWorld != nil {
		if model, err = compiled.Prepare(c.RealWorld); err != nil {
			return nil, message.Errorf("%v: %w", optionRealWorld, err)
		}
	} else if c.TermPremium != 0 {
		if model, err = withTermPremium(pricing, c.TermPremium); err != nil {
			return nil, err
		}
	}
	mover, err := compiled.NewFor(model.WithoutShift(), c.Horizon)
	if err != nil || !c.isRealWorld() {
		return mover, err
	}
	doubt, err := equivalent(s.model.Timeline(), mover.Timeline(), c.Horizon)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNotEquivalent, err)
	}
	if doubt >= 0 && c.RealWorld != nil {
		s.messages = append(s.messages, message.Warnf("y%d can reach zero, where its noise stops but the two drifts still differ, "+
			"so the models are equivalent only until it does", doubt+1))
	}
	return mover, nil
}

// same allows for parameters that were typed, or squared, in two ways.
func same(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(math.Abs(a), math.Abs(b)) }

// differ names the first entry in which two lists are not the same.
func differ(name string, pricing, realWorld []float64, reason string) error {
	for i := range pricing {
		if !same(pricing[i], realWorld[i]) {
			if len(pricing) > 1 {
				name += fmt.Sprintf("[%d]", i)
			}
			return fmt.Errorf("its %s is %.10g, not %.10g, but %s", name, realWorld[i], pricing[i], reason)
		}
	}
	return nil
}

// equivalent checks that a change of measure turns one model into the other, up to a
// horizon. Doubt is a factor at whose boundary that change fails, or −1.
func equivalent(pricing, realWorld *timeline.Timeline, horizon float64) (doubt int, err error) {
	p, r := pricing.Model, realWorld.Model
	if len(p.Psi) != len(r.Psi) {
		return 0, fmt.Errorf("it has %d factors, not %d", len(r.Psi), len(p.Psi))
	}
	const rate, start = "both must have the same short rate", "both must start from the same state"
	if err := cmp.Or(differ("q", []float64{p.Q}, []float64{r.Q}, rate), differ("psi", p.Psi, r.Psi, rate),
		differ("state", p.State, r.State, start), differ("time", []float64{p.Time}, []float64{r.Time}, start)); err != nil {
		return 0, err
	}
	breaks := []float64{p.Time + horizon}
	for _, piece := range slices.Concat(pricing.Pieces, realWorld.Pieces) {
		breaks = append(breaks, min(piece.From, p.Time+horizon))
	}
	slices.Sort(breaks)
	breaks, doubt = slices.Compact(breaks), -1
	for i, to := range breaks[1:] {
		for _, share := range [...]float64{0.1, 0.5, 0.9} { // the coefficients may vary within a piece
			t := breaks[i] + share*(to-breaks[i])
			factor, err := equivalentAt(pricing.CoefficientsAt(t), realWorld.CoefficientsAt(t))
			if err != nil && i > 0 {
				err = fmt.Errorf("at time %.4g %w", t, err)
			}
			if doubt = max(doubt, factor); err != nil {
				return 0, err
			}
		}
	}
	return doubt, nil
}

// equivalentAt is [equivalent] at one time. A change of measure keeps the covariance,
// and adds to the drift the noise times a price of risk (Girsanov). That price is
// finite while the noise lasts, so the change holds throughout if no square-root factor
// reaches zero (Cheridito, Filipović and Kimmel, Journal of Financial Economics 83, 2007).
func equivalentAt(p, r affine.Coefficients) (doubt int, err error) {
	const reason = "a change of measure keeps the covariance"
	d := len(p.B)
	// Noise sums the terms of the covariance, and lasting those that never vanish.
	noise, lasting, vanishing := moments.NewLaw(d), moments.NewLaw(d), -1
	for a := range d {
		err = cmp.Or(err, differ(fmt.Sprintf("ell[%d]", a), p.Ell[a], r.Ell[a], reason))
		for i := range d {
			err = cmp.Or(err, differ(fmt.Sprintf("lambda[%d][%d]", i, a), p.Lambda[i][a], r.Lambda[i][a], reason))
		}
	}
	if err != nil {
		return 0, err
	}
	noise.Add(1, moments.Law{Covariance: p.Ell})
	lasting.Add(1, noise)
	for i, lambda := range p.Lambda {
		noise.Add(1, moments.Law{Covariance: lambda})
		switch inPricing, inRealWorld := reachesZero(p, i), reachesZero(r, i); {
		case inPricing != inRealWorld:
			return 0, fmt.Errorf("y%d can reach zero in only one of them: its drift at zero is %.6g in the real world and %.6g in pricing, "+
				"and Feller's condition asks for %.6g", i+1, r.B[i], p.B[i], lambda[i][i]/2)
		case inPricing:
			vanishing = i
		default:
			lasting.Add(1, moments.Law{Covariance: lambda})
		}
	}
	pricingDrifts, realDrifts := append(p.Beta, p.B), append(r.Beta, r.B)
	for i := range pricingDrifts {
		if a := unreachable(noise.Clone().Covariance, pricingDrifts[i], realDrifts[i]); a >= 0 {
			return 0, fmt.Errorf("the drift of y%d differs, but it has no noise of its own that could carry a price of risk", a+1)
		}
	}
	if unreachable(lasting.Covariance, p.B, r.B) >= 0 {
		return vanishing, nil
	}
	return -1, nil
}

// reachesZero reports whether factor i breaks Feller's condition.
func reachesZero(c affine.Coefficients, i int) bool {
	least := c.Lambda[i][i][i] / 2
	return least > 0 && c.B[i] < least && !same(c.B[i], least)
}

// unreachable returns a factor in which the difference of two drifts leaves the span
// of a covariance, or −1. It uses up the covariance.
func unreachable(covariance [][]float64, from, to []float64) int {
	// Perfect correlation leaves a share of a variance that is rounding error, and
	// the root of that in a drift.
	const singular, negligible = 1e-12, 1e-6
	change, size, variances := make([]float64, len(from)), make([]float64, len(from)), make([]float64, len(from))
	for a := range from {
		change[a], size[a], variances[a] = to[a]-from[a], math.Abs(from[a]), covariance[a][a]
	}
	for k, variance := range variances {
		if covariance[k][k] > singular*variance {
			shock := numeric.Eliminate(covariance, k)
			price := change[k] / shock[k]
			for a, x := range shock {
				change[a], size[a] = change[a]-price*x, size[a]+math.Abs(price*x)
			}
		} else if math.Abs(change[k]) > negligible*size[k] {
			return k
		}
	}
	return -1
}
