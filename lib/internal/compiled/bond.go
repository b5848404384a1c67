package compiled

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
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
	width, count := m.Factors()+1, len(maturities)
	cells, bonds := make([]float64, count*(width+1)), make([][]float64, count)
	states, spans := cells[:count*width], cells[count*width:]
	for i, maturity := range maturities {
		bonds[i], spans[i] = states[i*width:][:width:width], maturity-t
	}
	if m.SharedBonds(spans, states) || count > 1 && m.prefersBatch() && m.batchLoadings(maturities, spans, bonds) == nil {
		return bonds, nil
	}
	var solver riccatiode.Solver[float64]
	solver.Reset(m.line)
	solver.Floor, solver.LoadingsOnly = relativeFloor, withoutF
	// A closed form reads its factors once for all the bonds.
	if count > 1 && m.line.Homogeneous() && slices.IsSorted(spans) && solver.Sweep(make([]float64, width), slices.Max(maturities), spans, states) == nil {
		return bonds, nil
	}
	for i, maturity := range maturities {
		if err := solver.Solve(bonds[i], nil, t, maturity); err != nil { // which names the maturity of a blow-up
			return nil, err
		}
	}
	return bonds, nil
}

// SharedBonds writes the bond's G, and then F if there is room, for each time to maturity.
// It reads them from one solution that later calls share, which makes four explicit
// smiles in Fong-Vasicek 1.4 times as fast. It reports false if the coefficients vary, if a
// closed form is cheaper, or if a bond is not finite.
func (m *Model) SharedBonds(spans, out []float64) bool {
	if !m.line.Homogeneous() || m.line.Form() <= timeline.ClosedForm || len(spans) == 0 {
		return false
	}
	w := workspaces.Get().(*workspace)
	defer w.Release()
	w.bond.Reset(m.line, relativeFloor)
	return w.bond.At(spans, out)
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
	bond := make([]float64, m.Factors()+1)
	if !m.SharedBonds([]float64{t - m.Now()}, bond) {
		var solver riccatiode.Solver[float64]
		solver.Reset(m.line)
		if err := solver.Solve(bond, nil, m.Now(), t); err != nil {
			return 0, err
		}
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
