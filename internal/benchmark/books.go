package main

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

var (
	// callableBook is a hundred invented callables for 2024-03-19, and sofrG2SV the fit to that day's swaptions.
	//go:embed testdata/callable_book.csv
	callableBook string
	//go:embed testdata/g2sv_sofr.json
	sofrG2SV []byte
)

const oneCallable = `id,type,notional,convention,start,end,rate,expiry,market_price
one,callable,1000000,us-corporate,2023-09-15,2033-09-15,5.5%,2025-09-15,99.5
`

func init() {
	hullWhite, g2sv := affine.Vasicek{Kappa: 0.03, Delta: 0.01}, must(affine.Parse(sofrG2SV))
	fiveFactors := affine.Sum{g2sv, affine.FongVasicek{Kappa: [2]float64{2, 3}, Theta: [2]float64{0, 3e-5}, Delta: 0.02, Rho: 0.3, State: [2]float64{0, 3e-5}}}
	addTable(table{order: 55, title: "Books: prices with the OAS, then deltas, beside QuantLib's G2 Bermudan", rows: []row{
		bookRow("one callable, g2-sv", g2sv, oneCallable, 1),
		bookRow("one callable, five factors", fiveFactors, oneCallable, 1),
		bookRow("100 callables, Hull-White", hullWhite, callableBook, 1),
		bookRow("1,000 callables, Hull-White", hullWhite, callableBook, 10),
		bookRow("100 callables, g2-sv", g2sv, callableBook, 1),
		bookRow("10,000 linear and European trades, Hull-White", hullWhite, europeanBook(), 100),
		bookRow("1,000 linear and European trades, g2-sv", g2sv, europeanBook(), 10),
	}})
}

// europeanBook has ten trades of each kind without early exercise, of one to ten years into five to fourteen.
func europeanBook() string {
	var text strings.Builder
	text.WriteString("id,type,notional,convention,start,end,rate,expiry,cap_rate\n")
	for n := range 10 {
		start, end := fmt.Sprintf("%d-%02d-15", 2025+n, 1+n), fmt.Sprintf("%d-%02d-15", 2030+2*n, 1+n)
		issue := fmt.Sprintf("2023-%02d-15", 1+n)
		for _, kind := range []string{"cap", "floor", "payer", "receiver", "payer-swap", "receiver-swap"} {
			fmt.Fprintf(&text, "%s %d,%[1]s,1000000,usd-sofr,%[3]s,%s,3.75%%,,\n", kind, n, start, end)
		}
		fmt.Fprintf(&text, "floater %d,floater,1000000,usd-sofr,%s,%s,,,5%%\n", n, start, end)
		fmt.Fprintf(&text, "bond %d,bond,1000000,us-treasury,%s,%s,4%%,,\n", n, issue, end)
		for _, kind := range []string{"bond-call", "bond-put"} {
			fmt.Fprintf(&text, "%s %d,%[1]s,1000000,us-treasury,%[3]s,%s,4%%,%s,\n", kind, n, issue, end, start)
		}
	}
	return text.String()
}

// bookRow times what the commands price and risk do to some copies of a book, each with
// rates a tenth of a basis point above the last. Its note is how the two compare.
func bookRow(name string, model affine.Model, book string, copies int) row {
	return row{name, func() (job, error) {
		path, err := marketFile("usd_sofr_2024_curve_50y.csv")
		if err != nil {
			return job{}, err
		}
		sofr := portfolio.Market{Today: must(dates.Parse("2024-03-19")), Discount: must(market.ReadCurve(path, nil)).Curve}
		var trades []portfolio.Trade
		for n := range copies {
			for _, t := range must(portfolio.ReadFrom(strings.NewReader(book), nil)).Trades {
				if t.Rate != 0 {
					t.Rate += float64(n) * 1e-5
				}
				trades = append(trades, t)
			}
		}
		var pricing, risk time.Duration
		return job{
			peer: inG2(0),
			run: func() (float64, error) {
				start := time.Now()
				results, priceErr := portfolio.Price(context.Background(), model, sofr, trades, nil)
				priced := time.Now()
				ladder, deltaErr := portfolio.Delta(context.Background(), model, sofr, trades, nil, nil)
				pricing, risk = pricing+priced.Sub(start), risk+time.Since(priced)
				value, _, valueErr := portfolio.Total(results)
				_, ladderErr := ladder.Total()
				return value, cmp.Or(priceErr, deltaErr, valueErr, ladderErr)
			},
			note: func() string {
				return fmt.Sprintf("deltas in %.2g of the prices' time", risk.Seconds()/pricing.Seconds())
			},
		}, nil
	}}
}
