package main

import (
	"cmp"
	"context"
	"flag"
	"io"
	"slices"

	"github.com/bondsmile/bondsmile/lib/exact"
)

var bondCommand = command{
	name:    "bond",
	summary: "Price zero-coupon bonds, with their continuously compounded yields.",
	example: "bondsmile bond --model cir --maturities 1,5,10",
	declare: abandonable(declareBond),
}

func declareBond(flags *flag.FlagSet) action {
	var source modelFlags
	var maturities numberList
	source.declare(flags)
	flags.Var(&maturities, "maturities", "the bonds' maturities in years, as a `LIST` such as 1,5,10")

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		if err := require(flags, "model", "maturities"); err != nil {
			return err
		}
		model, err := source.load(stderr, func(now float64) float64 { return slices.Max(maturities) - now })
		if err != nil {
			return err
		}
		out := newTable("maturity", "price", "zero_rate")
		for _, maturity := range maturities {
			price, priceErr := exact.Bond(model, maturity)
			rate, rateErr := exact.ZeroRate(model, maturity)
			if err := cmp.Or(priceErr, rateErr, ctx.Err()); err != nil {
				return err
			}
			out.add(maturity, price, rate)
		}
		return out.print(stdout)
	}
}
