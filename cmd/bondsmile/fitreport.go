package main

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
)

// printResiduals writes a row for each quote. The columns that tell instruments
// apart are there only with swaptions.
func printResiduals(stdout, stderr io.Writer, result *calibrate.Result) error {
	width := 4
	if len(result.Swaptions) > 0 {
		width = 7
	}
	rows := [][]string{[]string{"maturity", "strike", "market_vol", "model_vol", "instrument", "expiry", "tenor"}[:width]}
	number := func(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }
	var warnings []string
	add := func(r calibrate.Residual, name string, instrument ...string) {
		vol := number(r.Model)
		if r.Missing != nil {
			vol = ""
			warnings = append(warnings, fmt.Sprintf("%s, strike %v: model_vol is empty, and counts as %.4g: %v", name, r.Strike, r.Model, r.Missing))
		}
		rows = append(rows, append([]string{number(r.Maturity), number(r.Strike), number(r.Market), vol}, instrument...)[:width])
	}
	for _, r := range result.Caps {
		add(r, fmt.Sprint("maturity ", r.Maturity), "cap", "", "")
	}
	for _, r := range result.Swaptions {
		add(r, fmt.Sprintf("expiry %.6g, tenor %.6g", r.Expiry, r.Tenor), "swaption", number(r.Expiry), number(r.Tenor))
	}
	warnOfEach(stderr, warnings, "quotes whose model_vol is empty")
	return csv.NewWriter(stdout).WriteAll(rows)
}

// volError writes an error in the unit of a result.
func volError(result *calibrate.Result, size float64) string {
	if result.Unit.Type == caps.Normal {
		return fmt.Sprintf("%.2f bp", 1e4*size)
	}
	return fmt.Sprintf("%.2f points of Black volatility", 100*size)
}

// printErrorsByKind says nothing if the quotes are all of one kind.
func printErrorsByKind(stderr io.Writer, result *calibrate.Result) {
	if len(result.Caps) > 0 && len(result.Swaptions) > 0 {
		fmt.Fprintf(stderr, "  %d caps: %s\n", len(result.Caps), volError(result, result.CapRMSE))
		fmt.Fprintf(stderr, "  %d swaptions: %s\n", len(result.Swaptions), volError(result, result.SwaptionRMSE))
	}
}

func printFit(stderr io.Writer, family string, result *calibrate.Result) {
	ending := "converged"
	if !result.Converged {
		ending = "stopped"
	}
	fmt.Fprintf(stderr, "%s on %d quotes: root-mean-square error %s; %s after %d evaluations\n",
		family, len(result.Caps)+len(result.Swaptions), volError(result, result.RMSE), ending, result.Evaluations)
	printErrorsByKind(stderr, result)
	if len(result.Yields) > 0 {
		fmt.Fprintf(stderr, "%d zero rates: root-mean-square error %.2f bp\n", len(result.Yields), 1e4*result.YieldRMSE)
	}

	columns := tabwriter.NewWriter(stderr, 0, 0, 2, ' ', 0)
	for _, p := range result.Parameters {
		notes := []string{fmt.Sprintf("± %.2g", p.StdErr)}
		if p.Fixed {
			notes = []string{"not fitted"}
		}
		if p.AtBound {
			notes = append(notes, "on a bound")
		}
		if p.PoorlyDetermined {
			notes = append(notes, "poorly determined")
		}
		fmt.Fprintf(columns, "  %s\t%.6g\t%s\n", p.Name, p.Value, strings.Join(notes, ", "))
	}
	columns.Flush()
	tell(stderr, result.Messages...)
}

func printValidation(stderr io.Writer, unseen *calibrate.Result) {
	fmt.Fprintf(stderr, "out of sample: root-mean-square error %s\n", volError(unseen, unseen.RMSE))
	printErrorsByKind(stderr, unseen)
	if !unseen.Converged {
		warn(stderr, "the search did not converge without every fold")
	}
}
