package riccati

import (
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
)

// Prepare validates and compiles a model once, for pricing many things from it. Every
// pricer takes the result without doing either again, and gives the same numbers as
// from the model itself. That holds too if the model is fitted to a curve, before or after.
//
// The result is safe for concurrent use. It is a copy, which later changes to the
// model's slices do not reach. What its General method returns, and what Fit makes of
// it, are the caller's to change, and are then priced as changed.
//
// Coefficients given by a function are sampled, and so checked, once for each last
// date that is priced, and afresh by [Solve] at any t but the valuation time. The
// function must go on giving the same values.
func Prepare(model affine.Model) (affine.Model, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	return prepared, nil
}
