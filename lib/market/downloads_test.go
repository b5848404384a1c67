package market_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

func sample(name string) string { return filepath.Join("testdata", name) }

func TestDownloadedCurves(t *testing.T) {
	var want map[string][3]float64
	if err := json.Unmarshal(Must(os.ReadFile(sample("discount_factors.json"))), &want); err != nil {
		t.Fatal(err)
	}
	options := map[string]curveOptions{
		"strata_curve.csv": {Kind: market.ZeroRates},
		"bundesbank.csv":   {Compounding: market.Annual},
		"eiopa.csv":        {Column: "Euro"},
		"term_unit.csv":    {Kind: market.ParYields, Compounding: market.Annual},
	}
	dates := map[string]time.Time{"plural_discounts.csv": {}, "workbook.xlsx": {}, "term_unit.csv": {}, "eiopa.csv": date(2031, 3, 31)}
	for name, factors := range want {
		t.Run(name, func(t *testing.T) {
			file, err := market.ReadCurve(sample(name), new(options[name]))
			if err != nil {
				t.Fatal(err)
			}
			t.Log(strings.Join(file.Notes, "\n"))
			for i, maturity := range []float64{1, 5, 10} {
				Near(t, fmt.Sprint("P at ", maturity), Must(file.Curve.Discount(maturity)), factors[i], 1e-12)
			}
			day, listed := dates[name]
			if !listed {
				day = date(2031, 3, 4)
			}
			if !file.Date.Equal(day) {
				t.Errorf("date %v, want %v", file.Date, day)
			}
			wantNoWarning(t, file.Notes)
		})
	}
}

func TestTwins(t *testing.T) {
	for name, twin := range map[string]string{
		"maturity_date_10.csv": "maturity_date_10_plain.csv", "pillar_date_11.csv": "maturity_date_10_plain.csv",
		"bare_history.csv": "bare_history_plain.csv", "history_under_metadata.csv": "bare_history_plain.csv",
	} {
		var options curveOptions
		if name == "bare_history.csv" {
			options.Kind = market.ZeroRates
		}
		file, want := Must(market.ReadCurve(sample(name), &options)), Must(market.ReadCurve(sample(twin), nil)).Curve
		for _, maturity := range want.Maturities() {
			wantDiscount(t, file.Curve, maturity, Must(want.Discount(maturity)))
		}
		wantNoWarning(t, file.Notes)
	}
	wantNote(t, Must(market.ReadCurve(sample("eiopa.csv"), &curveOptions{Column: "Euro"})).Notes, "regulatory")
}

func TestRefusedDownloads(t *testing.T) {
	asCurve := func(path string) error { _, err := market.ReadCurve(path, nil); return err }
	asCaps := func(path string) error { _, err := market.ReadCaps(path, &quarterly); return err }
	asSwaptions := func(path string) error { _, err := market.ReadSwaptions(path, nil); return err }
	for _, test := range []struct {
		name     string
		read     func(string) error
		kind     error
		mentions string
	}{
		{"boe_forward.csv", asCurve, market.ErrAmbiguous, "forward rates…CurveOptions.Kind to forward"},
		{"bundesbank.csv", asCurve, market.ErrAmbiguous, "Bundesbank…CurveOptions.Compounding"},
		{"eiopa.csv", asCurve, market.ErrAmbiguous, `"Euro", "Norway"…CurveOptions.Column`},
		{"strata_curve.csv", asCurve, market.ErrAmbiguous, "CurveOptions.Kind"},
		{"one_series.csv", asCurve, market.ErrFormat, "DGS10…one maturity is not a curve"},
		{"ore_market.txt", asCurve, market.ErrFormat, "Open Source Risk Engine…other files"},
		{"ore_market.txt", asCaps, market.ErrFormat, "Open Source Risk Engine"},
		{"bond_quotes.csv", asCurve, market.ErrFormat, `"bid"…bond prices`},
		{"bare_history.csv", asCaps, market.ErrFormat, "market.ReadCurve…QuoteOptions.Strikes to atm"},
		{"treasury.xml", asCurve, market.ErrFormat, "XML…CSV"},
		{"atm_caps.csv", asCurve, market.ErrFormat, "market.ReadCaps"},
		{"caps_atm_column.csv", asCurve, market.ErrFormat, "market.ReadCaps"},
		{"swaption_grid.csv", asCurve, market.ErrFormat, "market.ReadSwaptions"},
		{"swaption_matrix.csv", asCaps, market.ErrAmbiguous, "swap tenors…market.ReadSwaptions"},
		{"swaption_grid.csv", asCaps, market.ErrFormat, "market.ReadSwaptions"},
		{"swaption_smiles.csv", asCaps, market.ErrFormat, "market.ReadSwaptions"},
		{"workbook.xlsx", asCaps, market.ErrFormat, "market.ReadCurve"},
		{"h15.csv", asCaps, market.ErrFormat, "market.ReadCurve"},
		{"atm_caps.csv", asSwaptions, market.ErrFormat, "market.ReadCaps"},
		{"caps_atm_column.csv", asSwaptions, market.ErrFormat, "market.ReadCaps"},
		{"real_yields.csv", asSwaptions, market.ErrFormat, "market.ReadCurve"},
	} {
		wantError(t, test.name, test.read(sample(test.name)), test.kind, test.mentions)
	}
}

