package portfolio_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

func Example() {
	corporate, err := dates.Named("us-corporate")
	if err != nil {
		log.Fatal(err)
	}
	flat, err := curve.FromZeroRates([]float64{30}, []float64{0.04})
	if err != nil {
		log.Fatal(err)
	}
	model := affine.Vasicek{Kappa: 0.03, Delta: 0.01}
	market := portfolio.Market{Today: dates.New(2025, 6, 16), Discount: flat}
	trades := []portfolio.Trade{{
		ID: "5% of 2035", Type: portfolio.Callable, Notional: 1e6, Rate: 0.05, Spread: 0.01,
		Schedule: portfolio.Dated{Convention: corporate, Start: dates.New(2025, 3, 15), End: dates.New(2035, 3, 15), Expiry: dates.New(2028, 3, 15)},
	}}

	results, err := portfolio.Price(context.Background(), model, market, trades, nil)
	if err != nil || results[0].Err != nil {
		log.Fatal(err, results)
	}
	fmt.Printf("clean price %.2f, duration %.1f\n", results[0].Bond.CleanPrice, results[0].Bond.Duration)

	delta, err := portfolio.Delta(context.Background(), model, market, trades, []float64{2, 5, 10}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.0f\n", delta.Buckets, delta.Trades[0].Values)
	// Output:
	// clean price 95.79, duration 5.3
	// [2Y 5Y 10Y]: [-85 -166 -262]
}

func ExampleTrade_Price() {
	flat, err := curve.FromZeroRates([]float64{30}, []float64{0.04})
	if err != nil {
		log.Fatal(err)
	}
	model, market := affine.Vasicek{Kappa: 0.03, Delta: 0.01}, portfolio.Market{Today: dates.New(2025, 6, 16), Discount: flat}

	sofr, _ := dates.Named("usd-sofr")
	swap := portfolio.Dated{Convention: sofr, Start: dates.New(2026, 6, 18), End: dates.New(2031, 6, 18)}
	payer := portfolio.Trade{Type: portfolio.Payer, Notional: 1e6, Rate: 0.04, Schedule: swap}
	result, err := payer.Price(model, market, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("swaption %.0f, on a forward rate of %.4f\n", result.Value, *result.ParRate)

	corporate, _ := dates.Named("us-corporate")
	life := portfolio.Dated{Convention: corporate, Start: dates.New(2025, 3, 15), End: dates.New(2035, 3, 15)}
	calls := []portfolio.Step{{Date: dates.New(2028, 3, 15), Value: 102}, {Date: dates.New(2030, 3, 15), Value: 100}}
	bond := portfolio.Trade{Type: portfolio.Callable, Notional: 1e6, Rate: 0.05, Schedule: life, Terms: portfolio.Terms{Calls: calls}}
	if result, err = bond.Price(model, market, nil); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("callable %.2f, yielding %.4f to worst\n", result.Bond.CleanPrice, result.Yields.ToWorst)
	// Output:
	// swaption 16799, on a forward rate of 0.0403
	// callable 101.42, yielding 0.0466 to worst
}
