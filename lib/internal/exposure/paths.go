package exposure

import (
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/internal/simulation"
	"gonum.org/v1/gonum/floats"
)

// paths hold every path at the simulated times, with a column over the paths for each
// variable. Between those times a path is a straight line.
type paths struct {
	count  int
	times  []float64     // the first is 0
	states [][][]float64 // by time, factor and path
	// logDiscounts are −∫r − log D(t), by time and path. That leaves out the curve's kinks.
	logDiscounts [][]float64
}

// drawPaths draws antithetic pairs.
func drawPaths(ctx context.Context, model *compiled.Model, times []float64, count int, seed uint64) (*paths, error) {
	p := &paths{count, times, make([][][]float64, len(times)), numeric.Matrix(len(times), count)}
	clock, curve := make([]float64, len(times)), make([]float64, len(times))
	for k, t := range times {
		var err error
		p.states[k], clock[k] = numeric.Matrix(model.Factors(), count), model.Now()+t
		if curve[k], err = model.LogDiscount(clock[k]); err != nil {
			return nil, err
		}
	}
	plan, err := simulation.NewPlan(model, clock, simulation.Size{Paths: count, StepsPerYear: simulation.DefaultSteps(model.Timeline())})
	if err != nil {
		return nil, err
	}
	const batch = 128 // so that two cores seldom write to one cache line
	_, err = parallel.Map((count+batch-1)/batch, func(b int) (any, error) {
		walker := plan.Walker(simulation.Draws{Seed: seed, Antithetic: true})
		for path := b * batch; path < min((b+1)*batch, count); path++ {
			points, err := walker.Path(path + 1)
			if err != nil {
				return nil, err
			}
			for k, point := range points {
				for i, y := range point.State {
					p.states[k][i][path] = y
				}
				p.logDiscounts[k][path] = math.Log(point.Discount) - curve[k]
			}
		}
		return nil, ctx.Err()
	})
	return p, err
}

// locate returns the last simulated time up to t, and how far t is towards the next.
func (p *paths) locate(t float64) (k int, share float64) {
	k, simulated := slices.BinarySearch(p.times, t)
	if simulated {
		return k, 0
	}
	return k - 1, (t - p.times[k-1]) / (p.times[k] - p.times[k-1])
}

// stateAt returns a function that gives one path's state at a time, in memory that it reuses.
func (p *paths) stateAt(t float64) func(path int) []float64 {
	k, share := p.locate(t)
	state := make([]float64, len(p.states[k]))
	return func(path int) []float64 {
		for i := range state {
			if state[i] = p.states[k][i][path]; share > 0 {
				state[i] += share * (p.states[k+1][i][path] - state[i])
			}
		}
		return state
	}
}

// A sample lists some paths. Nil is all of them.
type sample []int

// add adds a multiple of a column to out, which has a cell for each path of the sample.
func (s sample) add(out []float64, weight float64, column []float64) {
	if s == nil {
		floats.AddScaled(out, weight, column)
	}
	for i, path := range s {
		out[i] += weight * column[path]
	}
}

func (p *paths) addLogDiscount(out []float64, s sample, t, sign float64) {
	k, share := p.locate(t)
	if s.add(out, sign*(1-share), p.logDiscounts[k]); share > 0 {
		s.add(out, sign*share, p.logDiscounts[k+1])
	}
}

func (p *paths) addLogBond(out []float64, s sample, t float64, bond logBond) {
	k, share := p.locate(t)
	for i, factor := range p.states[k] {
		if s.add(out, bond[i]*(1-share), factor); share > 0 {
			s.add(out, bond[i]*share, p.states[k+1][i])
		}
	}
	floats.AddConst(bond[len(bond)-1], out)
}
