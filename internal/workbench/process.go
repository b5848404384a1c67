package workbench

import (
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// shutdownGrace is how long a program may take to stop its own children before it is killed.
const shutdownGrace = 20 * time.Second

// newCommand prepares a program that stops, with its children, when ctx ends.
func newCommand(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.WaitDelay = shutdownGrace
	stopAsGroup(cmd)
	return cmd
}

// runQuietly runs cmd and, if it fails, returns an error that quotes its output.
func runQuietly(cmd *exec.Cmd) error {
	output, err := cmd.CombinedOutput()
	if err != nil {
		return failure(cmd, err, output)
	}
	return nil
}

func failure(cmd *exec.Cmd, err error, output []byte) error {
	return fmt.Errorf("%s failed (%w): %s", filepath.Base(cmd.Path), err, lastWords(string(output)))
}

// lastWords returns the end of a program's output, where Go, pip and Jupyter
// all state the cause of a failure.
func lastWords(output string) string {
	lines := plainLines(output)
	return strings.Join(lines[max(0, len(lines)-2):], "; ")
}

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*m")

// plainLines returns the lines of text that are not blank, without colours or indentation.
func plainLines(text string) []string {
	lines := strings.Split(colourCode.ReplaceAllString(text, ""), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimSpace(line)
	}
	return slices.DeleteFunc(lines, func(line string) bool { return line == "" })
}
