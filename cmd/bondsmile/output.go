package main

import (
	"bytes"
	"io"
	"math"
	"strconv"
	"strings"
)

// missing stands for a value that does not exist. Whoever uses it says why.
var missing = math.NaN()

// A table is CSV that is printed only once it is whole, so that a failure
// leaves no partial result.
type table struct{ text bytes.Buffer }

func newTable(columns ...string) *table {
	t := new(table)
	t.text.WriteString(strings.Join(columns, ",") + "\n")
	return t
}

// add appends a row of numbers that read back exactly.
func (t *table) add(values ...float64) {
	for i, x := range values {
		if i > 0 {
			t.text.WriteByte(',')
		}
		if !math.IsNaN(x) {
			t.text.WriteString(strconv.FormatFloat(x, 'g', -1, 64))
		}
	}
	t.text.WriteByte('\n')
}

func (t *table) print(stdout io.Writer) error {
	_, err := t.text.WriteTo(stdout)
	return err
}