func TestRealYieldsAreReadWithAWarning(t *testing.T) {
	wantNote(t, Must(market.ReadCurve(sample("real_yields.csv"), nil)).Notes, "warning: these seem to be the US Treasury's real")
}

func TestDownloadedCaps(t *testing.T) {
	atTheMoney := caps.RelativeQuote(normalQuote(2, 0, 0.0088))
	if file := Must(market.ReadCaps(sample("atm_caps.csv"), &quarterly)); len(file.Quotes) != 0 || len(file.Relative) != 4 || file.Relative[1] != atTheMoney {
		t.Errorf("got %+v", file)
	}
	file := Must(market.ReadCaps(sample("caps_atm_column.csv"), &quarterly))
	if len(file.Quotes) != 6 || file.Quotes[0] != normalQuote(2, 0.02, 0.00915) || len(file.Relative) != 2 || file.Relative[0] != atTheMoney {
		t.Errorf("got %+v", file)
	}
	file = Must(market.ReadCaps(sample("plural_discounts.csv"), &quoteOptions{Tenor: 0.25, VolType: new(caps.Black)}))
	if len(file.Quotes) != 0 || len(file.Relative) != 39 || file.Relative[0].Vol != 0.2025 {
		t.Errorf("got %+v", file)
	}

	// Callers of ReadQuotes take every strike to be absolute.
	_, err := market.ReadQuotes(sample("atm_caps.csv"), &quarterly)
	wantError(t, "at the money", err, market.ErrNoData, "market.ReadCaps")
	if old := Must(market.ReadQuotes(sample("caps_atm_column.csv"), &quarterly)); len(old.Quotes) != 6 || old.Skipped != 2 {
		t.Errorf("got %+v", old)
	}
}

func TestDownloadedSwaptions(t *testing.T) {
	for name, want := range map[string]struct {
		count  int
		second swaptions.Quote
	}{
		"swaption_grid.csv":   {12, swaptions.Quote{Expiry: 0.5, Tenor: 2, Relative: true, Vol: 0.0076}},
		"swaption_matrix.csv": {12, swaptions.Quote{Expiry: 1, Tenor: 2, Relative: true, Vol: 0.0066}},
		"swaption_smiles.csv": {10, swaptions.Quote{Expiry: 1, Tenor: 4, Strike: -0.005, Relative: true, Convention: caps.Convention{Type: caps.Black}, Vol: 0.2975}},
	} {
		file, err := market.ReadSwaptions(sample(name), nil)
		if err != nil || len(file.Quotes) != want.count || file.Quotes[1] != want.second {
			t.Fatalf("%s: got %+v, %v", name, file, err)
		}
		t.Log(strings.Join(file.Notes, "\n"))
		wantNoWarning(t, file.Notes)
	}
}
