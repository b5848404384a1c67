package expansion_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/riccati"
	"gonum.org/v1/gonum/integrate/quad"
)

// eightFactors has three square-root factors that feed one another, and five
// Gaussian ones whose covariance they drive.
func eightFactors() affine.Model {
	m := Must(affine.MultiCIR{Kappa: make([]float64, 8), Theta: make([]float64, 8), Delta: make([]float64, 8), State: make([]float64, 8)}.General())
	for i := range 8 {
		m.Beta[i][i], m.B[i], m.State[i] = -0.2-0.1*float64(i), 0.004, 0.01
		m.Beta[(i+1)%3][i] = 0.05
	}
	for v := range 3 {
		m.Lambda[v][v][v] = 0.01
		for i := 3; i < 8; i++ {
			m.Lambda[v][v][i], m.Lambda[v][i][v] = 0.001*float64(v-1), 0.001*float64(v-1)
			for j := 3; j < 8; j++ {
				m.Lambda[v][i][j] = 0.002 / float64(1+(i-j)*(i-j))
			}
		}
	}
	return m
}

// The references stop at order 4. Beyond it, the series must close in on the exact smile.
func TestHighOrdersApproachTheExactSmile(t *testing.T) {
	const expiry, maturity = 0.05, 2
	for _, model := range []affine.Model{Must(affine.Example("cir")), Must(affine.Example("fong-vasicek")), eightFactors()} {
		truth := Must(exact.New(model, expiry, maturity))
		k := Must(truth.Vol(0)) * math.Sqrt(expiry)
		want := Must(truth.Vol(k))
		call, _, _ := truth.Prices(k)
		for _, scheme := range schemes {
			smile := Must(expansion.New(model, expiry, maturity, &expansion.Settings{Order: expansion.MaxOrder, Scheme: scheme}))
			vols, calls := smile.Vols(k), Must(smile.ForwardCalls(k))
			for order, tolerance := range map[int]float64{2: 1e-2, 4: 1e-4, 8: 1e-7, 12: 1e-9, 16: 1e-10} {
				name := fmt.Sprintf("%T, %v, order %d", model, scheme, order)
				Near(t, name+": volatility", vols[order], want, tolerance*want)
				Near(t, name+": price", calls[order]*truth.Discount(), call, 10*tolerance*call)
			}
		}
	}
}

// For one factor v₁ = ∫c₁∫c₀ (2∂ₓ − 1)(∂ₓ² − ∂ₓ) v₀, and Σ₀² is the mean of 2c₀.
func TestFirstPriceTermFromTheGenerator(t *testing.T) {
	model, dates, k := Must(affine.Example("cir")), affine.Dates{Expiry: 0.5, Maturity: 2}, 0.02
	x := math.Log(Must(exact.New(model, dates.Expiry, dates.Maturity)).Forward())
	c := func(s, x float64) float64 { return Must(expansion.GeneratorAt(model, dates, s, x)).C }
	c0 := func(s float64) float64 { return c(s, x) }
	w := 2 * quad.Fixed(c0, 0, dates.Expiry, 10, nil, 0)
	nested := quad.Fixed(func(s float64) float64 { return (c(s, x+1) - c0(s)) * quad.Fixed(c0, 0, s, 10, nil, 0) }, 0, dates.Expiry, 10, nil, 0)
	gamma := math.Exp(x+k/2-w/8-k*k/(2*w)) / math.Sqrt(2*math.Pi*w)

	smile := Must(expansion.New(model, dates.Expiry, dates.Maturity, nil))
	calls := Must(smile.ForwardCalls(k))
	Near(t, "Σ₀", smile.Vols(k)[0], math.Sqrt(w/dates.Expiry), 1e-13)
	Near(t, "v₁", calls[1]-calls[0], nested*2*k/w*gamma, 1e-13)
}

