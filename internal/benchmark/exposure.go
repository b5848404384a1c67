package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

const exposureYears, exposurePaths, exposureRate = 30, 10_000, 0.04

func init() {
	hullWhite, g2sv := affine.Vasicek{Kappa: 0.03, Delta: 0.01}, must(affine.Parse(sofrG2SV))
	repricing := &peer{program: "exposure", units: 1, agree: 0.03,
		args: []float64{exposureRate, exposureRate, exposureYears, exposurePaths, hullWhite.Kappa, hullWhite.Delta}}
	const columns = "id,type,convention,period,start,end,rate,exercise\n"
	addTable(table{order: 70, title: "Exposure: 10,000 paths, quarterly, beside QuantLib's G2 Bermudan", rows: []row{
		exposureRow("one swap, Hull-White, beside QuantLib's repricing", hullWhite, repricing, columns+"swap,payer-swap,plain,1,0,30,4%,"),
		exposureRow("1,000 SOFR swaps, g2-sv", g2sv, inG2(0), swapBook("usd-sofr")),
		exposureRow("1,000 Euribor swaps, g2-sv", g2sv, inG2(0), swapBook("eur-euribor-3m")),
		exposureRow("a Bermudan of 1 into 9 years, g2-sv", g2sv, inG2(0), columns+"one,payer,plain,1,1,10,4%,bermudan"),
		exposureRow("a Bermudan of 1 into 29 years, g2-sv", g2sv, inG2(0), columns+"one,payer,plain,1,1,30,4%,bermudan"),
		exposureRow("a ten-year cap, g2-sv", g2sv, inG2(0), columns+"cap,cap,usd-sofr,,2024-03-21,2034-03-21,4%,"),
	}})
}

var exposureToday = must(dates.Parse("2024-03-19"))

// swapBook has swaps that start on any day of the coming year, and run for up to 29 years.
func swapBook(convention string) string {
	random, text := rand.New(rand.NewPCG(1, 1)), new(strings.Builder)
	text.WriteString("id,type,notional,convention,start,end,rate\n")
	for n := range 1000 {
		start := exposureToday + dates.Date(3+random.IntN(362))
		fmt.Fprintf(text, "%d,%s-swap,1000000,%s,%v,%v,%.2f%%\n",
			n, []string{"payer", "receiver"}[n%2], convention, start, start.AddMonths(12*(1+random.IntN(29))), 3+2*random.Float64())
	}
	return text.String()
}

// exposureRow includes the paths and the statistics. Its value is the mean epe over the times.
func exposureRow(name string, model affine.Model, quantLib *peer, book string) row {
	return row{name, func() (job, error) {
		flat := portfolio.Market{Today: exposureToday, Discount: must(curve.FromZeroRates([]float64{exposureYears}, []float64{exposureRate}))}
		trades := must(portfolio.ReadFrom(strings.NewReader(book), nil)).Trades
		return job{peer: quantLib, run: func() (epe float64, err error) {
			result, err := portfolio.Exposure(context.Background(), model, flat, trades, &portfolio.ExposureSettings{Step: 0.25, Paths: exposurePaths})
			if err != nil {
				return 0, err
			}
			set := result.Sets[0]
			for _, p := range set.Points {
				epe += p.EPE / float64(len(set.Points))
			}
			return epe, set.Err
		}}, nil
	}}
}
