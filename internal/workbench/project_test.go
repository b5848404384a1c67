package workbench

import (
	"path/filepath"
	"testing"
	"testing/fstest"
)

func TestProjectIsTheCloneOrElseTheBundle(t *testing.T) {
	c, _ := testCache(t)
	bundle := fstest.MapFS{"lib/a/a.go": {Data: []byte("package a")}, "lib/a/a_test.go": {}}
	clone, other := t.TempDir(), t.TempDir()
	put(t, filepath.Join(clone, "go.mod"), "module "+modulePath)
	put(t, filepath.Join(clone, "docs", "page.md"), "")
	put(t, filepath.Join(other, "go.mod"), "module example.com/other")

	t.Chdir(filepath.Join(clone, "docs"))
	if p, err := findProject(t.Context(), c, bundle); p != (project{root: clone, isClone: true}) {
		t.Errorf("in a clone found %v (%v)", p, err)
	}
	t.Chdir(other)
	p, err := findProject(t.Context(), c, bundle)
	if err != nil || p.isClone || exists(filepath.Join(p.root, "lib/a/a_test.go")) {
		t.Fatalf("in another module found %v (%v), want the bundle without its tests", p, err)
	}
	expectContent(t, filepath.Join(p.root, "lib/a/a.go"), "package a")
}
