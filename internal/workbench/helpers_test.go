package workbench

import (
	"os"
	"strings"
	"testing"
)

// testCache returns an empty cache and what it reports.
func testCache(t *testing.T) (cache, *strings.Builder) {
	var progress strings.Builder
	return cache{dir: t.TempDir(), progress: &progress}, &progress
}

func put(t *testing.T, path, content string) {
	t.Helper()
	if err := writeNew(path, []byte(content)); err != nil {
		t.Fatal(err)
	}
}

func putScript(t *testing.T, path, body string) {
	t.Helper()
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body), 0o755); err != nil {
		t.Fatal(err)
	}
}

func expectContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func expectError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("error %v, want one with %q", err, want)
	}
}
