// Package install tests the project from outside a clone: as an installed
// command and as a library.
package install

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/bondsmile/bondsmile/test/internal/product"
)

// writeNotebook writes a notebook with the given code cells after the usual first one.
func writeNotebook(t *testing.T, path string, sources ...string) {
	t.Helper()
	var cells []map[string]any
	for i, source := range append([]string{"%noautoget"}, sources...) {
		cells = append(cells, map[string]any{"cell_type": "code", "id": fmt.Sprint("cell", i), "source": source,
			"metadata": struct{}{}, "execution_count": nil, "outputs": []any{}})
	}
	content, err := json.Marshal(map[string]any{"nbformat": 4, "nbformat_minor": 5, "metadata": struct{}{}, "cells": cells})
	if err != nil {
		t.Fatal(err)
	}
	product.Write(t, path, string(content))
}

func TestInstalledRender(t *testing.T) {
	bondsmile, dir := product.Install(t), t.TempDir()

	t.Run("a bundled notebook by name", func(t *testing.T) {
		written := product.Run(t, dir, bondsmile, "render", "00_start")
		if want := "rendered/00_start.ipynb\nrendered/00_start.html\n"; written != want {
			t.Errorf("wrote %q, want %q", written, want)
		}
		if !strings.Contains(product.Read(t, filepath.Join(dir, "rendered", "00_start.html")), "data:image/png") {
			t.Error("the page has no figure")
		}
	})

	t.Setenv("GOPROXY", "off") // the first run fetched all there is to fetch

	t.Run("in place, with nothing of this machine or this run", func(t *testing.T) {
		path := filepath.Join(dir, "own.ipynb")
		writeNotebook(t, path, `import "github.com/bondsmile/bondsmile/lib/affine"
%%
_, program, _, _ := runtime.Caller(0)
library, _ := runtime.FuncForPC(reflect.ValueOf(affine.Load).Pointer()).FileLine(reflect.ValueOf(affine.Load).Pointer())
fmt.Printf("<%s %s render=%s>", program, filepath.Dir(library), os.Getenv("BONDSMILE_RENDER"))`)
		product.Run(t, dir, bondsmile, "render", "own.ipynb", "--in-place")
		first := product.Read(t, path)
		if !strings.Contains(first, "<main.go lib/affine render=1>") {
			t.Errorf("unexpected output in:\n%s", first)
		}
		product.Run(t, dir, bondsmile, "render", "own", "--out", ".")
		if second := product.Read(t, path); second != first {
			t.Errorf("the second run differs:\n%s\n%s", first, second)
		}
	})

	for name, c := range map[string]struct{ source, timeout, want string }{
		"panic":   {`panic("the check is false")`, "5m", "cell 2 failed: panic: the check is false"},
		"compile": {`fmt.Println(missing)`, "5m", "cell 2 failed: undefined: missing"},
		"endless": {`time.Sleep(time.Hour)`, "5s", "it ran longer than 5 s"},
	} {
		t.Run(name, func(t *testing.T) {
			writeNotebook(t, filepath.Join(dir, name+".ipynb"), "%%\n"+c.source)
			_, stderr, err := product.Try(dir, bondsmile, "render", "--timeout", c.timeout, name)
			_, lastLine, _ := strings.Cut(stderr, "\nbondsmile: ")
			if err == nil || !strings.Contains(lastLine, c.want) {
				t.Errorf("got %v, want a failure with %q:\n%s", err, c.want, stderr)
			}
			if _, err := os.Stat(filepath.Join(dir, "rendered", name+".ipynb")); err == nil {
				t.Error("a failed notebook was written")
			}
		})
	}

	t.Run("Ctrl-C in a running cell", func(t *testing.T) {
		writeNotebook(t, filepath.Join(dir, "long.ipynb"), "%%\nos.WriteFile(\"started\", nil, 0o644)\ntime.Sleep(time.Hour)")
		render := product.Start(t, dir, bondsmile, "render", "long")
		started := product.Eventually(3*time.Minute, func() bool {
			_, err := os.Stat(filepath.Join(dir, "started"))
			return err == nil
		})
		if status, stderr := render.Interrupt(); !started || status != 130 {
			t.Errorf("started: %t, status %d:\n%s", started, status, stderr)
		}
	})
}
