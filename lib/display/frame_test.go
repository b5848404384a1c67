package display

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

// failure returns the message with which f would fail a cell.
func failure(f func()) (err error) {
	defer func() {
		if message := recover(); message != nil {
			err = fmt.Errorf("%v", message)
		}
	}()
	f()
	return nil
}

func TestTabulateLeavesOnlyMissingVolatilitiesEmpty(t *testing.T) {
	failAt := func(bad float64, err error) func(float64) (float64, error) {
		return func(x float64) (float64, error) {
			if x == bad {
				return 0, err
			}
			return 2 * x, nil
		}
	}
	frame := Tabulate("x", []float64{1, 4}, Func("root", math.Sqrt), Func("vol", failAt(4, fmt.Errorf("far: %w", exact.ErrNoVol))))
	if vols := Values(frame, "vol"); vols[0] != 2 || !math.IsNaN(vols[1]) || !slices.Equal(Gaps(frame, "x", "root"), []float64{0, 2}) {
		t.Errorf("got %v", frame)
	}
	wantError(t, Tabulate("x", []float64{1, 4}, Func("vol", failAt(4, errors.New("broken")))).Err, "vol at 4: broken")
	wantError(t, Tabulate("x", []float64{1}, Column{}).Err, "no function")
	wantError(t, Tabulate("x", []float64{1}, Func("f", (func(float64) float64)(nil))).Err, "no function")
	if empty := Tabulate("x", nil, Func("root", math.Sqrt)); empty.Err != nil || empty.Nrow() != 0 {
		t.Errorf("no x gave %v", empty)
	}
}

func TestSweepStacksLikeFrames(t *testing.T) {
	powers := func(kind caps.VolType) dataframe.DataFrame {
		return Tabulate("x", []float64{2, 4}[:kind], Func("square", func(x float64) float64 { return x * x }))
	}
	frame := Sweep("kind", []caps.VolType{caps.Normal, caps.Black, caps.ShiftedBlack}, powers)
	want := [][]string{{"kind", "x", "square"}, {"black", "2", "4"}, {"shifted-black", "2", "4"}, {"shifted-black", "4", "16"}}
	if got := frame.Capply(Unrounded).Records(); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, want %q", got, want)
	}
	if got := RelativeGaps(frame, "square", "x"); !slices.Equal(got, []float64{1, 1, 3}) {
		t.Errorf("got relative gaps %v", got)
	}
	wantError(t, Sweep("x", []caps.VolType{caps.Black}, powers).Err, `x black: there is already a column "x"`)
	wantError(t, Sweep("kind", nil, powers).Err, "needs")
	wantError(t, Sweep("name", []string{"a", "b"}, func(name string) dataframe.DataFrame { return Tabulate(name, []float64{1}) }).Err, "cannot follow")
}

func TestValuesFailsTheCellWithTheCause(t *testing.T) {
	table := NewTable("", "name", "value")
	table.Add("1", 2.0)
	wantError(t, failure(func() { Values(table.Frame, "valve") }), `no column "valve" among ["name" "value"]`)
	wantError(t, failure(func() { Values(table.Frame, "name") }), "holds text")
	wantError(t, failure(func() { Values(dataframe.DataFrame{Err: errors.New("earlier")}, "value") }), "earlier")
	wantError(t, failure(func() { Must2(1, 2, errors.New("no prices")) }), "no prices")
}

func TestFrameOfTakesTheFieldsThatFitAColumn(t *testing.T) {
	type row struct {
		*caps.Cap
		Kind    caps.VolType
		Missing error
		Count   int
		Times   []float64
		hidden  float64
	}
	frame := FrameOf([]row{{Cap: &caps.Cap{Maturity: 5, Strike: 1e-9 / 3}, Kind: caps.Black, Count: 3, hidden: 1}, {Missing: errors.New("why")}})
	want := [][]string{
		{"Maturity", "Tenor", "Strike", "BackwardLooking", "Kind", "Missing", "Count"},
		{"5", "0", fmt.Sprint(1e-9 / 3), "false", "black", "", "3"},
		{"", "", "", "", "normal", "why", "0"},
	}
	if got := frame.Capply(Unrounded).Records(); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, want %q", got, want)
	}
	wantError(t, FrameOf([]float64{1}).Err, "must be structs")
	if empty := FrameOf([]caps.Caplet(nil)); empty.Err != nil || empty.Nrow() != 0 || empty.Ncol() != 5 {
		t.Errorf("no rows gave %v", empty)
	}
}

func TestNumbersSurviveGotaAndTheFile(t *testing.T) {
	small := math.Pi * 1e-11
	table := NewTable("", "kind", "value")
	table.Add("a", small/2)
	table.Add("a", small)
	table.Add("a", 1.0)
	table.Add("b, c", math.NaN())
	largest := table.Frame.Filter(dataframe.F{Colname: "value", Comparator: series.Less, Comparando: 0.5}).
		GroupBy("kind").Aggregation([]dataframe.AggregationType{dataframe.Aggregation_MAX}, []string{"value"})
	if got := Values(largest, "value_MAX"); !slices.Equal(got, []float64{small}) {
		t.Errorf("grouping gave %v, want %v", got, small)
	}

	path := filepath.Join(t.TempDir(), "frame.csv")
	if err := SaveCSV(path, table.Frame); err != nil {
		t.Fatal(err)
	}
	wantError(t, SaveCSV(path, table.Frame.Select("other")), "other")
	want := fmt.Sprintf("kind,value\na,%v\na,%v\na,1\n\"b, c\",\n", small/2, small)
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("the file holds %q (%v), want %q", got, err, want)
	}
}

func TestSaveCSVWritesNoFormula(t *testing.T) {
	frame := dataframe.New(series.New([]string{"=1+2", "@a", "a-b"}, series.String, "+id"), series.New([]float64{-1, -1e-8, 2}, series.Float, "-0.01"))
	path := filepath.Join(t.TempDir(), "frame.csv")
	if err := SaveCSV(path, frame); err != nil {
		t.Fatal(err)
	}
	const want = "'+id,-0.01\n'=1+2,-1\n'@a,-1e-08\na-b,2\n"
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("the file holds %q (%v), want %q", got, err, want)
	}
}
