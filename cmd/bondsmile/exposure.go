package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/display"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

var exposureCommand = command{
	name:    "exposure",
	summary: "Value a book along simulated paths: its exposures by netting set, and its CVA.",
	example: "bondsmile exposure --model examples/model.json --curve examples/curve.csv --trades examples/trades.csv --times 1,2,5 --paths 2000",
	declare: declareExposure,
}

func declareExposure(flags *flag.FlagSet) action {
	var source bookFlags
	var plot plotFlag
	var settings portfolio.ExposureSettings
	source.declare(flags)
	plot.declare(flags, "the profiles of the netting sets")
	times := flags.String("times", "", "value the book at this `LIST` of years, tenors or ISO dates, such as 6M,1,2030-06-17; the default follows its payments")
	step := yearsFlag(flags, "step", "value it instead at even steps of this `TENOR`, such as 3M")
	flags.IntVar(&settings.Paths, "paths", 10_000, "the `NUMBER` of paths")
	flags.Uint64Var(&settings.Seed, "seed", 0, "the `NUMBER` that selects the random numbers, if not 0")
	flags.Float64Var(&settings.Quantile, "quantile", 0.95, "the `PROBABILITY` for the pfe")
	flags.BoolVar(&settings.ByTrade, "by-trade", false, "add each trade's own profile")
	flags.Float64Var(&settings.Credit.Spread, "credit-spread", 0, "add the CVA for a counterparty with this `SPREAD`, such as 0.01")
	flags.Float64Var(&settings.Credit.Recovery, "recovery", 0.4, "the `SHARE` of a claim that is recovered at a default")

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		if err := require(flags, "model", "curve", "trades"); err != nil {
			return err
		}
		withCVA := isGiven(flags, "credit-spread")
		// In the library a zero means the default.
		for name, isZero := range map[string]bool{"paths": settings.Paths == 0, "quantile": settings.Quantile == 0, "step": *step == 0} {
			if isZero && isGiven(flags, name) {
				return usageError{fmt.Errorf("--%s must be positive", name)}
			}
		}
		if isGiven(flags, "recovery") && !withCVA {
			return usageError{errors.New("--recovery needs --credit-spread")}
		}
		book, err := source.load(stderr)
		if err != nil {
			return err
		}
		if isGiven(flags, "times") {
			if settings.Times, err = parseTimes(*times, book.market.Today); err != nil {
				return usageError{fmt.Errorf("--times: %w", err)}
			}
		}
		model, err := loadModel(source.model)
		if err != nil {
			return err
		}
		book.warnPastCurves(stderr)

		// The paths are most of the heap and hold no pointers, so collecting more often is cheap.
		defer debug.SetGCPercent(debug.SetGCPercent(40))
		progress := newProgressLine(stderr)
		settings.Settings, settings.Step = source.settings, *step
		settings.Progress = progress.ofTrades()
		result, err := portfolio.Exposure(ctx, model, book.market, book.trades, &settings)
		if progress.clear(); err != nil {
			return err
		}
		if err := printRecords(stdout, exposureRecords(result, withCVA)); err != nil {
			return err
		}
		if err := book.reportExposures(stderr, result, withCVA); err != nil {
			return err
		}
		return plot.write(stderr, func() (display.Figure, error) { return exposureFigure(stderr, result.Sets, settings.Quantile) })
	}
}

// parseTimes reads a list of years, tenors and dates.
func parseTimes(list string, today dates.Date) (times []float64, err error) {
	for field := range strings.SplitSeq(list, ",") {
		years, err := parseYears(field)
		if date, dateErr := dates.Parse(strings.TrimSpace(field)); dateErr == nil && err != nil {
			if years, err = date.YearsSince(today), nil; today == 0 {
				err = fmt.Errorf("the date %v needs --today, or a curve file that states its date", date)
			}
		}
		if err != nil {
			return nil, err
		}
		times = append(times, years)
	}
	return times, nil
}

func exposureRecords(result *portfolio.Exposures, withCVA bool) [][]string {
	header := []string{"id", "time", "mean", "epe", "ene", "pfe", "std_error", "mean_std_error", "ene_std_error", "pfe_std_error", "netting_set"}
	if withCVA {
		header = append(header, "cva", "cva_std_error")
	}
	records := [][]string{header}
	for _, profile := range slices.Concat(result.Sets, result.Trades) {
		for _, p := range profile.Points {
			record := []string{textCell(profile.ID)}
			for _, x := range []float64{p.Time, p.Mean, p.EPE, p.ENE, p.PFE, p.EPEStdError, p.MeanStdError, p.ENEStdError, p.PFEStdError} {
				record = append(record, numberCell(x))
			}
			record = append(record, textCell(profile.NettingSet), numberCell(p.CVA), numberCell(p.CVAStdError))
			records = append(records, record[:len(header)])
		}
	}
	return records
}

// reportExposures prints the messages and a line for each set. It fails if a set has no profile.
func (b *book) reportExposures(stderr io.Writer, result *portfolio.Exposures, withCVA bool) error {
	const mostSets = 20
	tell(stderr, result.Messages...)
	err := b.report(stderr, "are left out", func(i int) ([]message.Message, error) { return result.Trades[i].Messages, result.Trades[i].Err })
	for i, set := range result.Sets {
		switch {
		case set.Err != nil:
			warn(stderr, "netting set %q has no profile: %v", set.ID, set.Err)
			if err == nil {
				err = fmt.Errorf("netting set %q: %w", set.ID, set.Err)
			}
		case i < mostSets:
			peak, last := peakPFE(set), set.Points[len(set.Points)-1]
			fmt.Fprintf(stderr, "%s: the pfe peaks at %.7g ± %.2g, at time %.4g", set.ID, peak.PFE, peak.PFEStdError, peak.Time)
			if withCVA {
				fmt.Fprintf(stderr, "; the cva to time %.4g is %.6g ± %.2g", last.Time, last.CVA, last.CVAStdError)
			}
			fmt.Fprintln(stderr)
		}
	}
	return err
}
