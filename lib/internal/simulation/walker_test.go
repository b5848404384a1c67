package simulation

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/moments"
)

var (
	vasicek = affine.Vasicek{Kappa: 0.5, Theta: 0.04, Delta: 0.01, Rate: 0.04}
	cir     = affine.CIR{Kappa: 0.3, Theta: 0.04, Delta: 0.1, Rate: 0.03}
	// sv breaks the Feller condition by a factor of three.
	sv = affine.G2SV{Kappa: []float64{0.04, 0.4, 0.2}, Theta: []float64{0.04, 0, 1}, Delta: []float64{0.015, 0.018, 1.1},
		Rho: [][]float64{{1, -0.6, 0.6}, {-0.6, 1, -0.9}, {0.6, -0.9, 1}}, State: []float64{0.05, 0, 1.3}}
)

func planOf(model affine.Model, stepsPerYear int, times ...float64) (*Plan, *compiled.Model) {
	m := Must(compiled.New(model, times[len(times)-1]))
	return Must(NewPlan(m, times, Size{Paths: 1, StepsPerYear: stepsPerYear})), m
}

func agree(t *testing.T, what string, got Tally, want float64) {
	t.Helper()
	Near(t, what, got.Mean, want, 4*got.StdErr()+1e-12)
}

// Two moments are exact even in steps of a year, and on the mirrored paths too.
func TestLongStepsHaveTheExactMoments(t *testing.T) {
	for name, model := range map[string]affine.Model{
		"Vasicek": vasicek, "CIR": cir, "g2-sv": sv, "steps": affine.Scaled{Model: sv, Times: []float64{0.7, 2}, Scales: []float64{0, 1.5}},
	} {
		plan, m := planOf(model, 1, 0.6, 3)
		want, d := Must(moments.OfState(m.Timeline(), 3)), m.Factors()
		walker, means, products := plan.Walker(Draws{Antithetic: true}), make([]Tally, d), make([]Tally, d*d)
		for n := 2; n <= 60_000; n += 2 {
			y := Must(walker.Path(n))[1].State
			for a := range d {
				means[a].Add(y[a])
				for b := range d {
					products[a*d+b].Add((y[a] - want.Mean[a]) * (y[b] - want.Mean[b]))
				}
			}
		}
		for a := range d {
			agree(t, fmt.Sprint(name, ": mean ", a), means[a], want.Mean[a])
			for b := range d {
				agree(t, fmt.Sprint(name, ": covariance ", a, b), products[a*d+b], want.Covariance[a][b])
			}
		}
	}
}

func TestAPathDependsOnItsSeedAndNumberAlone(t *testing.T) {
	plan, _ := planOf(sv, 12, 0, 0.5, 0.5, 2)
	used := plan.Walker(Draws{Seed: 7, Antithetic: true, Brownian: true, Correlation: 0.5})
	for n := range 5 {
		Must(used.Path(n + 1))
	}
	fresh := func(seed uint64, n int) []Point {
		return Must(plan.Walker(Draws{Seed: seed, Antithetic: true}).Path(n))
	}
	got := Must(used.Path(2))
	if !reflect.DeepEqual(got, fresh(7, 2)) || reflect.DeepEqual(got, fresh(8, 2)) || reflect.DeepEqual(got, fresh(7, 4)) {
		t.Errorf("path 2 is %v after others, and %v alone; it must differ from other paths and seeds", got, fresh(7, 2))
	}
	if !slices.Equal(got[0].State, sv.State) || got[0].Discount != 1 || !reflect.DeepEqual(got[1], got[2]) {
		t.Errorf("a path moved while no time passed: %v", got)
	}
}

func TestPairsAreAntitheticAndIndependent(t *testing.T) {
	for name, c := range map[string]struct {
		model affine.Model
		most  float64 // correlation within a pair
	}{"Vasicek": {vasicek, -0.95}, "CIR": {cir, -0.7}, "g2-sv": {sv, -0.3}} {
		plan, m := planOf(c.model, 12, 5)
		walker, mean := plan.Walker(Draws{Antithetic: true}), Must(m.Discount(5))
		var square, within, between Tally
		var previous float64
		for n := 1; n < 4000; n += 2 {
			odd := Must(walker.Path(n))[0].Discount - mean
			even := Must(walker.Path(n + 1))[0].Discount - mean
			square.Add(odd * odd)
			within.Add(odd * even)
			between.Add(odd * previous)
			previous = even
		}
		if correlation := within.Mean / square.Mean; !(correlation < c.most) {
			t.Errorf("%s: a pair's discounts have the correlation %.2f, want under %v", name, correlation, c.most)
		}
		agree(t, name+": covariance between pairs", between, 0)
	}
}

func TestBrownianMotion(t *testing.T) {
	const rho, end = -0.8, 2.0
	variance := sv
	variance.Delta = []float64{0.015, 0.018, 0.3}
	for name, c := range map[string]struct {
		model affine.Model
		// want is Cov(W, y₁) = ρ ∫ exp(−κ(T − t)) E[σ₁] dt, and slack allows for the
		// root of the mean variance in place of the mean of its root.
		want, slack float64
	}{
		"Vasicek": {vasicek, rho * 0.01 * (1 - math.Exp(-0.5*end)) / 0.5, 0},
		"CIR":     {affine.CIR{Kappa: 1, Theta: 0.04, Delta: 0.05, Rate: 0.04}, rho * 0.01 * (1 - math.Exp(-end)), 0.005},
		"g2-sv":   {variance, rho * 0.015 * math.Sqrt(1.25) * (1 - math.Exp(-0.04*end)) / 0.04, 0.01},
		"certain": {affine.Vasicek{Kappa: 1, Rate: 0.01}, 0, 0},
	} {
		plan, m := planOf(c.model, 12, end)
		walker, mean := plan.Walker(Draws{Brownian: true, Correlation: rho}), Must(moments.OfState(m.Timeline(), end)).Mean[0]
		var square, martingale, covariance Tally
		for n := range 20_000 {
			y, w := Must(walker.Path(n + 1))[0].State[0], walker.Brownian()[0]
			square.Add(w * w)
			martingale.Add(math.Exp(w/2 - end/8))
			covariance.Add(w * (y - mean))
		}
		agree(t, name+": variance", square, end)
		agree(t, name+": exponential martingale", martingale, 1)
		Near(t, name+": covariance", covariance.Mean, c.want, 4*covariance.StdErr()+c.slack*math.Abs(c.want)+1e-12)
	}
}

func monthly(years int) []float64 {
	times := make([]float64, 12*years+1)
	for i := range times {
		times[i] = float64(i) / 12
	}
	return times
}

func TestEqualStepsShareOneTransition(t *testing.T) {
	plan, _ := planOf(sv, 12, monthly(150)...)
	steps, distinct := 0, map[*transition]bool{}
	for _, leg := range plan.legs[6:] { // the first months take shorter steps
		for _, run := range leg.runs {
			steps, distinct[run.transition] = steps+run.count, true
		}
	}
	if steps != 1795 || len(distinct) != 1 {
		t.Errorf("1795 months take %d steps, of %d kinds", steps, len(distinct))
	}
}

func BenchmarkStep(b *testing.B) {
	for name, model := range map[string]affine.Model{"Vasicek": vasicek, "CIR": cir, "g2-sv": sv} {
		b.Run(name, func(b *testing.B) {
			plan, _ := planOf(model, 12, monthly(50)...)
			walker := plan.Walker(Draws{Antithetic: true})
			for n := 1; b.Loop(); n++ {
				Must(walker.Path(n))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(600*b.N), "ns/step")
		})
	}
}
