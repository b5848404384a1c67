package main

import (
	"flag"
	"fmt"
	"io"

	"github.com/bondsmile/bondsmile/lib/display"
)

// plotFlag is --plot, the file for a command's figure.
type plotFlag struct{ outputFlag }

func (p *plotFlag) declare(flags *flag.FlagSet, subject string) {
	p.check = endsIn(".png")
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
