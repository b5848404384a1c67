package workbench

import (
	"encoding/json"
	"fmt"
	"os"
	"regexp"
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
	for _, line := range plainLines(e.Stderr) {
		if strings.HasPrefix(line, "panic: ") {
			return line
		}
	}
	if match := compileError.FindStringSubmatch(e.Message); match != nil {
		return match[1]
	}
	return lastWords(e.report())
}

// report joins the program's words and the kernel's, which both end in the exit status.
func (e *cellError) report() string {
	message := strings.TrimSpace(e.Message)
	stderr := strings.TrimSuffix(strings.TrimSpace(e.Stderr), message)
	return colourCode.ReplaceAllString(strings.TrimSpace(strings.TrimSpace(stderr)+"\n"+message), "")
}

// transcript shows the cell with all that it reported.
func (e *cellError) transcript() string {
	return fmt.Sprintf("\n%s\n\n%s\n", strings.TrimSpace(e.Source), e.report())
}
