package main

import (
	"image/png"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func requirePNG(t *testing.T, path string) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if size, err := png.DecodeConfig(file); err != nil || size.Width < 1000 {
		t.Errorf("%s: got %+v, %v", path, size, err)
	}
}

func TestPlotLeavesTheResultsAsTheyAre(t *testing.T) {
	singular := write(t, "singular.json", `{"model": "affine", "q": 0, "psi": [0, 1], "b": [0, 0.01], "beta": [[-1, 0], [0, -0.3]],
		"ell": [[1e-4, 0], [0, 1e-4]], "lambda": [[[0, 0], [0, 0]], [[0, 0], [0, 0]]], "state": [0, 0.03]}`)
	for _, args := range [][]string{
		{"smile", "--maturity", "2", "--model", "vasicek", "--order", "0"},
		{"smile", "--maturity", "2", "--model", "cir", "--strikes", "0.5,0.99"},
		{"smile", "--maturity", "2", "--model", singular},
		{"swaption", "--tenor", "2", "--model", "vasicek"},
		{"swaption", "--tenor", "2", "--model", "cir", "--order", "4", "--strikes", "-0.01,0.5"},
	} {
		args = append(args, "--expiry", "0.5")
		path := filepath.Join(t.TempDir(), "smile.PNG")
		_, want, _ := invoke(t.Context(), args...)
		if status, got, stderr := invoke(t.Context(), append(args, "--plot", path)...); status != 0 || got != want {
			t.Fatalf("%v: status %d\n%s%s", args, status, got, stderr)
		}
		requirePNG(t, path)
	}
}

func TestPlotRefusesAHopelessPathBeforeTheWork(t *testing.T) {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "taken.png"), 0o700); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{"smile.svg": "must end in .png", "smile": "must end in .png", "none/smile.png": "no folder", "taken.png": "directory"} {
		status, stdout, stderr := invoke(t.Context(), "smile", "--model", "cir", "--expiry", "1", "--maturity", "2", "--plot", filepath.Join(dir, name))
		if status != exitUsage || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d\n%s%s", name, status, stdout, stderr)
		}
	}
}

func TestFailedPlotLosesNoResult(t *testing.T) {
	status, stdout, stderr := invoke(t.Context(), "smile", "--model", "cir", "--expiry", "0", "--maturity", "2", "--plot", filepath.Join(t.TempDir(), "smile.png"))
	if status != exitFailure || !strings.HasPrefix(stdout, smileHeader) || !strings.Contains(stderr, "--plot: ") || !strings.Contains(stderr, "expires now") {
		t.Errorf("status %d\n%s%s", status, stdout, stderr)
	}
}
