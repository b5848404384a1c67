package earlyexercise_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	. "github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
	"github.com/bondsmile/bondsmile/lib/internal/simulation"
)

func quarterly(years int) (times []float64) {
	for n := range 4*years + 1 {
		times = append(times, float64(n)/4)
	}
	return times
}

func walker(model *compiled.Model, times []float64) *simulation.Walker {
	return Must(simulation.NewPlan(model, times, simulation.Size{Paths: 10_000, StepsPerYear: 12})).Walker(simulation.Draws{Seed: 7})
}

// Of 1,000 paths, it takes those on which a factor is least or greatest, and some others.
func TestSurfacesMatchEuropeans(t *testing.T) {
	for _, c := range []struct {
		name       string
		model      affine.Model
		monteCarlo bool
		tolerance  float64
	}{{"Hull-White", hullWhite, false, 1e-5}, {"two CIR factors", twoCIR, false, 1e-4}, {"g2-sv", g2sv, false, 1e-3}, {"regression", g2sv, true, 3e-2}} {
		for _, put := range []bool{false, true} {
			if testing.Short() && (put || c.monteCarlo) {
				continue
			}
			model, rights := fitted(c.model), bond(10, 0.04, term{first: 5, last: 5, put: put}).Rights
			s := Must(NewSurface(context.Background(), model, rights, quarterly(6), Settings{MonteCarlo: c.monteCarlo}))
			w, sampled := walker(model, s.Times()), map[int][][]float64{0: nil, 4: nil, 19: nil}
			for n := range 1000 {
				path := Must(w.Path(n + 1))
				for k := range sampled {
					sampled[k] = append(sampled[k], slices.Clone(path[k].State))
				}
			}
			for k, states := range sampled {
				chosen := slices.Clone(states[:4])
				for i := range model.Factors() {
					slices.SortFunc(states, func(a, b []float64) int { return slices.Compare(a[i:], b[i:]) })
					chosen = append(chosen, states[0], states[len(states)-1])
				}
				for _, y := range chosen {
					got, _ := s.At(k, y)
					want := european(Must(affine.At(Must(inverted.Fit(c.model)), s.Times()[k], y...)), rights[0])
					Near(t, fmt.Sprint(c.name, " at ", s.Times()[k], y), got, want, c.tolerance)
				}
			}
			if waiting, right := s.At(21, model.State()); waiting != 0 || right != -1 {
				t.Errorf("after expiry: got %v and right %d", waiting, right)
			}
		}
	}
}

// Paths that follow the decisions give the value today, and the grid's chances.
func TestPathsThatFollowASurface(t *testing.T) {
	if testing.Short() {
		t.Skip("draws 4,000 paths")
	}
	const paths = 4000
	for _, c := range []struct {
		name     string
		model    affine.Model
		contract Contract
	}{
		{"American", hullWhite, bond(5, 0.045, term{first: 1, last: 5, american: true})},
		{"g2-sv", g2sv, bond(5, 0.045, term{first: 1, last: 3}, term{first: 3.5, last: 5, put: true})},
	} {
		model := fitted(c.model)
		a := analyse(model, c.contract, Query{Chances: true}, Settings{})
		s := Must(NewSurface(context.Background(), model, c.contract.Rights, quarterly(5), Settings{}))
		today, _ := s.At(0, model.State())
		Near(t, c.name+" today", today, a.Value-a.Straight, 1.5e-4)

		var value, life simulation.Tally
		w := walker(model, s.Times())
		for n := range paths {
			received, end := 0.0, 5.0
			for k, point := range Must(w.Path(n + 1)) {
				if _, right := s.At(k, point.State); right >= 0 {
					end = s.Times()[k]
					for _, p := range c.contract.Rights[right].Payments(end) {
						loadings := Must(model.Loadings(end, []float64{p.Time}))[0]
						exponent := loadings[len(point.State)] + Must(model.ShiftIntegral(end, p.Time))
						for i, y := range point.State {
							exponent += loadings[i] * y
						}
						received += point.Discount * p.Amount * math.Exp(-exponent)
					}
					break
				}
			}
			value.Add(received)
			life.Add(end)
		}
		Near(t, c.name+" on paths", value.Mean, today, 3*value.StdErr())
		Near(t, c.name+" life", life.Mean, expectedLife(a, 5), 3*life.StdErr())
	}
}

func TestASurfaceIsBoundedFarBeyondItsGrid(t *testing.T) {
	s := Must(NewSurface(context.Background(), fitted(hullWhite), bond(5, 0.04, term{first: 2, last: 5, put: true}).Rights, []float64{1}, Settings{}))
	low, _ := s.At(0, []float64{-5})
	high, _ := s.At(0, []float64{5})
	Near(t, "a put at very low rates", low, 0, 1e-6)
	if !(0.1 < high && high < 1) {
		t.Errorf("a put at very high rates is worth %v", high)
	}
}

func BenchmarkSurface(b *testing.B) {
	model, rights := fitted(g2sv), callable(1.5, 30, 0.045).Rights
	for _, monteCarlo := range []bool{false, true} {
		var s *Surface
		b.Run(fmt.Sprint("solve/MonteCarlo=", monteCarlo), func(b *testing.B) {
			for b.Loop() {
				s = Must(NewSurface(context.Background(), model, rights, quarterly(30), Settings{MonteCarlo: monteCarlo}))
			}
		})
		b.Run(fmt.Sprint("path/MonteCarlo=", monteCarlo), func(b *testing.B) {
			path := Must(walker(model, s.Times()).Path(1))
			for b.Loop() {
				for k, point := range path {
					s.At(k, point.State)
				}
			}
		})
	}
}
