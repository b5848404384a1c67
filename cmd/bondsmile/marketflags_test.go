package main

import (
	"errors"
	"flag"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/bondsmile/bondsmile/lib/caps"
)

func parseMarketFlags(t *testing.T, args ...string) (*curveFlags, *quoteFlags) {
	t.Helper()
	curves, quotes := new(curveFlags), new(quoteFlags)
	flags := flag.NewFlagSet("test", flag.ContinueOnError)
	curves.declare(flags)
	quotes.declare(flags)
	if err := flags.Parse(args); err != nil {
		t.Fatal(err)
	}
	return curves, quotes
}

func syntheticMarketFile(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "synthetic.csv")
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCurveFlagsSettleEveryDoubt(t *testing.T) {
	path := syntheticMarketFile(t, "Date;1Y;2Y;3Y\n01/02/2024;1.000;1.000;\n02/01/2024;900;900;900\n")
	curves, _ := parseMarketFlags(t, "--curve", path, "--date", "2024-02-01", "--date-order", "dmy",
		"--decimal-mark", "comma", "--curve-kind", "zero", "--curve-unit", "bp", "--compounding", "annual")
	var stderr strings.Builder
	c, err := curves.load(&stderr)
	if err != nil {
		t.Fatal(err)
	}
	if factor, err := c.Discount(2); err != nil || !(math.Abs(factor-1/1.21) < 1e-15) {
		t.Errorf("P(2) = %v, %v; want 1/1.21", factor, err)
	}
	if !strings.Contains(stderr.String(), "skipped 1 missing value") {
		t.Errorf("notes: %q", stderr.String())
	}
}

func TestQuoteFlagsSettleEveryDoubt(t *testing.T) {
	path := syntheticMarketFile(t, "Maturity,-0.5,0.5\n5Y,4,\n")
	_, quoteFile := parseMarketFlags(t, "--quotes", path, "--strike-unit", "percent", "--vol-unit", "percent",
		"--vol-type", "shifted-black", "--shift", "0.03", "--caplet-tenor", "0.5", "--backward-looking")
	quotes, err := quoteFile.load(io.Discard)
	want := caps.Quote{
		Cap:        caps.Cap{Maturity: 5, Tenor: 0.5, Strike: -0.005, BackwardLooking: true},
		Convention: caps.Convention{Type: caps.ShiftedBlack, Shift: 0.03}, Vol: 0.04,
	}
	if err != nil || len(quotes) != 1 || quotes[0] != want {
		t.Errorf("got %v, %v; want %v", quotes, err, want)
	}
}

func TestMarketFlagsWithoutTheirFiles(t *testing.T) {
	curves, quotes := parseMarketFlags(t)
	if c, err := curves.load(io.Discard); c != nil || err != nil {
		t.Errorf("no --curve: got %v, %v", c, err)
	}
	if _, err := quotes.load(io.Discard); !errors.As(err, new(usageError)) {
		t.Errorf("no --quotes: got %v", err)
	}
	curves, _ = parseMarketFlags(t, "--date", "2024-01-02")
	if _, err := curves.load(io.Discard); !errors.As(err, new(usageError)) {
		t.Errorf("--date without --curve: got %v", err)
	}
}
