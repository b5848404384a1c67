package montecarlo

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/riccati"
)

var effort = flag.Int("effort", 1, "multiply the number of paths, to look for smaller biases")

func paths(n int) *Settings { return &Settings{Paths: n * *effort, Seed: 1} }

// agree allows four standard errors and the reference's rounding. It returns the
// miss in standard errors.
func agree(t *testing.T, name string, got Estimate, want float64) float64 {
	t.Helper()
	const rounding = 1e-11
	miss := math.Abs(got.Mean-want) / (got.StdErr + rounding/4)
	if !(miss <= 4) {
		t.Errorf("%s: got %+v, want %v, off by %.1f standard errors", name, got, want, miss)
	}
	return miss
}

func TestReferenceSmiles(t *testing.T) {
	var worst, squares, count float64
	for _, smile := range reference.Smiles(t, "hard", "general") {
		var strikes []float64
		for _, row := range smile.Rows {
			strikes = append(strikes, smile.BondAtMaturity/smile.BondAtExpiry*math.Exp(row.LogMoneyness))
		}
		settings := paths(int(12_000 / max(1, smile.Expiry)))
		settings.Seed = uint64(count)
		calls, puts, err := BondOptions(smile.Model, smile.Expiry, smile.Maturity, strikes, settings)
		if err != nil {
			t.Fatalf("%s: %v", smile.Name, err)
		}
		atTheMoney := smile.Rows[len(smile.Rows)/2].Call
		for i, row := range smile.Rows {
			got, want := calls[i], row.Call
			if row.Put < row.Call {
				got, want = puts[i], row.Put
			}
			// A standard error needs a fair number of paths in the money.
			if want == 0 || want*float64(settings.Paths) > 100*atTheMoney {
				miss := agree(t, fmt.Sprintf("%s, expiry %v, row %d", smile.Name, smile.Expiry, i), got, want)
				worst, squares, count = max(worst, miss), squares+miss*miss, count+1
			}
		}
	}
	// Standard errors that are too large would pass every row.
	rms := math.Sqrt(squares / count)
	if !(rms > 0.6 && rms < 1.4) {
		t.Errorf("the root-mean-square miss is %.2f standard errors, want about 1", rms)
	}
	t.Logf("%v prices miss by %.2f standard errors (rms), and at most %.2f", count, rms, worst)
}

// cirTransform is E[exp(−weight·∫r − u·r(t))], in closed form.
func cirTransform(m affine.CIR, t, weight, u float64) float64 {
	variance := m.Delta * m.Delta
	gamma := math.Sqrt(m.Kappa*m.Kappa + 2*weight*variance)
	decay := math.Exp(-gamma * t)
	denominator := (variance*u+gamma+m.Kappa)*(1-decay) + 2*gamma*decay
	slope := (u*((gamma+m.Kappa)*decay+gamma-m.Kappa) + 2*weight*(1-decay)) / denominator
	level := 2 * m.Kappa * m.Theta / variance * (math.Log(2*gamma/denominator) + (m.Kappa-gamma)*t/2)
	return math.Exp(level - slope*m.Rate)
}

func TestCIRAgainstClosedForm(t *testing.T) {
	for name, model := range map[string]affine.CIR{
		"Feller ratio 0.004": {Kappa: 0.1, Theta: 0.02, Delta: 1, Rate: 0.02},
		"from zero":          {Kappa: 0.5, Theta: 0.04, Delta: 1, Rate: 0},
		"absorbed":           {Kappa: 0.3, Theta: 0, Delta: 0.4, Rate: 0.05},
		"stuck at zero":      {Kappa: 0.3, Theta: 0, Delta: 0.4, Rate: 0},
		"explosive":          {Kappa: -0.5, Theta: -0.01, Delta: 0.3, Rate: 0.02},
		"fast and wild":      {Kappa: 30, Theta: 0.04, Delta: 6, Rate: 0.1},
		"very fast":          {Kappa: 1e4, Theta: 0.04, Delta: 30, Rate: 0.5},
	} {
		// Large weights probe the law near zero, where schemes go wrong.
		probes := [][2]float64{{1, 0}, {30, 0}, {1, 30}, {1, 1e4}}
		var payoffs []Payoff
		for _, p := range probes {
			payoffs = append(payoffs, func(path []Point) float64 {
				return math.Pow(path[0].Discount, p[0]) * math.Exp(-p[1]*path[0].State[0])
			})
		}
		settings := paths(int(20_000 / min(max(1, model.Kappa/8), 20)))
		for i, got := range Must(Expect(model, []float64{1}, settings, payoffs...)) {
			agree(t, fmt.Sprint(name, probes[i]), got, cirTransform(model, 1, probes[i][0], probes[i][1]))
		}
	}
}

