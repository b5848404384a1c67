package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// Validate measures a family's error on quotes that it has not seen. It deals the
// caps' maturities, and the options' pairs of expiry and tenor, into folds, fits
// the market once without each fold, and prices that fold's quotes with that fit.
// Folds may be 0, which means 5. With fewer instruments each is a fold of its own.
//
// The result has those residuals and their errors, but no model, parameters or
// yields. Converged says whether every fit did.
func Validate(ctx context.Context, family string, market Market, folds int, settings *Settings) (*Result, error) {
	f, err := findFamily(family)
	if err != nil {
		return nil, err
	}
	return f.validate(ctx, market, folds, settings)
}

func (f *family) validate(ctx context.Context, market Market, folds int, settings *Settings) (*Result, error) {
	whole, err := f.objective(market, settings)
	if err != nil {
		return nil, err
	}
	if folds < 0 || folds == 1 {
		return nil, fmt.Errorf("%w: validation needs at least two folds, not %d", ErrSetting, folds)
	}
	all := whole.targets
	foldOf, count := deal(market.terms(), cmp.Or(folds, 5))
	if count < 2 {
		return nil, fmt.Errorf("%w: validation needs quotes of at least two maturities, expiries or tenors", ErrSetting)
	}
	residuals, converged, evaluations := make([]Residual, len(foldOf)), true, 0
	for fold := range count {
		seen := make([]bool, len(foldOf))
		for i := range seen {
			seen[i] = foldOf[i] != fold
		}
		forFold := whole.settings
		forFold.Checkpoint = nil
		if report := forFold.Progress; report != nil {
			forFold.Progress = func(p Progress) {
				p.Stage, p.Evaluations = fmt.Sprintf("fold %d of %d", fold+1, count), evaluations+p.Evaluations
				report(p)
			}
		}
		fit, priced, err := all.unseen(seen).priceWithFit(ctx, f, market.keep(seen), &forFold)
		if err != nil {
			return nil, fmt.Errorf("without fold %d of %d: %w", fold+1, count, err)
		}
		for i := range residuals {
			if !seen[i] {
				residuals[i] = priced[i]
			}
		}
		converged, evaluations = converged && fit.converged, evaluations+int(fit.evaluations.Load())
	}
	r := all.summarise(residuals)
	r.Converged, r.Evaluations = converged, evaluations
	return r, nil
}

// unseen returns the targets without the groups whose quotes a fit has all seen.
func (t targets) unseen(seen []bool) *targets {
	t.groups = slices.DeleteFunc(slices.Clone(t.groups), func(g *group) bool {
		return !slices.ContainsFunc(g.columns, func(c *column) bool {
			return slices.ContainsFunc(c.quotes, func(q *target) bool { return !seen[q.index] })
		})
	})
	return &t
}

// priceWithFit fits a part of the market, and sets that fit beside the targets.
func (t *targets) priceWithFit(ctx context.Context, f *family, part Market, settings *Settings) (*solution, []Residual, error) {
	fit, err := f.solve(ctx, part, settings)
	if err != nil {
		return nil, nil, err
	}
	model, err := fit.model(fit.history(fit.X))
	if err != nil {
		return nil, nil, err
	}
	priced, err := t.price(model, reporting)
	return fit, priced, err
}

// deal gives each quote's fold, and the number of folds. All strikes of a contract
// go together. Within one expiry the folds follow one another by tenor, and each
// expiry starts one fold on, so that a fold is spread over the grid in diagonals.
func deal(quotes []terms, folds int) (foldOf []int, count int) {
	var contracts []contract
	for _, q := range quotes {
		contracts = append(contracts, q.contract)
	}
	slices.SortFunc(contracts, func(a, b contract) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.expiry, b.expiry), cmp.Compare(a.maturity, b.maturity), cmp.Compare(a.tenor, b.tenor))
	})
	contracts = slices.Compact(contracts)
	dealt, row, next := map[contract]int{}, 0, 0
	for i, c := range contracts {
		if i > 0 && c.expiry != contracts[i-1].expiry && len(contracts) > folds {
			row++
			next = row
		}
		dealt[c], next = next%folds, next+1
		count = max(count, dealt[c]+1)
	}
	for _, q := range quotes {
		foldOf = append(foldOf, dealt[q.contract])
	}
	return foldOf, count
}
