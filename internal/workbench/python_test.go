package workbench

import (
	"path/filepath"
	"testing"
)

func TestUnfitPythonSaysWhatToInstall(t *testing.T) {
	for script, want := range map[string]string{
		"":                   "no Python on the PATH: install Python 3.10 or later",
		"echo Python 3.9.18": `reports "Python 3.9.18": install Python 3.10 or later`,
		`[ "$1" = --version ] && echo Python 3.12.1`: "apt install python3-venv",
	} {
		bin := t.TempDir()
		t.Setenv("PATH", bin)
		if script != "" {
			putScript(t, filepath.Join(bin, "python3"), script)
		}
		_, err := findPython(t.Context())
		expectError(t, err, want)
	}
}

func TestNewerPythonBesideAnOldDefaultIsFound(t *testing.T) {
	bin := t.TempDir()
	t.Setenv("PATH", bin)
	newer := filepath.Join(bin, "python3.12")
	putScript(t, filepath.Join(bin, "python3"), "echo Python 3.9.18")
	putScript(t, newer, "echo Python 3.12.1")
	if got, err := findPython(t.Context()); got != newer {
		t.Errorf("found %q (%v), want %s", got, err, newer)
	}
}
