package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
)

// modelFlags are --model, the curve that it may be shifted to, and that curve's dates.
type modelFlags struct {
	name  string
	curve curveFlags
	dated conventionFlags
}

func (m *modelFlags) declare(flags *flag.FlagSet) {
	flags.StringVar(&m.name, "model", "", "a model `FILE`, or an example: vasicek, cir, cir2d or fong-vasicek")
	m.curve.declare(flags)
	m.dated.declare(flags)
	flags.Lookup("convention").Usage = "bootstrap swap rates or par yields on real dates, under the convention with this `NAME` or in this file"
}

// loadModel returns the example of that name, or else reads the file.
func loadModel(name string) (affine.Model, error) {
	if model, err := affine.Example(name); err == nil {
		return model, nil
	}
	model, err := affine.Load(name)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("--model %s is neither a file nor one of vasicek, cir, cir2d and fong-vasicek", name)
	}
	return model, err
}

// load returns the model, fitted to the curve if there is one. Horizon gives the
// last time that will be priced, from the model's valuation time.
func (m *modelFlags) load(stderr io.Writer, horizon func(now float64) float64) (*affine.General, error) {
	model, err := loadModel(m.name)
	if err != nil {
		return nil, err
	}
	m.curve.assume(m.dated.convention, m.dated.today.Time())
	c, err := m.curve.load(stderr)
	if err != nil {
		return nil, err
	}
	warnIfDatesDiffer(stderr, "the curve", m.curve.date, "--today", m.dated.today.Time())
	shifted, err := fitIfGiven(c, model)
	if err == nil && c != nil {
		warnPastCurve(stderr, c, horizon(shifted.Time))
	}
	return shifted, err
}

func fitIfGiven(c *curve.Curve, model affine.Model) (*affine.General, error) {
	if c == nil {
		return affine.Resolve(model)
	}
	return c.Fit(model)
}

func warnPastCurve(stderr io.Writer, c *curve.Curve, horizon float64) {
	if horizon > c.End() {
		warn(stderr, "the curve ends at %.6g years; from there to %.6g its last forward rate continues", c.End(), horizon)
	}
}
