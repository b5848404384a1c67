// Package notebooks runs the notebooks. Their own checks are the assertions
// about the mathematics.
//
// On a slow machine they could come near the ten minutes that go test gives a
// package, so each [Part] has its own under test/notebooks.
package notebooks

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/test/internal/product"
)

// A Part is a run of notebooks. Every notebook is in exactly one.
type Part int

// The parts, in the notebooks' order.
const (
	Paper Part = iota
	Methods
	Calibration
	Market
)

func partOf(path string) Part {
	switch name := filepath.Base(path); {
	case name < "05":
		return Paper
	case name < "08":
		return Methods
	case name < "09":
		return Calibration
	}
	return Market
}

// Run checks each notebook of a part as it is stored, and renders it.
func Run(t *testing.T, part Part) {
	root, bondsmile := product.Root(t), product.Install(t)
	paths, err := filepath.Glob(filepath.Join(root, "notebooks", "*.ipynb"))
	paths = slices.DeleteFunc(paths, func(path string) bool { return partOf(path) != part })
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no notebooks (%v)", err)
	}
	// A cell only calls the library, which stays optimised, and so builds a quarter faster.
	t.Setenv("GOFLAGS", product.GoEnv(t, "GOFLAGS")+" '-gcflags=-N -l'")
	out := t.TempDir()
	for _, path := range paths {
		name := strings.TrimSuffix(filepath.Base(path), ".ipynb")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const figure = `"image/png"`
			stored := product.Read(t, path)
			if !strings.Contains(stored, figure) {
				t.Errorf(`it is stored without its figures: run "bondsmile render --in-place %s"`, name)
			}
			if !strings.Contains(stored, "%noautoget") {
				t.Error("without %noautoget its cells ignore the pinned versions and need the network")
			}
			checkEveryRunShowsSomething(t, stored)
			product.Run(t, root, bondsmile, "render", "--out", out, name)
			if !strings.Contains(product.Read(t, filepath.Join(out, name+".ipynb")), figure) {
				t.Error("it drew no figure")
			}
		})
	}
}

// GoNB can drop the output of a program that ends quickly, without an error.
func checkEveryRunShowsSomething(t *testing.T, text string) {
	var notebook struct {
		Cells []struct {
			Source  []string
			Outputs []json.RawMessage
		}
	}
	if err := json.Unmarshal([]byte(text), &notebook); err != nil {
		t.Fatal(err)
	}
	for i, cell := range notebook.Cells {
		if slices.Contains(cell.Source, "%%\n") && len(cell.Outputs) == 0 {
			t.Errorf("cell %d runs, but is stored with no output", i+1)
		}
	}
}
