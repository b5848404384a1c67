// Package scenariofile streams a set of scenarios to CSV or Parquet, in memory that
// does not grow with the paths.
//
// The long layout has a row for each path and date, and the columns path, time and
// the variables. The wide one has a row for each path and variable, and the columns
// path, variable and the dates.
package scenariofile

import (
	"slices"
	"strconv"

	"github.com/bondsmile/bondsmile/lib/scenario"
)

// A Writer takes paths in order. Close ends the table, and leaves the file open.
type Writer interface {
	Write(scenario.Path) error
	Close() error
}

// A Layout is the shape of a table.
type Layout struct {
	Times     []float64
	Variables []string // those of the set
	Factors   int      // how many factors follow them: all, or none
	Wide      bool
}

// names are those of the series.
func (l Layout) names() []string {
	names := slices.Clone(l.Variables)
	for i := range l.Factors {
		names = append(names, "y"+strconv.Itoa(i+1))
	}
	return names
}

func (l Layout) series(path scenario.Path) [][]float64 {
	return append(path.Values(), path.State[:l.Factors]...)
}

// dates are the times as text that reads back exactly.
func (l Layout) dates() []string {
	dates := make([]string, len(l.Times))
	for i, t := range l.Times {
		dates[i] = strconv.FormatFloat(t, 'f', -1, 64)
	}
	return dates
}

func (l Layout) columns() []string {
	if l.Wide {
		return append([]string{"path", "variable"}, l.dates()...)
	}
	return append([]string{"path", "time"}, l.names()...)
}

// cell is the number in a row of a path, and in a column counted from the third.
func (l Layout) cell(series [][]float64, row, column int) float64 {
	if l.Wide {
		return series[row][column]
	}
	return series[column][row]
}
