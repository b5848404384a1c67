package textfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
)

// A Writer writes a file that appears under its name only at [Writer.Commit], so
// that a reader, a crash or a full disk finds either the old content or the new.
// An existing file keeps its permissions, and a symbolic link keeps pointing at it.
//
// A pipe, a device or a name such as /dev/stdout is written through instead.
// Writes are not buffered.
type Writer struct {
	to   destination
	file *os.File
	err  error // of the first write that failed
}

// unfinished holds the Writers that have a temporary file.
var unfinished sync.Map

// Create begins a file. Defer its [Writer.Discard].
func Create(path string) (*Writer, error) {
	to, err := locate(path)
	if err != nil {
		return nil, err
	}
	w := &Writer{to: to, file: to.standard}
	switch {
	case to.standard != nil:
	case to.through:
		w.file, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	default:
		err = w.openTemporary()
	}
	if err != nil {
		return nil, writeError(path, err)
	}
	return w, nil
}

func (w *Writer) openTemporary() (err error) {
	old := w.to.existing
	if old != nil {
		// A rename would ignore that the file is write-protected.
		probe, err := os.OpenFile(w.to.target, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		probe.Close()
	}
	name := filepath.Join(filepath.Dir(w.to.target), ".bondsmile-"+rand.Text()+".partial")
	if w.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
		return err
	}
	unfinished.Store(w, nil)
	if old != nil {
		if err = w.file.Chmod(old.Mode().Perm()); err != nil {
			w.Discard()
		}
	}
	return err
}

// Write implements [io.Writer]. After one failure all writes fail, and so does Commit.
func (w *Writer) Write(data []byte) (n int, err error) {
	if w.err == nil {
		n, err = w.file.Write(data)
		w.err = writeError(w.to.path, err)
	}
	return n, w.err
}

// Commit returns once the whole file is on disk under its name. If it fails, any
// old file is untouched.
func (w *Writer) Commit() error {
	defer w.Discard()
	if w.err != nil || w.to.through {
		return w.err
	}
	err := cmp.Or(w.file.Sync(), w.file.Close())
	if err == nil {
		err = os.Rename(w.file.Name(), w.to.target)
	}
	return writeError(w.to.path, err)
}

// Discard drops what was written, unless it was committed or written through.
func (w *Writer) Discard() {
	if w.to.standard == nil {
		w.file.Close()
	}
	if !w.to.through {
		os.Remove(w.file.Name())
		unfinished.Delete(w)
	}
}

// DiscardAll drops every unfinished file, for a program that is about to exit
// without running its deferred calls.
func DiscardAll() {
	for w := range unfinished.Range {
		w.(*Writer).Discard()
	}
}

// WriteAtomic writes a whole file through a [Writer].
func WriteAtomic(path string, data []byte) error {
	w, err := Create(path)
	if err != nil {
		return err
	}
	w.Write(data) // Commit reports its error.
	return w.Commit()
}

// writeError restates an error under the name that the user gave, since that of a
// temporary file would mean nothing.
func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: "write", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
}
