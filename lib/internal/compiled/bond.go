package compiled

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
)

// relativeFloor keeps the solver's errors relative down to exponents this small,
// which is the variance of a bond's log price at a volatility of 0.1% for a year.
const relativeFloor = 1e-6

// Loadings returns G₁, …, G_d and F at time t for each maturity, such that the
// bond's log price without the shift is −F − G·Y(t). No maturity is before t.
func (m *Model) Loadings(t float64, maturities []float64) ([][]float64, error) {
	return m.loadings(t, maturities, false)
}

// StateLoadings is [Model.Loadings] without F, which is most of a closed form's cost.
func (m *Model) StateLoadings(t float64, maturities []float64) ([][]float64, error) {
	bonds, err := m.loadings(t, maturities, true)
	for i := range bonds {
		bonds[i] = bonds[i][:m.Factors()]
	}
	return bonds, err
}

func (m *Model) loadings(t float64, maturities []float64, withoutF bool) ([][]float64, error) {
	width := m.Factors() + 1
	cells, bonds := make([]float64, (len(maturities)+1)*width), make([][]float64, len(maturities))
	for i := range bonds {
		bonds[i] = cells[i*width:][:width:width]
	}
	var solver riccatiode.Solver[float64]
	solver.Reset(m.line)
	solver.Floor, solver.LoadingsOnly = relativeFloor, withoutF

	// With constant coefficients all bonds lie on one solution.
	if m.line.Homogeneous() && len(maturities) > 1 && slices.IsSorted(maturities) {
		spans := make([]float64, len(maturities))
		for i, maturity := range maturities {
			spans[i] = maturity - t
		}
		if solver.Sweep(cells[len(bonds)*width:], slices.Max(maturities), spans, cells) == nil {
			return bonds, nil
		}
	}
	if len(maturities) > 1 && m.prefersBatch() && m.batchLoadings(t, maturities, bonds) == nil {
		return bonds, nil
	}
	for i, maturity := range maturities {
		bond, err := solver.Solve(nil, t, maturity) // which names the maturity of a blow-up
		if err != nil {
			return nil, err
		}
		copy(bonds[i], bond)
	}
	return bonds, nil
}

// LogDiscount returns today's log price of the bond that matures at t, with the shift.
func (m *Model) LogDiscount(t float64) (float64, error) {
	shift := m.source.shift
	if shift == nil {
		return m.unshiftedLogDiscount(t)
	}
	if m.source.fittedNow() {
		if err := m.checkFinite(t); err != nil {
			return 0, err
		}
		return fittedLogDiscount(shift, t)
	}
	unshifted, err := m.unshiftedLogDiscount(t)
	if err != nil {
		return 0, err
	}
	integral, err := m.ShiftIntegral(m.Now(), t)
	return unshifted - integral, err
}

// Discount returns today's price of 1 paid a number of years from the valuation
// time. It is a [cashflow.Discount].
func (m *Model) Discount(years float64) (float64, error) {
	logPrice, err := m.LogDiscount(m.Now() + years)
	if err != nil {
		return 0, err
	}
	return BondPrice(logPrice, m.Now()+years)
}

// BondPrice is the exponential of a log price, or an error if that overflows.
func BondPrice(logPrice, maturity float64) (float64, error) {
	price := math.Exp(logPrice)
	if !numeric.Finite(price) {
		return 0, fmt.Errorf("%w: the bond of maturity %v is worth e^%.6g, which overflows", riccatiode.ErrBlowUp, maturity, logPrice)
	}
	return price, nil
}

func (m *Model) unshiftedLogDiscount(t float64) (float64, error) {
	var solver riccatiode.Solver[float64]
	solver.Reset(m.line)
	bond, err := solver.Solve(nil, m.Now(), t)
	if err != nil {
		return 0, err
	}
	return riccatiode.Exponent(bond, m.State()), nil
}

// checkFinite checks that a bond has a price, since no shift can mend a blow-up.
// Gaussian equations are linear and have none. Otherwise the bond at the horizon
// vouches for the shorter ones.
func (m *Model) checkFinite(t float64) error {
	if m.Gaussian() || t-m.Now() <= math.Float64frombits(m.finite.Load()) {
		return nil
	}
	if horizon := math.Float64bits(m.horizon - m.Now()); horizon != m.infinite.Load() {
		if _, err := m.unshiftedLogDiscount(m.horizon); err == nil {
			m.finite.Store(horizon)
			return nil
		}
		m.infinite.Store(horizon)
	}
	_, err := m.unshiftedLogDiscount(t)
	return err
}

func fittedLogDiscount(shift *affine.Shift, t float64) (float64, error) {
	logPrice, err := shift.LogBond(t)
	if err == nil && !numeric.Finite(logPrice) {
		err = fmt.Errorf("%w: the shift gives maturity %v a log price of %v", affine.ErrValue, t, logPrice)
	}
	return logPrice, err
}

// maxShift is the largest integral of a shift that can cancel against the
// model's own exponent and leave eleven digits: 10⁴ × 2⁻⁵² is 2e-12.
const maxShift = 1e4

// ShiftIntegral integrates the deterministic shift of the short rate over an interval.
func (m *Model) ShiftIntegral(from, to float64) (float64, error) {
	if m.source.shift == nil || from == to {
		return 0, nil
	}
	upToEnd, endErr := m.shiftUpTo(to)
	upToStart, startErr := m.shiftUpTo(from)
	return upToEnd - upToStart, cmp.Or(endErr, startErr)
}

// shiftUpTo is the integral since the fit: the log price that the model gave the
// bond then, less the one that it was fitted to.
func (m *Model) shiftUpTo(t float64) (float64, error) {
	shift := m.source.shift
	origin := m
	if !m.source.fittedNow() {
		var err error
		if origin, err = (Prepared{unshifted: m.source.origin}).Until(m.horizon); err != nil {
			return 0, err
		}
	}
	unshifted, modelErr := origin.unshiftedLogDiscount(t)
	fitted, fitErr := fittedLogDiscount(shift, t)
	if err := cmp.Or(modelErr, fitErr); err != nil {
		return 0, err
	}
	if math.Abs(unshifted-fitted) > maxShift {
		return 0, fmt.Errorf("%w: the shift's integral to %v is %.3g, which cancels too many digits", numeric.ErrNoConvergence, t, unshifted-fitted)
	}
	return unshifted - fitted, nil
}
