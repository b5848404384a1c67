package workbench

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
)

// A cellError is a cell's failure as render_config.py records it.
type cellError struct {
	Number  int // among the code cells, from 1, as Jupyter's prompt shows it
	Source  string
	Stderr  string // what the cell's program wrote
	Message string // what the kernel says
}

// readCellError returns the failure recorded at path, or nil if no cell failed.
func readCellError(path string) error {
	var cell cellError
	if content, err := os.ReadFile(path); err != nil || json.Unmarshal(content, &cell) != nil {
		return nil
	}
	return &cell
}

func (e *cellError) Error() string {
	return fmt.Sprintf("cell %d failed: %s", e.Number, e.cause())
}

var compileError = regexp.MustCompile(`\.go:\d+:\d+: (.*)`)

// cause picks the one line that best explains the failure.
func (e *cellError) cause() string {
	stderr := plainLines(e.Stderr)
	if i := slices.IndexFunc(stderr, func(line string) bool { return strings.HasPrefix(line, "panic: ") }); i >= 0 {
		return stderr[i]
	}
	if match := compileError.FindStringSubmatch(e.Message); match != nil {
		return match[1]
	}
	return lastWords(e.Stderr + "\n" + e.Message)
}

// transcript shows the cell with all that it reported.
func (e *cellError) transcript() string {
	report := colourCode.ReplaceAllString(e.Stderr+"\n"+e.Message, "")
	return fmt.Sprintf("\n%s\n\n%s\n", strings.TrimSpace(e.Source), strings.TrimSpace(report))
}
