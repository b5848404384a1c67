package workbench

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// errEdited reports a file that holds work of the user's.
var errEdited = errors.New("has changes that bondsmile did not make")

// deliver writes a file in a folder of the user's. It replaces only what it
// wrote there itself, which it knows by a checksum kept in the same folder, and
// otherwise returns errEdited.
func deliver(path string, content []byte) error {
	current, err := os.ReadFile(path)
	if err != nil || !bytes.Equal(current, content) {
		if err := checkUnedited(path); err != nil {
			return err
		}
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := textfile.WriteAtomic(path, content); err != nil {
			return err
		}
	}
	if wasDelivered(path, content) {
		return nil
	}
	return writeNew(checksumPath(path), checksum(content))
}

// checkUnedited returns nil if the file is absent or as deliver left it.
func checkUnedited(path string) error {
	current, err := os.ReadFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil:
		return err
	case !wasDelivered(path, current):
		return fmt.Errorf("%s %w", path, errEdited)
	}
	return nil
}

// wasDelivered reports whether content is what deliver last wrote to path.
func wasDelivered(path string, content []byte) bool {
	recorded, err := os.ReadFile(checksumPath(path))
	return err == nil && bytes.Equal(recorded, checksum(content))
}

func checksumPath(path string) string {
	return filepath.Join(filepath.Dir(path), ".bondsmile", filepath.Base(path)+".sha256")
}

func checksum(content []byte) []byte {
	return fmt.Appendf(nil, "%x\n", sha256.Sum256(content))
}
