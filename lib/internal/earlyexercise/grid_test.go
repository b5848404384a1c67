package earlyexercise_test

import (
	"fmt"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	. "github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

func TestThreeFactorGridsMatchEuropeans(t *testing.T) {
	for name, model := range map[string]affine.Model{"g2-sv": g2sv, "Gaussian": threeGaussian, "CIR": threeCIR} {
		for _, put := range []bool{false, true} {
			rights := bond(8, 0.04, term{first: 3, last: 3, put: put}).Rights
			got := analyse(fitted(model), Contract{Rights: rights}, Query{}, Settings{})
			Near(t, name, got.Value, european(Must(inverted.Fit(model)), rights[0]), min(got.ErrorEstimate(), 1e-5))
		}
	}
}

// Long dates spread a variance most widely. This tunes rootOffset.
func TestCoarseGridsInStochasticVolatility(t *testing.T) {
	for _, expiry := range []float64{2, 8, 20} {
		rights := bond(30, 0.04, term{first: expiry, last: expiry}).Rights
		got := analyse(fitted(g2sv), Contract{Rights: rights}, Query{}, Settings{Tolerance: 1e-3})
		Near(t, fmt.Sprint("expiry ", expiry), got.Value, european(Must(inverted.Fit(g2sv)), rights[0]), min(got.ErrorEstimate(), 5e-5))
	}
}

func TestThreeFactorsThatAreTwo(t *testing.T) {
	// Independent CIR factors of one speed and volatility add up to a single one.
	half := affine.CIR{Kappa: 0.2, Theta: 0.01, Delta: 0.1, Rate: 0.008}
	whole := affine.CIR{Kappa: 0.2, Theta: 0.02, Delta: 0.1, Rate: 0.016}
	// Gaussian factors of one speed on one variance do too: 0.6·W₁ + 0.8·W₂ is a Brownian motion.
	split := affine.G2SV{Kappa: []float64{0.05, 0.05, 0.2}, Theta: []float64{0, 0, 1}, Delta: []float64{0.006, 0.008, 1},
		Rho: [][]float64{{1, 0, 0.7}, {0, 1, -0.2}, {0.7, -0.2, 1}}, State: []float64{0, 0, 1.2}}
	joined := affine.G2SV{Kappa: []float64{0.05, 0.2}, Theta: []float64{0, 1}, Delta: []float64{0.01, 1},
		Rho: [][]float64{{1, 0.26}, {0.26, 1}}, State: []float64{0, 1.2}}
	for _, pair := range [][2]affine.Model{{affine.Sum{hullWhite, half, half}, affine.Sum{hullWhite, whole}}, {split, joined}} {
		c := callable(1, 5, 0.045)
		three, two := analyse(fitted(pair[0]), c, Query{}, Settings{}), analyse(fitted(pair[1]), c, Query{}, Settings{Tolerance: 1e-6})
		Near(t, fmt.Sprintf("%T", pair[0]), three.Value, two.Value, min(three.ErrorEstimate(), 1e-5))
	}
}

func TestThreeFactorGridsLieWithinTheMonteCarloBounds(t *testing.T) {
	if testing.Short() {
		t.Skip("draws 24,000 paths in each model")
	}
	for name, model := range map[string]affine.Model{"g2-sv": g2sv, "Gaussian": threeGaussian, "CIR": threeCIR} {
		c := bond(4, 0.045, term{first: 1, last: 3})
		grid, paths := analyse(fitted(model), c, Query{}, Settings{}), analyse(fitted(model), c, Query{}, Settings{MonteCarlo: true})
		if !(paths.Lower <= grid.Value && grid.Value <= paths.Upper && paths.ErrorEstimate() < 1.5e-4) {
			t.Errorf("%s: the grid gives %+v, and Monte Carlo %+v", name, grid.Result, paths.Result)
		}
	}
}
