package calibrate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/swaptions"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// everyFamily has the built-in ones, and some sums.
func everyFamily() []*family {
	all := slices.Concat(families, largerFamilies)
	for _, name := range []string{"g2-sv+g2-sv", "fong-vasicek+cir+g2", "three-factor+vasicek"} {
		all = append(all, Must(findFamily(name)))
	}
	return all
}

func smallMarket() Market {
	m := Market{Curve: Must(curve.FromZeroRates([]float64{1, 10}, []float64{0.025, 0.036}))}
	for _, offset := range []float64{-0.01, 0, 0.015} {
		m.Caps = append(m.Caps, caps.Quote{Cap: caps.Cap{Maturity: 4, Tenor: 1, Strike: 0.03 + offset}, Vol: 0.008})
		m.Swaptions = append(m.Swaptions, swaptions.Quote{Expiry: 3, Tenor: 4, Strike: offset, Relative: true, Vol: 0.008})
	}
	return m
}

// randomModel draws a model whose parameters change at every step.
func randomModel(o *space, random *rand.Rand) (history, affine.Model) {
	x := o.scatter(random)
	for i := range x {
		x[i] += 0.1 * random.Float64()
	}
	h := o.history(x)
	return h, Must(o.model(h))
}

func TestEveryFamilyIsRecognisedInItsModelFile(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range everyFamily() {
		for _, steps := range [][]float64{nil, {1, 2.5}} {
			o := Must(newObjective(f.name, smallMarket(), &Settings{VolSteps: steps}))
			want, model := randomModel(o.space, random)
			name, settings, err := FamilyOf(Must(affine.Parse(Must(affine.Marshal(model)))))
			if err != nil || name != f.name || !slices.Equal(settings.VolSteps, steps) || !slices.Equal(settings.Stepped, o.stepped) {
				t.Fatalf("%s with steps %v is read as %s with %+v (%v)", f.name, steps, name, settings, err)
			}
			got := Must(newObjective(name, smallMarket(), &settings)).anchor
			for stage, p := range o.free {
				Near(t, f.name+" "+p.name, got[stage][p.key], want[stage][p.key], 1e-9*math.Abs(want[stage][p.key]))
			}
		}
	}
}

func TestAnEmbeddedModelHasTheSamePrices(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, f := range everyFamily() {
		larger := Must(newObjective(f.name, smallMarket(), &Settings{VolSteps: []float64{2}}))
		for _, e := range f.contains {
			h, model := randomModel(larger.smallerSpace(e), random)
			embedded := Must(larger.model(larger.history(larger.point(e.apply(h, true)))))
			want, got := Must(larger.targets.exactErrors(model)), Must(larger.targets.exactErrors(embedded))
			Near(t, e.family+" in "+f.name, floats.Distance(got, want, math.Inf(1)), 0, 0.02e-4)
		}
	}
}

func TestASmallerFamilyStepsWhatTheLargerCanFollow(t *testing.T) {
	for _, c := range []struct {
		larger, smaller string
		stepped, want   []string
	}{
		{"g2-sv", "fong-vasicek", []string{"scale", "rho13"}, []string{"rho", "scale"}},
		{"g2-sv", "g2", []string{"scale", "rho13"}, []string{"scale"}},
		{"g2-sv", "g2", []string{"partial12", "delta2"}, []string{"delta2", "rho"}},
		{"fong-vasicek", "vasicek", []string{"theta2"}, nil}, // δ also moves today's variance
	} {
		embeddings := Must(findFamily(c.larger)).contains
		e := embeddings[slices.IndexFunc(embeddings, func(e embedding) bool { return e.family == c.smaller })]
		if got := e.steppable(Must(findFamily(c.smaller)), c.stepped); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

// The search differentiates the surrogate, and in the end corrects its slopes.
// Both are set against central differences of exact prices. The usual values have
// ρ = 0, where a pricer that skips zero terms would lose the slope in ρ.
func TestGradientsAgreeWithDifferencesOfExactPrices(t *testing.T) {
	if testing.Short() {
		t.Skip("takes many exact prices")
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, name := range []string{"cir", "g2", "fong-vasicek", "three-factor", "g2-sv"} {
		o := Must(newObjective(name, smallMarket(), &Settings{VolSteps: []float64{2}}))
		exact, rows := o.problem(o.exact), o.targets.count()
		usual, other := o.point(history{nil}), o.scatter(random)
		floats.Add(other, usual)
		floats.Scale(0.5, other) // clear of the bounds
		for _, x := range [][]float64{usual, other} {
			want := mat.NewDense(rows, len(x), nil)
			for j := range x {
				const h = 0.01
				var sides [2][]Residual
				for side, step := range []float64{-h, h} {
					moved := slices.Clone(x)
					moved[j] += step
					sides[side] = Must(o.targets.price(Must(o.model(o.history(moved))), reporting))
				}
				for i := range rows {
					want.Set(i, j, (sides[1][i].Error-sides[0][i].Error)/(2*h))
				}
			}
			corrected := o.corrected(Must(o.correct(t.Context(), Must(exact.At(x)), true)))
			for share, price := range map[float64]pricing{0.03: o.rough, 0.001: corrected} {
				problem := o.problem(price)
				got := Must(problem.Jacobian(t.Context(), Must(problem.At(x)), 1e-5))
				var gap mat.Dense
				gap.Sub(got.Slice(0, rows, 0, len(x)), want)
				Near(t, name+": the gap between Jacobians", mat.Norm(&gap, 2), 0, share*mat.Norm(want, 2))
			}
		}
	}
}