func TestFongVasicekGeneratorMatchesThePaper(t *testing.T) {
	m := Must(affine.Example("fong-vasicek")).(affine.FongVasicek)
	const s, expiry, maturity, r, v = 0.2, 0.75, 2.0, 0.05, 0.06
	short, long := Must(riccati.Solve(m, s, expiry, nil)), Must(riccati.Solve(m, s, maturity, nil))
	g1, g2, d1, d2 := real(short.G[0]), real(short.G[1]), real(short.G[0]-long.G[0]), real(short.G[1]-long.G[1])
	got := Must(expansion.GeneratorAt(m, affine.Dates{Expiry: expiry, Maturity: maturity}, s, real(short.F-long.F)+d1*r+d2*v, v))
	delta, rho := m.Delta, m.Rho
	Near(t, "η", got.Eta, r, 1e-15)
	Near(t, "c", got.C, v*(d1*d1/2+rho*delta*d1*d2+delta*delta*d2*d2/2), 1e-15)
	Near(t, "f", got.F[0], m.Kappa[1]*(m.Theta[1]-v)-delta*delta*v*g2-rho*delta*v*g1, 1e-15)
	Near(t, "g", got.G[0][0], delta*delta*v/2, 1e-15)
	Near(t, "h", got.H[0], delta*delta*v*d2+rho*delta*v*d1, 1e-15)
}

// At the time of a step the new coefficients hold. A curve moves x, and so η, and nothing else.
func TestGeneratorAtAStepAndOnACurve(t *testing.T) {
	const step, scale, r = 0.25, 1.5, 0.05
	cir, dates := Must(affine.Example("cir")).(affine.CIR), affine.Dates{Expiry: 1, Maturity: 3}
	stepped := affine.Scaled{Model: cir, Times: []float64{step}, Scales: []float64{scale}}
	model := Must(riccati.Prepare(Must(Must(curve.FromZeroRates([]float64{1, 5}, []float64{0.03, 0.04})).Fit(stepped))))
	short, long := Must(riccati.Solve(model, step, dates.Expiry, nil)), Must(riccati.Solve(model, step, dates.Maturity, nil))
	d := real(short.G[0] - long.G[0])
	got := Must(expansion.GeneratorAt(model, dates, step, real(short.F-long.F)+d*r))
	Near(t, "η", got.Eta, r, 1e-15)
	Near(t, "c", got.C, r*math.Pow(scale*cir.Delta*d, 2)/2, 1e-17)
}

// The expiries share one Riccati solution, which grows as later dates are asked for.
func TestASmileDoesNotDependOnThoseBeforeIt(t *testing.T) {
	model := Must(affine.Example("fong-vasicek"))
	prepared := Must(riccati.Prepare(model))
	vols := func(model affine.Model) (all []float64) {
		for _, expiry := range []float64{0.5, 9, 0.1, 30, 2} {
			all = append(all, Must(expansion.New(model, expiry, expiry+2, &expansion.Settings{Order: 3, Scheme: expansion.MeanPath})).Vol(0.01))
		}
		return all
	}
	if shared, alone := vols(prepared), vols(model); !slices.Equal(shared, alone) {
		t.Errorf("from one solution the volatilities are %v, and each from its own %v", shared, alone)
	}
}

func TestCoefficientsAndShape(t *testing.T) {
	ref := reference.Smiles(t, "general")[4]
	smile := Must(expansion.New(ref.Model, ref.Expiry, ref.Maturity, &expansion.Settings{Order: 4}))
	row, sum := ref.Rows[0], 0.0
	for n, term := range smile.Coefficients() {
		for power, c := range term {
			sum += c * math.Pow(row.LogMoneyness, float64(power))
		}
		Near(t, fmt.Sprint("partial sum ", n), sum, row.Frozen[n], 1e-10)
	}
	const h = 1e-5
	level, skew, curvature := smile.AtTheMoney()
	Near(t, "level", level, smile.Vol(0), 0)
	Near(t, "skew", skew, (smile.Vol(h)-smile.Vol(-h))/(2*h), 1e-7)
	Near(t, "curvature", curvature, (smile.Vol(h)-2*level+smile.Vol(-h))/(h*h), 1e-4)
	if allocations := testing.AllocsPerRun(100, func() { sum += smile.Vol(0.01) }); allocations != 0 {
		t.Errorf("Vol allocates %v times", allocations)
	}
}

