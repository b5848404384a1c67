package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"io"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/cashflow"
)

var capCommand = command{
	name:    "cap",
	summary: "Price caps and floors, with their flat normal and Black volatilities.",
	example: "bondsmile cap --model cir --maturity 5 --tenor 0.25 --strikes 0.06,0.08,0.1",
	declare: abandonable(declareCap),
}

func declareCap(flags *flag.FlagSet) action {
	var options rateOptionFlags
	options.declare(flags)
	options.model.dated.declareVolExpiry(flags)
	maturity := yearsFlag(flags, "maturity", "the last payment date, in `YEARS` or as a tenor such as 5Y")
	tenor := yearsFlag(flags, "tenor", "the length of each period, in `YEARS` or as 6M, if not 0.25 or the convention's")
	backward := flags.Bool("backward-looking", false, "pay on the compounded overnight rate, from the first period on")

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		if err := require(flags, "model", "maturity"); err != nil {
			return err
		}
		if options.strikes == nil && options.offsets == nil {
			return usageError{errors.New("--strikes is required, or else --offsets")}
		}
		if err := checkBackwardLooking(flags, *backward, options.model.dated.convention); err != nil {
			return err
		}
		setting, err := options.load(stderr)
		if err != nil {
			return err
		}
		schedule := caps.Schedule{Maturity: *maturity, Tenor: *tenor, BackwardLooking: *backward}
		if setting.convention == nil && !isGiven(flags, "tenor") {
			schedule.Tenor = 0.25
		}
		strip, err := caps.Quoted(schedule, setting.convention, setting.today)
		if err != nil {
			return err
		}
		strip.Projection = setting.projection
		if until := options.model.dated.volExpiry; until != "" {
			strip.VolUntilEnd = until == "end"
		}
		setting.warnPastCurves(stderr, cashflow.Horizon(strip.Periods))
		pricer, err := caps.NewStrip(setting.model, strip)
		if err != nil {
			return err
		}
		out := newTable("strike", "cap", "floor", "normal_vol", "black_vol")
		for _, strike := range options.strikesAround(pricer.Forwards().AtTheMoney()) {
			cap, floor, err := pricer.Prices(strike)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			out.add(append([]float64{strike, cap, floor}, options.vols(stderr, strike, pricer.Vol)...)...)
		}
		return out.print(stdout)
	}
}