// twoLevelVariance is a rate whose variance reverts to a square-root factor
// that it feeds in turn.
func twoLevelVariance(speed float64) affine.General {
	zero := [][]float64{{0, 0, 0}, {0, 0, 0}, {0, 0, 0}}
	return affine.General{
		Q: 0.01, Psi: []float64{1, 0.5, 0}, State: []float64{0.02, 0, 0.04},
		Coefficients: affine.Coefficients{
			B: []float64{0.01, 0, 0.005}, Beta: [][]float64{{-0.4, 0, 0}, {0.3, -speed, 0.2}, {0, speed, -0.7}}, Ell: zero,
			Lambda: [][][]float64{zero, {{1, -0.6, 0}, {-0.6, 0.64, 0}, {0, 0, 0}}, {{0, 0, 0}, {0, 0, 0}, {0, 0, 0.25}}},
		},
	}
}

func TestTransformsAgainstRiccati(t *testing.T) {
	wild := func(kappa, rho float64) affine.FongVasicek {
		return affine.FongVasicek{Kappa: [2]float64{kappa, 0.5}, Theta: [2]float64{0.03, 0.02}, Delta: 0.6, Rho: rho, State: [2]float64{0.02, 0.01}}
	}
	for name, c := range map[string]struct {
		model affine.Model
		nu    []complex128
		paths int
	}{
		"rho 1":              {wild(0.2, 1), []complex128{12i, 0}, 10_000},
		"rho -1":             {wild(0.2, -1), []complex128{12i, -20}, 10_000},
		"rho 0":              {wild(0.2, 0), []complex128{25i, 0}, 10_000},
		"fast rate":          {wild(30, 0.5), []complex128{100i, 0}, 3000},
		"coupled roots":      {twoLevelVariance(2), []complex128{6i, 10i, -10}, 8000},
		"fast coupled roots": {twoLevelVariance(30), []complex128{6i, 10i, -10}, 2000},
		"singular G2": {affine.G2{Kappa: [2]float64{0.3, 0.3}, Theta: [2]float64{0.02, 0}, Delta: [2]float64{0.01, 0.02}, Rho: -1},
			[]complex128{50i, -30i}, 10_000},
		"scaled": {affine.Scaled{Model: wild(0.2, 0.5), Times: []float64{0.11, 0.52}, Scales: []float64{0, 1.5}},
			[]complex128{12i, 0}, 10_000},
	} {
		want := Must(Must(riccati.Solve(c.model, 0, 1, c.nu)).Gamma(Must(c.model.General()).State))
		wave := func(phase float64) Payoff {
			return func(path []Point) float64 {
				var exponent complex128
				for i, y := range path[0].State {
					exponent += c.nu[i] * complex(y, 0)
				}
				return path[0].Discount * math.Exp(real(exponent)) * math.Cos(imag(exponent)-phase)
			}
		}
		got := Must(Expect(c.model, []float64{1}, paths(c.paths), wave(0), wave(math.Pi/2)))
		agree(t, name+", real part", got[0], real(want))
		agree(t, name+", imaginary part", got[1], imag(want))
	}
}

