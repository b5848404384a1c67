package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/display"
)

// plotFlag is --plot, the file for a command's figure.
type plotFlag struct{ outputFlag }

func (p *plotFlag) declare(flags *flag.FlagSet, subject string) {
	p.check = func(path string) error {
		if !strings.EqualFold(filepath.Ext(path), ".png") && !textfile.IsStream(path) {
			return errors.New("figures are PNG images, so the name must end in .png")
		}
		return nil
	}
	p.outputFlag.declare(flags, "plot", "draw "+subject+" in a PNG `FILE`")
}

// write draws and saves the figure, if one was asked for. Call it after the
// results are out, so that a failure here loses none of them.
func (p *plotFlag) write(stderr io.Writer, draw func() (display.Figure, error)) error {
	if p.path == "" {
		return nil
	}
	figure, err := draw()
	if err == nil {
		err = display.Save(p.path, figure)
	}
	if err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	fmt.Fprintln(stderr, "wrote", p.path)
	return nil
}
