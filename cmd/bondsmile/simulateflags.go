package main

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/scenario"
)

// A simulation is the flags of simulate.
type simulation struct {
	flags     *flag.FlagSet
	rates     rateFlags
	swaptions swaptionFlags
	realWorld string

	settings            scenario.Settings
	quotes              scenario.Quotes
	adjust, state, wide bool
	out, report         outputFlag
}

func (c *simulation) declare(flags *flag.FlagSet) {
	c.flags = flags
	c.rates.declare(flags)
	c.swaptions.declare(flags)
	flags.Lookup("swaptions").Usage = "also price on the paths the swaptions quoted in `FILE`"
	declare := func(target *float64, parse func(string) (float64, error), name, usage string) {
		flags.Func(name, usage, func(text string) (err error) {
			*target, err = parse(text)
			return err
		})
	}
	declare(&c.quotes.FixedPeriod, parsePositiveYears, "fixed-period", "the quoted swaps' fixed period in `YEARS`, if not 1 or the convention's")
	declare(&c.quotes.FloatPeriod, parsePositiveYears, "float-period", "their floating period in `YEARS`, if not the fixed one or the convention's")

	s := &c.settings
	flags.IntVar(&s.Paths, "paths", 1000, "the `NUMBER` of paths")
	flags.IntVar(&s.FirstPath, "first-path", 1, "the first path's `NUMBER`, to split a set over several jobs")
	flags.Uint64Var(&s.Seed, "seed", 0, "the `NUMBER` that selects the random numbers, if not 0")
	declare(&s.Horizon, parsePositiveYears, "horizon", "the last date in `YEARS`, if not 50")
	declare(&s.Step, parsePositiveYears, "step", "the `TIME` between dates, such as 1Y or 0.25, if not 1M")
	flags.Func("tenors", "a `LIST` of the zero rates' tenors, such as 3M,1,10", func(text string) error {
		for field := range strings.SplitSeq(text, ",") {
			tenor, err := parseYears(field)
			if err != nil {
				return err
			}
			s.Tenors = append(s.Tenors, tenor)
		}
		return nil
	})
	flags.IntVar(&s.StepsPerYear, "steps-per-year", 0, "the least `NUMBER` of steps in a year for a model with square-root factors, if not 12 to 36")
	flags.BoolVar(&s.Independent, "independent", false, "draw each path by itself, and not in antithetic pairs")
	flags.BoolVar(&c.adjust, "adjust", false, "adjust the paths so that mean discounted bonds and equity equal today's prices")

	flags.StringVar(&c.realWorld, "real-world", "", "move the paths by the drift of the model in `FILE`, while --model prices the bonds")
	declare(&s.TermPremium, parseNumber, "term-premium", "move the paths by a drift that gives a ten-year bond this yearly excess return, as a `DECIMAL`")
	declare(&s.EquityVol, parseNumber, "equity", "add a total-return index with this `DECIMAL` volatility")
	declare(&s.EquityCorrelation, parseNumber, "equity-correlation", "the index's `CORRELATION` with the first factor's noise")
	declare(&s.EquityPremium, parseNumber, "equity-premium", "its yearly excess return in the real world, as a `DECIMAL`")

	flags.BoolVar(&c.state, "state", false, "add the factors y1, y2, …")
	flags.BoolVar(&c.wide, "wide", false, "write a row for each path and variable, and a column for each date")
	c.out.check, c.report.check = endsIn(".csv", ".parquet"), endsIn(".html", ".htm")
	c.out.declare(flags, "out", "write the paths to a .csv or .parquet `FILE`, and not to standard output")
	c.report.declare(flags, "report", "write the percentiles, the tests and the model to an .html `FILE`")
}

func parsePositiveYears(text string) (float64, error) {
	years, err := parseYears(text)
	if err == nil && years <= 0 {
		err = errors.New("want a positive time")
	}
	return years, err
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// endsIn checks the name of an output, unless that is a pipe or a device.
func endsIn(extensions ...string) func(path string) error {
	return func(path string) error {
		if slices.Contains(extensions, extension(path)) || textfile.IsStream(path) {
			return nil
		}
		return fmt.Errorf("the name must end in %s", strings.Join(extensions, " or "))
	}
}

// check refuses a 0 that the library would take for its default, and flags that would do nothing.
func (c *simulation) check() error {
	given := func(name string) bool { return isGiven(c.flags, name) }
	var fault string
	switch s := c.settings; {
	case s.Paths == 0 || s.FirstPath == 0 || given("steps-per-year") && s.StepsPerYear == 0:
		fault = "--paths, --first-path and --steps-per-year must be at least 1"
	case given("equity") && s.EquityVol == 0:
		fault = "--equity is the index's volatility, and must be positive"
	case given("real-world") && given("term-premium"):
		fault = "give --real-world or --term-premium, not both"
	case !given("swaptions") && (given("forward-curve") || given("fixed-period") || given("float-period")):
		fault = "--forward-curve, --fixed-period and --float-period serve only --swaptions"
	default:
		return require(c.flags, "model")
	}
	return usageError{errors.New(fault)}
}
