package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/scenario"
	"github.com/parquet-go/parquet-go"
)

// simulate runs the command on two years of the example market.
func simulate(t *testing.T, options string, more ...string) (records [][]string, stderr string) {
	t.Helper()
	line := "simulate --model ../../examples/model.json --curve ../../examples/curve.csv --horizon 2 --step 6M " + options
	status, stdout, stderr := invoke(t.Context(), append(strings.Fields(line), more...)...)
	if status != 0 {
		t.Fatalf("%s: status %d\n%s", line, status, stderr)
	}
	return Must(csv.NewReader(strings.NewReader(stdout)).ReadAll()), stderr
}

func TestSimulatePrintsTheLibrarysPaths(t *testing.T) {
	rows, _ := results(t, "path,time,discount,short_rate,zero_10,zero_0.25,equity,y1,y2", strings.Fields(
		"simulate --model cir2d --paths 3 --first-path 6 --seed 9 --horizon 1 --tenors 10,3M --state --term-premium 0.001 --equity 0.2 --equity-correlation 0.3 --equity-premium 0.04")...)
	set := Must(scenario.New(Must(affine.Example("cir2d")), &scenario.Settings{Paths: 3, FirstPath: 6, Seed: 9, Horizon: 1, Tenors: []float64{10, 0.25},
		TermPremium: 0.001, EquityVol: 0.2, EquityCorrelation: 0.3, EquityPremium: 0.04}))
	var want [][]float64
	for p, err := range set.Paths() {
		for i, time := range Must(set.Times(), err) {
			want = append(want, []float64{float64(p.Number), time, p.Discount[i], p.ShortRate[i], p.Zero[0][i], p.Zero[1][i], p.Equity[i], p.State[0][i], p.State[1][i]})
		}
	}
	if len(want) != 39 || !slices.EqualFunc(rows, want, slices.Equal) {
		t.Errorf("got %v, want %v", rows, want)
	}
}

// readParquet returns a file's heading and rows as CSV would have them.
func readParquet(path string) [][]string {
	reader := parquet.NewReader(bytes.NewReader(Must(os.ReadFile(path))))
	records, rows := [][]string{slices.Concat(reader.Schema().Columns()...)}, make([]parquet.Row, 1)
	for range reader.NumRows() {
		if _, err := reader.ReadRows(rows); !errors.Is(err, io.EOF) {
			Must(0, err)
		}
		var record []string
		for _, value := range rows[0] {
			if value.Kind() == parquet.Double {
				record = append(record, text(value.Double()))
			} else {
				record = append(record, value.String())
			}
		}
		records = append(records, record)
	}
	return records
}

func TestEveryFormatAndEverySplitHoldsTheSameSet(t *testing.T) {
	const options = "--tenors 0.25,10 --state --equity 0.2 "
	same := func(what string, got, want [][]string) {
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%s: got %v, want %v", what, got, want)
		}
	}
	long, _ := simulate(t, options+"--paths 5")
	first, _ := simulate(t, options+"--paths 3")
	rest, _ := simulate(t, options+"--paths 2 --first-path 4")
	same("the parts", append(first, rest[1:]...), long)

	turned := [][]string{{"path", "variable", "0", "0.5", "1", "1.5", "2"}}
	for path := range slices.Chunk(long[1:], 5) {
		for column := 2; column < len(long[0]); column++ {
			record := []string{path[0][0], long[0][column]}
			for _, row := range path {
				record = append(record, row[column])
			}
			turned = append(turned, record)
		}
	}
	for layout, want := range map[string][][]string{"": long, "--wide": turned} {
		csvPath, parquetPath := filepath.Join(t.TempDir(), "a.csv"), filepath.Join(t.TempDir(), "a.PARQUET")
		simulate(t, options+layout+" --paths 5 --out", csvPath)
		simulate(t, options+layout+" --paths 5 --out", parquetPath)
		same("CSV "+layout, Must(csv.NewReader(bytes.NewReader(Must(os.ReadFile(csvPath)))).ReadAll()), want)
		same("Parquet "+layout, readParquet(parquetPath), want)
	}
}

func TestSummaryAndReportAreOfThePathsWritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "report.html")
	records, stderr := simulate(t, "--seed 77 --tenors 60 --equity 0.2 --convention usd-sofr --swaptions ../../examples/swaptions.csv --report", path)
	var mean float64
	for _, record := range records[1:] {
		if record[1] == "2" {
			mean += cellNumber(record[2]) / 1000
		}
	}
	page := string(Must(os.ReadFile(path)))
	for _, text := range []string{stderr, page} {
		mentions(t, text, fmt.Sprintf("%.6f", mean), "passed: ", "seed 77", "paths less model", "warning: the curve ends at")
	}
	mentions(t, page, "fong-vasicek", "60-year bond")
	if images := strings.Count(page, `src="data:image/png`); images != 3 || regexp.MustCompile(`https?:|<script|<link|NaN%|>NaN`).MatchString(page) {
		t.Errorf("the page has %d figures, or refers to another file, or shows NaN", images)
	}

	_, stderr = simulate(t, "--paths 1 --term-premium 0 --report", path)
	mentions(t, stderr, "real-world", "99.5%", "of short rates are negative")
	_, stderr = simulate(t, "--paths 100 --first-path 101 --adjust")
	mentions(t, stderr, "note: the adjustment", "warning: this part", "before the adjustment")
}

// An interrupter is a context that is cancelled once it has been asked often enough.
type interrupter struct {
	context.Context
	left *int
}

func (i interrupter) Err() error {
	if *i.left--; *i.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptedSetLeavesNoFile(t *testing.T) {
	for _, name := range []string{"a.csv", "a.parquet"} {
		dir := t.TempDir()
		status, _, _ := invoke(interrupter{t.Context(), new(20)}, "simulate", "--model", "cir", "--out", filepath.Join(dir, name), "--report", filepath.Join(dir, "a.html"))
		if left := Must(os.ReadDir(dir)); status != exitInterrupted || len(left) > 0 {
			t.Errorf("status %d, and %v is left", status, left)
		}
	}
}

func TestSimulateMistakesPrintOneLineAndNoPath(t *testing.T) {
	wild := write(t, "wild.json", `{"model": "fong-vasicek", "kappa": [0.01, 0.2], "theta": [0, 1e-4], "delta": 0.02, "rho": 0, "state": [0, 1e-4]}`)
	for options, want := range map[string]string{
		"--wide --step 1W --out " + wild + ".parquet": "2609 columns",

		"--paths 0":                         "at least 1",
		"--paths -5":                        "--paths is -5",
		"--paths 100000000":                 "GB, and the most is 1e+10; split the set with --first-path",
		"--step 0":                          "positive",
		"--horizon 200":                     "--horizon is 200 years, and the most is 150",
		"--equity 18":                       "--equity is 18",
		"--equity-premium 0.04":             "need --equity",
		"--out paths.xlsx":                  ".csv or .parquet",
		"--term-premium 0.001 --adjust":     "only a risk-neutral set",
		"--real-world " + wild:              "not equivalent to the pricing model: it has 2 factors, not 1",
		"--real-world a --term-premium 0":   "not both",
		"--forward-curve a.csv":             "only --swaptions",
		"--tenors 30 --model " + wild + " ": "calibrate --horizon 80",
	} {
		status, stdout, stderr := invoke(t.Context(), strings.Fields("simulate --model cir "+options)...)
		if status == 0 || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, output %q, and %q; want %q", options, status, stdout, stderr, want)
		}
	}
}
