package main

import (
	"context"
	"flag"
	"io"

	"github.com/bondsmile/bondsmile"
	"github.com/bondsmile/bondsmile/internal/workbench"
)

var labCommand = command{
	name:    "lab",
	summary: "Set everything up, then open JupyterLab on the notebooks.",
	example: "bondsmile lab --no-browser --port 8890",
	declare: func(flags *flag.FlagSet) action {
		var options workbench.LabOptions
		declareJupyter(flags, &options.Jupyter)
		flags.StringVar(&options.Dir, "dir", "",
			"work on copies of the notebooks in `DIR` (default: notebooks in a clone, elsewhere ~/bondsmile-notebooks)")
		flags.IntVar(&options.Port, "port", 0, "listen on `PORT` (default: the first free one from 8888)")
		flags.BoolVar(&options.NoBrowser, "no-browser", false, "print the address without opening a browser")
		flags.BoolVar(&options.SetupOnly, "setup-only", false, "install whatever is missing, then exit")
		return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
			return workbench.Lab(ctx, bondsmile.Source, options, stdout, stderr)
		}
	},
}

func declareJupyter(flags *flag.FlagSet, program *string) {
	flags.StringVar(program, "jupyter", "", "run your own jupyter `PROGRAM`, a name or a path, instead of the pinned one")
}
