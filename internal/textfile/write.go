package textfile

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// WriteAtomic replaces the file at path with data, so that a reader, or a
// crash, finds either the old content or the new. An existing file keeps its
// permissions and a symbolic link keeps pointing at it. A device or pipe,
// which cannot be replaced, is written to.
func WriteAtomic(path string, data []byte) error {
	existing, _ := os.Stat(path) // Nil for a new file; other faults recur below.
	if existing != nil && !existing.Mode().IsRegular() {
		return os.WriteFile(path, data, 0o666)
	}
	target := path
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	temporary := filepath.Join(filepath.Dir(target), ".bondsmile-"+rand.Text())
	err := writeSynced(temporary, data, existing)
	if err == nil {
		err = os.Rename(temporary, target)
	}
	if err == nil {
		return nil
	}
	os.Remove(temporary)
	// The temporary name would mean nothing to the user.
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return &fs.PathError{Op: "write", Path: path, Err: err}
}

// writeSynced creates a file with the permissions of like, or the usual ones
// if that is nil, and returns once data is on disk.
func writeSynced(path string, data []byte, like fs.FileInfo) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	if like != nil {
		if err := file.Chmod(like.Mode().Perm()); err != nil {
			return err
		}
	}
	if _, err := file.Write(data); err != nil {
		return err
	}
	return file.Sync()
}