func TestLimitsOfTheDates(t *testing.T) {
	cir := Must(affine.Example("cir")).(affine.CIR)
	// At expiry the smile is the harmonic mean of the local volatility δ√(G (top − k)).
	solution := Must(riccati.Solve(cir, 0, 2, nil))
	g, k := real(solution.G[0]), 0.004
	want := cir.Delta * math.Sqrt(g) * (math.Sqrt(g*cir.Rate) + math.Sqrt(g*cir.Rate-k)) / 2
	for _, scheme := range schemes {
		settings := &expansion.Settings{Order: 10, Scheme: scheme}
		Near(t, "expiry now", Must(expansion.New(cir, 0, 2, settings)).Vol(k), want, 1e-13)
		Near(t, "expiry at maturity", Must(expansion.New(cir, 2, 2, settings)).Vol(k), 0, 0)
		Near(t, "no volatility", Must(expansion.New(affine.CIR{Kappa: 1, Rate: 0.1}, 1, 2, settings)).Vol(k), 0, 0)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	cir := Must(affine.Example("cir"))
	dormant := affine.FongVasicek{Kappa: [2]float64{1, 1}, Theta: [2]float64{0.05, 0.01}, Delta: 0.1}
	explosive := affine.FongVasicek{Delta: 0.5, State: [2]float64{0, 0.01}}
	fail := func(_ any, err error) error { return err }
	for i, c := range []struct{ got, want error }{
		{fail(expansion.New(nil, 1, 2, nil)), affine.ErrValue},
		{fail(expansion.New(affine.CIR{Rate: -1}, 1, 2, nil)), affine.ErrBoundary},
		{fail(new(expansion.Smile).ForwardCalls(0)), affine.ErrValue},
		{fail(expansion.New(cir, 3, 2, nil)), affine.ErrDates},
		{fail(expansion.New(cir, 1, 2, &expansion.Settings{Order: -1})), affine.ErrValue},
		{fail(expansion.New(cir, 1, 2, &expansion.Settings{Order: 17})), affine.ErrLimit},
		{fail(expansion.New(cir, 1, 2, &expansion.Settings{Scheme: 7})), affine.ErrValue},
		{fail(expansion.New(dormant, 1, 2, nil)), expansion.ErrSingular},
		{fail(expansion.New(explosive, 1, 30, nil)), riccati.ErrBlowUp},
		{fail(Must(expansion.New(cir, 1, 2, nil)).ErrorEstimate(math.NaN())), affine.ErrValue},
		{fail(expansion.GeneratorAt(cir, affine.Dates{Expiry: 1, Maturity: 2}, 0, 0, 1)), affine.ErrShape},
		{fail(expansion.GeneratorAt(cir, affine.Dates{Expiry: 1, Maturity: 1}, 0, 0)), expansion.ErrSingular},
	} {
		if !errors.Is(c.got, c.want) {
			t.Errorf("case %d: got %v, want %v", i, c.got, c.want)
		}
	}
}

func TestEmptySmilesHaveNoVolatility(t *testing.T) {
	for _, smile := range []*expansion.Smile{nil, {}} {
		level, skew, curvature := smile.AtTheMoney()
		for i, x := range []float64{smile.Vol(0), smile.Vols(0)[smile.Order()], smile.Coefficients()[0][0], level, skew, curvature} {
			if !math.IsNaN(x) {
				t.Errorf("result %d is %v, want NaN", i, x)
			}
		}
		_, estimateErr := smile.ErrorEstimate(0)
		_, callsErr := smile.ForwardCalls(0)
		if !errors.Is(estimateErr, affine.ErrValue) || !errors.Is(callsErr, affine.ErrValue) {
			t.Errorf("got %v and %v, want ErrValue", estimateErr, callsErr)
		}
	}
}

// Advice to use the mean-path scheme is only given where that scheme works.
func TestAdviceCanBeFollowed(t *testing.T) {
	advised := 0
	check := func(model affine.Model, expiry, maturity float64) {
		_, frozenErr := expansion.New(model, expiry, maturity, nil)
		_, meanPathErr := expansion.New(model, expiry, maturity, &expansion.Settings{Order: 2, Scheme: expansion.MeanPath})
		if frozenErr != nil && strings.Contains(frozenErr.Error(), "use the mean-path") {
			if advised++; meanPathErr != nil {
				t.Errorf("%+v, T=%v, T̄=%v: %v; but then %v", model, expiry, maturity, frozenErr, meanPathErr)
			}
		}
		if meanPathErr != nil && strings.Contains(meanPathErr.Error(), "mean-path") {
			t.Errorf("%+v, T=%v, T̄=%v: the mean-path scheme fails with %v", model, expiry, maturity, meanPathErr)
		}
	}
	// The variance starts at zero, and its mean then overflows.
	check(affine.FongVasicek{Kappa: [2]float64{1, -80}, Theta: [2]float64{0, -0.01}}, 8, 8.5)
	for _, random := range reference.Draws(300) {
		expiry, maturity := random.Dates()
		check(random.Model(), expiry, maturity)
	}
	if advised == 0 {
		t.Error("no draw was singular")
	}
}

func TestSmileOutlivesChangesToItsModel(t *testing.T) {
	model := &affine.CIR{Kappa: 0.9, Theta: 0.08, Delta: 0.18, Rate: 0.08}
	want := Must(Must(expansion.New(*model, 0.5, 2, nil)).ErrorEstimate(0.02))
	smile := Must(expansion.New(model, 0.5, 2, nil))
	model.Delta = 0.5
	Near(t, "estimate", Must(smile.ErrorEstimate(0.02)), want, 0)
}

func TestSmileKeepsEveryPartOfItsModel(t *testing.T) {
	const expiry, maturity, k = 0.6, 2, 0.01
	rising := Must(curve.FromZeroRates([]float64{1, 10}, []float64{0.02, 0.05}))
	for _, model := range []affine.Model{eightFactors(), affine.Scaled{Model: eightFactors(), Times: []float64{0.55}, Scales: []float64{2}}} {
		moved := Must(affine.At(Must(rising.Fit(model)), 0.5, 0.02, 0.01, 0.03, 0, 0, 0.01, 0, 0))
		moved.Q = 0.01
		truth := Must(exact.New(moved, expiry, maturity))
		call, _, err := truth.Prices(k)
		smile := Must(expansion.New(moved, expiry, maturity, &expansion.Settings{Order: 8, Scheme: expansion.MeanPath}))
		estimate := Must(Must(expansion.New(moved, expiry, maturity, &expansion.Settings{Order: 8, Scheme: expansion.MeanPath})).ErrorEstimate(k))

		moved.State[0], moved.Shift.State[0], moved.Lambda[0][0][0], moved.Shift.LogBond = 1, 1, 1, nil
		Near(t, "call", Must(smile.ForwardCalls(k))[8]*truth.Discount(), Must(call, err), 1e-10)
		Near(t, "estimate", Must(smile.ErrorEstimate(k)), estimate, 0)
	}
}

// Engines and their programs are reused, by models of one size and different shapes too.
func TestSurfaceAndConcurrentUse(t *testing.T) {
	var readers sync.WaitGroup
	for _, ref := range reference.Smiles(t, "paper") {
		readers.Go(func() {
			dates := affine.Dates{Expiry: ref.Expiry, Maturity: ref.Maturity}
			for _, smile := range Must(expansion.Surface(ref.Model.Model, []affine.Dates{dates, dates, dates}, nil)) {
				for _, row := range ref.Rows {
					readers.Go(func() {
						Near(t, ref.Name, smile.Vol(row.LogMoneyness), row.Frozen[2], 1e-10)
						next := math.Abs(row.Frozen[3]-row.Frozen[2]) + math.Abs(row.Frozen[4]-row.Frozen[3])
						Near(t, ref.Name+": estimate", Must(smile.ErrorEstimate(row.LogMoneyness)), 2*next, 1e-9)
					})
				}
			}
		})
	}
	readers.Wait()
}
