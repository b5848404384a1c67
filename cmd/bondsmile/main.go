// Bondsmile fits affine short-rate models, prices bonds, caps, swaptions and
// callables in them, and runs the project's notebooks. Run "bondsmile --help" for
// the commands.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"syscall"
)

// A command is one verb of the program.
type command struct {
	name     string
	operands string // positional arguments as shown in the help; empty if it takes none
	summary  string
	example  string
	declare  func(*flag.FlagSet) action // declares the flags that the action reads
}

// An action does a command's work once its flags are parsed. Results go to
// stdout; summaries, warnings and progress go to stderr.
type action func(ctx context.Context, operands []string, stdout, stderr io.Writer) error

// A usageError is a mistake in the command line rather than a failure of the work.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

const (
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130 // what a shell reports after Ctrl-C
	exitBrokenPipe  = 141 // and for a program whose reader has gone
)

func main() { exit(run(handleSignals(), os.Args[1:], os.Stdout, os.Stderr)) }

// run executes one command line and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	err := dispatch(ctx, args, stdout, stderr)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		fmt.Fprintln(stderr, "bondsmile: interrupted")
		return exitInterrupted
	}
	if errors.Is(err, syscall.EPIPE) {
		return exitBrokenPipe // in silence, as after "| head"
	}
	fmt.Fprintln(stderr, "bondsmile:", strings.ReplaceAll(strings.TrimSpace(optionFlags.Explain(err).Error()), "\n", "; "))
	if errors.As(err, new(usageError)) {
		return exitUsage
	}
	return exitFailure
}

func dispatch(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	if len(args) == 0 {
		return usageError{errors.New(`no command given; "bondsmile --help" lists them`)}
	}
	name, args := args[0], args[1:]
	switch name {
	case "help", "-h", "-help", "--help":
		if len(args) == 0 {
			printOverview(stdout)
			return nil
		}
		name, args = args[0], []string{"--help"}
	case "-version", "--version":
		name = "version"
	}
	i := slices.IndexFunc(commands, func(c command) bool { return c.name == name })
	if i < 0 {
		return usageError{fmt.Errorf(`unknown command %q; "bondsmile --help" lists them`, name)}
	}
	return commands[i].execute(ctx, args, stdout, stderr)
}

func (c command) execute(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	act := c.declare(flags)
	files := watchFiles(flags)
	operands, err := parseInterspersed(flags, args)
	if errors.Is(err, flag.ErrHelp) {
		c.printHelp(stdout, flags)
		return nil
	}
	if err == nil && c.operands == "" && len(operands) > 0 {
		err = fmt.Errorf("unexpected argument %q", operands[0])
	}
	if err != nil {
		return usageError{fmt.Errorf(`%w; see "bondsmile %s --help"`, err, c.name)}
	}
	if err := files.check(stdout, stderr); err != nil {
		return usageError{err}
	}
	if !files.anyOutput() {
		return act(ctx, operands, stdout, stderr)
	}
	results := &deferringWriter{to: stdout}
	if err := act(ctx, operands, results, stderr); err != nil {
		return err
	}
	return results.err
}

// parseInterspersed parses flags on either side of the operands, which it
// returns. Everything after "--" is an operand.
func parseInterspersed(flags *flag.FlagSet, args []string) ([]string, error) {
	var operands, literal []string
	if i := slices.Index(args, "--"); i >= 0 {
		args, literal = args[:i], args[i+1:]
	}
	for len(args) > 0 {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if args = flags.Args(); len(args) > 0 {
			operands, args = append(operands, args[0]), args[1:]
		}
	}
	return append(operands, literal...), nil
}
