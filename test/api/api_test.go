// Package api checks that a program written against the released commit still
// compiles. It is a module of its own to keep apidiff out of the library's
// dependencies: run "go test" in this folder.
package api

import (
	"os/exec"
	"path/filepath"
	"testing"
)

const released = "d1e0905"

func TestReleasedAPIHolds(t *testing.T) {
	root, old := filepath.Join("..", ".."), t.TempDir()
	archive := filepath.Join(t.TempDir(), "released.tar")
	for _, step := range [][]string{
		{"git", "-C", root, "archive", "--output", archive, released},
		{"tar", "-xf", archive, "-C", old},
		// It asks for a later patch release than it needs.
		{"go", "-C", old, "mod", "edit", "-go=1.26.0"},
	} {
		if output, err := exec.Command(step[0], step[1:]...).CombinedOutput(); err != nil {
			t.Fatalf("unpacking %s, which needs a clone with its history: %v\n%s", released, err, output)
		}
	}
	for _, message := range breaks(t, old, root) {
		t.Error(message)
	}
}
