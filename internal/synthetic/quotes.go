package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

const (
	basisPoint = 1e-4
	// noise is the standard deviation of the error added to each volatility.
	noise = 0.3 * basisPoint
)

// A quoter quotes a model's normal volatilities on real dates, with noise.
type quoter struct {
	model      affine.Model
	convention dates.Convention
	random     *rand.Rand
}

func newQuoter() (quoter, error) {
	rates := make([]float64, len(pillars))
	for i, t := range pillars {
		rates[i] = discountRate(t)
	}
	discount, err := curve.FromZeroRates(pillars, rates)
	if err != nil {
		return quoter{}, err
	}
	model, err := discount.Fit(truth)
	if err != nil {
		return quoter{}, err
	}
	convention, err := dates.Named("usd-sofr")
	return quoter{model, convention, rand.New(rand.NewPCG(1, 1))}, err
}

// quote returns a volatility as a screen shows it, in basis points.
func (q quoter) quote(vol float64) string {
	return fmt.Sprintf("%.1f", (vol+noise*q.random.NormFloat64())/basisPoint)
}

func (q quoter) capFile() ([]byte, error) {
	text := []byte("# Synthetic SOFR cap volatilities, not market data\ndate,maturity,strike,normal_vol (bp),caplet_tenor,backward_looking\n")
	for _, years := range []float64{1, 2, 3, 5, 7, 10} {
		strip, err := caps.Quoted(caps.Schedule{Maturity: years}, &q.convention, today)
		if err != nil {
			return nil, err
		}
		pricer, err := caps.NewStrip(q.model, strip)
		if err != nil {
			return nil, err
		}
		for _, percent := range []float64{2, 3, 4, 5, 6} {
			vol, err := pricer.Vol(percent/100, caps.Convention{})
			if err != nil {
				return nil, err
			}
			text = fmt.Appendf(text, "%v,%gY,%g%%,%s,3M,true\n", today, years, percent, q.quote(vol))
		}
	}
	return text, nil
}

func (q quoter) swaptionFile() ([]byte, error) {
	text := []byte("# Synthetic SOFR swaption volatilities, not market data\ndate,expiry,tenor,strike_offset (bp),normal_vol (bp)\n")
	for _, expiry := range []float64{1, 2, 5, 10} {
		for _, tenor := range []float64{2, 5, 10} {
			swaption, err := swaptions.Quoted(swaptions.Schedule{Expiry: expiry, Tenor: tenor}, &q.convention, today)
			if err != nil {
				return nil, err
			}
			smile, err := swaptions.New(q.model, swaption, nil)
			if err != nil {
				return nil, err
			}
			for _, offset := range []float64{-200, -100, 0, 100, 200} {
				vol, err := smile.Vol(smile.Forward().Rate+offset*basisPoint, caps.Convention{})
				if err != nil {
					return nil, err
				}
				text = fmt.Appendf(text, "%v,%gY,%gY,%g,%s\n", today, expiry, tenor, offset, q.quote(vol))
			}
		}
	}
	return text, nil
}
