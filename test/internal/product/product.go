// Package product gives the end-to-end tests the command as a user has it.
package product

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Root returns the project's folder. It skips the test under -short, as
// everything here builds programs.
func Root(t *testing.T) string {
	t.Helper()
	if testing.Short() {
		t.Skip("end-to-end test; run without -short")
	}
	return filepath.Dir(GoEnv(t, "GOMOD"))
}

// GoEnv returns a setting of the go command.
func GoEnv(t *testing.T, name string) string {
	t.Helper()
	return strings.TrimSpace(Run(t, "", "go", "env", name))
}

// Copy returns a copy of the working tree without hidden files. Because the
// test itself reads the files, go test runs it again when one changes.
func Copy(t *testing.T) string {
	t.Helper()
	tree, dir := os.DirFS(Root(t)), t.TempDir()
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case entry.IsDir():
			return os.Mkdir(filepath.Join(dir, name), 0o755)
		case strings.HasPrefix(entry.Name(), ".") || !entry.Type().IsRegular():
			return nil
		}
		content, err := fs.ReadFile(tree, name)
		return errors.Join(err, os.WriteFile(filepath.Join(dir, name), content, 0o644))
	})
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// Install returns the path of the command, installed from a copy of the project
// that is then deleted.
func Install(t *testing.T) string {
	t.Helper()
	clone, bin := Copy(t), t.TempDir()
	t.Setenv("GOBIN", bin)
	// Most of these tests' time is Go's compiler and linker, and a sixth of that their collecting garbage.
	t.Setenv("GOGC", "400")
	Run(t, clone, "go", "install", "-trimpath", "-ldflags=-s", "./cmd/bondsmile")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(bin, "bondsmile")
}

// MoveHome gives the test an empty home folder, but keeps the caches.
func MoveHome(t *testing.T) string {
	t.Helper()
	for _, name := range []string{"GOCACHE", "GOPATH", "GOENV"} {
		t.Setenv(name, GoEnv(t, name))
	}
	if os.Getenv("BONDSMILE_CACHE") == "" {
		caches, err := os.UserCacheDir()
		if err != nil {
			t.Fatal(err)
		}
		t.Setenv("BONDSMILE_CACHE", filepath.Join(caches, "bondsmile"))
	}
	home := t.TempDir()
	t.Setenv("HOME", home)
	return home
}

// Run runs a program in dir and returns its standard output. It must succeed.
func Run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	stdout, stderr, err := Try(dir, program, args...)
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", filepath.Base(program), strings.Join(args, " "), err, stdout, stderr)
	}
	return stdout
}

// Try is like Run for a program that may fail.
func Try(dir, program string, args ...string) (stdout, stderr string, err error) {
	var out, errOut bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &errOut
	err = cmd.Run()
	return out.String(), errOut.String(), err
}

// Read returns a file's content.
func Read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Write gives a file the content.
func Write(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}
