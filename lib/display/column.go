package display

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// Values returns the numbers in a column. It fails the cell if there is no such
// column, or if the frame holds an error.
func Values(frame dataframe.DataFrame, name string) []float64 { return Must(numbers(frame, name)) }

// Gaps is [Values] for one column less another.
func Gaps(frame dataframe.DataFrame, name, less string) []float64 {
	gaps := Values(frame, name)
	for i, value := range Values(frame, less) {
		gaps[i] -= value
	}
	return gaps
}

// RelativeGaps is [Gaps] divided by the second column.
func RelativeGaps(frame dataframe.DataFrame, name, less string) []float64 {
	gaps := Gaps(frame, name, less)
	for i, value := range Values(frame, less) {
		gaps[i] /= value
	}
	return gaps
}

func columnOf(frame dataframe.DataFrame, name string) (series.Series, error) {
	if frame.Err != nil {
		return series.Series{}, frame.Err
	}
	if !slices.Contains(frame.Names(), name) {
		return series.Series{}, fmt.Errorf("there is no column %q among %q", name, frame.Names())
	}
	return frame.Col(name), nil
}

func numbers(frame dataframe.DataFrame, name string) ([]float64, error) {
	column, err := columnOf(frame, name)
	if err != nil {
		return nil, err
	}
	if column.Type() == series.String && column.Len() > 0 {
		return nil, fmt.Errorf("column %q holds text, not numbers", name)
	}
	return column.Float(), nil
}

// Unrounded spells out a column's numbers so that they read back exactly, and
// leaves missing ones empty. gota prints only six decimals, which turns 1e-8
// into 0, so write a frame with frame.Capply(Unrounded).WriteCSV(w).
func Unrounded(column series.Series) series.Series {
	if column.Err != nil || column.Type() == "" {
		return column
	}
	cells := column.Records()
	for i := range cells {
		if cell := column.Elem(i); cell.IsNA() {
			cells[i] = ""
		} else if column.Type() == series.Float {
			cells[i] = strconv.FormatFloat(cell.Float(), 'g', -1, 64)
		}
	}
	return series.New(cells, series.String, column.Name)
}

// SaveCSV writes a frame to a file, [Unrounded]. Text that a spreadsheet would run
// as a formula gets an apostrophe before it, in a heading too. The file is
// untouched if there is an error.
func SaveCSV(path string, frame dataframe.DataFrame) error {
	frame = frame.Capply(Unrounded)
	if frame.Err != nil {
		return frame.Err
	}
	records := frame.Records()
	for _, record := range records {
		for i, cell := range record {
			if _, err := strconv.ParseFloat(cell, 64); err != nil { // -0.01 is no formula
				record[i] = textfile.Inert(cell)
			}
		}
	}
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	return textfile.WriteAtomic(path, text.Bytes())
}
