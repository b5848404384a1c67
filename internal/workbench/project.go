package workbench

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/mod/modfile"
)

const modulePath = "github.com/bondsmile/bondsmile"

// A project is the module that notebook cells compile against.
type project struct {
	root    string
	isClone bool // otherwise it is the command's own copy, unpacked in the cache
}

// findProject prefers the clone around the working folder, so that a change to
// the library shows in the next cell that runs.
func findProject(ctx context.Context, c cache, bundle fs.FS) (project, error) {
	if dir, err := os.Getwd(); err == nil {
		if root, ok := enclosingClone(dir); ok {
			return project{root: root, isClone: true}, nil
		}
	}
	root, err := unpack(ctx, c, bundle)
	return project{root: root}, err
}

func enclosingClone(dir string) (string, bool) {
	goMod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err == nil && modfile.ModulePath(goMod) == modulePath {
		return dir, true
	}
	if parent := filepath.Dir(dir); parent != dir {
		return enclosingClone(parent)
	}
	return "", false
}

// unpack writes the bundled files to the cache, less the tests, whose data is not bundled.
func unpack(ctx context.Context, c cache, bundle fs.FS) (string, error) {
	var names, contents []string
	err := fs.WalkDir(bundle, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasSuffix(name, "_test.go") {
			return err
		}
		content, err := fs.ReadFile(bundle, name)
		names, contents = append(names, name), append(contents, string(content))
		return err
	})
	if err != nil {
		return "", err
	}
	return c.ensure(ctx, component{
		name:   "source",
		inputs: append(contents, names...),
		install: func(_ context.Context, dir string) error {
			for i, name := range names {
				if err := writeNew(filepath.Join(dir, name), []byte(contents[i])); err != nil {
					return err
				}
			}
			return nil
		},
	})
}

// writeNew writes a file of a component under installation, with its folders.
func writeNew(path string, content []byte) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o644)
}

func (p project) notebookDir() string { return filepath.Join(p.root, "notebooks") }

// notebooks returns the paths of the project's notebooks in order.
func (p project) notebooks() ([]string, error) {
	entries, err := os.ReadDir(p.notebookDir())
	var paths []string
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == notebookSuffix {
			paths = append(paths, filepath.Join(p.notebookDir(), entry.Name()))
		}
	}
	return paths, err
}
