package display

import (
	"errors"
	"fmt"
	"image/color"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Chart draws series on one pair of axes, which need labels. A point that is
// not finite, or not positive on a logarithmic axis, leaves a gap.
type Chart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	// If YMin < YMax, values beyond them do not widen the axis. Their lines run off it.
	YMin, YMax float64
	Series     []Series
	Regions    []Region
}

// Add appends series to the chart.
func (c *Chart) Add(series ...Series) { c.Series = append(c.Series, series...) }

// PNG implements [Figure].
func (c Chart) PNG() ([]byte, error) { return Panels{c}.PNG() }

// HTML implements [Item].
func (c Chart) HTML() (string, error) { return imageHTML(c.PNG()) }

// Panels are charts drawn two to a row, over one legend.
type Panels []Chart

// HTML implements [Item].
func (p Panels) HTML() (string, error) { return imageHTML(p.PNG()) }

// PNG implements [Figure].
func (p Panels) PNG() ([]byte, error) { return p.png(nil) }

// png adds notes to the end of the legend.
func (p Panels) png(notes legend) ([]byte, error) {
	if len(p) == 0 {
		return nil, errors.New("there are no charts to draw")
	}
	plots := make([]*plot.Plot, len(p))
	var seriesKeys, regionKeys legend
	for i, chart := range p {
		var err error
		if plots[i], err = chart.plot(&seriesKeys, &regionKeys); err != nil {
			return nil, fmt.Errorf("chart %q: %w", chart.Title, err)
		}
	}
	return renderInPairs(plots, slices.Concat(seriesKeys, regionKeys, notes))
}

func renderInPairs(plots []*plot.Plot, keys legend) ([]byte, error) {
	height := (0.8 + 2.6*vg.Length((len(plots)+1)/2)) * vg.Inch
	return render(height, keys, func(c draw.Canvas) { drawInPairs(c, plots) })
}

// drawInPairs draws plots two to a row, and returns the first one's data area.
func drawInPairs(c draw.Canvas, plots []*plot.Plot) vg.Rectangle {
	tiles := draw.Tiles{Rows: (len(plots) + 1) / 2, Cols: min(len(plots), 2), PadX: 20, PadY: 14}
	padded := make([]*plot.Plot, tiles.Rows*tiles.Cols)
	copy(padded, plots)
	canvases := plot.Align(slices.Collect(slices.Chunk(padded, tiles.Cols)), tiles, c)
	for i, p := range plots {
		p.Draw(canvases[i/2][i%2])
	}
	return plots[0].DataCanvas(canvases[0][0]).Rectangle
}

func (c Chart) plot(seriesKeys, regionKeys *legend) (*plot.Plot, error) {
	p, err := newPlot(c.Title, c.XLabel, c.YLabel)
	if err != nil {
		return nil, err
	}
	grid := draw.LineStyle{Color: color.Gray{Y: 0xe8}, Width: 0.5}
	p.Add(&plotter.Grid{Vertical: grid, Horizontal: grid})
	if err := addRegions(p, regionKeys, c.Regions); err != nil {
		return nil, err
	}
	var xs, ys []float64
	for _, series := range c.Series {
		if err := series.validate(); err != nil {
			return nil, err
		}
		var style pen
		style = penAt(seriesKeys.add(series.Name, func(key draw.Canvas) { style.drawKey(key) }), series.Markers)
		for _, piece := range c.pieces(series) {
			p.Add(layer(func(canvas draw.Canvas, p *plot.Plot) { style.drawPiece(canvas, p, piece) }))
			for _, point := range piece {
				if c.YMin < c.YMax {
					point.Y = clamp(point.Y, c.YMin, c.YMax)
				}
				xs, ys = append(xs, point.X), append(ys, point.Y)
			}
		}
	}
	if len(xs) == 0 {
		return nil, errors.New("no point can be drawn")
	}
	return p, errors.Join(fitAxis(&p.X, xs, c.LogX, 0.02), fitAxis(&p.Y, ys, c.LogY, 0.05))
}

// pieces splits a series at its gaps.
func (c Chart) pieces(s Series) (pieces []plotter.XYs) {
	drawable := func(value float64, logarithmic bool) bool {
		return numeric.Finite(value) && (value > 0 || !logarithmic)
	}
	afterGap := true
	for i, x := range s.X {
		if !drawable(x, c.LogX) || !drawable(s.Y[i], c.LogY) {
			afterGap = true
			continue
		}
		if afterGap {
			pieces, afterGap = append(pieces, nil), false
		}
		pieces[len(pieces)-1] = append(pieces[len(pieces)-1], plotter.XY{X: x, Y: s.Y[i]})
	}
	return pieces
}
