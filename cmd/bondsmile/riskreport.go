package main

import (
	"encoding/csv"
	"fmt"
	"io"

	"gonum.org/v1/gonum/floats"

	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// printRisk prints each trade's rows, and then the totals if every trade has its own.
func (b *book) printRisk(stdout, stderr io.Writer, report portfolio.RiskReport, shocks []float64) error {
	deltaBuckets, vegaBuckets := bucketNames(report.Delta), bucketNames(report.Vega)
	shockNames := make([]string, len(shocks))
	for k, shock := range shocks {
		shockNames[k] = numberCell(shock)
	}
	out := csv.NewWriter(stdout) // which keeps its first error
	out.Write([]string{"id", "measure", "bucket", "value"})
	for i, t := range b.trades {
		id := textCell(t.ID)
		write := func(measure string, buckets []string, values []float64) {
			for k, bucket := range buckets {
				out.Write([]string{id, measure, bucket, numberCell(values[k])})
			}
		}
		write("delta", deltaBuckets, report.Delta.Trades[i].Values)
		if len(vegaBuckets) > 0 {
			write("vega", vegaBuckets, report.Vega.Trades[i].Values)
		}
		write("shock", shockNames, report.Shocks[i])
	}
	if out.Flush(); out.Error() != nil {
		return out.Error()
	}

	tell(stderr, report.Messages...)
	if err := b.report(stderr, "are not shown", func(i int) ([]message.Message, error) {
		return report.Delta.Trades[i].Messages, report.Delta.Trades[i].Err
	}); err != nil {
		return err
	}
	deltas, err := report.Delta.Total()
	if err != nil {
		return err
	}
	fmt.Fprintf(stderr, "total delta: %.6g for a basis point on every bucket\n", floats.Sum(deltas))
	if report.ParallelVega != nil {
		fmt.Fprintf(stderr, "total vega: %.6g for a basis point on every bucket\n", floats.Sum(report.ParallelVega))
	}
	for k, name := range shockNames {
		var total float64
		for _, changes := range report.Shocks {
			total += changes[k]
		}
		fmt.Fprintf(stderr, "total shock: %.8g for %s bp\n", total, name)
	}
	return nil
}

func bucketNames(ladder portfolio.Ladder) (names []string) {
	for _, bucket := range ladder.Buckets {
		names = append(names, bucket.String())
	}
	return names
}
