package workbench

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const (
	notebookSuffix = ".ipynb"
	pageSuffix     = ".html"
)

// A job is one notebook to render and the places of its results.
type job struct {
	source   string
	notebook string
	page     string // empty for no HTML
}

func notebookName(path string) string {
	return strings.TrimSuffix(filepath.Base(path), notebookSuffix)
}

func (j job) name() string { return notebookName(j.source) }

func (j job) inPlace() bool {
	source, err1 := os.Stat(j.source)
	result, err2 := os.Stat(j.notebook)
	return err1 == nil && err2 == nil && os.SameFile(source, result)
}

func (j job) results() []string {
	if j.page == "" {
		return []string{j.notebook}
	}
	return []string{j.notebook, j.page}
}

// planJobs finds every mistake in the options that shows before a cell runs.
func planJobs(p project, options RenderOptions) ([]job, error) {
	sources, err := selectNotebooks(p, options.Notebooks)
	if err != nil {
		return nil, err
	}
	var jobs []job
	writer := map[string]string{} // the source of each result
	for _, source := range sources {
		j := job{source: source, notebook: source}
		if !options.InPlace {
			stem := filepath.Join(cmp.Or(options.Out, "rendered"), j.name())
			j.notebook, j.page = stem+notebookSuffix, stem+pageSuffix
		} else if !p.isClone && filepath.Dir(source) == p.notebookDir() {
			return nil, fmt.Errorf("--in-place outside a clone needs the path of your own copy of %s", j.name())
		}
		switch other, taken := writer[j.notebook]; {
		case other == source:
			continue
		case taken:
			return nil, fmt.Errorf("%s and %s would both be written to %s", other, source, j.notebook)
		}
		if err := j.check(); err != nil {
			return nil, err
		}
		writer[j.notebook] = source
		jobs = append(jobs, j)
	}
	return jobs, nil
}

func (j job) check() error {
	content, err := os.ReadFile(j.source)
	if err != nil {
		return err
	}
	var notebook struct{ Cells []struct{} }
	if err := json.Unmarshal(content, &notebook); err != nil {
		return fmt.Errorf("%s is not a notebook: %w", j.source, err)
	}
	if notebook.Cells == nil {
		return fmt.Errorf("%s is not a notebook: it has no list of cells", j.source)
	}
	for _, path := range j.results() {
		if path == j.notebook && j.inPlace() {
			continue
		}
		if err := checkUnedited(path); err != nil {
			return fmt.Errorf("%w: move it, or choose another --out", err)
		}
	}
	return nil
}

// selectNotebooks turns arguments into absolute paths. An argument is a file,
// or failing that the name of one of the project's notebooks.
func selectNotebooks(p project, args []string) ([]string, error) {
	all, err := p.notebooks()
	if err != nil {
		return nil, err
	}
	if len(args) == 0 {
		if len(all) == 0 {
			return nil, errors.New("no notebooks in " + p.notebookDir())
		}
		return all, nil
	}
	var paths []string
	for _, arg := range args {
		path := strings.TrimSuffix(arg, notebookSuffix) + notebookSuffix
		if !exists(path) && filepath.Base(path) == path {
			path = filepath.Join(p.notebookDir(), path)
		}
		if !exists(path) {
			var names []string
			for _, known := range all {
				names = append(names, notebookName(known))
			}
			return nil, fmt.Errorf("no notebook %q: give the path of an %s file, or one of %s", arg, notebookSuffix, strings.Join(names, ", "))
		}
		if path, err = filepath.Abs(path); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}
