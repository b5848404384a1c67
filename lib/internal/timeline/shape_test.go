package timeline

import (
	"slices"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/factorset"
)

func changed(model affine.Model, change func(*affine.General)) affine.Model {
	general := Must(model.General())
	change(general)
	return general
}

var (
	g2          = affine.G2{Kappa: [2]float64{0.1, 0.7}, Delta: [2]float64{0.01, 0.01}, Rho: 0.5}
	twoCIR      = affine.CIR2D{Kappa: [2]float64{1, 2}, Theta: [2]float64{0.03, 0.01}, Delta: [2]float64{0.1, 0.2}}
	threeFactor = affine.ThreeFactor{Kappa: [3]float64{0.05, 0.3, 0.3}, Theta: [2]float64{0.03, 1e-4}, Delta: [2]float64{0.08, 0.012}, Rho: 0.3}
)

func TestShapes(t *testing.T) {
	type sets = []factorset.Set // with factor 0 in the last bit
	for name, c := range map[string]struct {
		model    affine.Model
		want     Shape
		positive factorset.Set
		blocks   sets
	}{
		"two CIR":              {twoCIR, Shape{Separable, true, 0b11, false}, 0b11, sets{0b01, 0b10}},
		"G2":                   {g2, Shape{ClosedForm, true, 0, false}, 0, sets{0b11}},
		"Fong-Vasicek":         {fongVasicek, Shape{Decoupled, true, 0b10, true}, 0b10, sets{0b11}},
		"three-factor":         {threeFactor, Shape{Decoupled, true, 0b110, false}, 0b110, sets{0b111}},
		"a function":           {withVariance(func(t float64) float64 { return 1 + t }), Shape{Coupled, false, 0, false}, 0, sets{1}},
		"a constant function":  {withVariance(func(float64) float64 { return 1 }), Shape{Separable, true, 0, false}, 0, sets{1}},
		"CIR lowers the rate":  {changed(cir, func(m *affine.General) { m.Psi[0] = -1 }), Shape{Decoupled, true, 1, false}, 1, sets{1}},
		"a Gaussian mean":      {changed(g2, func(m *affine.General) { m.Beta[1][0] = 0.1 }), Shape{Coupled, true, 0b10, false}, 0, sets{0b11}},
		"noise of both kinds":  {changed(fongVasicek, func(m *affine.General) { m.Ell[0][0] = 1e-4 }), Shape{Decoupled, true, 0b10, false}, 0b10, sets{0b11}},
		"positive by drift":    {changed(twoCIR, func(m *affine.General) { m.Lambda[0][0][0], m.Beta[0][1] = 0, 1 }), Shape{Coupled, true, 0b11, false}, 0b11, sets{0b11}},
		"one CIR drives other": {changed(twoCIR, func(m *affine.General) { m.Beta[0][1] = 1 }), Shape{Coupled, true, 0b11, false}, 0b11, sets{0b11}},
	} {
		line := timelineOf(c.model, 1)
		if got := line.Pieces[0].Shape; got != c.want || line.Positive() != c.positive || !slices.Equal(line.Blocks(), c.blocks) || line.Parts != nil {
			t.Errorf("%s: the shape is %+v, with positive factors %b, blocks %b and %d parts", name, got, line.Positive(), line.Blocks(), len(line.Parts))
		}
	}
}
