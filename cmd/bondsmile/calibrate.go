package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/bondsmile/bondsmile/internal/textfile"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/display"
	"github.com/bondsmile/bondsmile/lib/message"
)

var calibrateCommand = command{
	name:    "calibrate",
	summary: "Fit a family of models to a yield curve and the volatilities of caps and swaptions.",
	example: "bondsmile calibrate --family g2-sv --convention usd-sofr --curve examples/curve.csv --swaptions examples/swaptions.csv --out fit.json",
	declare: func(flags *flag.FlagSet) action {
		c := new(calibration)
		c.declare(flags)
		return func(ctx context.Context, _ []string, stdout, stderr io.Writer) error {
			if err := c.check(flags); err != nil {
				return err
			}
			return c.run(ctx, stdout, stderr)
		}
	},
}

// A calibration is the flags of calibrate.
type calibration struct {
	curve, forward curveFlags
	dated          conventionFlags
	fit            fitFlags
	validate       bool
	folds          int
	out            outputFlag
	plot           plotFlag
}

func (c *calibration) declare(flags *flag.FlagSet) {
	c.curve.declare(flags)
	c.forward.declareForward(flags)
	c.dated.declare(flags)
	c.dated.declareVolExpiry(flags)
	c.fit.declare(flags)
	flags.BoolVar(&c.fit.settings.Joint, "joint", false, "fit the unshifted model to yields and volatilities together")
	flags.Float64Var(&c.fit.settings.YieldWeight, "yield-weight", 1, "the `WEIGHT` of the yields in a joint fit")
	flags.BoolVar(&c.validate, "validate", false, "also fit without each fold of maturities, expiries and tenors, and report the error on those left out")
	flags.IntVar(&c.folds, "folds", 0, "the `NUMBER` of folds for --validate, if not 5")
	c.out.declare(flags, "out", "write the fitted model to `FILE`")
	c.plot.declare(flags, "the fitted smiles and their errors")
}

func (c *calibration) check(flags *flag.FlagSet) error {
	if c.fit.from == "" || c.fit.family != "" {
		if err := require(flags, "family"); err != nil {
			return err
		}
		if _, err := calibrate.Parameters(c.fit.family); err != nil {
			return usageError{err}
		}
	}
	switch err := require(flags, "curve"); {
	case err != nil:
		return err
	case !c.fit.given():
		return usageError{errors.New("--quotes is required, for caps, or else --swaptions")}
	case c.folds != 0 && (!c.validate || c.folds < 2):
		return usageError{errors.New("--folds needs --validate, and must be at least 2")}
	}
	return nil
}

func (c *calibration) run(ctx context.Context, stdout, stderr io.Writer) error {
	market, settings, err := c.load(stderr)
	if err != nil {
		return err
	}
	progress := newProgressLine(stderr)
	defer progress.clear()
	settings.Progress = progress.ofFit
	var best affine.Model
	settings.Checkpoint = func(model affine.Model) { best = model }
	result, err := calibrate.Fit(ctx, c.fit.family, market, settings)
	if progress.clear(); err != nil {
		if ctx.Err() != nil {
			c.saveInterrupted(stderr, best)
		}
		return err
	}

	// The result is printed first, so that it is not lost if a later step fails.
	if err := printResiduals(stdout, stderr, result); err != nil {
		return err
	}
	printFit(stderr, c.fit.family, result)
	if err := c.save(stderr, result.Model); err != nil {
		return err
	}
	draw := func() (display.Figure, error) { return display.FitFigure(c.fit.family, result), nil }
	if err := c.plot.write(stderr, draw); err != nil {
		return err
	}
	if c.validate {
		unseen, err := calibrate.Validate(ctx, c.fit.family, market, c.folds, settings)
		if progress.clear(); err != nil {
			return fmt.Errorf("--validate: %w", err)
		}
		printValidation(stderr, unseen)
	}
	return nil
}

func (c *calibration) load(stderr io.Writer) (m calibrate.Market, _ *calibrate.Settings, err error) {
	var today time.Time
	if c.dated.today != 0 {
		today = c.dated.today.Time()
	}
	c.curve.assume(c.dated.convention, today)
	discount, forward, err := readCurves(stderr, &c.curve, &c.forward)
	if err != nil {
		return m, nil, err
	}
	m = calibrate.Market{Curve: discount.Curve, Projection: forward.Curve, VolExpiry: calibrate.VolExpiry(c.dated.volExpiry)}
	if m.Convention, m.Today, err = c.dated.load(discount.Date); err != nil {
		return m, nil, err
	}
	warnIfDatesDiffer(stderr, "the curve", discount.Date, "--today", today)
	return c.fit.load(m, discount.Date, stderr)
}

func (c *calibration) save(stderr io.Writer, model affine.Model) error {
	if c.out.path == "" {
		return nil
	}
	if err := affine.Save(c.out.path, model); err != nil {
		return err
	}
	use := fmt.Sprintf("--model %s --curve %s", c.out.path, c.curve.path)
	if c.fit.settings.Joint {
		tell(stderr, message.Notef("--curve shifts a model to reprice that curve; to keep this one as it was fitted, leave it out of bond, smile, cap, swaption and simulate"))
	}
	if c.forward.path != "" {
		use += " --forward-curve " + c.forward.path
	}
	fmt.Fprintf(stderr, "wrote %s; price with %s\n", c.out.path, use)
	return nil
}

// saveInterrupted keeps the best model so far beside --out, which stays as it was.
func (c *calibration) saveInterrupted(stderr io.Writer, best affine.Model) {
	if best == nil || c.out.path == "" || textfile.IsStream(c.out.path) {
		return
	}
	extension := filepath.Ext(c.out.path)
	path := strings.TrimSuffix(c.out.path, extension) + ".interrupted" + extension
	if err := affine.Save(path, best); err != nil {
		warn(stderr, "the best fit so far is lost: %v", err)
		return
	}
	fmt.Fprintf(stderr, "wrote %s, the best fit so far; go on with --from %s\n", path, path)
}
