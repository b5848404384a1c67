package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Family is a kind of model of your own: named parameters, and a function from
// their values to any affine model.
//
// A fit is as quick as one of the built-in [Families] if the coefficients are
// constant or in steps and each square-root factor has a Riccati equation of its
// own. Any other model is searched on exact prices, which takes tens of times as long.
type Family struct {
	Name      string // for progress reports; "own" by default
	Variables []Variable
	// Model is given a value for each variable's name. It is called from several
	// goroutines, and its model must be valued at time 0. The search steps away
	// from values whose model is invalid.
	Model func(values map[string]float64) affine.Model
}

// A Variable is one parameter of a [Family].
type Variable struct {
	Name string
	// Usual is the first guess, and the centre of the prior.
	Usual, Lower, Upper float64
}

// Fit is [Fit] for this family. A model does not tell its variables, so start from
// an earlier fit with [Settings.Start], and not From.
func (f Family) Fit(ctx context.Context, market Market, settings *Settings) (*Result, error) {
	own, err := f.checked()
	if err != nil {
		return nil, err
	}
	return own.fit(ctx, market, settings)
}

// Validate is [Validate] for this family.
func (f Family) Validate(ctx context.Context, market Market, folds int, settings *Settings) (*Result, error) {
	own, err := f.checked()
	if err != nil {
		return nil, err
	}
	return own.validate(ctx, market, folds, settings)
}

func (f Family) checked() (*family, error) {
	if f.Model == nil || len(f.Variables) == 0 {
		return nil, fmt.Errorf("%w: a Family needs Variables and a Model", ErrSetting)
	}
	var parameters []parameter
	for _, v := range f.Variables {
		switch {
		case v.Name == "" || v.Name == scaleName || strings.Contains(v.Name, "@"):
			return nil, fmt.Errorf("%w: a variable is named %q, but it needs a name, and %q and names with @ are those of the steps", ErrSetting, v.Name, scaleName)
		case slices.Contains(names(parameters), v.Name):
			return nil, fmt.Errorf("%w: two variables are named %q", ErrSetting, v.Name)
		case !(v.Lower < v.Upper && v.Lower <= v.Usual && v.Usual <= v.Upper) || !numeric.Finite(v.Upper-v.Lower):
			return nil, fmt.Errorf("%w: %s is usually %v, which needs finite bounds around it, not %v to %v", ErrSetting, v.Name, v.Usual, v.Lower, v.Upper)
		}
		parameters = append(parameters, parameter{name: v.Name, usual: v.Usual, lower: v.Lower, upper: v.Upper, unit: v.unit()})
	}
	return &family{
		name:       cmp.Or(f.Name, "own"),
		parameters: func(scales) []parameter { return slices.Clone(parameters) },
		build: func(v values) affine.Model {
			variables := maps.Clone(v)
			delete(variables, scaleName)
			return f.Model(variables)
		},
	}, nil
}

// unit is the size under which a variable is searched on a linear scale. One that
// keeps its sign is a volatility or a level, and moves by factors.
func (v Variable) unit() float64 {
	switch size := math.Abs(v.Usual); {
	case size == 0:
		return min(v.Upper-v.Lower, 2) / 4
	case v.Lower < 0 && v.Upper > 0:
		return max(size, min(-v.Lower, v.Upper, 1)/4)
	default:
		return size / 10
	}
}
