package workbench

import (
	"path/filepath"
	"strings"
	"testing"
)

func TestCopiesFollowNewVersionsUntilEdited(t *testing.T) {
	p, dir := project{root: t.TempDir()}, t.TempDir()
	release := func(content string) string {
		t.Helper()
		for _, name := range []string{"untouched", "edited", "foreign"} {
			put(t, filepath.Join(p.notebookDir(), name+notebookSuffix), content)
		}
		var progress strings.Builder
		if _, err := placeNotebooks(p, dir, &progress); err != nil {
			t.Fatal(err)
		}
		return progress.String()
	}
	put(t, filepath.Join(dir, "foreign.ipynb"), "there before")
	release("first")
	put(t, filepath.Join(dir, "edited.ipynb"), "the user's")
	if notes := release("first"); strings.Contains(notes, "edited.ipynb") {
		t.Errorf("a note although there is no new version:\n%s", notes)
	}
	if notes := release("second"); !strings.Contains(notes, "edited.ipynb") {
		t.Errorf("no note of the version that was held back:\n%s", notes)
	}
	expectContent(t, filepath.Join(dir, "untouched.ipynb"), "second")
	expectContent(t, filepath.Join(dir, "edited.ipynb"), "the user's")
	expectContent(t, filepath.Join(dir, "foreign.ipynb"), "there before")
}

func TestOwnJupyterKeepsItsSettingsAndGainsTheKernel(t *testing.T) {
	c, _ := testCache(t)
	own := filepath.Join(t.TempDir(), "jupyter")
	putScript(t, own, `printf '%s %s' "$JUPYTER_CONFIG_DIR" "$JUPYTER_PATH"`)
	t.Setenv("JUPYTER_CONFIG_DIR", "/their/config")
	t.Setenv("JUPYTER_PATH", "/their/kernels")
	j, err := findJupyter(t.Context(), c, own)
	if err != nil {
		t.Fatal(err)
	}
	got, err := j.command(t.Context(), session(t.TempDir()), "/our/kernel").Output()
	if want := "/their/config /our/kernel:/their/kernels"; string(got) != want {
		t.Errorf("it saw %q (%v), want %q", got, err, want)
	}
}
