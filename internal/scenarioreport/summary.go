// Package scenarioreport words the evidence on a set of scenarios: as a summary for
// the terminal, and as one HTML page that needs no other file.
package scenarioreport

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/bondsmile/bondsmile/lib/scenario"
)

// A Report is all that is said of one set.
type Report struct {
	Settings scenario.Settings
	Dates    int
	Evidence scenario.Evidence

	// The page also shows these.
	Command, Version string
	Model, RealWorld string   // the text of their files
	Messages         []string // each with its severity
}

// Title says what the set is.
func (r Report) Title() string {
	measure := "risk-neutral"
	if r.Evidence.RealWorld {
		measure = "real-world"
	}
	s := r.Settings
	return fmt.Sprintf("%s paths %d to %d of seed %d, on %d dates over %.6g years", measure, s.FirstPath, s.FirstPath+r.Evidence.Paths-1, s.Seed, r.Dates, s.Horizon)
}

// Verdict judges a risk-neutral set.
func (r Report) Verdict() string {
	e := r.Evidence
	if e.Judged == 0 {
		return "no test is judged, as the paths are too few or their variance too large"
	}
	verdict, before := "passed", ""
	if !e.Passed {
		verdict = "FAILED"
	}
	if e.Adjusted {
		before = " before the adjustment"
	}
	verdict += fmt.Sprintf(": the largest of %d misses%s is %.2f standard errors, and chance allows %.2f", e.Judged, before, e.Largest, e.Limit)
	if rest := len(e.Bonds) + len(e.Equity) + len(e.Swaptions) - e.Judged; rest > 0 {
		verdict += fmt.Sprintf("; %d more tests are too uncertain to judge", rest)
	}
	return verdict
}

// SwaptionFit sums up the swaptions that are judged, or is empty without any.
func (r Report) SwaptionFit() string {
	var count, paths, errors, market float64
	for _, t := range r.Evidence.Swaptions {
		if t.Judged {
			count, errors = count+1, errors+t.StdErr*t.StdErr
			paths, market = paths+math.Pow(t.Vol-t.ModelVol, 2), market+math.Pow(t.ModelVol-t.MarketVol, 2)
		}
	}
	if count == 0 {
		return ""
	}
	bp := func(squares float64) float64 { return 1e4 * math.Sqrt(squares/count) }
	return fmt.Sprintf("%.0f swaptions, root-mean-square in normal volatility: paths less model %.1f bp, standard error %.1f bp, model less market %.1f bp",
		count, bp(paths), bp(errors), bp(market))
}

// NegativeRates gives their share.
func (r Report) NegativeRates() string {
	return fmt.Sprintf("%.2f%% of short rates are negative", 100*r.Evidence.NegativeRates)
}

// WriteSummary writes a few lines: the main results at a handful of dates, and the verdict.
func (r Report) WriteSummary(out io.Writer) {
	fmt.Fprintln(out, r.Title())
	e, w := r.Evidence, tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	var lines table
	if e.RealWorld {
		lines = distributionTable(r.isShown(), r.mainVariables(), e.Distributions)
	} else {
		lines = r.testTable(r.isShown(), slices.DeleteFunc(r.assets(), func(a asset) bool { return a.tests[0].Tenor > 0 }))
	}
	fmt.Fprintln(w, strings.Join(lines.Columns, "\t")+"\t")
	for _, row := range lines.Rows {
		fmt.Fprintln(w, strings.Join(row.Cells, "\t")+"\t")
	}
	w.Flush()
	fmt.Fprintln(out, r.NegativeRates())
	if fit := r.SwaptionFit(); fit != "" {
		fmt.Fprintln(out, fit)
	}
	if !e.RealWorld {
		fmt.Fprintln(out, r.Verdict())
	}
}

// isShown picks the dates of the summary: those nearest to a few round times, and the last.
func (r Report) isShown() func(time float64) bool {
	var shown []float64
	for _, wanted := range []float64{1, 5, 10, 30, 100, r.Settings.Horizon} {
		nearest := slices.MinFunc(r.Evidence.Distributions, func(a, b scenario.Distribution) int {
			return cmp.Compare(math.Abs(a.Time-wanted), math.Abs(b.Time-wanted))
		})
		shown = append(shown, nearest.Time)
	}
	return func(time float64) bool { return time > 0 && slices.Contains(shown, time) }
}

// variables lists those of the set: the discount, the short rate, the zero rates and any index.
func (r Report) variables() (names []string) {
	for _, d := range r.Evidence.Distributions {
		names = append(names, d.Variable)
	}
	return slices.Compact(names)
}

// mainVariables are the short rate, the zero rate nearest to ten years, and any index.
func (r Report) mainVariables() []string {
	all, tenors := r.variables(), r.Settings.Tenors
	names := all[1:2:2]
	if len(tenors) > 0 {
		nearest := slices.MinFunc(tenors, func(a, b float64) int { return cmp.Compare(math.Abs(a-10), math.Abs(b-10)) })
		names = append(names, all[2+slices.Index(tenors, nearest)])
	}
	return append(names, all[2+len(tenors):]...)
}

// An asset is one whose discounted value is tested at each date.
type asset struct {
	name  string
	tests []scenario.Test
}

// assets are the discount itself, the bond of each tenor, and any index.
func (r Report) assets() (assets []asset) {
	e := r.Evidence
	for tests := range slices.Chunk(e.Bonds, max(1, len(e.Bonds)/(1+len(r.Settings.Tenors)))) {
		name := "discount"
		if tenor := tests[0].Tenor; tenor > 0 {
			name = fmt.Sprintf("%.4g-year bond", tenor)
		}
		assets = append(assets, asset{name, tests})
	}
	if len(e.Equity) > 0 {
		assets = append(assets, asset{"equity", e.Equity})
	}
	return assets
}
