package main

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"strconv"

	"github.com/bondsmile/bondsmile/internal/textfile"
)

// printRecords prints CSV whose cells may hold any text.
func printRecords(stdout io.Writer, records [][]string) error {
	var text bytes.Buffer
	if err := csv.NewWriter(&text).WriteAll(records); err != nil {
		return err
	}
	_, err := text.WriteTo(stdout)
	return err
}

// textCell puts an apostrophe before text that a spreadsheet would run as a formula.
func textCell(text string) string { return textfile.Inert(text) }

// numberCell reads back exactly. A missing number is empty, 0 has no sign, and an
// amount of money no exponent.
func numberCell(x float64) string {
	switch size := math.Abs(x); {
	case math.IsNaN(x):
		return ""
	case size == 0:
		return "0"
	case size >= 1 && size < 1e15:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}
