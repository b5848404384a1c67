package workbench

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"time"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// nbconvertFiles configure nbconvert, from a copy in each session.
//
//go:embed render_config.py page_config.py page.html.j2
var nbconvertFiles embed.FS

// RenderOptions are the choices of the render command.
type RenderOptions struct {
	Jupyter     string   // the user's own jupyter program
	Notebooks   []string // paths, or names of the project's notebooks; empty for all of those
	Out         string   // folder of the results; empty for "rendered"
	InPlace     bool     // replace each notebook by its result, and write nothing else
	CellTimeout time.Duration
}

// Render runs notebooks from top to bottom and lists the files it writes on
// stdout. It stops at the first cell that fails, and writes nothing for that
// notebook. Outside a clone the notebooks and the library come from bundle.
func Render(ctx context.Context, bundle fs.FS, options RenderOptions, stdout, progress io.Writer) error {
	if options.CellTimeout < time.Second {
		return fmt.Errorf("--timeout %v is less than a second", options.CellTimeout)
	}
	c, p, err := open(ctx, bundle, progress)
	if err != nil {
		return err
	}
	jobs, err := planJobs(p, options)
	if err != nil {
		return err
	}
	b, err := newBench(ctx, c, p, options.Jupyter)
	if err != nil {
		return err
	}
	r := renderer{bench: b, cellTimeout: options.CellTimeout}
	r.kernelSpec, err = b.ensureKernelSpec(ctx, kernelSettings{
		flags: []string{"-raw_error"},
		// Notebooks read this to know that no browser will answer a widget.
		env: map[string]string{"BONDSMILE_RENDER": "1"},
	})
	if err != nil {
		return err
	}
	for _, job := range jobs {
		err := c.report("Running "+job.name(), func() error { return r.render(ctx, job) })
		if cell, ok := errors.AsType[*cellError](err); ok {
			fmt.Fprintln(progress, cell.transcript())
		}
		if err != nil {
			return fmt.Errorf("%s: %w", job.name(), err)
		}
		if job.notebook == "" {
			fmt.Fprintf(progress, "Kept %s as it is; --in-place refreshes its outputs.\n", job.source)
		}
		for _, path := range job.results() {
			fmt.Fprintln(stdout, path)
		}
	}
	return nil
}

type renderer struct {
	bench
	kernelSpec  string
	cellTimeout time.Duration
}

func (r renderer) render(ctx context.Context, j job) error {
	s, err := newSession()
	if err != nil {
		return err
	}
	defer s.remove()
	if err := os.CopyFS(string(s), nbconvertFiles); err != nil {
		return err
	}
	before, err := os.ReadFile(j.source)
	if err != nil {
		return err
	}
	notebook, err := r.execute(ctx, s, j)
	if err != nil {
		return err
	}
	if j.inPlace() {
		if now, err := os.ReadFile(j.source); err != nil || !bytes.Equal(now, before) {
			return errors.New("it was changed while it ran, and is left as it is")
		}
		return textfile.WriteAtomic(j.notebook, notebook)
	}
	if j.notebook != "" {
		if err := deliver(j.notebook, notebook); err != nil {
			return err
		}
	}
	page, err := r.convert(ctx, s, j.name()+pageSuffix, "--to=html", "--config="+s.path("page_config.py"), s.path(j.name()+notebookSuffix))
	if err != nil {
		return err
	}
	return deliver(j.page, page)
}

// execute returns the notebook with fresh outputs, and leaves a copy in the session.
func (r renderer) execute(ctx context.Context, s session, j job) ([]byte, error) {
	// render_config.py reads and writes the JSON files beside it.
	settings, err := json.Marshal(map[string]any{
		"kernel":  kernelName,
		"timeout": int(math.Ceil(r.cellTimeout.Seconds())),
		"project": r.project.root,
	})
	if err != nil {
		return nil, err
	}
	if err := writeNew(s.path("settings.json"), settings); err != nil {
		return nil, err
	}
	notebook, err := r.convert(ctx, s, j.name()+notebookSuffix, "--to=notebook", "--execute", "--config="+s.path("render_config.py"), j.source)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), readCellError(s.path("failure.json")), err)
	}
	return notebook, nil
}

// convert runs nbconvert and returns the file it writes to the session.
func (r renderer) convert(ctx context.Context, s session, result string, args ...string) ([]byte, error) {
	args = append([]string{"nbconvert", "--output-dir=" + string(s)}, args...)
	if err := runQuietly(r.jupyter.command(ctx, s, r.kernelSpec, args...)); err != nil {
		return nil, err
	}
	return os.ReadFile(s.path(result))
}
