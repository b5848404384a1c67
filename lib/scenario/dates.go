package scenario

import (
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A date holds what turns the state at one time into a path's values.
type date struct {
	// rates has a row for the short rate, and then one for each zero rate: its
	// slopes in y₁, …, y_d, and then its level.
	rates [][]float64
	// discount multiplies the discount of the model without its shift, and equity
	// is what a discounted index is worth.
	discount, equity float64
	// adjustments are the factors by which [Set.Adjusted] has moved the means of
	// the [Set.martingales]. Without it they are nil.
	adjustments []float64
}

// instant is four minutes. The shift's rate is the slope of its integral over two
// of them, which rounding leaves good to about 1e-9.
const instant = 0x1p-17

// newDates works out each date. With S the integral of the shift, a bond's log
// price is −F − G·y − S(t + τ) + S(t).
func newDates(model *compiled.Model, shifted bool, times, tenors []float64) ([]date, error) {
	var integrals map[float64]float64 // S, which is 0 without a shift
	if shifted {
		var err error
		if integrals, err = shiftIntegrals(model, times, append([]float64{0, instant, 2 * instant}, tenors...)); err != nil {
			return nil, err
		}
	}
	d, constants, sorted := model.Factors(), model.Timeline().Model, slices.Sorted(slices.Values(tenors))
	return parallel.Map(len(times), func(i int) (date, error) {
		t := times[i]
		shift := func(span float64) float64 { return integrals[t+span] - integrals[t] }
		bonds, err := model.Loadings(model.Now()+t, later(model.Now()+t, sorted))
		if err != nil {
			return date{}, err
		}
		rates := numeric.Matrix(1+len(tenors), d+1)
		copy(rates[0], constants.Psi)
		rates[0][d] = constants.Q + (4*shift(instant)-shift(2*instant))/(2*instant) // from the right, as a curve's forward rates jump
		for k, tenor := range tenors {
			place, _ := slices.BinarySearch(sorted, tenor)
			bonds[place][d] += shift(tenor)
			for a, x := range bonds[place] {
				rates[1+k][a] = x / tenor
			}
		}
		return date{rates: rates, discount: numeric.Exp(-integrals[t]), equity: 1}, nil
	})
}

// shiftIntegrals returns the integral of the shift from today to each time plus
// each span. Unlike [compiled.Model.ShiftIntegral], it solves for all at once.
func shiftIntegrals(model *compiled.Model, times, spans []float64) (map[float64]float64, error) {
	var ends []float64
	for _, t := range times {
		ends = append(ends, later(t, spans)...)
	}
	slices.Sort(ends)
	ends = slices.Compact(ends)
	maturities := later(model.Now(), ends)
	if _, err := model.ShiftIntegral(model.Now(), slices.Max(maturities)); err != nil {
		return nil, message.Errorf("the model cannot follow the curve that far, so shorten %v or %v: %w", optionHorizon, optionTenors, err)
	}
	bonds, err := model.Loadings(model.Now(), maturities)
	if err != nil {
		return nil, err
	}
	integrals := make(map[float64]float64, len(ends))
	for i, end := range ends {
		logPrice, err := model.LogDiscount(maturities[i])
		if err != nil {
			return nil, err
		}
		integrals[end] = riccatiode.Exponent(bonds[i], model.State()) - logPrice
	}
	return integrals, nil
}

// later returns t plus each span.
func later(t float64, spans []float64) []float64 {
	sums := make([]float64, len(spans))
	for i, span := range spans {
		sums[i] = t + span
	}
	return sums
}
