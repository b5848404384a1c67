package browser

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

var screenshotDir = flag.String("screenshots", "", "folder for screenshots; none are taken without it")

func TestStoredNotebooksDisplay(t *testing.T) {
	if *screenshotDir == "" {
		t.Skip("runs with -screenshots")
	}
	paths, err := filepath.Glob(filepath.Join(*labDir, "[0-9]*.ipynb"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no notebooks in %s: %v", *labDir, err)
	}
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".ipynb")
		t.Run(name, func(t *testing.T) {
			p := openNotebook(t, filepath.Base(path))
			p.saveScreenshots(name)
			p.expectEquationsTypeset()
		})
	}
}

// saveScreenshots captures the whole length of the notebook as numbered
// pictures, each short enough to read without zooming.
func (p page) saveScreenshots(name string) {
	p.t.Helper()
	if *screenshotDir == "" {
		return
	}
	const pictureHeight = 1800
	height := p.showWholeNotebook()
	for top := 0; top < height; top += pictureHeight {
		clip := cdppage.Viewport{Y: float64(top), Width: pageWidth, Height: float64(min(pictureHeight, height-top)), Scale: 1}
		picture, err := chromedp.Call(p.ctx, cdppage.CaptureScreenshot, cdppage.CaptureScreenshotParams{Clip: &clip})
		if err == nil {
			err = os.WriteFile(filepath.Join(*screenshotDir, fmt.Sprintf("%s-%02d.png", name, top/pictureHeight+1)), picture.Data, 0o644)
		}
		if err != nil {
			p.t.Fatal(err)
		}
	}
}

// showWholeNotebook fits the window to the notebook and returns its height.
// JupyterLab lays cells out only as they come into view, hence the repeats.
func (p page) showWholeNotebook() int {
	p.t.Helper()
	const needed = `Math.ceil([...document.querySelectorAll(".jp-Cell")].at(-1).getBoundingClientRect().bottom +
		document.querySelector(".jp-Notebook .jp-WindowedPanel-outer").scrollTop) + 100`
	height := 0
	for range 20 {
		next := run(p, "measuring the notebook", chromedp.Evaluate[int](needed))
		if next == height {
			return height
		}
		height = next
		run(p, "resizing the window", chromedp.Steps(chromedp.EmulateViewport(pageWidth, int64(height)), chromedp.Sleep(time.Second)))
	}
	p.t.Fatal("the notebook's height does not settle")
	return 0
}
