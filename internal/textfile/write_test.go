//go:build unix

package textfile

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// expectFiles checks all the regular files of the working folder.
func expectFiles(t *testing.T, want string) {
	t.Helper()
	entries, err := os.ReadDir(".")
	must(t, err)
	var got []string
	for _, e := range entries {
		if e.Type().IsRegular() {
			content, err := os.ReadFile(e.Name())
			must(t, err)
			got = append(got, e.Name()+"="+string(content))
		}
	}
	if strings.Join(got, " ") != want {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func TestOnlyCommitReplacesAFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, WriteAtomic("a", []byte("old")))
	for _, c := range []struct {
		end  func(*Writer)
		want string
	}{
		{(*Writer).Discard, "a=old"},
		{func(*Writer) { DiscardAll() }, "a=old"},
		{func(w *Writer) {
			w.err = syscall.ENOSPC // as a write leaves it
			if err := w.Commit(); !errors.Is(err, syscall.ENOSPC) {
				t.Errorf("Commit on a full disk gave %v", err)
			}
		}, "a=old"},
		{func(w *Writer) { must(t, w.Commit()); w.Discard() }, "a=new"},
	} {
		w, err := Create("a")
		must(t, err)
		fmt.Fprint(w, "new")
		c.end(w)
		expectFiles(t, c.want)
	}
}

func TestALinkToANewFileIsFollowed(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("sub", 0o700), os.Symlink("../a", "sub/link"), WriteAtomic("sub/link", []byte("new")))
	expectFiles(t, "a=new")
}

func TestStreamsAreWrittenThrough(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.OpenFile("log", os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	must(t, err)
	defer log.Close()
	fmt.Fprint(log, "1")
	must(t, os.Symlink(fmt.Sprint("/dev/fd/", log.Fd()), "link"), WriteAtomic("link", []byte("2")))
	fmt.Fprint(log, "3")
	expectFiles(t, "log=123")

	// The check must not open the pipe, which has no reader yet.
	must(t, syscall.Mkfifo("pipe", 0o600), new(Ledger).Output("pipe", "pipe"))
	written := make(chan error)
	go func() { written <- WriteAtomic("pipe", []byte("sent")) }()
	if got, err := os.ReadFile("pipe"); string(got) != "sent" {
		t.Errorf("the pipe gave %q, %v", got, err)
	}
	must(t, <-written)
}

func TestLedgerKnowsAFileUnderEveryName(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("in", []byte("kept"), 0o600), os.MkdirAll("a/b", 0o700), os.Link("in", "a/hard"), os.Symlink("in", "soft"),
		os.Symlink("out", "dangling"), os.Symlink("a/b", "deep"), os.Symlink("loop", "loop"))
	for path, want := range map[string]string{
		"./in": "overwrite", "soft": "overwrite", "a/hard": "overwrite", "deep/../../in": "overwrite",
		"out": "both", "dangling": "both", "deep/../../out": "both",
		"none/x": "no folder none", "a": "is a directory", "in/x": "not a directory", "loop": "symbolic links",
		"deep/../out": "", "a/in": "", os.DevNull: "",
	} {
		var l Ledger
		l.Input("input", "in")
		l.Input("nothing", os.DevNull)
		must(t, l.Output("first", "out"), l.Output("nowhere", os.DevNull))
		if err := l.Output("second", path); (err == nil) != (want == "") || !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	expectFiles(t, "in=kept")
}
