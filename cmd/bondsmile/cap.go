package main

import (
	"cmp"
	"context"
	"flag"
	"io"

	"github.com/bondsmile/bondsmile/lib/caps"
)

var capCommand = command{
	name:    "cap",
	summary: "Price caps and floors, with their flat normal and Black volatilities.",
	example: "bondsmile cap --model cir --maturity 5 --tenor 0.25 --strikes 0.06,0.08,0.1",
	declare: abandonable(declareCap),
}

func declareCap(flags *flag.FlagSet) action {
	var source modelFlags
	var strikes numberList
	source.declare(flags)
	maturity := numberFlag(flags, "maturity", 0, "the last payment date in `YEARS`")
	tenor := flags.Float64("tenor", 0.25, "the length of each period in `YEARS`")
	flags.Var(&strikes, "strikes", "a `LIST` of strike rates, as decimals")
	backward := flags.Bool("backward-looking", false, "pay on the compounded overnight rate, from the first period on")
	shift := numberFlag(flags, "shift", 0, "make black_vol a shifted-Black volatility with this `DECIMAL` shift")

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		if err := require(flags, "model", "maturity", "strikes"); err != nil {
			return err
		}
		model, err := source.load(stderr, func(float64) float64 { return *maturity })
		if err != nil {
			return err
		}
		pricer, err := caps.New(model, caps.Schedule{Maturity: *maturity, Tenor: *tenor, BackwardLooking: *backward})
		if err != nil {
			return err
		}
		out := newTable("strike", "cap", "floor", "normal_vol", "black_vol")
		for _, strike := range strikes {
			cap, floor, err := pricer.Prices(strike)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			vol := func(column string, convention caps.Convention) float64 {
				vol, err := pricer.Vol(strike, convention)
				if err != nil {
					warn(stderr, "strike %v: %s is empty: %v", strike, column, err)
					return missing
				}
				return vol
			}
			out.add(strike, cap, floor, vol("normal_vol", caps.Convention{}),
				vol("black_vol", caps.Convention{Type: caps.ShiftedBlack, Shift: *shift}))
		}
		return out.print(stdout)
	}
}
