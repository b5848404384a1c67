package workbench

import (
	"path/filepath"
	"slices"
	"testing"
)

// jobFixture returns a bundled project with two notebooks, and moves to a folder of the user's.
func jobFixture(t *testing.T) project {
	p := project{root: t.TempDir()}
	t.Chdir(t.TempDir())
	for _, stem := range []string{filepath.Join(p.notebookDir(), "01_a"), filepath.Join(p.notebookDir(), "02_b"), "mine/02_b", "own"} {
		put(t, stem+notebookSuffix, `{"cells": []}`)
	}
	return p
}

func TestNotebooksAreChosenByNameOrPath(t *testing.T) {
	p := jobFixture(t)
	for _, c := range []struct{ args, want []string }{
		{nil, []string{"01_a", "02_b"}},
		{[]string{"02_b", "02_b.ipynb"}, []string{"02_b"}},
		{[]string{"own", "mine/02_b.ipynb", "01_a"}, []string{"own", "02_b", "01_a"}},
	} {
		jobs, err := planJobs(p, RenderOptions{Notebooks: c.args})
		var got []string
		for _, j := range jobs {
			got = append(got, j.name())
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%q chose %q (%v), want %q", c.args, got, err, c.want)
		}
	}
}

func TestPlanRefusesWhatWouldFailOrLoseWork(t *testing.T) {
	p := jobFixture(t)
	put(t, "text.ipynb", "plain text")
	put(t, "model.ipynb", `{"model": "cir"}`)
	for want, options := range map[string]RenderOptions{
		"one of 01_a, 02_b":            {Notebooks: []string{"03_c"}},
		"text.ipynb is not a notebook": {Notebooks: []string{"text"}},
		"no list of cells":             {Notebooks: []string{"model"}},
		"would both be written":        {Notebooks: []string{"02_b", "mine/02_b"}},
		"mine/02_b.ipynb has changes":  {Out: "mine"},
		"not a directory":              {Out: "text.ipynb/results"},
		"your own copy of 01_a":        {InPlace: true},
	} {
		_, err := planJobs(p, options)
		expectError(t, err, want)
	}
}

func TestOnlyInPlaceReplacesTheNotebook(t *testing.T) {
	p := jobFixture(t)
	jobs, err := planJobs(p, RenderOptions{Notebooks: []string{"own"}, Out: "."})
	if err != nil || !slices.Equal(jobs[0].results(), []string{"own.html"}) {
		t.Errorf("got %+v, %v", jobs, err)
	}
}
