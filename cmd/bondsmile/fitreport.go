package main

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
)

func residualTable(result *calibrate.Result, stderr io.Writer) *table {
	out := newTable("maturity", "strike", "market_vol", "model_vol")
	for _, r := range result.Caps {
		if r.Missing != nil {
			warn(stderr, "maturity %v, strike %v: model_vol is empty, and counts as %.4g: %v", r.Maturity, r.Strike, r.Model, r.Missing)
			r.Model = missing
		}
		out.add(r.Maturity, r.Strike, r.Market, r.Model)
	}
	return out
}

func printFit(stderr io.Writer, family string, market calibrate.Market, result *calibrate.Result) {
	size := fmt.Sprintf("%.2f bp", 1e4*result.RMSE)
	if slices.ContainsFunc(market.Caps, func(q caps.Quote) bool { return q.Convention.Type != caps.Normal }) {
		size = fmt.Sprintf("%.2f points of Black volatility", 100*result.RMSE)
	}
	ending := "converged"
	if !result.Converged {
		ending = "stopped"
	}
	fmt.Fprintf(stderr, "%s on %d quotes: root-mean-square error %s; %s after %d evaluations\n",
		family, len(result.Caps), size, ending, result.Evaluations)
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
	if !result.Converged {
		warn(stderr, "the search did not converge; try --max-iterations, --starts or --fix")
	}
}
