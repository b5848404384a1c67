package scenariofile

import (
	"fmt"
	"io"
	"reflect"

	"github.com/bondsmile/bondsmile/lib/scenario"
	"github.com/parquet-go/parquet-go"
)

// groupValues is about how many numbers a row group holds. The writer keeps one in
// memory, at 32 MB.
const groupValues = 1 << 22

// MaxWideParquetDates is over 150 years of months. Each row group adds every column to
// the footer, which stays in memory, and with more columns that would rival the numbers.
const MaxWideParquetDates = 2000

type parquetWriter struct {
	Layout
	out     *parquet.GenericWriter[any]
	labels  []parquet.Value // the second column, for each row of a path
	column  []parquet.Value // any other, for one path
	pending int             // numbers in the row group
}

// NewParquet returns a writer of 64-bit columns. The metadata goes in the file's footer.
func NewParquet(out io.Writer, layout Layout, metadata map[string]string) Writer {
	w := &parquetWriter{Layout: layout}
	if layout.Wide {
		for _, name := range layout.names() {
			w.labels = append(w.labels, parquet.ValueOf(name))
		}
	} else {
		for _, t := range layout.Times {
			w.labels = append(w.labels, parquet.DoubleValue(t))
		}
	}
	w.column = make([]parquet.Value, len(w.labels))
	// Each column buffers a page, and a wide table may have thousands.
	page := min(parquet.DefaultPageBufferSize, 2*groupValues/len(layout.columns()))
	options := []parquet.WriterOption{layout.schema(), parquet.PageBufferSize(page), parquet.WriteBufferSize(0)}
	for key, value := range metadata {
		options = append(options, parquet.KeyValueMetadata(key, value))
	}
	w.out = parquet.NewGenericWriter[any](out, options...)
	return w
}

// schema comes from a struct, since a parquet.Group would sort the columns by name. Only
// the first two are compressed: the digits of the others are random.
func (l Layout) schema() *parquet.Schema {
	var fields []reflect.StructField
	for i, name := range l.columns() {
		kind := reflect.TypeFor[float64]()
		switch {
		case i == 0:
			kind = reflect.TypeFor[int64]()
		case i == 1 && l.Wide:
			kind = reflect.TypeFor[string]()
		}
		if name += ",plain"; i < 2 {
			name += ",snappy"
		}
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("Column", i), Type: kind, Tag: reflect.StructTag(fmt.Sprintf("parquet:%q", name))})
	}
	return parquet.NewSchema("scenarios", parquet.SchemaOf(reflect.New(reflect.StructOf(fields)).Interface()))
}

func (w *parquetWriter) Write(path scenario.Path) error {
	series := w.series(path)
	for i, out := range w.out.ColumnWriters() {
		column := w.column
		switch i {
		case 0:
			for row := range column {
				column[row] = parquet.Int64Value(int64(path.Number))
			}
		case 1:
			column = w.labels
		default:
			for row := range column {
				column[row] = parquet.DoubleValue(w.cell(series, row, i-2))
			}
		}
		if _, err := out.WriteRowValues(column); err != nil {
			return err
		}
		w.pending += len(column)
	}
	if w.pending < groupValues {
		return nil
	}
	w.pending = 0
	return w.out.Flush()
}

func (w *parquetWriter) Close() error { return w.out.Close() }