// With no mean reversion, ∫r is normal with moments that are plain integrals.
func TestTimeDependenceAndShift(t *testing.T) {
	const now, jump, end = 1.0, 1.777, 3.0
	drift := func(t float64) float64 { return 0.05 * math.Sin(4*t) }
	variance := func(t float64) float64 {
		if t < jump {
			return 1e-4 * t
		}
		return 9e-4
	}
	model := affine.General{Psi: []float64{1}, State: []float64{0.02}, Time: now,
		Func: func(t float64) affine.Coefficients {
			return affine.Coefficients{B: []float64{drift(t)}, Beta: [][]float64{{0}}, Ell: [][]float64{{variance(t)}}, Lambda: [][][]float64{{{0}}}}
		},
	}
	mean, spread := 0.02*(end-now), 0.0
	const h = 1e-4
	for s := now + h/2; s < end; s += h {
		mean += h * (end - s) * drift(s)
		spread += h * (end - s) * (end - s) * variance(s)
	}
	agree(t, "bond", Must(Bond(model, end, paths(10_000))), math.Exp(spread/2-mean))
	square := func(path []Point) float64 { return math.Pow(math.Log(path[0].Discount)+mean, 2) }
	agree(t, "variance", Must(Expect(model, []float64{end}, paths(10_000), square))[0], spread)
	model.Shift = &affine.Shift{Time: now, State: model.State, LogBond: func(t float64) (float64, error) { return 0.01 * (now*now - t*t), nil }}
	agree(t, "shifted bond", Must(Bond(model, end, paths(10_000))), math.Exp(0.01*(now*now-end*end)))
}

func TestVasicekCapletsAndForwardMeasure(t *testing.T) {
	const kappa, theta, delta, rate = 0.4, 0.05, 0.03, 0.02
	const start, end, growth = 2.0, 2.5, 1.02 // growth is 1 + τK
	loading := func(tau float64) float64 { return (1 - math.Exp(-kappa*tau)) / kappa }
	integralVariance := func(tau float64) float64 {
		return delta * delta / (kappa * kappa) * (tau - 2*loading(tau) + loading(2*tau)/2)
	}
	bond := func(tau, r float64) float64 {
		return math.Exp(integralVariance(tau)/2 - theta*tau - (r-theta)*loading(tau))
	}
	caplet := func(variance float64) float64 {
		s := math.Sqrt(variance)
		d := math.Log(bond(start, rate)/bond(end, rate)/growth) / s
		return (bond(start, rate)*math.Erfc(-(d+s/2)/math.Sqrt2) - growth*bond(end, rate)*math.Erfc(-(d-s/2)/math.Sqrt2)) / 2
	}
	model := affine.Vasicek{Kappa: kappa, Theta: theta, Delta: delta, Rate: rate}
	got := Must(Expect(model, []float64{0, 1, start, start, end}, paths(200_000),
		func(p []Point) float64 { return p[4].Discount * max(1/bond(end-start, p[2].State[0])-growth, 0) },
		func(p []Point) float64 { return max(p[3].Discount-growth*p[4].Discount, 0) },
		func(p []Point) float64 {
			r := p[1].State[0]
			return p[2].Discount / bond(start, rate) * bond(end-1, r) / bond(start-1, r)
		},
		func(p []Point) float64 { return p[0].Discount * p[0].State[0] },
	))
	fixing := delta * delta * loading(2*start) / 2 * math.Pow(loading(end-start), 2)
	agree(t, "forward-looking caplet", got[0], caplet(fixing))
	agree(t, "backward-looking caplet", got[1], caplet(fixing+integralVariance(end-start)))
	agree(t, "forward bond price", got[2], bond(end, rate)/bond(start, rate))
	agree(t, "start of the path", got[3], rate)
}

func TestTinyNoiseHidesNoBias(t *testing.T) {
	for _, delta := range []float64{0, 1e-200, 1e-12, 1e-6} {
		got := Must(Bond(affine.CIR{Kappa: 2, Theta: 0.05, Delta: delta, Rate: 0.01}, 1, paths(1000)))
		agree(t, fmt.Sprint("delta ", delta), got, math.Exp(-0.05+0.04*(1-math.Exp(-2))/2))
	}
}

