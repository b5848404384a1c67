package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
)

// fitFlags say which quotes to fit, with which family and how. The curves and
// dates are the command's to declare.
type fitFlags struct {
	family    string
	quotes    quoteFlags
	swaptions swaptionFlags

	fixedPeriod, floatPeriod float64
	maxMaturity, window      *float64
	filter                   calibrate.Filter

	settings     calibrate.Settings
	stepAtQuotes bool
	from         string
}

func (f *fitFlags) declare(flags *flag.FlagSet) {
	flags.StringVar(&f.family, "family", "", "the `NAME` of the family: "+strings.Join(calibrate.Families(), ", ")+"; or g3-sv or g4-sv, with more factors; or a sum of independent ones, such as g2-sv+g2-sv")
	f.quotes.declare(flags)
	f.swaptions.declare(flags)
	years := func(target *float64, name, usage string) {
		flags.Func(name, usage, func(text string) (err error) {
			if *target, err = parseNumber(text); err == nil && *target <= 0 && name != "min-expiry" {
				err = errors.New("want a positive number of years")
			}
			return err
		})
	}
	years(&f.fixedPeriod, "fixed-period", "without --convention, the quoted swaps' fixed period in `YEARS`, if not 1")
	years(&f.floatPeriod, "float-period", "without --convention, their floating period in `YEARS`, if not the fixed one")

	f.maxMaturity = numberFlag(flags, "max-maturity", math.Inf(1), "keep caps that mature within `YEARS`")
	years(&f.filter.MinExpiry, "min-expiry", "keep swaptions that expire in `YEARS` or later")
	years(&f.filter.MaxExpiry, "max-expiry", "keep swaptions that expire within `YEARS`")
	years(&f.filter.MaxTenor, "max-tenor", "keep swaptions on swaps of at most `YEARS`")
	years(&f.filter.MaxEnd, "max-end", "keep swaptions whose expiry plus tenor is at most `YEARS`")
	years(&f.filter.Coterminal, "coterminal", "keep swaptions whose expiry plus tenor is `YEARS`")
	f.window = numberFlag(flags, "strike-window", math.Inf(1), "keep strikes within this `DECIMAL` distance of the at-the-money strike")
	flags.Func("strike-deviations", "keep strikes within this `NUMBER` of standard deviations of the money, at its normal volatility", func(text string) (err error) {
		if f.filter.StrikeDeviations, err = parseNumber(text); err == nil && f.filter.StrikeDeviations <= 0 {
			err = errors.New("want a positive number; --atm keeps the money alone")
		}
		return err
	})
	flags.BoolVar(&f.filter.AtTheMoney, "atm", false, "keep only the strike nearest the money, of each cap and swaption")

	s := &f.settings
	flags.Var((*namedNumbers)(&s.Fixed), "fix", "hold parameters at values, as in `kappa1=0,rho=0.3`")
	flags.Var((*namedNumbers)(&s.Start), "start", "give parameters' first guesses, as in `delta=0.02`")
	flags.IntVar(&s.Starts, "starts", 0, "the `NUMBER` of first guesses to follow, if not 3")
	flags.IntVar(&s.MaxIterations, "max-iterations", 0, "the most `STEPS` in each search, if not 100")
	years(&s.Horizon, "horizon", "keep the model's bond prices finite up to `YEARS`")
	flags.BoolVar(&s.NoPrior, "no-prior", false, "turn off the weak pull of each parameter toward a usual value")
	flags.StringVar(&f.from, "from", "", "start from the earlier fit in the model `FILE`; without --family, take its family and steps too")
	flags.Float64Var(&s.Pull, "pull", 0, "the `WEIGHT` of a pull toward the parameters of --from; 0.1 is light and 10 firm")
	flags.Func("vol-steps", "let the volatility change at a `LIST` of times, or with \"auto\" at each quoted maturity and expiry", func(text string) error {
		if f.stepAtQuotes = text == "auto"; f.stepAtQuotes {
			return nil
		}
		return (*numberList)(&s.VolSteps).Set(text)
	})
	flags.Func("stepped", "the `NAMES` that change at each step, if not scale and the first correlation", func(text string) error {
		s.Stepped = strings.Split(text, ",")
		return nil
	})
}

// given reports whether there are quotes to fit.
func (f *fitFlags) given() bool { return f.quotes.path != "" || f.swaptions.path != "" }

