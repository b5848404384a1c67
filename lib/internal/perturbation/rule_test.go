package perturbation

import (
	"fmt"
	"math"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/internal/factorset"
)

func sampled(f func(x float64) float64) *vec {
	var v vec
	for k, x := range rule.nodes {
		v[k] = f(x)
	}
	return &v
}

func TestRunningIntegralsAreExactToDegreeSeven(t *testing.T) {
	const start, length = 0.5, 3
	for power := 0.0; power < nodeCount; power++ {
		var got vec
		want := func(x float64) float64 { return start + length*math.Pow(x, power+1)/(power+1) }
		end := got.integrate(start, length, sampled(func(x float64) float64 { return math.Pow(x, power) }))
		for k, x := range rule.nodes {
			Near(t, fmt.Sprintf("power %v, node %d", power, k), got[k], want(x), 1e-14)
		}
		Near(t, fmt.Sprint("power ", power, ", at the end"), end, want(1), 1e-14)
		Near(t, fmt.Sprint("power ", power, ", extrapolated"), got.extrapolate(start), want(1), 1e-13)
	}
}

func TestTheSteepestExponentialIsIntegratedToTheTolerance(t *testing.T) {
	got := sampled(func(x float64) float64 { return math.Exp(maxExponent * (x - 0.5)) }).dot(&rule.weights)
	Near(t, "integral", got, math.Sinh(maxExponent/2)/(maxExponent/2), quadratureError)
}

// The Legendre test must pass e^(ax) at each order's a, and fail it at twice that.
func TestResolutionTellsSmoothFromSteep(t *testing.T) {
	for _, order := range []int{0, 2, 4, 8} {
		for _, steepness := range []float64{0.8, 2} {
			rate := steepness * exponentFor(order)
			p := panel{g: make([]vec, 1), d: []vec{*sampled(func(x float64) float64 { return math.Exp(-rate * x) })}}
			var r resolution
			r.measure([]panel{p}, order)
			if got := r.resolvesLoadings(&shape{scheme: MeanPath}, &p); got != (steepness < 1) {
				t.Errorf("order %d: at %v times the limit, resolved is %v", order, steepness, got)
			}
		}
	}
}

// P′ = −aP + 1 from 2 is 1/a + (2 − 1/a) e^(−ax), whichever way time runs.
func TestCollocationAtTheFastestDecay(t *testing.T) {
	var rate, source, values register
	rate.fill(-maxDecay)
	source.fill(1)
	p := &program{shape: shape{factors: 1, positive: factorset.Set(0).With(0)}, exactDrift: []driftTerm{{0, 0, &rate}}}
	want := func(x float64) float64 { return 1/maxDecay + (2-1/maxDecay)*math.Exp(-maxDecay*x) }
	for way, firstNode := range map[direction]int{backward: 0, forward: nodeCount - 1} {
		var c collocation
		state := []float64{2}
		c.factor(p, 1, way)
		c.solve(state, []coordinate{{&source, &values}})
		Near(t, "at the end", state[0], want(1), 2e-12)
		Near(t, "at the first node, where the order is only 9", values.vec[firstNode], want(rule.nodes[0]), 1e-7)
	}
}
