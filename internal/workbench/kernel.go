package workbench

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const kernelName = "gonb"

// goCommand prepares a go command in the project, whatever workspace surrounds it.
func (p project) goCommand(ctx context.Context, args ...string) *exec.Cmd {
	cmd := newCommand(ctx, "go", args...)
	cmd.Dir = p.root
	cmd.Env = append(cmd.Environ(), "GOWORK=off", "GOFLAGS="+goFlags(ctx))
	return cmd
}

// goFlags returns the user's GOFLAGS, which "go env -w" may have set, but with
// modules taken from go.mod as it stands. A workspace, such as the kernel's,
// refuses -mod=mod and -modfile, and the project has no vendor folder.
func goFlags(ctx context.Context) string {
	theirs, _ := newCommand(ctx, "go", "env", "GOFLAGS").Output() // The next go command reports a failure.
	kept := slices.DeleteFunc(strings.Fields(string(theirs)), func(flag string) bool {
		name, _, _ := strings.Cut(strings.TrimLeft(flag, "-"), "=")
		return name == "mod" || name == "modfile"
	})
	return strings.Join(append(kept, "-mod=readonly"), " ")
}

// ensureKernel builds the tools that go.mod pins, GoNB and goimports, and
// returns their folder.
func ensureKernel(ctx context.Context, c cache, p project) (string, error) {
	goMod, err := os.ReadFile(filepath.Join(p.root, "go.mod"))
	if err != nil {
		return "", err
	}
	return c.ensure(ctx, component{
		name:     "kernel",
		inputs:   []string{string(goMod)},
		activity: "Building the Go kernel",
		install: func(ctx context.Context, dir string) error {
			// With every module at hand, no cell will need the network.
			if err := runQuietly(p.goCommand(ctx, "mod", "download")); err != nil {
				return fmt.Errorf("fetching Go modules, which needs the network once: %w", err)
			}
			return runQuietly(p.goCommand(ctx, "build", "-buildvcs=false", "-o", dir, "tool"))
		},
	})
}

// kernelSettings are what differs between the kernel in Lab and in Render.
type kernelSettings struct {
	flags []string
	path  []string // folders searched before the PATH
	env   map[string]string
}

// ensureKernelSpec returns a Jupyter data folder that offers the Go kernel,
// compiling cells against the project.
func (b bench) ensureKernelSpec(ctx context.Context, settings kernelSettings) (string, error) {
	if strings.Contains(b.project.root, ",") {
		return "", fmt.Errorf("the Go kernel cannot use %s, because the path has a comma: move it", b.project.root)
	}
	path := strings.Join(append(settings.path, b.tools), string(os.PathListSeparator))
	env := map[string]string{
		// Jupyter expands ${PATH}, and reads $$ as one dollar sign.
		"PATH": strings.ReplaceAll(path, "$", "$$") + string(os.PathListSeparator) + "${PATH}",
		// The kernel reaches the project through a go.work of its own.
		"GOWORK": "",
		// Without symbols for a debugger a cell builds a quarter faster, and a panic still
		// names its line. The user's own flags come later, and so win.
		"GOFLAGS": "-ldflags=-s " + strings.ReplaceAll(goFlags(ctx), "$", "$$"),
	}
	maps.Copy(env, settings.env)
	spec, err := json.MarshalIndent(map[string]any{
		"argv": append([]string{filepath.Join(b.tools, kernelName), "-kernel", "{connection_file}", "-go_work=" + b.project.root},
			settings.flags...),
		"display_name":   "Go (gonb)",
		"language":       "go",
		"interrupt_mode": "message",
		"env":            env,
	}, "", " ")
	if err != nil {
		return "", err
	}
	return b.cache.ensure(ctx, component{
		name:   "kernelspec",
		inputs: []string{string(spec)},
		install: func(_ context.Context, dir string) error {
			return writeNew(filepath.Join(dir, "kernels", kernelName, "kernel.json"), spec)
		},
	})
}