// load adds the chosen quotes to a market that has its curves and dates, and
// returns it with the settings. curveDate is the curve file's, or zero.
func (f *fitFlags) load(base calibrate.Market, curveDate time.Time, stderr io.Writer) (calibrate.Market, *calibrate.Settings, error) {
	settings, err := f.loadSettings()
	if err != nil {
		return base, nil, err
	}
	all, err := f.readQuotes(base, curveDate, stderr)
	if err != nil {
		return base, nil, err
	}
	market, err := f.choose(all)
	if err != nil {
		return base, nil, err
	}
	if f.stepAtQuotes {
		settings.VolSteps = market.StepTimes()
	}
	return market, settings, warnOfQuotes(stderr, market)
}

func (f *fitFlags) loadSettings() (_ *calibrate.Settings, err error) {
	settings := f.settings
	if f.from == "" && settings.Pull != 0 {
		return nil, usageError{errors.New("--pull needs --from, the earlier fit to pull toward")}
	} else if f.from == "" {
		return &settings, nil
	}
	if settings.From, err = affine.Load(f.from); err != nil {
		return nil, fmt.Errorf("--from: %w", err)
	}
	if f.family == "" {
		family, saved, err := calibrate.FamilyOf(settings.From)
		if err != nil {
			return nil, fmt.Errorf("--from %s: %w", f.from, err)
		}
		if f.family = family; settings.VolSteps == nil {
			settings.VolSteps = saved.VolSteps
		}
		if settings.Stepped == nil {
			settings.Stepped = saved.Stepped
		}
	}
	return &settings, nil
}

func (f *fitFlags) readQuotes(m calibrate.Market, curveDate time.Time, stderr io.Writer) (calibrate.Market, error) {
	if m.FixedPeriod, m.FloatPeriod = f.fixedPeriod, f.floatPeriod; m.Convention != nil {
		if m.FixedPeriod != 0 || m.FloatPeriod != 0 {
			return m, usageError{errors.New("--fixed-period and --float-period are for year fractions, and --convention has its own periods")}
		}
	}
	f.quotes.options.Convention = m.Convention
	caps, err := f.quotes.read(stderr)
	if err != nil {
		return m, err
	}
	swaptions, err := f.swaptions.read(stderr, &f.quotes)
	if err != nil {
		return m, err
	}
	m.Caps, m.RelativeCaps, m.Swaptions = caps.Quotes, caps.Relative, swaptions.Quotes

	// The quotes are checked against the first date that is known.
	name, date := "the curve", curveDate
	if date.IsZero() && m.Today != 0 {
		name, date = "--today", m.Today.Time()
	}
	warnIfDatesDiffer(stderr, name, date, "the cap quotes", caps.Date)
	if date.IsZero() {
		name, date = "the cap quotes", caps.Date
	}
	warnIfDatesDiffer(stderr, name, date, "the swaption quotes", swaptions.Date)
	return m, nil
}

// choose applies the filters, which must leave something of each file.
func (f *fitFlags) choose(all calibrate.Market) (calibrate.Market, error) {
	m, err := all.Filter(f.filter)
	if err == nil {
		m, err = m.Select(*f.maxMaturity, *f.window)
	}
	switch caps := len(all.Caps) + len(all.RelativeCaps); {
	case err != nil:
		return m, err
	case caps > 0 && len(m.Caps)+len(m.RelativeCaps) == 0:
		return m, fmt.Errorf("the limits on maturity and strike keep none of the %d quotes of caps", caps)
	case len(all.Swaptions) > 0 && len(m.Swaptions) == 0:
		return m, fmt.Errorf("the limits on expiry, tenor and strike keep none of the %d quotes of swaptions", len(all.Swaptions))
	}
	return m, nil
}

// warnOfQuotes names quotes that allow arbitrage, or that end past a curve.
func warnOfQuotes(stderr io.Writer, m calibrate.Market) error {
	arbitrages, err := m.Arbitrages()
	if err != nil {
		return err
	}
	var warnings []string
	for _, a := range arbitrages {
		warnings = append(warnings, "arbitrage in "+a.String())
	}
	warnOfEach(stderr, warnings, "arbitrages")

	longest := 0.0
	for _, q := range m.Caps {
		longest = max(longest, q.Maturity)
	}
	for _, q := range m.RelativeCaps {
		longest = max(longest, q.Maturity)
	}
	for _, q := range m.Swaptions {
		longest = max(longest, q.Expiry+q.Tenor)
	}
	shorter := cmp.Or(m.Projection, m.Curve)
	if m.Curve.End() < shorter.End() {
		shorter = m.Curve
	}
	warnPastCurve(stderr, shorter, longest)
	return nil
}

// warnOfEach prints the first of some warnings of one kind, and counts the rest.
func warnOfEach(stderr io.Writer, warnings []string, plural string) {
	const most = 20
	for _, text := range warnings[:min(len(warnings), most)] {
		warn(stderr, "%s", text)
	}
	if len(warnings) > most {
		warn(stderr, "there are %d more %s", len(warnings)-most, plural)
	}
}
