package display

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bondsmile/bondsmile/lib/calibrate"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
)

func picture(t *testing.T, figure Figure) image.Image {
	t.Helper()
	encoded, err := figure.PNG()
	if err != nil {
		t.Fatal(err)
	}
	decoded, err := png.Decode(bytes.NewReader(encoded))
	if err != nil {
		t.Fatal(err)
	}
	return decoded
}

// pixels counts those of one colour, above the legend and left of the colour bar.
func pixels(picture image.Image, colour color.Color) (count int) {
	want := color.RGBAModel.Convert(colour)
	for y := range picture.Bounds().Dy() - 50 {
		for x := range picture.Bounds().Dx() - 170 {
			if color.RGBAModel.Convert(picture.At(x, y)) == want {
				count++
			}
		}
	}
	return count
}

func chartOf(logarithmic bool, y ...float64) Chart {
	return Chart{XLabel: "x", YLabel: "y", LogY: logarithmic, Series: []Series{{Name: "data", X: Span(0, 1, len(y)), Y: y}}}
}

func TestAwkwardDataIsDrawn(t *testing.T) {
	clipped := chartOf(false, 0, 0.5, 1e200)
	clipped.YMin, clipped.YMax = 0, 1
	for name, figure := range map[string]Figure{
		"gaps":              chartOf(false, 1, 2, math.NaN(), 3, math.Inf(1)),
		"zero on log axis":  chartOf(true, 1e-12, 1e-3, 0, -1),
		"flat but rounding": chartOf(false, 0.3, math.Nextafter(0.3, 1)),
		"flat on log axis":  chartOf(true, 1, 1),
		"clipped":           clipped,
		"odd panels":        Panels{chartOf(false, 1, 2), chartOf(true, 1, 50), chartOf(false, 0, 0)},
	} {
		if pixels(picture(t, figure), rgb(penColours[0])) == 0 {
			t.Errorf("%s: the series is not in the picture", name)
		}
	}
}

func TestLinesBreakAtGaps(t *testing.T) {
	chart := chartOf(true, 1, 2, 0, 3, math.NaN(), math.NaN(), 4, 5, 6)
	var lengths []int
	for _, piece := range chart.pieces(chart.Series[0]) {
		lengths = append(lengths, len(piece))
	}
	if !slices.Equal(lengths, []int{2, 1, 3}) {
		t.Errorf("the pieces have lengths %v", lengths)
	}
}

func TestBadFiguresAreErrorsAndSaveNothing(t *testing.T) {
	unlabelled, ragged, badRegion := chartOf(false, 1, 2), chartOf(false, 1, 2), chartOf(false, 1, 2)
	unlabelled.YLabel, ragged.Series[0].X, badRegion.Regions = "", nil, []Region{{Name: "empty"}}
	path := filepath.Join(t.TempDir(), "figure.png")
	for name, figure := range map[string]Figure{
		"no label": unlabelled, "ragged": ragged, "bad region": badRegion, "no panels": Panels{},
		"all missing":  chartOf(false, math.NaN()),
		"overflow":     chartOf(false, -math.MaxFloat64, math.MaxFloat64),
		"no residuals": ResidualMap(nil),
		"unsorted map": Map{XLabel: "x", YLabel: "y", X: []float64{1, 0}, Y: []float64{0}, Z: [][]float64{{1, 2}}, Levels: []float64{1}},
		"ragged map":   Map{XLabel: "x", YLabel: "y", X: []float64{0, 1}, Y: []float64{0}, Z: [][]float64{{1}}, Levels: []float64{1}},
	} {
		if err := Save(path, figure); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("a file was written")
	}
}

func TestBandsHaveTheRightAreas(t *testing.T) {
	m := Map{XLabel: "x", YLabel: "y", X: []float64{0, 1}, Y: []float64{0, 1}, Z: [][]float64{{0, 1}, {0, 1}}, Levels: []float64{0.25}}
	for cells, want := range map[bool]float64{false: 0.25, true: 0.5} {
		m.Cells = cells
		drawn := picture(t, m)
		dark, light := float64(pixels(drawn, m.colours()[0])), float64(pixels(drawn, m.colours()[1]))
		if share := dark / (dark + light); !(math.Abs(share-want) < 0.01) {
			t.Errorf("Cells %v: the low band covers %.3f, want %v", cells, share, want)
		}
	}
}

func TestResidualMapPlacesEachQuote(t *testing.T) {
	m := ResidualMap([]calibrate.Residual{
		{Maturity: 5, Strike: 0.04, Market: 0.0100, Model: 0.0092},
		{Maturity: 2, Strike: 0.02, Market: 0.0100, Model: 0.0103},
		{Maturity: 5, Strike: 0.04, Market: 0.0100, Model: 0.0101},
	})
	if !(math.Abs(m.Z[0][0]-3) < 1e-9 && math.Abs(m.Z[1][1]+8) < 1e-9 && math.IsNaN(m.Z[0][1])) {
		t.Errorf("Z is %v", m.Z)
	}
	if drawn := picture(t, m); pixels(drawn, rgb(divergingRamp[0])) == 0 || pixels(drawn, rgb(divergingRamp[len(divergingRamp)-1])) > 0 {
		t.Error("the largest residual is negative, and should be the only one in a deepest colour")
	}
}

func TestScriptsUseGlyphsThatTheFontHas(t *testing.T) {
	runs, bars, _ := mathText{text.Plain{Fonts: font.DefaultCache}}.layOut("Σ̄₁₆ 10⁻⁸", legendText.Font)
	var pieces []string
	for _, r := range runs {
		pieces = append(pieces, r.text)
	}
	if !slices.Equal(pieces, []string{"Σ", "16", " 10", "−8"}) || len(bars) != 1 {
		t.Errorf("got %q and %d bars", pieces, len(bars))
	}
}

func TestPowerLawNeedsPositivePoints(t *testing.T) {
	for _, s := range []Series{{}, {X: []float64{1}, Y: []float64{1}}, {X: []float64{1, 2}, Y: []float64{1, 0}}, {X: []float64{1, 2}}} {
		if _, slope, err := s.PowerLaw(); err == nil {
			t.Errorf("%v has slope %v", s, slope)
		}
	}
}
