package workbench

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

const (
	notebookSuffix = ".ipynb"
	pageSuffix     = ".html"
)

// A job is one notebook to render and the places of its results.
type job struct {
	source   string
	notebook string // empty if it would replace the source, without --in-place
	page     string // empty with --in-place
}

func notebookName(path string) string {
	return strings.TrimSuffix(filepath.Base(path), notebookSuffix)
}

func (j job) name() string { return notebookName(j.source) }

func (j job) inPlace() bool { return j.page == "" }

func (j job) results() []string {
	return slices.DeleteFunc([]string{j.notebook, j.page}, func(path string) bool { return path == "" })
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// planJobs finds every mistake in the options that shows before a cell runs.
func planJobs(p project, options RenderOptions) ([]job, error) {
	sources, err := selectNotebooks(p, options.Notebooks)
	if err != nil {
		return nil, err
	}
	var jobs []job
	for _, source := range sources {
		j := job{source: source, notebook: source}
		if !options.InPlace {
			stem := filepath.Join(cmp.Or(options.Out, "rendered"), j.name())
			j.notebook, j.page = stem+notebookSuffix, stem+pageSuffix
			if isSameFile(j.notebook, source) {
				j.notebook = ""
			}
		} else if !p.isClone && filepath.Dir(source) == p.notebookDir() {
			return nil, fmt.Errorf("--in-place outside a clone needs the path of your own copy of %s", j.name())
		}
		if slices.Contains(jobs, j) {
			continue
		}
		if err := j.check(); err != nil {
			return nil, err
		}
		jobs = append(jobs, j)
	}
	return jobs, checkResults(jobs)
}

// checkResults makes the folder of the results, and checks that each can be
// written and replaces no other. Only --in-place may replace a notebook.
func checkResults(jobs []job) error {
	var ledger textfile.Ledger
	for _, j := range jobs {
		if !j.inPlace() {
			ledger.Input(j.source, j.source)
		}
	}
	for _, j := range jobs {
		for _, path := range j.results() {
			if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
				return err
			}
			if err := ledger.Output(fmt.Sprintf("%s (from %s)", path, j.source), path); err != nil {
				return err
			}
		}
	}
	for _, j := range jobs {
		for _, path := range j.results() {
			if err := checkUnedited(path); err != nil && !j.inPlace() {
				return fmt.Errorf("%w: move it, or choose another --out", err)
			}
		}
	}
	return nil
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
