package workbench

import (
	"context"
	"errors"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestInterruptedInstallationStartsAfresh(t *testing.T) {
	c, _ := testCache(t)
	part := component{name: "part", install: func(_ context.Context, dir string) error {
		put(t, filepath.Join(dir, "half"), "")
		return context.Canceled
	}}
	if _, err := c.ensure(t.Context(), part); !errors.Is(err, context.Canceled) {
		t.Fatalf("error %v, want the installation's", err)
	}
	part.install = func(_ context.Context, dir string) error { return writeNew(filepath.Join(dir, "whole"), nil) }
	dir, err := c.ensure(t.Context(), part)
	if err != nil || exists(filepath.Join(dir, "half")) || !exists(filepath.Join(dir, "whole")) {
		t.Errorf("the second attempt did not replace the first: %v", err)
	}
}

func TestConcurrentRunsInstallOnce(t *testing.T) {
	c, _ := testCache(t)
	var installs atomic.Int32
	part := component{name: "part", install: func(_ context.Context, dir string) error {
		installs.Add(1)
		time.Sleep(50 * time.Millisecond)
		return writeNew(filepath.Join(dir, "file"), []byte("whole"))
	}}
	var runs sync.WaitGroup
	for range 4 {
		runs.Go(func() {
			dir, err := c.ensure(t.Context(), part)
			if err != nil {
				t.Error(err)
			}
			expectContent(t, filepath.Join(dir, "file"), "whole")
		})
	}
	runs.Wait()
	if n := installs.Load(); n != 1 {
		t.Errorf("installed %d times", n)
	}
}

func TestInstallsAgainOnlyAfterDecayOrNewInputs(t *testing.T) {
	c, progress := testCache(t)
	healthy := true
	part := component{
		name: "part", inputs: []string{"1"}, activity: "Installing",
		install: func(context.Context, string) error { healthy = true; return nil },
		works:   func(context.Context, string) bool { return healthy },
	}
	expectInstalls := func(want int) {
		t.Helper()
		_, err := c.ensure(t.Context(), part)
		if got := strings.Count(progress.String(), "Installing"); err != nil || got != want {
			t.Errorf("%d installations (%v), want %d", got, err, want)
		}
	}
	expectInstalls(1)
	expectInstalls(1)
	healthy = false
	expectInstalls(2)
	part.inputs = []string{"2"}
	expectInstalls(3)
}

func TestOptionalComponentWarnsAndRetriesOnRequest(t *testing.T) {
	c, progress := testCache(t)
	outcome := errors.New("no network")
	part := component{name: "part", install: func(context.Context, string) error { return outcome }}
	for i, step := range []struct{ retry, want bool }{{false, false}, {false, false}, {true, true}, {false, true}} {
		if _, ok := c.ensureOptional(t.Context(), part, step.retry); ok != step.want {
			t.Errorf("step %d: available is %t", i, ok)
		}
		outcome = nil
	}
	if strings.Count(progress.String(), "no network") != 2 {
		t.Errorf("want two warnings with the cause, got:\n%s", progress)
	}
}
