// Package notebooks runs every notebook. Their own checks are the assertions
// about the mathematics.
package notebooks

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/test/internal/product"
)

func TestEveryNotebookRuns(t *testing.T) {
	root, bondsmile := product.Root(t), product.Install(t)
	paths, err := filepath.Glob(filepath.Join(root, "notebooks", "*.ipynb"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no notebooks (%v)", err)
	}
	out := t.TempDir()
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".ipynb")
		t.Run(name, func(t *testing.T) {
			const figure = `"image/png"`
			stored := product.Read(t, path)
			if !strings.Contains(stored, figure) {
				t.Errorf(`it is stored without its figures: run "bondsmile render --in-place %s"`, name)
			}
			if !strings.Contains(stored, "%noautoget") {
				t.Error("without %noautoget its cells ignore the pinned versions and need the network")
			}
			product.Run(t, root, bondsmile, "render", "--out", out, name)
			if !strings.Contains(product.Read(t, filepath.Join(out, name+".ipynb")), figure) {
				t.Error("it drew no figure")
			}
		})
	}
}
