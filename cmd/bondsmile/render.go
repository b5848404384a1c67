package main

import (
	"context"
	"errors"
	"flag"
	"io"
	"time"

	"github.com/bondsmile/bondsmile"
	"github.com/bondsmile/bondsmile/internal/workbench"
)

var renderCommand = command{
	name:     "render",
	operands: "[NOTEBOOK...]",
	summary:  "Run notebooks without a browser, all by default, and write .ipynb and .html.",
	example:  "bondsmile render --out results 00_start",
	declare: func(flags *flag.FlagSet) action {
		var options workbench.RenderOptions
		declareJupyter(flags, &options.Jupyter)
		flags.StringVar(&options.Out, "out", "", "write the results to `DIR` (default rendered)")
		flags.BoolVar(&options.InPlace, "in-place", false, "refresh the outputs stored in the notebooks themselves, and write no HTML")
		flags.DurationVar(&options.CellTimeout, "timeout", 5*time.Minute, "stop a cell that runs longer than `DURATION`")
		return func(ctx context.Context, notebooks []string, stdout, stderr io.Writer) error {
			if options.InPlace && options.Out != "" {
				return usageError{errors.New("--in-place and --out exclude each other")}
			}
			options.Notebooks = notebooks
			return workbench.Render(ctx, bondsmile.Source, options, stdout, stderr)
		}
	},
}
