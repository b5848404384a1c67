// Package workbench sets up Jupyter and the Go kernel in a cache folder, and
// runs the project's notebooks in them: live with [Lab], or in batch with
// [Render].
package workbench

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// A bench is everything that both Lab and Render need in place.
type bench struct {
	cache   cache
	project project
	jupyter jupyter
	tools   string // folder of the kernel and goimports
}

// newBench installs whatever is missing. The jupyter program is the pinned one
// unless ownJupyter names another.
func newBench(ctx context.Context, c cache, p project, ownJupyter string) (bench, error) {
	if runtime.GOOS == "windows" {
		return bench{}, errors.New("the Go kernel does not run on Windows: use WSL or the Dockerfile")
	}
	if _, err := exec.LookPath("go"); err != nil {
		return bench{}, errors.New("notebook cells are compiled with Go, which is not on the PATH: install it from https://go.dev/dl")
	}
	j, err := findJupyter(ctx, c, ownJupyter)
	if err != nil {
		return bench{}, err
	}
	tools, err := ensureKernel(ctx, c, p)
	if err != nil {
		return bench{}, err
	}
	return bench{cache: c, project: p, jupyter: j, tools: tools}, nil
}

// open finds the cache and the project, neither of which takes long, so that a
// mistake in the arguments can be reported before any installation.
func open(ctx context.Context, bundle fs.FS, progress io.Writer) (cache, project, error) {
	c, err := openCache(progress)
	if err != nil {
		return cache{}, project{}, err
	}
	p, err := findProject(ctx, c, bundle)
	return c, p, err
}

// A session is the private scratch folder of one run of Jupyter. It holds the
// connection files and the token, so it is removed afterwards.
type session string

func newSession() (session, error) {
	dir, err := os.MkdirTemp("", "bondsmile-")
	return session(dir), err
}

func (s session) path(name string) string { return filepath.Join(string(s), name) }

func (s session) remove() { os.RemoveAll(string(s)) }
