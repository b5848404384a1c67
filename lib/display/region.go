package display

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Region is a polygon shaded grey, such as the strikes that a bond cannot
// reach. Corners beyond the axes, infinite ones too, are moved onto them.
type Region struct {
	Name string
	X, Y []float64
}

var (
	regionFill = color.Gray{Y: 0xdd}
	regionEdge = draw.LineStyle{Color: color.Gray{Y: 0x77}, Width: 0.6}
)

// addRegions shades regions on a plot, and names them in the legend.
func addRegions(p *plot.Plot, l *legend, regions []Region) error {
	for _, region := range regions {
		if len(region.X) != len(region.Y) || len(region.X) < 3 || slices.ContainsFunc(slices.Concat(region.X, region.Y), math.IsNaN) {
			return fmt.Errorf("region %q needs three or more corners, each with an X and a Y", region.Name)
		}
		p.Add(layer(func(c draw.Canvas, p *plot.Plot) {
			toX, toY := p.Transforms(&c)
			corners := make([]vg.Point, len(region.X))
			for i := range corners {
				corners[i] = vg.Point{X: toX(clamp(region.X[i], p.X.Min, p.X.Max)), Y: toY(clamp(region.Y[i], p.Y.Min, p.Y.Max))}
			}
			shade(c, corners)
		}))
		l.add(region.Name, func(c draw.Canvas) { shade(c, cornersOf(c.Rectangle)) })
	}
	return nil
}

func shade(c draw.Canvas, corners []vg.Point) {
	c.FillPolygon(regionFill, corners)
	c.StrokeLines(regionEdge, append(corners, corners[0]))
}

func cornersOf(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, {X: r.Max.X, Y: r.Min.Y}, r.Max, {X: r.Min.X, Y: r.Max.Y}}
}

func clamp(value, low, high float64) float64 { return min(max(value, low), high) }

// A layer draws inside a plot's axes.
type layer func(draw.Canvas, *plot.Plot)

func (l layer) Plot(c draw.Canvas, p *plot.Plot) { l(c, p) }
