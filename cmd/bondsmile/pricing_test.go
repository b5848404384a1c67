package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/affine"
)

// results runs a command that must succeed, checks its header, and returns its
// rows, with NaN for an empty cell.
func results(t *testing.T, header string, args ...string) (rows [][]float64, stderr string) {
	t.Helper()
	status, stdout, stderr := invoke(t.Context(), args...)
	records, err := csv.NewReader(strings.NewReader(stdout)).ReadAll()
	if status != 0 || err != nil || len(records) < 2 || strings.Join(records[0], ",") != header {
		t.Fatalf("%v: status %d (%v)\n%s%s", args, status, err, stdout, stderr)
	}
	for _, record := range records[1:] {
		row := make([]float64, len(record))
		for i, cell := range record {
			if row[i] = math.NaN(); cell == "" {
				continue
			}
			if row[i], err = parseNumber(cell); err != nil {
				t.Fatal(err)
			}
		}
		rows = append(rows, row)
	}
	return rows, stderr
}

func write(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func text(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

const (
	smileHeader    = "log_moneyness,strike,call,put,vol_exact,vol_0,vol_1,vol_2,error_estimate"
	capHeader      = "strike,cap,floor,normal_vol,black_vol"
	syntheticCurve = "maturity_years,discount_factor\n1,0.97\n3,0.9\n6,0.8\n"
)

func TestSmilePrintsTheReferenceRows(t *testing.T) {
	for _, ref := range reference.Smiles(t, "general", "hard") {
		file, err := affine.Marshal(ref.Model.Model)
		if err != nil {
			t.Fatal(err)
		}
		args := []string{"smile", "--model", write(t, "model.json", string(file)), "--expiry", text(ref.Expiry), "--maturity", text(ref.Maturity)}
		for _, row := range ref.Rows {
			args = append(args, "--log-moneyness", text(row.LogMoneyness))
		}
		rows, stderr := results(t, smileHeader, args...)
		for i, want := range ref.Rows {
			got := rows[i]
			Near(t, ref.Name+": strike", got[1], ref.BondAtMaturity/ref.BondAtExpiry*math.Exp(want.LogMoneyness), 1e-12)
			Near(t, ref.Name+": call", got[2], want.Call, 1e-11)
			Near(t, ref.Name+": put", got[3], want.Put, 1e-11)
			if math.IsNaN(got[4]) != (want.VolExact == nil) || want.VolExact == nil && !strings.Contains(stderr, "highest possible price") {
				t.Errorf("%s: vol_exact is %v\n%s", ref.Name, got[4], stderr)
			}
			switch {
			case want.Frozen != nil && want.Frozen[2] > 0:
				Near(t, ref.Name+": vol_2", got[7], want.Frozen[2], 1e-9)
			case !math.IsNaN(got[7]) || !strings.Contains(stderr, "vol_2 is empty") && !strings.Contains(stderr, "mean-path"):
				t.Errorf("%s: vol_2 is %v\n%s", ref.Name, got[7], stderr)
			}
		}
	}
}

func TestSmileWarnsOnlyOfLargeErrors(t *testing.T) {
	base := []string{"smile", "--model", "cir", "--expiry", "0.75", "--maturity", "2"}
	if _, stderr := results(t, smileHeader, append(base, "--strikes", "0.9")...); stderr != "" {
		t.Errorf("near the money: %s", stderr)
	}
	if rows, stderr := results(t, smileHeader, base...); len(rows) != 9 || !strings.Contains(stderr, "over 1%") {
		t.Errorf("%d default strikes, and: %s", len(rows), stderr)
	}
}

func TestBondFollowsTheCurveAndSaysWhereItEnds(t *testing.T) {
	rows, stderr := results(t, "maturity,price,zero_rate", "bond", "--model", "cir2d", "--curve", write(t, "curve.csv", syntheticCurve), "--maturities", "0,3,9")
	Near(t, "short rate", rows[0][2], -math.Log(0.97), 1e-10)
	Near(t, "price", rows[1][1], 0.9, 1e-15)
	Near(t, "zero rate", rows[1][2], -math.Log(0.9)/3, 1e-15)
	Near(t, "past the end", rows[2][1], 0.8*0.8/0.9, 1e-15)
	if !strings.Contains(stderr, "the curve ends at 6") {
		t.Errorf("no warning in %q", stderr)
	}
}

func TestCalibratedFileReproducesTheReportedVolatilities(t *testing.T) {
	curve, out := write(t, "curve.csv", syntheticCurve), filepath.Join(t.TempDir(), "fit.json")
	quotes := "cap_maturity_years,strike,vol,vol_type,caplet_tenor_years\n"
	for i := range 12 {
		quotes += fmt.Sprintf("%d,%v,%v,normal,0.5\n", 2+i/3, 0.02+0.015*float64(i%3), 0.009+0.0002*float64(i%3*(i%3)-i/3))
	}
	calibrate := []string{"calibrate", "--curve", curve, "--quotes", write(t, "quotes.csv", quotes), "--max-maturity", "4", "--out", out, "--starts", "1"}
	for _, c := range []struct{ fit, price []string }{
		{[]string{"--family", "fong-vasicek", "--vol-steps", "auto", "--max-iterations", "5"}, []string{"--curve", curve}},
		{[]string{"--family", "cir", "--joint", "--fix", "kappa=0.2"}, nil},
	} {
		rows, stderr := results(t, "maturity,strike,market_vol,model_vol", append(calibrate, c.fit...)...)
		if len(rows) != 9 || !strings.Contains(stderr, "root-mean-square error") {
			t.Errorf("%d rows, and: %s", len(rows), stderr)
		}
		for _, row := range rows {
			again, _ := results(t, capHeader, append([]string{"cap", "--model", out, "--maturity", text(row[0]), "--tenor", "0.5", "--strikes", text(row[1])}, c.price...)...)
			Near(t, "normal_vol", again[0][3], row[3], 1e-12)
		}
	}
}

func TestCapLeavesAMissingBlackVolatilityEmpty(t *testing.T) {
	rows, stderr := results(t, capHeader, "cap", "--model", "vasicek", "--maturity", "2", "--strikes", "-0.01", "--backward-looking")
	if !(rows[0][3] > 0) || !math.IsNaN(rows[0][4]) || !strings.Contains(stderr, "black_vol is empty") {
		t.Errorf("got %v and %q", rows, stderr)
	}
}

func TestPricingMistakesPrintOneLineAndNoResult(t *testing.T) {
	// G₂ has its pole where δT²/4 is the first zero of the Bessel function of order −¼.
	explosive := write(t, "model.json", `{"model": "fong-vasicek", "kappa": [0, 0], "theta": [0, 0.01], "delta": 0.5, "rho": 0, "state": [0, 0.01]}`)
	for line, want := range map[string]string{
		"bond --maturities 1":                                                    "--model is required",
		"bond --model cri --maturities 1":                                        "neither a file",
		"bond --model cir --maturities 1,,2":                                     `""`,
		"bond --model cir --maturities 1,-2":                                     "maturity -2",
		"bond --model " + explosive + " --maturities 1,30":                       "blows up at maturity 4.00629",
		"smile --model cir --expiry 3 --maturity 2":                              "expiry 3 is after maturity 2",
		"smile --model cir --expiry NaN --maturity 2":                            "not a finite number",
		"smile --model cir --expiry 1 --maturity 2 --order 99":                   "order is 99",
		"smile --model cir --expiry 1 --maturity 2 --scheme thawed":              "frozen or mean-path",
		"smile --model cir --expiry 1 --maturity 2 --strikes 0":                  "strike is 0",
		"smile --model cir --expiry 1 --maturity 2 --strikes 1 -log-moneyness 0": "not both",
		"cap --model cir --maturity 1.1 --strikes 0.05":                          "whole number of periods",
		"calibrate --family sabr --curve a --quotes b":                           "no family",
	} {
		status, stdout, stderr := invoke(t.Context(), strings.Fields(line)...)
		if status == 0 || stdout != "" || strings.Count(stderr, "\n") != 1 || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, output %q, error %q; want %q", line, status, stdout, stderr, want)
		}
	}
}
