//go:build unix

package main

import (
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

// Every pair of an output and another file, in every command.
func TestNoOutputReplacesAnotherFile(t *testing.T) {
	const content = `{"base": "usd-sofr", "name": "mine"}`
	path := write(t, "file", content)
	for _, extension := range []string{".png", ".csv", ".html"} {
		Must(0, os.Symlink(path, path+extension))
	}
	// name returns a link to the file that the flag accepts.
	name := func(f *flag.Flag) string {
		for _, link := range Must(filepath.Glob(path + ".*")) {
			if f.Value.Set(link) == nil {
				return link
			}
		}
		return path
	}
	pairs := 0
	for _, c := range commands {
		flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
		c.declare(flags)
		files := watchFiles(flags)
		for _, output := range files.outputs {
			for _, other := range append(files.inputs, files.outputs...) {
				if other == output {
					continue
				}
				pairs++
				status, _, stderr := invoke(t.Context(), c.name, "--"+output.Name, name(output), "--"+other.Name, name(other))
				if status != exitUsage || !strings.Contains(stderr, "--"+other.Name+" "+path) || !strings.Contains(stderr, "choose another name") {
					t.Errorf("%s --%s --%s: status %d, %s", c.name, output.Name, other.Name, status, stderr)
				}
			}
		}
	}
	if got := string(Must(os.ReadFile(path))); got != content || pairs < 20 {
		t.Errorf("after %d pairs the file holds %q", pairs, got)
	}
}

func TestStandardOutputIsAnOutputToo(t *testing.T) {
	path := filepath.Join(t.TempDir(), "smile.png")
	stdout := Must(os.Create(path))
	defer stdout.Close()
	var stderr strings.Builder
	status := run(t.Context(), append(strings.Fields("smile --model cir --expiry 1 --maturity 2 --plot"), path), stdout, &stderr)
	if status != exitUsage || !strings.Contains(stderr.String(), "standard output and --plot") {
		t.Errorf("status %d, %s", status, &stderr)
	}
}

type closedPipe struct{}

func (closedPipe) Write([]byte) (int, error) { return 0, syscall.EPIPE }

func TestFilesAreSavedAfterTheReaderHasGone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "smile.png")
	if status := run(t.Context(), append(strings.Fields("smile --model cir --expiry 1 --maturity 2 --plot"), path), closedPipe{}, io.Discard); status != exitBrokenPipe {
		t.Errorf("status %d", status)
	}
	requirePNG(t, path)
}
