package browser

import (
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

const (
	slider = `document.querySelector('.jp-OutputArea input[type="range"]')`
	// figures is the source of every image that has loaded.
	figures = `[...document.querySelectorAll(".jp-OutputArea img")].filter(img => img.naturalWidth > 100).map(img => img.src).join()`
	// liveFigure holds once the cell with the sliders has drawn.
	liveFigure = slider + `?.closest(".jp-Cell").querySelector("img")?.naturalWidth > 100`
)

func TestExplorerRedrawsWhenASliderMoves(t *testing.T) {
	p := openNotebook(t, "09_explorer.ipynb")
	p.expectEquationsTypeset()
	p.choose("Edit", "Clear Outputs of All Cells")
	p.waitFor("the stored outputs to go", `!document.querySelector(".jp-OutputArea img, .jp-OutputArea table")`)

	p.choose("Run", "Run All Cells")
	p.waitFor("a table", `document.querySelector(".jp-OutputArea table td")`)
	p.waitFor("sliders and their figure", liveFigure)

	for range 2 {
		across := run(p, "choosing a new position", chromedp.Evaluate[float64](
			`(({value, min, max}) => (value - min) / (max - min) < 0.5 ? 0.75 : 0.25)(`+slider+`)`))
		run(p, "noting the figures", chromedp.Evaluate[chromedp.Void]("globalThis.before = "+figures))
		start := time.Now()
		p.click("the first slider", slider, across)
		p.waitFor("a new figure", fmt.Sprintf("%s && %s !== before", liveFigure, figures))
		t.Logf("redrawn in %v", time.Since(start).Round(time.Millisecond))
	}
	p.saveScreenshots("09_explorer-live")
	// The cell is left running, which the server's shutdown has to cope with.
}
