package main

import (
	"errors"
	"flag"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// An outputFlag names a file that a command writes, by [textfile.Create] or a
// Save function. Its path is empty unless it was given, and [commandFiles] has
// checked it before the command's action starts.
type outputFlag struct {
	path  string
	check func(path string) error // of the name; may be nil
}

func (o *outputFlag) declare(flags *flag.FlagSet, name, usage string) { flags.Var(o, name, usage) }

func (o *outputFlag) String() string { return o.path }

func (o *outputFlag) Set(path string) error {
	if o.path = path; o.check != nil {
		return o.check(path)
	}
	return nil
}

// An inputFlag remembers each value of a flag that may name a file to read.
type inputFlag struct {
	flag.Value
	values []string
}

func (i *inputFlag) Set(text string) error {
	i.values = append(i.values, text)
	return i.Value.Set(text)
}

// commandFiles are the flags of a command that name files.
type commandFiles struct{ inputs, outputs []*flag.Flag }

// watchFiles finds those flags before they are parsed. An input is a flag whose
// help calls its value FILE, or a convention, so a new one needs no mention here.
func watchFiles(flags *flag.FlagSet) (files commandFiles) {
	flags.VisitAll(func(f *flag.Flag) {
		placeholder, _ := flag.UnquoteUsage(f)
		if _, isOutput := f.Value.(*outputFlag); isOutput {
			files.outputs = append(files.outputs, f)
		} else if placeholder == "FILE" || strings.HasSuffix(f.Name, "convention") {
			f.Value = &inputFlag{Value: f.Value}
			files.inputs = append(files.inputs, f)
		}
	})
	return files
}

// check makes sure that every output can be written, and replaces neither an
// input nor another output. Standard output and error count among them.
func (files commandFiles) check(stdout, stderr io.Writer) error {
	var ledger textfile.Ledger
	for _, f := range files.inputs {
		for _, path := range f.Value.(*inputFlag).values {
			if !isBuiltIn(f.Name, path) {
				ledger.Input("--"+f.Name+" "+path, path)
			}
		}
	}
	var errs []error
	if file, ok := stdout.(*os.File); ok {
		errs = append(errs, ledger.Stream("standard output", file))
	}
	if file, ok := stderr.(*os.File); ok {
		errs = append(errs, ledger.Stream("standard error", file))
	}
	for _, f := range files.outputs {
		if path := f.Value.String(); path != "" {
			errs = append(errs, ledger.Output("--"+f.Name+" "+path, path))
		}
	}
	return errors.Join(errs...)
}

// isBuiltIn reports whether a flag's value is a name that outranks any file's.
func isBuiltIn(flagName, value string) bool {
	if flagName == "model" {
		_, err := affine.Example(value)
		return err == nil
	}
	return strings.HasSuffix(flagName, "convention") && slices.Contains(dates.Names(), value)
}

// anyOutput reports whether the command was asked to write a file.
func (files commandFiles) anyOutput() bool {
	return slices.ContainsFunc(files.outputs, func(f *flag.Flag) bool { return f.Value.String() != "" })
}

// A deferringWriter keeps its first error for later, so that a command still
// saves its files when the reader of standard output has gone.
type deferringWriter struct {
	to  io.Writer
	err error
}

func (w *deferringWriter) Write(data []byte) (int, error) {
	if w.err == nil {
		_, w.err = w.to.Write(data)
	}
	return len(data), nil
}
