package scenarioreport

import (
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/scenario"
)

// A table is text in cells, for the terminal or the page.
type table struct {
	Caption string
	Columns []string
	Rows    []row
	Open    bool // as the page loads, and so in print
}

type row struct {
	Cells  []string
	Failed bool
}

// Failed reports whether any of its tests has.
func (t table) Failed() bool {
	return slices.ContainsFunc(t.Rows, func(r row) bool { return r.Failed })
}

func formatAll(format string, scale float64, values ...float64) (cells []string) {
	for _, x := range values {
		cells = append(cells, fmt.Sprintf(format, scale*x))
	}
	return cells
}

func years(t float64) string { return fmt.Sprintf("%.4g", t) }

func everyDate(float64) bool { return true }

// scored ends a row with a test's score.
func (r Report) scored(cells []string, score float64, judged bool) row {
	if !judged {
		return row{Cells: append(cells, "not judged")}
	}
	return row{append(cells, fmt.Sprintf("%+.2f", score)), !(math.Abs(score) <= r.Evidence.Limit)}
}

func (r Report) testTable(isShown func(time float64) bool, assets []asset) table {
	out := table{Caption: assets[0].name, Columns: []string{"test", "time", "price", "mean"}}
	if r.Evidence.Adjusted {
		out.Columns = append(out.Columns, "unadjusted")
	}
	out.Columns = append(out.Columns, "std error", "score")
	for _, a := range assets {
		for _, t := range a.tests {
			if !isShown(t.Time) {
				continue
			}
			cells := append([]string{a.name, years(t.Time)}, formatAll("%#.6g", 1, t.Price, t.Mean)...)
			if r.Evidence.Adjusted {
				cells = append(cells, fmt.Sprintf("%#.6g", t.Unadjusted))
			}
			out.Rows = append(out.Rows, r.scored(append(cells, fmt.Sprintf("%.1e", t.StdErr)), t.Score, t.Judged))
		}
	}
	return out
}

func (r Report) swaptionTable() table {
	out := table{Caption: "normal volatilities in basis points", Columns: []string{"expiry", "tenor", "strike", "market", "model", "paths", "std error", "score"}}
	for _, t := range r.Evidence.Swaptions {
		vols := formatAll("%.1f", 1e4, t.MarketVol, t.ModelVol, t.Vol, t.StdErr)
		if t.Vol == 0 {
			vols[2], vols[3] = "no path pays", ""
		}
		out.Rows = append(out.Rows, r.scored(append([]string{years(t.Expiry), years(t.Tenor), fmt.Sprintf("%.2f%%", 100*t.Strike)}, vols...), t.Score, t.Judged))
	}
	return out
}

func distributionTable(isShown func(time float64) bool, variables []string, distributions []scenario.Distribution) table {
	out := table{Caption: variables[0], Columns: []string{"variable", "time", "mean", "0.5%", "5%", "25%", "50%", "75%", "95%", "99.5%", "negative"}}
	for _, d := range distributions {
		if !slices.Contains(variables, d.Variable) || !isShown(d.Time) {
			continue
		}
		format, scale, negative := "%.2f%%", 100.0, fmt.Sprintf("%.1f%%", 100*d.Negative)
		if d.Variable == "discount" || d.Variable == "equity" {
			format, scale, negative = "%.4g", 1, ""
		}
		values := formatAll(format, scale, d.Mean, d.P005, d.P05, d.P25, d.P50, d.P75, d.P95, d.P995)
		out.Rows = append(out.Rows, row{Cells: slices.Concat([]string{d.Variable, years(d.Time)}, values, []string{negative})})
	}
	return out
}
