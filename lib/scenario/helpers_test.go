package scenario_test

import (
	"flag"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/scenario"
	"gonum.org/v1/gonum/stat"
)

var draws = flag.Int("draws", 1, "multiply the paths and the sets of the statistical tests")

var (
	vasicek = affine.Vasicek{Kappa: 0.05, Theta: 0.04, Delta: 0.01, Rate: 0.03}
	cir     = affine.CIR{Kappa: 0.3, Theta: 0.04, Delta: 0.1, Rate: 0.03}
	// sv is of the size that SOFR swaptions need. It breaks Feller's condition by a factor of three.
	sv = affine.G2SV{Kappa: []float64{0.037, 0.44, 0.2}, Theta: []float64{0.04, 0, 1}, Delta: []float64{0.0146, 0.018, 1.15},
		Rho: [][]float64{{1, -0.62, 0.61}, {-0.62, 1, -0.98}, {0.61, -0.98, 1}}, State: []float64{0.05, 0, 1.3}}

	// market has the forward rates 5%, 3% and then 4%.
	market = Must(curve.FromDiscountFactors([]float64{1, 3, 200}, []float64{math.Exp(-0.05), math.Exp(-0.11), math.Exp(-7.99)}))
)

func fitted(model affine.Model) affine.Model { return Must(market.Fit(model)) }

func pathsOf(set *scenario.Set) (paths []scenario.Path) {
	for path, err := range set.Paths() {
		paths = append(paths, Must(path, err))
	}
	return paths
}

// audited judges the paths of one set as those of another.
func audited(set, drawn *scenario.Set, quotes *scenario.Quotes) scenario.Evidence {
	audit := Must(set.Audit(quotes))
	for path, err := range drawn.Paths() {
		Must(0, audit.Add(Must(path, err)))
	}
	return audit.Evidence()
}

// agree allows the mean of a value four standard errors, from the means of the pairs.
func agree(t *testing.T, what string, paths []scenario.Path, want float64, value func(scenario.Path) float64) {
	t.Helper()
	pairs := make([]float64, len(paths)/2)
	for i, path := range paths {
		pairs[i/2] += value(path) / 2
	}
	mean, stdDev := stat.MeanStdDev(pairs, nil)
	Near(t, what, mean, want, 4*stdDev/math.Sqrt(float64(len(pairs)))+1e-12)
}

func said(messages []message.Message) string { return strings.Join(message.Strings(messages), "\n") }