func TestResultDependsOnlyOnSettings(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	price := func(cores int, seed uint64) Estimate {
		runtime.GOMAXPROCS(cores)
		return Must(Bond(twoLevelVariance(1), 0.5, &Settings{Paths: 1001, Seed: seed}))
	}
	if one, many, reseeded := price(1, 7), price(5, 7), price(5, 8); one != many || one == reseeded {
		t.Errorf("one core gives %v, five give %v, and another seed %v", one, many, reseeded)
	}
}

func TestErrors(t *testing.T) {
	cir := affine.CIR{Kappa: 1, Theta: 0.04, Delta: 0.1, Rate: 0.03}
	expect := func(model affine.Model, times []float64, settings *Settings, payoffs ...Payoff) error {
		_, err := Expect(model, times, settings, payoffs...)
		return err
	}
	options := func(model affine.Model, expiry, maturity float64, strikes ...float64) error {
		_, _, err := BondOptions(model, expiry, maturity, strikes, nil)
		return err
	}
	year, errShift := []float64{1}, errors.New("past the curve")
	shifted := Must(cir.General())
	shifted.Shift = &affine.Shift{State: shifted.State, LogBond: func(float64) (float64, error) { return 0, errShift }}
	for _, c := range []struct {
		err, kind error
		text      string
	}{
		{expect(nil, year, nil), affine.ErrValue, "nil"},
		{expect(cir, nil, nil), affine.ErrShape, "times"},
		{expect(cir, []float64{2, 1}, nil), affine.ErrDates, "times[1] is 1"},
		{expect(cir, []float64{-1}, nil), affine.ErrDates, "valuation time"},
		{expect(cir, []float64{math.NaN()}, nil), affine.ErrValue, "NaN"},
		{expect(cir, year, &Settings{Paths: 1}), affine.ErrValue, "Paths is 1"},
		{expect(cir, year, &Settings{StepsPerYear: -1}), affine.ErrValue, "StepsPerYear is -1"},
		{expect(cir, year, &Settings{Paths: maxPaths + 1}), affine.ErrLimit, "Paths"},
		{expect(cir, []float64{1e300}, nil), affine.ErrLimit, "steps"},
		{expect(cir, []float64{50}, &Settings{Paths: maxPaths}), affine.ErrLimit, "work"},
		{expect(twoLevelVariance(1e6), year, nil), affine.ErrLimit, "steps"},
		{expect(cir, make([]float64, 100_000+1), nil), affine.ErrLimit, "times"},
		{expect(cir, year, nil, nil), affine.ErrValue, "payoffs[0] is nil"},
		{expect(cir, year, nil, func([]Point) float64 { return math.NaN() }), affine.ErrValue, "payoff 0 is NaN"},
		{expect(affine.Vasicek{Kappa: -1000, Rate: 0.01}, year, nil), affine.ErrValue, "overflows"},
		{expect(shifted, year, nil), errShift, "curve"},
		{options(cir, 2, 1, 0.9), affine.ErrDates, "expiry 2"},
		{options(cir, 1, 2, -0.9), affine.ErrValue, "strikes[0] is -0.9"},
		{options(cir, 1, 2, slices.Repeat(year, maxOutputs)...), affine.ErrLimit, "most"},
		{options(affine.FongVasicek{Theta: [2]float64{0, 1}, Delta: 1, State: [2]float64{0, 1}}, 29.9, 30, 0.9), riccati.ErrBlowUp, ""},
	} {
		if !errors.Is(c.err, c.kind) || !strings.Contains(c.err.Error(), c.text) {
			t.Errorf("got %v, want %v with %q", c.err, c.kind, c.text)
		}
	}
}

func BenchmarkBond(b *testing.B) {
	for _, name := range []string{"cir", "fong-vasicek"} {
		b.Run(name, func(b *testing.B) {
			model, settings := Must(affine.Example(name)), &Settings{Paths: 10_000, StepsPerYear: 32}
			for b.Loop() {
				Must(Bond(model, 1, settings))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*settings.Paths*settings.StepsPerYear), "ns/step")
		})
	}
}
