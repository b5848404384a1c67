package exposure

import (
	"cmp"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/lanes"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A date is one of the times asked for, with what all positions need to be valued then.
type date struct {
	time      float64
	discount  float64   // D(time), on today's curve
	discounts []float64 // exp(−∫r) on each path
	model     *compiled.Model
	paths     *paths
	panels    []panel
}

func (s *Simulation) newDate(t, horizon float64) (*date, error) {
	d := &date{time: t, model: s.model, paths: s.paths, discounts: make([]float64, s.paths.count)}
	var discountErr, panelErr error
	d.discount, discountErr = s.pricer.Discount.Discount(t)
	s.paths.addLogDiscount(d.discounts, nil, t, 1)
	lanes.Exp(d.discounts, d.discounts)
	floats.Scale(d.discount, d.discounts)
	d.panels, panelErr = newPanels(s.model, t, horizon, d.extremeStates())
	return d, cmp.Or(discountErr, panelErr)
}

// factors returns each factor's value on every path.
func (d *date) factors() [][]float64 {
	k, _ := d.paths.locate(d.time)
	return d.paths.states[k]
}

func (d *date) meanState() (state []float64) {
	for _, factor := range d.factors() {
		state = append(state, stat.Mean(factor, nil))
	}
	return state
}

// modelIn returns the model as seen from a state at this date, up to a time on its own clock.
func (d *date) modelIn(state []float64, horizon float64) (*compiled.Model, error) {
	moved, err := affine.At(d.model.Source(), d.model.Now()+d.time, state...)
	if err != nil {
		return nil, err
	}
	return compiled.New(moved, horizon)
}

// extremeStates returns the states of the paths on which some factor is least or greatest.
func (d *date) extremeStates() (states [][]float64) {
	for _, factor := range d.factors() {
		for _, path := range []int{floats.MinIdx(factor), floats.MaxIdx(factor)} {
			states = append(states, d.paths.stateAt(d.time)(path))
		}
	}
	return states
}

// addLogBond adds log R(time, maturity) on each path of a sample. A bond that has
// matured has earned the short rate since.
func (d *date) addLogBond(out []float64, paths sample, maturity float64) {
	if maturity <= d.time {
		d.paths.addLogDiscount(out, paths, maturity, 1)
		d.paths.addLogDiscount(out, paths, d.time, -1)
		return
	}
	i, _ := slices.BinarySearchFunc(d.panels, maturity, func(p panel, t float64) int { return cmp.Compare(p.end(), t) })
	d.paths.addLogBond(out, paths, d.time, d.panels[i].bond(maturity))
}
