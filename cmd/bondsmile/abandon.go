package main

import (
	"context"
	"flag"
	"io"
)

// abandonable lets an interrupt end a command in the middle of a price. It is
// for commands with nothing to clean up, since the work runs on until the exit.
func abandonable(declare func(*flag.FlagSet) action) func(*flag.FlagSet) action {
	return func(flags *flag.FlagSet) action {
		act := declare(flags)
		return func(ctx context.Context, operands []string, stdout, stderr io.Writer) error {
			done := make(chan error, 1)
			go func() { done <- act(ctx, operands, stdout, stderr) }()
			select {
			case err := <-done:
				return err
			case <-ctx.Done():
				return ctx.Err()
			}
		}
	}
}
