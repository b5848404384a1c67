package calibrate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"gonum.org/v1/gonum/floats"
)

// linearReach is the largest move of a parameter for which first order will do. It is
// tuned on TestVegaAgainstAFullRefit of package portfolio.
const linearReach = 0.1

// Refits returns the fits to the quotes less and plus a bump, without a shift, where
// [Sensitivity.Move] is no guide to them. That is so if the bump moves a parameter far,
// if there are fewer quotes than parameters, or if the fit fell back to a smaller family,
// which a bump can take it out of. Elsewhere both are nil, and nothing is fitted.
func (s *Sensitivity) Refits(ctx context.Context, b Bump) (down, up affine.Model, err error) {
	move, err := s.Move(b)
	linear := floats.Norm(move, math.Inf(1)) <= linearReach && s.fit.targets.count() >= len(move) && s.fit == s.asked
	if err != nil || linear {
		return nil, nil, err
	}
	rises, err := s.normalRises(b)
	if err == nil {
		down, err = s.refit(ctx, rises, -1)
	}
	if err == nil {
		up, err = s.refit(ctx, rises, 1)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("fitting the bumped quotes: %w", err)
	}
	return down, up, nil
}

func (s *Sensitivity) refit(ctx context.Context, normalRises []float64, sign float64) (affine.Model, error) {
	market, settings := s.market.withOwnQuotes(), s.asked.settings
	for i, vol := range market.vols() {
		q := s.fit.targets.quotes[i]
		*vol += sign * q.rise(normalRises[i], q.own())
	}
	if settings.Pull == 0 { // with a pull, From is part of the objective
		settings.From = s.result.Model
	}
	settings.Start, settings.Starts, settings.Checkpoint = nil, 1, nil
	o, err := s.asked.family.objective(market, &settings)
	if err != nil {
		return nil, err
	}
	fit, err := o.solve(ctx)
	if err != nil {
		return nil, err
	}
	return fit.model(fit.history(fit.X))
}

func (m Market) withOwnQuotes() Market {
	m.Caps, m.RelativeCaps, m.BondOptions, m.Swaptions = slices.Clone(m.Caps), slices.Clone(m.RelativeCaps), slices.Clone(m.BondOptions), slices.Clone(m.Swaptions)
	return m
}

// vols points to the quotes' volatilities, in the order of [Market.terms].
func (m *Market) vols() (vols []*float64) {
	for i := range m.Caps {
		vols = append(vols, &m.Caps[i].Vol)
	}
	for i := range m.RelativeCaps {
		vols = append(vols, &m.RelativeCaps[i].Vol)
	}
	for i := range m.BondOptions {
		vols = append(vols, &m.BondOptions[i].Vol)
	}
	for i := range m.Swaptions {
		vols = append(vols, &m.Swaptions[i].Vol)
	}
	return vols
}
