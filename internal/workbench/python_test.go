package workbench

import (
	"path/filepath"
	"slices"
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

func TestPipKeepsTheUsersSourcesButNotTheirDestination(t *testing.T) {
	t.Setenv("PIP_USER", "1")
	t.Setenv("PIP_TARGET", "elsewhere")
	t.Setenv("PIP_FIND_LINKS", "wheels")
	cmd := pipInstall(t.Context(), "venv", "list")
	if slices.Contains(cmd.Env, "PIP_USER=1") || slices.Contains(cmd.Env, "PIP_TARGET=elsewhere") ||
		!slices.Contains(cmd.Env, "PIP_FIND_LINKS=wheels") || !slices.Contains(cmd.Args, "--no-user") {
		t.Errorf("%v is run with the wrong settings", cmd.Args)
	}
}
