package textfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
)

// A destination is where a write to a path would land.
type destination struct {
	path     string      // as given
	target   string      // with every link followed, even to a file that is yet to be
	existing fs.FileInfo // nil for a new file
	through  bool        // it is written to as it is, and not replaced
	standard *os.File    // standard output or error, if the path names one
}

// maxLinks is Linux's limit on a chain of symbolic links.
const maxLinks = 40

func locate(path string) (destination, error) {
	to := destination{path: path, target: path}
	var err error
	switch to.existing, err = os.Stat(path); {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return to, writeError(path, err)
	case err == nil && to.existing.IsDir():
		return to, writeError(path, syscall.EISDIR)
	}
	to.through = to.existing != nil && !to.existing.Mode().IsRegular()
	descriptors, _ := filepath.EvalSymlinks("/dev/fd") // empty where there is none
	for range maxLinks {
		// Split and +, unlike Dir and Join, leave "link/.." for the file system to read.
		folder, name := filepath.Split(to.target)
		resolved, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return to, writeError(path, err)
		}
		if resolved == descriptors && to.existing != nil {
			// The shell may have opened a regular file here. Replacing it would lose
			// what it holds, and whatever else is written to the descriptor.
			to.through, to.standard = true, map[string]*os.File{"1": os.Stdout, "2": os.Stderr}[name]
			return to, nil
		}
		to.target = filepath.Join(resolved, name)
		next, err := os.Readlink(to.target)
		if err != nil {
			return to, nil
		}
		if to.target = next; !filepath.IsAbs(next) {
			to.target = resolved + string(filepath.Separator) + next
		}
	}
	return to, writeError(path, syscall.ELOOP)
}

// IsStream reports whether a [Writer] would write through the path, as it does
// for a pipe, a device or /dev/stdout.
func IsStream(path string) bool {
	to, err := locate(path)
	return err == nil && to.through
}

// isSameFile reports whether both lead to one regular file, which need not exist yet.
func (a destination) isSameFile(b destination) bool {
	if a.existing != nil || b.existing != nil {
		return a.existing != nil && a.existing.Mode().IsRegular() && os.SameFile(a.existing, b.existing)
	}
	folderA, _ := os.Stat(filepath.Dir(a.target)) // SameFile is false for nil
	folderB, _ := os.Stat(filepath.Dir(b.target))
	nameA, nameB := filepath.Base(a.target), filepath.Base(b.target)
	ignoresCase := runtime.GOOS == "darwin" || runtime.GOOS == "windows"
	return os.SameFile(folderA, folderB) && (nameA == nameB || ignoresCase && strings.EqualFold(nameA, nameB))
}

// A Ledger holds the files of one run, so that no output replaces an input or
// another output, under any name. Enter the inputs first. Each label, such as
// "--out fit.json", stands for its file in errors. The zero Ledger is empty.
type Ledger struct{ inputs, outputs []entry }

type entry struct {
	label string
	destination
}

// Input enters a file that will be read. One that is missing is its reader's to report.
func (l *Ledger) Input(label, path string) {
	if info, err := os.Stat(path); err == nil {
		l.inputs = append(l.inputs, entry{label, destination{existing: info}})
	}
}

// Output enters a file that will be written, and checks that it can be.
func (l *Ledger) Output(label, path string) error {
	to, err := locate(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s cannot be written: there is no folder %s", label, filepath.Dir(to.target))
	}
	if err == nil {
		if err := l.add(entry{label, to}); err != nil {
			return err
		}
		err = probe(to)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", label, errors.Unwrap(err))
	}
	return nil
}

// Stream enters an output that is open already, such as standard output.
func (l *Ledger) Stream(label string, file *os.File) error {
	info, err := file.Stat()
	if err != nil {
		return nil // It leads to no file.
	}
	return l.add(entry{label, destination{existing: info, through: true}})
}

func (l *Ledger) add(output entry) error {
	for _, input := range l.inputs {
		if output.isSameFile(input.destination) {
			return fmt.Errorf("%s would overwrite an input, %s; choose another name", output.label, input.label)
		}
	}
	for _, other := range l.outputs {
		if output.isSameFile(other.destination) && !(output.through && other.through) {
			return fmt.Errorf("%s and %s would both be written to one file; choose another name", other.label, output.label)
		}
	}
	l.outputs = append(l.outputs, output)
	return nil
}

// probe begins a file and drops it. It leaves a stream alone, since the reader of
// a pipe would take the closing for the end.
func probe(to destination) error {
	if to.through {
		return nil
	}
	w, err := Create(to.path)
	if err == nil {
		w.Discard()
	}
	return err
}
