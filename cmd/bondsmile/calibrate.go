package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
)

var calibrateCommand = command{
	name:    "calibrate",
	summary: "Fit a family of models to a yield curve and flat cap volatilities.",
	example: "bondsmile calibrate --family fong-vasicek --curve curve.csv --quotes caps.csv --max-maturity 10 --out model.json",
	declare: declareCalibrate,
}

func declareCalibrate(flags *flag.FlagSet) action {
	var curves curveFlags
	var quotes quoteFlags
	var settings calibrate.Settings
	family := flags.String("family", "", "the `NAME` of the family: "+strings.Join(calibrate.Families(), ", "))
	curves.declare(flags)
	quotes.declare(flags)
	maxMaturity := numberFlag(flags, "max-maturity", math.Inf(1), "keep caps that mature within `YEARS`")
	window := numberFlag(flags, "strike-window", math.Inf(1), "keep strikes within this `DECIMAL` distance of the at-the-money strike")
	out := flags.String("out", "", "write the fitted model to `FILE`")
	flags.BoolVar(&settings.Joint, "joint", false, "fit the unshifted model to yields and volatilities together")
	flags.Float64Var(&settings.YieldWeight, "yield-weight", 1, "the `WEIGHT` of the yields in a joint fit")
	flags.Var((*namedNumbers)(&settings.Fixed), "fix", "hold parameters at values, as in `kappa1=0,rho=0.3`")
	flags.Var((*namedNumbers)(&settings.Start), "start", "give parameters' first guesses, as in `delta=0.02`")
	flags.IntVar(&settings.Starts, "starts", 0, "the `NUMBER` of first guesses to follow, if not 3")
	flags.IntVar(&settings.MaxIterations, "max-iterations", 0, "the most `STEPS` in each search, if not 100")
	stepAtQuotes := false
	flags.Func("vol-steps", "let the volatility change at a `LIST` of times, or with \"auto\" at each quoted maturity", func(text string) error {
		if stepAtQuotes = text == "auto"; stepAtQuotes {
			return nil
		}
		return (*numberList)(&settings.VolSteps).Set(text)
	})
	flags.Func("stepped", "the `NAMES` that change at each step, if not scale and any rho", func(text string) error {
		settings.Stepped = strings.Split(text, ",")
		return nil
	})

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		if err := require(flags, "family", "curve", "quotes"); err != nil {
			return err
		}
		if _, err := calibrate.Parameters(*family); err != nil {
			return usageError{err}
		}
		market, err := loadMarket(&curves, &quotes, *maxMaturity, *window, stderr)
		if err != nil {
			return err
		}
		maturities := quotedMaturities(market)
		warnPastCurve(stderr, market.Curve, slices.Max(maturities))
		if stepAtQuotes {
			settings.VolSteps = maturities[:len(maturities)-1]
		}
		settings.Progress = printProgress(stderr)
		result, err := calibrate.Fit(ctx, *family, market, &settings)
		if err != nil {
			return err
		}

		// The result is printed first, so that it is not lost if the file cannot be written.
		if err := residualTable(result, stderr).print(stdout); err != nil {
			return err
		}
		printFit(stderr, *family, market, result)
		if *out == "" {
			return nil
		}
		if err := affine.Save(*out, result.Model); err != nil {
			return err
		}
		use := fmt.Sprintf("--model %s --curve %s", *out, curves.path)
		if settings.Joint {
			use = fmt.Sprintf("--model %s and no --curve", *out)
		}
		fmt.Fprintf(stderr, "wrote %s; price with %s\n", *out, use)
		return nil
	}
}

func loadMarket(curves *curveFlags, quotes *quoteFlags, maxMaturity, window float64, stderr io.Writer) (all calibrate.Market, err error) {
	if all.Curve, err = curves.load(stderr); err != nil {
		return all, err
	}
	if all.Caps, err = quotes.load(stderr); err != nil {
		return all, err
	}
	selected, err := all.Select(maxMaturity, window)
	if err == nil && len(selected.Caps) == 0 {
		err = fmt.Errorf("--max-maturity and --strike-window keep none of the %d quotes", len(all.Caps))
	}
	return selected, err
}

func quotedMaturities(market calibrate.Market) (maturities []float64) {
	for _, q := range market.Caps {
		maturities = append(maturities, q.Maturity)
	}
	slices.Sort(maturities)
	return slices.Compact(maturities)
}

// printProgress reports at most once a second, so a quick fit says nothing.
func printProgress(stderr io.Writer) func(calibrate.Progress) {
	last := time.Now()
	return func(p calibrate.Progress) {
		if time.Since(last) >= time.Second {
			fmt.Fprintf(stderr, "%s: %d evaluations, residual %.4g\n", p.Stage, p.Evaluations, p.RMSE)
			last = time.Now()
		}
	}
}
