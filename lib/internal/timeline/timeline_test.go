package timeline

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

var (
	cir         = affine.CIR{Kappa: 0.5, Theta: 0.04, Delta: 0.1, Rate: 0.03}
	fongVasicek = affine.FongVasicek{Kappa: [2]float64{0.1, 0.5}, Theta: [2]float64{0.03, 1e-4}, Delta: 0.01, Rho: 0.3, State: [2]float64{0.02, 1e-4}}
)

func timelineOf(model affine.Model, horizon float64) *Timeline {
	return Must(New(Must(model.General()), horizon))
}

// withVariance is a Vasicek model whose variance is a function of time.
func withVariance(variance func(t float64) float64, breaks ...float64) *affine.General {
	return &affine.General{Psi: []float64{1}, State: []float64{0}, Breaks: breaks, Func: func(t float64) affine.Coefficients {
		return affine.Coefficients{B: []float64{0}, Beta: [][]float64{{-0.1}}, Ell: [][]float64{{variance(t)}}, Lambda: [][][]float64{{{0}}}}
	}}
}

func TestChebyshevInterpolationReproducesAPolynomial(t *testing.T) {
	want := []float64{3, -1, 4, 1, -5, 9, 2, -6, 5, 3, -5, 8, 9}
	var values [degree + 1]float64
	for k := range values {
		values[k] = numeric.Horner(want, chebyshevPoint(k))
	}
	for power, got := range monomials(chebyshev(values)) {
		Near(t, fmt.Sprint("power ", power), got, want[power], 1e-10)
	}
}

func TestAFunctionIsFollowedThroughJumpsAndKinks(t *testing.T) {
	pulse := func(from, length float64) func(float64) float64 {
		return func(t float64) float64 {
			if from <= t && t < from+length {
				return 2
			}
			return 1
		}
	}
	for name, c := range map[string]struct {
		variance   func(float64) float64
		breaks     []float64
		mostPieces int
	}{
		"constant":       {func(float64) float64 { return 1 }, nil, 1},
		"smooth":         {func(t float64) float64 { return 2 + math.Sin(3*t) }, nil, 8},
		"kink":           {func(t float64) float64 { return 1 + math.Abs(t-0.7) }, nil, 3},
		"two-day pulse":  {pulse(0.7, 2*day), nil, 5},
		"declared pulse": {pulse(0.7, 1e-4), []float64{0.7, 0.7 + 1e-4}, 3},
	} {
		line := Must(New(withVariance(c.variance, c.breaks...), 2))
		if len(line.Pieces) > c.mostPieces {
			t.Errorf("%s: %d pieces", name, len(line.Pieces))
		}
		for at := 0.00005; at < 2; at += 0.001 {
			piece := &line.Pieces[line.Before(at)]
			Near(t, fmt.Sprint(name, " at ", at), piece.Covariance[0].At(piece.Coordinate(at)), c.variance(at), 1e-12)
		}
	}
}

func TestABadFunctionIsRefused(t *testing.T) {
	falling := withVariance(func(t float64) float64 { return 1 - t })
	if _, err := New(falling, 2); !errors.Is(err, affine.ErrCovariance) {
		t.Errorf("a variance that turns negative: got %v", err)
	}
	if _, err := New(falling, maxYears+1); !errors.Is(err, affine.ErrLimit) {
		t.Errorf("a horizon past the limit: got %v", err)
	}
}

func TestStepsAreReadFromTheValuationTimeToTheHorizon(t *testing.T) {
	stepped := affine.Scaled{Model: cir, Times: []float64{1, 2, 3, 4}, Scales: []float64{2, 3, 4, 5}}
	line := timelineOf(Must(affine.At(stepped, 1.5)), 4)
	if len(line.Pieces) != 3 {
		t.Fatalf("got %+v", line.Pieces)
	}
	for i, from := range []float64{1.5, 2, 3} {
		scale := float64(i + 2)
		Near(t, "start", line.Pieces[i].From, from, 0)
		Near(t, "variance", line.Pieces[i].Covariance[0].Value, scale*scale*cir.Delta*cir.Delta, 1e-15)
	}
	if got := []int{line.Before(1), line.Before(2), line.Before(2.1), line.Before(9)}; !slices.Equal(got, []int{0, 0, 1, 2}) {
		t.Errorf("the pieces in force are %v", got)
	}
}

func TestEssentialDropsLevelsAndStuckFactors(t *testing.T) {
	line := timelineOf(fongVasicek, 1)
	essential, withoutLevels := line.Essential(), fongVasicek
	withoutLevels.Theta[0], withoutLevels.State[0] = 0, 0
	want := timelineOf(withoutLevels, 1)
	if fmt.Sprint(essential.Pieces, essential.Model.State) != fmt.Sprint(want.Pieces, want.Model.State) {
		t.Errorf("got %v at %v, want %v", essential.Pieces, essential.Model.State, want.Pieces)
	}
	if fmt.Sprint(line.Pieces) != fmt.Sprint(timelineOf(fongVasicek, 1).Pieces) || line.Model.State[0] == 0 {
		t.Error("the timeline itself has changed")
	}

	stuck := affine.CIR2D{Kappa: [2]float64{1, 1}, Theta: [2]float64{0.03, 0}, Delta: [2]float64{0.1, 0.1}}
	essential = timelineOf(stuck, 1).Essential()
	if positive := slices.Collect(essential.Positive().All()); !slices.Equal(positive, []int{0}) || essential.Model.Psi[1] != 0 {
		t.Errorf("beside a factor stuck at zero, %v are positive and ψ is %v", positive, essential.Model.Psi)
	}
}
