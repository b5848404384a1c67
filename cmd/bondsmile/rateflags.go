package main

import (
	"errors"
	"flag"
	"io"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// rateFlags are a model, two curves and a convention.
type rateFlags struct {
	model   modelFlags
	forward curveFlags
}

func (r *rateFlags) declare(flags *flag.FlagSet) {
	r.model.declare(flags)
	r.forward.declareForward(flags)
	flags.Lookup("convention").Usage = conventionUsage
}

// rateOptionFlags add the strikes of cap and swaption.
type rateOptionFlags struct {
	rateFlags
	strikes, offsets numberList
	atTheMoney       []int // the places in strikes that say "atm"
	shift            *float64
}

func (r *rateOptionFlags) declare(flags *flag.FlagSet) {
	r.rateFlags.declare(flags)
	flags.Func("strikes", "a `LIST` of strike rates, as decimals or \"atm\"", func(text string) error {
		fields := strings.Split(text, ",")
		for i, field := range fields {
			if strings.EqualFold(strings.TrimSpace(field), "atm") {
				fields[i], r.atTheMoney = "0", append(r.atTheMoney, len(r.strikes)+i)
			}
		}
		return r.strikes.Set(strings.Join(fields, ","))
	})
	flags.Var(&r.offsets, "offsets", "a `LIST` of distances from the at-the-money strike, as decimals, in place of --strikes")
	r.shift = numberFlag(flags, "shift", 0, "make black_vol a shifted-Black volatility with this `DECIMAL` shift")
}

// A rateSetting is what those flags load.
type rateSetting struct {
	unshifted            affine.Model    // as its file has it
	model                *affine.General // fitted to the discount curve
	discount, projection *curve.Curve    // either may be nil
	convention           *dates.Convention
	today                dates.Date
}

func (r *rateOptionFlags) load(stderr io.Writer) (s rateSetting, err error) {
	if r.strikes != nil && r.offsets != nil {
		return s, usageError{errors.New("give --strikes or --offsets, not both")}
	}
	return r.rateFlags.load(stderr)
}

func (r *rateFlags) load(stderr io.Writer) (s rateSetting, err error) {
	if s.unshifted, err = loadModel(r.model.name); err != nil {
		return s, err
	}
	dated := &r.model.dated
	r.model.curve.assume(dated.convention, dated.today.Time())
	discount, projection, err := readCurves(stderr, &r.model.curve, &r.forward)
	if err != nil {
		return s, err
	}
	warnIfDatesDiffer(stderr, "the curve", discount.Date, "--today", dated.today.Time())
	s.discount, s.projection = discount.Curve, projection.Curve
	if s.convention, s.today, err = dated.load(discount.Date); err != nil {
		return s, err
	}
	s.model, err = fitIfGiven(s.discount, s.unshifted)
	return s, err
}

// warnPastCurves warns if a price needs either curve beyond its end.
func (s rateSetting) warnPastCurves(stderr io.Writer, horizon float64) {
	if s.discount != nil {
		warnPastCurve(stderr, s.discount, horizon)
	}
	if s.projection != nil && horizon > s.projection.End() {
		warn(stderr, "the forward curve ends at %.6g years; from there to %.6g its last forward rate continues", s.projection.End(), horizon)
	}
}

// strikesAround returns the strikes asked for, which is nil if none were.
func (r *rateOptionFlags) strikesAround(atTheMoney float64) []float64 {
	strikes := slices.Clone(r.strikes)
	for _, i := range r.atTheMoney {
		strikes[i] = atTheMoney
	}
	for _, offset := range r.offsets {
		strikes = append(strikes, atTheMoney+offset)
	}
	return strikes
}

// vols returns the cells normal_vol and black_vol.
func (r *rateOptionFlags) vols(stderr io.Writer, strike float64, vol func(float64, caps.Convention) (float64, error)) []float64 {
	normal, normalErr := vol(strike, caps.Convention{})
	lognormal, lognormalErr := vol(strike, caps.Convention{Type: caps.ShiftedBlack, Shift: *r.shift})
	return []float64{strikeCell(stderr, strike, "normal_vol", normal, normalErr), strikeCell(stderr, strike, "black_vol", lognormal, lognormalErr)}
}

// strikeCell returns a value, or says why its cell is empty.
func strikeCell(stderr io.Writer, strike float64, column string, value float64, err error) float64 {
	if err != nil {
		warn(stderr, "strike %v: %s is empty: %v", strike, column, err)
		return missing
	}
	return value
}
