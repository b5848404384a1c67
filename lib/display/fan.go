package display

import (
	"errors"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/scenario"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// FanFigure draws the percentiles of a set of scenarios over time, with a chart for
// each of the named variables, or for all without any. Rates are in percent.
func FanFigure(evidence scenario.Evidence, variables ...string) Figure {
	if len(variables) == 0 {
		for _, d := range evidence.Distributions {
			variables = append(variables, d.Variable)
		}
		variables = slices.Compact(variables)
	}
	return fans{evidence.Distributions, variables}
}

type fans struct {
	distributions []scenario.Distribution
	variables     []string
}

// fanBands run from the widest in. Each lies between percentile k and percentile 6 − k.
var fanBands = []struct {
	name string
	fill color.Color
}{{"99% of paths", rgb(0xdcebf5)}, {"90%", rgb(0xaed1e8)}, {"50%", rgb(0x74b0d6)}}

func (f fans) HTML() (string, error) { return imageHTML(f.PNG()) }

func (f fans) PNG() ([]byte, error) {
	if len(f.variables) == 0 {
		return nil, errors.New("there are no paths to draw")
	}
	plots := make([]*plot.Plot, len(f.variables))
	for i, variable := range f.variables {
		var err error
		if plots[i], err = f.plot(variable); err != nil {
			return nil, fmt.Errorf("the fan of %q: %w", variable, err)
		}
	}
	keys := legend{{"median", []func(draw.Canvas){penAt(0, false).drawKey}}}
	for _, band := range slices.Backward(fanBands) {
		keys.add(band.name, func(c draw.Canvas) { c.FillPolygon(band.fill, cornersOf(c.Rectangle)) })
	}
	return renderInPairs(plots, keys)
}

func (f fans) plot(variable string) (*plot.Plot, error) {
	label, scale := "percent", 100.0
	logarithmic := variable != "short_rate" && !strings.HasPrefix(variable, "zero_")
	if logarithmic {
		label, scale = "value", 1
	}
	var times, values []float64
	var lines [7]plotter.XYs
	for _, d := range f.distributions {
		if d.Variable == variable {
			for k, y := range [...]float64{d.P005, d.P05, d.P25, d.P50, d.P75, d.P95, d.P995} {
				lines[k], values = append(lines[k], plotter.XY{X: d.Time, Y: scale * y}), append(values, scale*y)
			}
			times = append(times, d.Time)
		}
	}
	if len(times) == 0 {
		return nil, errors.New("the set has no such variable")
	}
	p, err := newPlot(variable, "years", label)
	if err != nil {
		return nil, err
	}
	p.Add(layer(func(c draw.Canvas, p *plot.Plot) {
		toX, toY := p.Transforms(&c)
		for k, band := range fanBands {
			upper := slices.Clone(lines[6-k])
			slices.Reverse(upper)
			var corners []vg.Point
			for _, point := range slices.Concat(lines[k], upper) {
				corners = append(corners, vg.Point{X: toX(point.X), Y: toY(point.Y)})
			}
			c.FillPolygon(band.fill, corners)
		}
		penAt(0, false).drawPiece(c, p, lines[3])
	}))
	grid := draw.LineStyle{Color: color.NRGBA{A: 0x18}, Width: 0.5}
	p.Add(&plotter.Grid{Vertical: grid, Horizontal: grid})
	return p, errors.Join(fitAxis(&p.X, times, false, 0), fitAxis(&p.Y, values, logarithmic && slices.Min(values) > 1e-200, 0.05))
}
