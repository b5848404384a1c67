package display

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The colours are Okabe and Ito's, which colour-blind readers can tell apart.
// Dashes and shapes repeat at other intervals, so that pens differ in grey too.
var (
	penColours = []uint32{0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x000000}
	penDashes  = [][]vg.Length{nil, {3, 1.5}, {7, 2.5, 1.6, 2.5}, {6, 3.5}, {12, 3}, {1.6, 2.2}}
	penShapes  = []draw.GlyphDrawer{draw.CircleGlyph{}, draw.BoxGlyph{}, draw.PyramidGlyph{}, draw.RingGlyph{}, draw.CrossGlyph{}}
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}

// A pen draws one series.
type pen struct {
	line    draw.LineStyle
	glyph   draw.GlyphStyle
	markers bool
}

func penAt(i int, markers bool) pen {
	colour := rgb(penColours[i%len(penColours)])
	return pen{
		line:    draw.LineStyle{Color: colour, Width: 1.7, Dashes: penDashes[i%len(penDashes)]},
		glyph:   draw.GlyphStyle{Color: colour, Radius: 3, Shape: penShapes[i%len(penShapes)]},
		markers: markers,
	}
}

func (n pen) drawKey(c draw.Canvas) {
	if centre := c.Center(); n.markers {
		c.DrawGlyph(n.glyph, centre)
	} else {
		c.StrokeLine2(n.line, c.Min.X, centre.Y, c.Max.X, centre.Y)
	}
}

func (n pen) drawPiece(c draw.Canvas, p *plot.Plot, piece plotter.XYs) {
	toX, toY := p.Transforms(&c)
	points := make([]vg.Point, len(piece))
	for i, point := range piece {
		points[i] = vg.Point{X: toX(point.X), Y: vg.Length(clamp(float64(toY(point.Y)), -1e9, 1e9))}
	}
	if n.markers || len(points) == 1 { // a line through one point would be invisible
		for _, point := range points {
			c.DrawGlyph(n.glyph, point)
		}
		return
	}
	c.StrokeLines(n.line, c.ClipLinesY(points)...)
}
