package workbench

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"
)

const (
	cacheVariable = "BONDSMILE_CACHE"
	// readyMarker is written last, so a folder without it is an interrupted installation.
	readyMarker = ".ready"
	// installTimeout bounds one installation, with the wait for another process's.
	installTimeout = 30 * time.Minute
)

// A cache is the folder of installed components. Nothing in it is the user's.
type cache struct {
	dir      string
	progress io.Writer
}

// A component is something installed once into a folder of its own.
type component struct {
	name     string   // start of the folder's name
	inputs   []string // all that decides its content; other inputs get another folder
	activity string   // progress message; empty if the work is instant
	install  func(ctx context.Context, dir string) error
	works    func(ctx context.Context, dir string) bool // optional check that it has not decayed
}

func openCache(progress io.Writer) (cache, error) {
	dir := os.Getenv(cacheVariable)
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return cache{}, fmt.Errorf("no cache folder (%w): set %s", err, cacheVariable)
		}
		dir = filepath.Join(base, "bondsmile")
	}
	dir, err := filepath.Abs(dir)
	if err == nil {
		err = os.MkdirAll(dir, 0o755)
	}
	if err != nil {
		return cache{}, fmt.Errorf("cannot use the cache folder (%w): set %s to another", err, cacheVariable)
	}
	return cache{dir: dir, progress: progress}, nil
}

func (c cache) folder(part component) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%q", part.inputs))
	return filepath.Join(c.dir, fmt.Sprintf("%s-%x", part.name, sum[:6]))
}

// ensure returns the component's folder, installing it first if need be. It
// installs in place, because a Python environment cannot be moved.
func (c cache) ensure(ctx context.Context, part component) (string, error) {
	dir := c.folder(part)
	ready := func() bool {
		return exists(filepath.Join(dir, readyMarker)) && (part.works == nil || part.works(ctx, dir))
	}
	if ready() {
		return dir, nil
	}
	ctx, cancel := context.WithTimeout(ctx, installTimeout)
	defer cancel()
	// The system releases the lock when its holder dies, so it is never stale.
	lock := flock.New(filepath.Join(c.dir, "."+part.name+".lock"))
	defer lock.Close()
	err := c.report(part.activity, func() error {
		if _, err := lock.TryLockContext(ctx, 200*time.Millisecond); err != nil {
			return fmt.Errorf("waiting for %s: %w", lock.Path(), err)
		}
		// A check cut short by Ctrl-C says nothing against the installation.
		if ready() || ctx.Err() != nil {
			return ctx.Err()
		}
		return reinstall(ctx, part, dir)
	})
	if err != nil {
		return "", err
	}
	return dir, nil
}

func reinstall(ctx context.Context, part component, dir string) error {
	marker := filepath.Join(dir, readyMarker)
	for _, stale := range []string{marker, dir} {
		if err := os.RemoveAll(stale); err != nil {
			return err
		}
	}
	if err := os.Mkdir(dir, 0o755); err != nil {
		return err
	}
	if err := part.install(ctx, dir); err != nil {
		return err
	}
	return os.WriteFile(marker, nil, 0o644)
}

// report runs work and shows it as one line of progress that grows while it lasts.
func (c cache) report(activity string, work func() error) error {
	if activity == "" {
		return work()
	}
	start := time.Now()
	fmt.Fprint(c.progress, activity, " ..")
	done := make(chan struct{})
	var dots sync.WaitGroup
	dots.Go(func() {
		for ticks := time.Tick(3 * time.Second); ; {
			select {
			case <-done:
				return
			case <-ticks:
				fmt.Fprint(c.progress, ".")
			}
		}
	})
	err := work()
	close(done)
	dots.Wait()
	if err != nil {
		fmt.Fprintln(c.progress, " stopped")
		return err
	}
	fmt.Fprintf(c.progress, " %.0f s\n", time.Since(start).Seconds())
	return nil
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
