package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/riccati"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

var swaptionCommand = command{
	name:    "swaption",
	summary: "Price payer and receiver swaptions, with their normal and Black volatilities.",
	example: "bondsmile swaption --model cir --expiry 5Y --tenor 10Y --offsets -0.01,0,0.01",
	declare: abandonable(declareSwaption),
}

func declareSwaption(flags *flag.FlagSet) action {
	var options rateOptionFlags
	var plot plotFlag
	options.declare(flags)
	plot.declare(flags, "the smile")
	terms := swaptionTerms{
		expiry:      yearsFlag(flags, "expiry", "the options' expiry, in `YEARS` or as a tenor such as 6M"),
		tenor:       yearsFlag(flags, "tenor", "the swap's length, in `YEARS` or as a tenor such as 10Y"),
		fixedPeriod: yearsFlag(flags, "fixed-period", "the fixed leg's period in `YEARS`, if not 1 or the convention's"),
		floatPeriod: yearsFlag(flags, "float-period", "the floating leg's period in `YEARS`, if not the fixed leg's or the convention's"),
	}
	order := flags.Int("order", 0, fmt.Sprintf("add the explicit normal volatility of this `ORDER`, at most %d", expansion.MaxOrder))
	tolerance := numberFlag(flags, "tolerance", 0, "the largest estimated error in normal volatility, as a `DECIMAL`, if not 0.2% of it")

	return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
		if err := require(flags, "model", "expiry", "tenor"); err != nil {
			return err
		}
		for name, period := range map[string]float64{"fixed-period": *terms.fixedPeriod, "float-period": *terms.floatPeriod} {
			if isGiven(flags, name) && !(period > 0) {
				return usageError{fmt.Errorf("--%s is %v, but must be positive", name, period)}
			}
		}
		if *tolerance < 0 {
			return usageError{fmt.Errorf("--tolerance is %v, but cannot be negative", *tolerance)}
		}
		setting, err := options.load(stderr)
		if err != nil {
			return err
		}
		swaption, err := terms.layOut(setting)
		if err != nil {
			return err
		}
		setting.warnPastCurves(stderr, swaption.Swap.Horizon())
		settings := &swaptions.Settings{Projection: setting.projection, Tolerance: *tolerance}
		r := swaptionReport{options: &options, withExplicit: isGiven(flags, "order"), stderr: stderr}
		if r.smile, err = swaptions.New(setting.model, swaption, settings); err != nil {
			return err
		}
		forward := r.smile.Forward()
		figure := swaptionFigure{title: fmt.Sprintf("%.4g years into %.4g", *terms.expiry, *terms.tenor),
			smile: r.smile, forward: forward.Rate, expiry: forward.Expiry, strikes: options.strikesAround(forward.Rate), order: *order}
		if figure.strikes == nil {
			figure.strikes = defaultStrikes(r.smile)
		}
		if r.withExplicit {
			switch r.explicit, err = swaptions.NewExplicit(setting.model, swaption, *order, settings); {
			case errors.Is(err, riccati.ErrNoConvergence):
				warn(stderr, "the explicit volatilities are empty: %v", err)
			case err != nil:
				return err
			default:
				figure.explicit = r.explicit.Vol
			}
		}

		out := newTable(r.columns()...)
		for _, strike := range figure.strikes {
			row, err := r.row(strike)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			out.add(row...)
		}
		fmt.Fprintf(stderr, "forward swap rate %.6g, annuity %.6g\n", forward.Rate, forward.Annuity)
		if err := out.print(stdout); err != nil {
			return err
		}
		return plot.write(stderr, figure.draw)
	}
}

// swaptionTerms are in years. A period of 0 was not given.
type swaptionTerms struct{ expiry, tenor, fixedPeriod, floatPeriod *float64 }

func (t swaptionTerms) layOut(s rateSetting) (swaptions.Swaption, error) {
	schedule := swaptions.Schedule{Expiry: *t.expiry, Tenor: *t.tenor, FixedPeriod: *t.fixedPeriod, FloatPeriod: *t.floatPeriod}
	return swaptions.Quoted(schedule, s.convention, s.today)
}

// defaultStrikes span two standard deviations.
func defaultStrikes(smile *swaptions.Smile) (strikes []float64) {
	forward := smile.Forward()
	vol, _ := smile.Vol(forward.Rate, caps.Convention{}) // without one there is only the forward, whose row says why
	for _, offset := range twoStdDevs(vol * math.Sqrt(forward.Expiry)) {
		strikes = append(strikes, forward.Rate+offset)
	}
	return strikes
}

// twoStdDevs returns nine points about 0, in steps of two digits, or only 0.
func twoStdDevs(stdDev float64) (list []float64) {
	if stdDev == 0 {
		return []float64{0}
	}
	step := stdDev / 2
	power := math.Pow10(1 - int(math.Floor(math.Log10(step))))
	for i := -4.0; i <= 4; i++ {
		list = append(list, i*math.Floor(step*power)/power)
	}
	return list
}

type swaptionReport struct {
	options      *rateOptionFlags
	smile        *swaptions.Smile
	withExplicit bool
	explicit     *swaptions.Explicit // nil where it cannot be had
	stderr       io.Writer
}

func (r *swaptionReport) columns() []string {
	columns := []string{"strike", "payer", "receiver", "normal_vol", "black_vol"}
	if r.withExplicit {
		columns = append(columns, "explicit_vol", "error_estimate")
	}
	return columns
}

func (r *swaptionReport) row(strike float64) ([]float64, error) {
	row := slices.Repeat([]float64{missing}, len(r.columns()))
	row[0] = strike
	payer, receiver, err := r.smile.Prices(strike)
	switch {
	case errors.Is(err, riccati.ErrNoConvergence):
		warn(r.stderr, "strike %v: the prices and volatilities are empty: %v", strike, err)
	case err != nil:
		return nil, err
	default:
		row[1], row[2] = payer, receiver
		copy(row[3:], r.options.vols(r.stderr, strike, r.smile.Vol))
	}
	if r.explicit != nil {
		vol, volErr := r.explicit.Vol(strike)
		estimate, estimateErr := r.explicit.ErrorEstimate(strike)
		row[5], row[6] = strikeCell(r.stderr, strike, "explicit_vol", vol, volErr), strikeCell(r.stderr, strike, "error_estimate", estimate, estimateErr)
		if row[6] > 0.01*row[5] {
			warn(r.stderr, "strike %v: the estimated error of explicit_vol is %.3g, over 1%% of its size, %.3g", strike, estimate, vol)
		}
	}
	return row, nil
}
