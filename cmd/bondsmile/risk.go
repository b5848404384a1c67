package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

var riskCommand = command{
	name:    "risk",
	summary: "Give each trade's delta by bucket of the curves, and its vega by bucket of quotes.",
	example: "bondsmile risk --model examples/model.json --curve examples/curve.csv --trades examples/trades.csv",
	declare: func(flags *flag.FlagSet) action {
		r := new(riskFlags)
		r.declare(flags)
		return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
			if err := r.check(flags); err != nil {
				return err
			}
			return r.run(ctx, stdout, stderr)
		}
	},
}

// riskFlags are those of price, and those of calibrate for vega.
type riskFlags struct {
	bookFlags
	fit    fitFlags
	keys   []float64
	shocks numberList // in basis points
}

func (r *riskFlags) declare(flags *flag.FlagSet) {
	r.bookFlags.declare(flags)
	r.dated.declareVolExpiry(flags)
	r.fit.declare(flags)
	flags.Func("buckets", "a `LIST` of key maturities for delta, if not 3M,6M,1Y,2Y,3Y,5Y,7Y,10Y,15Y,20Y,30Y", func(text string) error {
		for field := range strings.SplitSeq(text, ",") {
			key, err := parseYears(field)
			if err != nil {
				return err
			}
			r.keys = append(r.keys, key)
		}
		return nil
	})
	flags.Var(&r.shocks, "shocks", "also give the full change in value under a `LIST` of parallel moves, in basis points, such as -100,100")
}

func (r *riskFlags) check(flags *flag.FlagSet) error {
	switch chosen := r.fit.family != "" || r.fit.from != ""; {
	case chosen && !r.fit.given():
		return usageError{errors.New("--family and --from are for vega, which needs --quotes or --swaptions")}
	case chosen: // the fit can stand in for --model
		return require(flags, "curve", "trades")
	}
	return require(flags, "model", "curve", "trades")
}

func (r *riskFlags) run(ctx context.Context, stdout, stderr io.Writer) error {
	book, err := r.load(stderr)
	if err != nil {
		return err
	}
	var model affine.Model
	if r.model != "" {
		if model, err = loadModel(r.model); err != nil {
			return err
		}
	}
	book.warnPastCurves(stderr)
	progress := newProgressLine(stderr)
	defer progress.clear()
	options := portfolio.RiskOptions{Keys: r.keys}
	for _, shock := range r.shocks {
		options.Shocks = append(options.Shocks, shock/1e4)
	}
	if r.fit.given() {
		if names := book.floatingConventions(); len(names) > 0 && r.dated.name == "" {
			warn(stderr, "the quotes are read on year fractions, though the trades are on real dates; you may want --convention %s", names[0])
		}
		if options.Fit, err = r.refit(ctx, model, book.market, progress, stderr); err != nil {
			return err
		}
	}
	r.settings.Progress = progress.ofTrades()
	report, err := portfolio.Risk(ctx, model, book.market, book.trades, &options, &r.settings)
	if progress.clear(); report.Shocks == nil {
		return err
	}
	return cmp.Or(book.printRisk(stdout, stderr, report, r.shocks), err)
}

// refit fits the quotes, from the given model if there is one of the family.
func (r *riskFlags) refit(ctx context.Context, model affine.Model, m portfolio.Market, progress *progressLine, stderr io.Writer) (*calibrate.Sensitivity, error) {
	convention, today, err := r.dated.load(r.curve.date)
	if err != nil {
		return nil, err
	}
	base := calibrate.Market{Curve: m.Discount, Projection: m.Projection, Convention: convention, Today: today, VolExpiry: calibrate.VolExpiry(r.dated.volExpiry)}
	market, settings, err := r.fit.load(base, r.curve.date, stderr)
	if err != nil {
		return nil, err
	}
	if model != nil && r.fit.from == "" {
		if err := r.startFrom(model, settings); err != nil {
			return nil, err
		}
	}
	settings.Progress = progress.ofFit
	fit, err := calibrate.NewSensitivity(ctx, r.fit.family, market, settings)
	if progress.clear(); err != nil {
		return nil, err
	}
	printFit(stderr, r.fit.family, fit.Result())
	return fit, nil
}

// startFrom makes --model the fit's first guess, and lends it the family and steps
// that the flags leave open.
func (r *riskFlags) startFrom(model affine.Model, settings *calibrate.Settings) error {
	family, saved, err := calibrate.FamilyOf(model)
	if err != nil && r.fit.family == "" {
		return usageError{fmt.Errorf("vega needs --family, since --model shows none: %w", err)}
	}
	if r.fit.family = cmp.Or(r.fit.family, family); err == nil && r.fit.family == family {
		settings.From = model
		if settings.VolSteps == nil && settings.Stepped == nil {
			settings.VolSteps, settings.Stepped = saved.VolSteps, saved.Stepped
		}
	}
	return nil
}
