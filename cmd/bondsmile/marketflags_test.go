package main

import (
	"errors"
	"flag"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/message"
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
	file, err := quoteFile.read(io.Discard)
	want := caps.Quote{
		Cap:        caps.Cap{Maturity: 5, Tenor: 0.5, Strike: -0.005, BackwardLooking: true},
		Convention: caps.Convention{Type: caps.ShiftedBlack, Shift: 0.03}, Vol: 0.04,
	}
	if err != nil || len(file.Quotes) != 1 || file.Quotes[0] != want {
		t.Errorf("got %v, %v; want %v", file, err, want)
	}
}

func TestMarketFlagsWithoutTheirFiles(t *testing.T) {
	curves, quotes := parseMarketFlags(t)
	if c, err := curves.load(io.Discard); c != nil || err != nil {
		t.Errorf("no --curve: got %v, %v", c, err)
	}
	if file, err := quotes.read(io.Discard); err != nil || len(file.Quotes) > 0 {
		t.Errorf("no --quotes: got %v, %v", file, err)
	}
	curves, _ = parseMarketFlags(t, "--date", "2024-01-02")
	if _, err := curves.load(io.Discard); !errors.As(err, new(usageError)) {
		t.Errorf("--date without --curve: got %v", err)
	}
}

func TestMessagesNameFlags(t *testing.T) {
	var curves, forward curveFlags
	var quotes quoteFlags
	var swaptionQuotes swaptionFlags
	flags := flag.NewFlagSet("test", flag.ContinueOnError)
	curves.declare(flags)
	forward.declareForward(flags)
	quotes.declare(flags)
	swaptionQuotes.declare(flags)
	rates, grid := syntheticMarketFile(t, "t,rate\n1,0.03\n"), syntheticMarketFile(t, "Expiry,1,2\n1,25,26\n")
	if err := flags.Parse([]string{"--curve", rates, "--forward-curve", rates, "--quotes", grid, "--swaptions", grid}); err != nil {
		t.Fatal(err)
	}
	_, curveErr := curves.read(io.Discard)
	_, forwardErr := forward.read(io.Discard)
	_, capErr := quotes.read(io.Discard)
	_, swaptionErr := swaptionQuotes.read(io.Discard, &quotes)
	for mention, err := range map[string]error{
		"pass --curve-kind zero, par": curveErr, "pass --forward-curve-kind zero": forwardErr,
		"with --swaptions, or for caps pass --strike-unit percent": capErr, "pass --swaptions-vol-type normal": swaptionErr,
	} {
		if !errors.Is(err, market.ErrAmbiguous) || !strings.Contains(err.Error(), mention) {
			t.Errorf("got %v, want %q", err, mention)
		}
	}

	// A field without a flag would leave its Go name in a message.
	for names, options := range map[*message.Flags]any{&curves.names: curves.options, &quotes.names: quotes.options, &swaptionQuotes.names: swaptionQuotes.options} {
		optionsType := reflect.TypeOf(options)
		for field := range optionsType.Fields() {
			name, found := (*names)[message.Option(optionsType.Name()+"."+field.Name)]
			if field.Name != "Discount" && field.Name != "DefaultTenor" && name != "--convention" && (!found || flags.Lookup(name[2:]) == nil) {
				t.Errorf("%s.%s has no flag", optionsType.Name(), field.Name)
			}
		}
	}
}

func TestSwapCurvesRepriceTheirQuotes(t *testing.T) {
	var curves, forward curveFlags
	flags := flag.NewFlagSet("test", flag.ContinueOnError)
	curves.declare(flags)
	forward.declareForward(flags)
	overnight := syntheticMarketFile(t, "As of 2031-03-04\nTenor,Swap rate (%)\n1Y,2.7\n5Y,3.2\n")
	term := syntheticMarketFile(t, "As of 2031-03-05\nTenor,Swap rate (%)\n1Y,2.9\n5Y,3.5\n")
	if err := flags.Parse([]string{"--curve", overnight, "--curve-convention", "eur-estr", "--forward-curve", term}); err != nil {
		t.Fatal(err)
	}
	estr, euribor := Must(dates.Named("eur-estr")), Must(dates.Named("eur-euribor-6m"))
	curves.assume(&euribor, time.Time{})
	var stderr strings.Builder
	d, f, err := readCurves(&stderr, &curves, &forward)
	if err != nil {
		t.Fatal(err)
	}
	today := dates.New(2031, 3, 4)
	rate, _, _ := Must(estr.QuotedSwap(today, 5)).Rate(d.Curve.Discount, nil)
	Near(t, "overnight swap", rate, 0.032, 1e-13)
	rate, _, _ = Must(euribor.QuotedSwap(today, 5)).Rate(d.Curve.Discount, f.Curve.Discount)
	Near(t, "Euribor swap", rate, 0.035, 1e-13)
	if !strings.Contains(stderr.String(), "warning: the dates differ: 2031-03-04 for the curve, but 2031-03-05") {
		t.Errorf("notes: %q", stderr.String())
	}
}
