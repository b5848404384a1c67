package scenariofile

import (
	"bufio"
	"io"
	"strconv"
	"strings"

	"github.com/bondsmile/bondsmile/lib/scenario"
)

// No cell needs quotes, and encoding/csv would want a string for each number.
type csvWriter struct {
	Layout
	out     *bufio.Writer
	labels  []string // the second column, for each row of a path
	numbers int      // the columns after that
}

// NewCSV returns a writer of numbers that read back exactly.
func NewCSV(out io.Writer, layout Layout) Writer {
	columns := layout.columns()
	w := &csvWriter{Layout: layout, out: bufio.NewWriterSize(out, 1<<18), labels: layout.dates(), numbers: len(columns) - 2}
	if layout.Wide {
		w.labels = layout.names()
	}
	w.out.WriteString(strings.Join(columns, ",") + "\n") // bufio keeps an error for the next write
	return w
}

func (w *csvWriter) Write(path scenario.Path) error {
	series, number := w.series(path), strconv.Itoa(path.Number)+","
	for row, label := range w.labels {
		line := append(append(w.out.AvailableBuffer(), number...), label...)
		for column := range w.numbers {
			line = strconv.AppendFloat(append(line, ','), w.cell(series, row, column), 'g', -1, 64)
		}
		if _, err := w.out.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return nil
}

func (w *csvWriter) Close() error { return w.out.Flush() }
