package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

const (
	exampleCurve     = "../../examples/curve.csv"
	exampleCaps      = "../../examples/caps.csv"
	exampleSwaptions = "../../examples/swaptions.csv"
	fitHeader        = "maturity,strike,market_vol,model_vol"
)

// runFit runs a calibration on the example curve, which must succeed.
func runFit(t *testing.T, args ...string) (records [][]string, stderr string) {
	t.Helper()
	status, stdout, stderr := invoke(t.Context(), append([]string{"calibrate", "--curve", exampleCurve}, args...)...)
	if status != 0 {
		t.Fatalf("%v: status %d\n%s", args, status, stderr)
	}
	return Must(csv.NewReader(strings.NewReader(stdout)).ReadAll()), stderr
}

func TestCalibratedModelGivesTheFittedVolatilitiesToOtherCommands(t *testing.T) {
	dir := t.TempDir()
	model, figure := filepath.Join(dir, "fit.json"), filepath.Join(dir, "fit.png")
	market := []string{"--convention", "usd-sofr", "--forward-curve", "../../examples/forward_curve.csv"}
	args := append(market, "--family", "hull-white", "--quotes", exampleCaps, "--swaptions", exampleSwaptions, "--max-maturity", "3", "--max-expiry", "2", "--out", model)
	if !testing.Short() {
		args = append(args, "--plot", figure)
		defer requirePNG(t, figure)
	}
	records, stderr := runFit(t, args...)
	if header := strings.Join(records[0], ","); header != fitHeader+",instrument,expiry,tenor" || len(records) != 1+15+30 {
		t.Fatalf("%d rows under %s", len(records)-1, header)
	}
	mentions(t, stderr, "15 caps: ", "30 swaptions: ", "--forward-curve")

	market = append(market, "--model", model, "--curve", exampleCurve, "--strikes")
	cap, swaption := records[8], records[len(records)-1]
	priced, _ := results(t, capHeader, append(append([]string{"cap", "--maturity", cap[0]}, market...), cap[1])...)
	Near(t, "the cap", priced[0][3], cellNumber(cap[3]), 1e-10)
	priced, _ = results(t, "strike,payer,receiver,normal_vol,black_vol",
		append(append([]string{"swaption", "--expiry", swaption[5], "--tenor", swaption[6]}, market...), swaption[1])...)
	Near(t, "the swaption", priced[0][3], cellNumber(swaption[3]), 1e-10)
}

func TestCalibrateFindsTheExampleModel(t *testing.T) {
	if testing.Short() {
		t.Skip("takes several fits")
	}
	model := filepath.Join(t.TempDir(), "fit.json")
	quotes := []string{"--convention", "usd-sofr", "--quotes", exampleCaps, "--max-maturity", "5"}
	first, stderr := runFit(t, append(quotes, "--family", "fong-vasicek", "--vol-steps", "2", "--out", model, "--validate", "--folds", "2")...)
	mentions(t, stderr, "out of sample: root-mean-square error ")
	again, stderr := runFit(t, append(quotes, "--from", model, "--pull", "1")...)
	mentions(t, stderr, "fong-vasicek on 20 quotes", "scale@2", "rho@2")
	if header := strings.Join(first[0], ","); header != fitHeader {
		t.Errorf("caps alone have the header %s", header)
	}
	sum := 0.0
	for i, row := range first[1:] {
		sum += math.Pow(cellNumber(row[3])-cellNumber(row[2]), 2)
		Near(t, "the fit from the saved one", cellNumber(again[i+1][3]), cellNumber(row[3]), 0.01e-4)
	}
	Near(t, "the error, with quotes good to 0.3 bp", math.Sqrt(sum/20), 0, 0.35e-4)
}

func TestCalibrateKeepsTheSubsetsOfDesks(t *testing.T) {
	for flags, want := range map[string]int{"--atm": 12, "--coterminal 7": 10, "--coterminal 7 --atm": 2, "--min-expiry 5 --max-tenor 2 --strike-window 0.01": 6, "--max-end 4": 10} {
		if records, _ := runFit(t, append(strings.Fields(flags), "--family", "vasicek", "--swaptions", exampleSwaptions)...); len(records) != 1+want {
			t.Errorf("%s keeps %d quotes, want %d", flags, len(records)-1, want)
		}
	}
}

