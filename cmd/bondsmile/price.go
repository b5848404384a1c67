package main

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

var priceCommand = command{
	name:    "price",
	summary: "Value a file of swaps, caps, swaptions, bonds, floaters and callables.",
	example: "bondsmile price --model examples/model.json --curve examples/curve.csv --trades examples/trades.csv",
	declare: declarePrice,
}

func declarePrice(flags *flag.FlagSet) action {
	var source bookFlags
	source.declare(flags)
	periods := flags.Bool("periods", false, "list each trade's unpaid periods instead; this needs no model")

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		required := []string{"model", "curve", "trades"}
		if *periods {
			required = []string{"trades"}
		}
		if err := require(flags, required...); err != nil {
			return err
		}
		book, err := source.load(stderr)
		if err != nil {
			return err
		}
		if *periods {
			return book.printPeriods(stdout, stderr)
		}
		model, err := loadModel(source.model)
		if err != nil {
			return err
		}
		book.warnPastCurves(stderr)
		progress := newProgressLine(stderr)
		source.settings.Progress = progress.ofTrades()
		results, err := portfolio.Price(ctx, model, book.market, book.trades, &source.settings)
		if progress.clear(); results == nil {
			return err
		}
		return cmp.Or(book.printValues(stdout, stderr, results), err)
	}
}

func (b *book) printValues(stdout, stderr io.Writer, results []portfolio.Result) error {
	records := [][]string{{"id", "value", "error_estimate", "accrued", "clean_price", "oas", "option_value", "duration", "convexity", "note",
		"market_value", "yield", "yield_to_worst", "oas_bond_basis", "par_rate", "expected_life", "exercise_probability"}}
	for _, r := range results {
		note := strings.Join(r.Notes, "; ")
		if r.Err != nil {
			note = "no value: " + b.explain(r.Err)
		}
		record := append([]string{textCell(r.ID), numberCell(r.Value), numberCell(r.ErrorEstimate)}, bondCells(r.Bond)...)
		record = append(record, textCell(note), optionalCell(r.MarketValue))
		record = append(record, yieldCells(r.Yields)...)
		records = append(records, append(record, optionalCell(r.OASBondBasis), optionalCell(r.ParRate), optionalCell(r.ExpectedLife), optionalCell(r.ExerciseProbability)))
	}
	if err := printRecords(stdout, records); err != nil {
		return err
	}
	if err := b.report(stderr, "are in the note column", func(i int) ([]message.Message, error) { return results[i].Messages, results[i].Err }); err != nil {
		return err
	}
	total, errorEstimate, err := portfolio.Total(results)
	fmt.Fprintf(stderr, "total of %d: %.10g ± %.2g\n", len(results), total, errorEstimate)
	return err
}

func bondCells(b *portfolio.BondResult) []string {
	if b == nil {
		return make([]string, 6)
	}
	return []string{numberCell(b.Accrued), numberCell(b.CleanPrice), optionalCell(b.OAS), numberCell(b.OptionValue), numberCell(b.Duration), numberCell(b.Convexity)}
}

func yieldCells(y *portfolio.Yields) []string {
	if y == nil {
		return make([]string, 2)
	}
	return []string{numberCell(y.ToMaturity), numberCell(y.ToWorst)}
}

func optionalCell(x *float64) string {
	if x == nil {
		return ""
	}
	return numberCell(*x)
}

func (b *book) printPeriods(stdout, stderr io.Writer) error {
	records, errs := [][]string{{"id", "leg", "start", "end", "payment", "accrual"}}, make([]error, len(b.trades))
	for i, t := range b.trades {
		var periods []portfolio.Period
		periods, errs[i] = t.Periods(b.market.Today)
		for _, p := range periods {
			leg := "fixed"
			if p.Floating {
				leg = "floating"
			}
			start, end, payment := p.Dates.Start.String(), p.Dates.End.String(), p.Dates.Payment.String()
			if p.Dates.Start == 0 {
				start, end, payment = numberCell(p.Times.Start), numberCell(p.Times.End), numberCell(p.Times.Payment)
			}
			records = append(records, []string{textCell(t.ID), leg, start, end, payment, numberCell(p.Times.Accrual)})
		}
	}
	if err := printRecords(stdout, records); err != nil {
		return err
	}
	return b.report(stderr, "", func(i int) ([]message.Message, error) { return nil, errs[i] })
}
