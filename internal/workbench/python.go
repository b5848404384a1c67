package workbench

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

var (
	//go:embed requirements.txt
	requirements string
	//go:embed lab_settings.json
	labSettings string
)

// oldestPython is the minor version of the oldest Python 3 that requirements.txt covers.
const oldestPython = 10

// pinnedJupyter is the virtual environment with JupyterLab, Notebook and nbconvert.
var pinnedJupyter = component{
	name:     "jupyter",
	inputs:   []string{requirements, labSettings},
	activity: "Installing JupyterLab",
	install:  installJupyter,
	// An environment breaks when it is moved or the system's Python is upgraded.
	works: func(ctx context.Context, dir string) bool {
		cmd := newCommand(ctx, venvProgram(dir, "jupyter"), "--data-dir")
		cmd.Env = isolatedEnv()
		return cmd.Run() == nil
	},
}

func venvProgram(dir, name string) string { return filepath.Join(dir, "bin", name) }

// isolatedEnv is the environment without the user's settings for Jupyter and Python.
func isolatedEnv() []string { return envWithout("JUPYTER", "PYTHON") }

func envWithout(prefixes ...string) []string {
	return slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(setting, prefix) })
	})
}

func installJupyter(ctx context.Context, dir string) error {
	python, err := findPython(ctx)
	if err != nil {
		return err
	}
	lock := filepath.Join(dir, "requirements.txt")
	err = errors.Join(
		writeNew(lock, []byte(requirements)),
		writeNew(filepath.Join(dir, "share/jupyter/lab/settings/overrides.json"), []byte(labSettings)))
	if err != nil {
		return err
	}
	if err := runQuietly(newCommand(ctx, python, "-I", "-m", "venv", dir)); err != nil {
		return fmt.Errorf("creating a Python environment: %w", err)
	}
	if err := runQuietly(pipInstall(ctx, dir, lock)); err != nil {
		return fmt.Errorf("installing JupyterLab, which needs the network once: %w", err)
	}
	return nil
}

// pipInstall prepares the installation of a list of packages into the environment
// in dir. The user's settings still say where packages come from, but not where they go.
func pipInstall(ctx context.Context, dir, list string) *exec.Cmd {
	cmd := newCommand(ctx, venvProgram(dir, "python"), "-I", "-m", "pip", "install",
		"--quiet", "--no-input", "--disable-pip-version-check", "--no-deps", "--no-user", "--requirement", list)
	cmd.Env = envWithout("PIP_USER=", "PIP_TARGET=", "PIP_PREFIX=", "PIP_ROOT=", "PIP_PYTHON=")
	return cmd
}

// findPython returns the first Python on the PATH that can hold the pinned
// packages. Otherwise it says what the first one lacks.
func findPython(ctx context.Context) (string, error) {
	var firstErr error
	for _, name := range []string{"python3", "python", "python3.14", "python3.13", "python3.12", "python3.11", "python3.10"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		if err = checkPython(ctx, path); err == nil {
			return path, nil
		}
		if firstErr == nil {
			firstErr = err
		}
	}
	if firstErr == nil {
		firstErr = fmt.Errorf("no Python on the PATH: %s", pythonAdvice)
	}
	return "", firstErr
}

var pythonAdvice = fmt.Sprintf(`install Python 3.%d or later ("apt install python3 python3-venv" on Debian and Ubuntu, "brew install python" on macOS)`, oldestPython)

func checkPython(ctx context.Context, path string) error {
	output, err := newCommand(ctx, path, "--version").CombinedOutput()
	var minor int
	if _, scanErr := fmt.Sscanf(string(output), "Python 3.%d", &minor); err != nil || scanErr != nil || minor < oldestPython {
		return fmt.Errorf("%s reports %q: %s", path, strings.TrimSpace(string(output)), pythonAdvice)
	}
	// Debian ships ensurepip, without which venv fails, in a package of its own.
	if newCommand(ctx, path, "-I", "-c", "import venv, ensurepip").Run() != nil {
		return fmt.Errorf(`%s lacks the venv module: install it ("apt install python3-venv" on Debian and Ubuntu)`, path)
	}
	return nil
}