func TestCalibrateWarnings(t *testing.T) {
	capsOn := func(date string, middle float64) []string {
		return []string{"--family", "vasicek", "--quotes", write(t, "caps.csv", fmt.Sprintf(
			"date,maturity,strike,normal_vol,caplet_tenor\n%[1]s,2,0.03,0.01,1\n%[1]s,2,0.035,%[2]v,1\n%[1]s,2,0.04,0.01,1\n", date, middle))}
	}
	stale := write(t, "swaptions.csv", "date,expiry,tenor,strike_offset,normal_vol\n2025-06-12,1,2,0,0.01\n")
	good := capsOn("2025-06-16", 0.01)
	for want, args := range map[string][]string{
		"": good,
		"2025-06-16 for the curve, but 2025-06-13 for the cap quotes":                   capsOn("2025-06-13", 0.01),
		"2025-06-16 for the curve, but 2025-06-12 for the swaption quotes":              {"--family", "vasicek", "--swaptions", stale},
		"2025-06-16 for the curve, but 2025-06-17 for --today":                          append(good[:4:4], "--today", "2025-06-17"),
		"arbitrage in the cap of maturity 2, at strikes 0.03, 0.035, 0.04: a butterfly": capsOn("2025-06-16", 0.013),
		"finite only up to a maturity of ":                                              append(good[:4:4], "--family", "fong-vasicek", "--fix", "kappa1=0,kappa2=0.1,theta2=1e-4,delta=0.01,rho=0"),
	} {
		if _, stderr := runFit(t, args...); !strings.Contains(stderr, want) || strings.Contains(stderr, "warning") != (want != "") {
			t.Errorf("want a warning of %q, got:\n%s", want, stderr)
		}
	}
}

func TestCalibrateNamesMistakes(t *testing.T) {
	quotes := " --swaptions " + exampleSwaptions
	for flags, want := range map[string]string{
		"--family vasicek":                          "--quotes is required",
		quotes:                                      "--family",
		"--family sabr" + quotes:                    `"sabr"`,
		"--family vasicek --pull 1" + quotes:        "--pull needs --from",
		"--family vasicek --folds 3" + quotes:       "--folds needs --validate",
		"--family vasicek --min-expiry 20" + quotes: "keep none of the 60",
		"--family vasicek --from ../../examples/model.json" + quotes:       "fong-vasicek, not vasicek",
		"--family vasicek --convention usd-sofr --fixed-period 1" + quotes: "--fixed-period",
	} {
		status, stdout, stderr := invoke(t.Context(), strings.Fields("calibrate --curve "+exampleCurve+" "+flags)...)
		if status == 0 || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: status %d, want a mention of %s\n%s%s", flags, status, want, stdout, stderr)
		}
	}
}

func TestProgressIsOneLineOnATerminal(t *testing.T) {
	for terminal, want := range map[bool]string{true: "\rlonger\rshort \r      \r", false: "longer\nshort\n"} {
		var out strings.Builder
		p := progressLine{out: &out, terminal: terminal}
		for _, text := range []string{"longer", "short"} {
			p.last = time.Time{}
			p.printf("%s", text)
		}
		p.last = time.Now().Add(time.Hour)
		p.printf("too soon")
		if p.clear(); out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	}
}

func TestAnInterruptedFitIsSavedBesideItsOutput(t *testing.T) {
	dir := t.TempDir()
	out, partial := filepath.Join(dir, "fit.json"), filepath.Join(dir, "fit.interrupted.json")
	quotes := []string{"--convention", "usd-sofr", "--swaptions", exampleSwaptions, "--max-expiry", "2", "--strike-deviations", "1"}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // for the interrupter's count
	args := slices.Concat([]string{"calibrate", "--curve", exampleCurve, "--family", "vasicek+vasicek", "--out", out}, quotes)
	status, _, stderr := invoke(interrupter{t.Context(), new(40)}, args...)
	if _, err := os.Stat(out); status != exitInterrupted || err == nil {
		t.Fatalf("status %d, and --out gives %v", status, err)
	}
	mentions(t, stderr, "--from "+partial)
	_, stderr = runFit(t, append(quotes, "--from", partial)...)
	mentions(t, stderr, "vasicek+vasicek on ", "b.kappa", "converged")
}

func TestTheWarningOfABlowUpNamesHorizon(t *testing.T) {
	args := []string{"--convention", "usd-sofr", "--quotes", exampleCaps, "--max-maturity", "2", "--family", "fong-vasicek", "--fix", "kappa1=-0.05,kappa2=0.3,rho=0", "--starts", "1"}
	_, stderr := runFit(t, append(args, "--max-iterations", "1")...)
	mentions(t, stderr, "finite only up to", "--horizon keeps", "try --max-iterations, --starts or --fix")
}
