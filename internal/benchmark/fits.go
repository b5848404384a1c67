package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
)

// A fit reads third-party files, and calibrates a family to their quotes near the money.
type fit struct {
	family, curve   string
	caps, swaptions string // one of the two
	sofrDates       bool   // real schedules, on which caps are backward-looking; else year fractions
	stepped         bool   // as with --vol-steps auto
	wholeCube       bool   // every expiry and tenor to fifty years, within two standard deviations
}

func init() {
	const sofrCurve, sofrCaps = "usd_sofr_2024_curve.csv", "usd_sofr_2024_caps_normal.csv"
	addTable(table{order: 40, title: "Fits, on all cores", allCores: true, rows: []row{
		fit{family: "fong-vasicek", curve: sofrCurve, caps: sofrCaps}.row("fong-vasicek, SOFR caps"),
		fit{family: "fong-vasicek", curve: "eur_2016_curve.csv", caps: "eur_2016_caps_normal.csv", stepped: true}.row("fong-vasicek with steps, EUR 2016 caps"),
		fit{family: "fong-vasicek", curve: sofrCurve, caps: sofrCaps, sofrDates: true, stepped: true}.row("fong-vasicek with steps, backward-looking SOFR caps"),
		fit{family: "fong-vasicek", curve: "eur_20150430_curve.csv", caps: "eur_20150430_caps_normal.csv", stepped: true}.row("fong-vasicek with steps, EUR 2015 caps"),
		fit{family: "three-factor", curve: "usd_2016_curve.csv", caps: "usd_2016_caps_black.csv"}.row("three-factor, USD 2016 caps"),
		fit{family: "g2-sv", curve: "usd_sofr_2024_curve_50y.csv", swaptions: "usd_sofr_2024_swaptions_normal.csv", sofrDates: true}.row("g2-sv, SOFR swaptions"),
		fit{family: "g2-sv+g2-sv", curve: "usd_sofr_2024_curve_50y.csv", swaptions: "usd_sofr_2024_swaptions_normal.csv", sofrDates: true, wholeCube: true}.row("g2-sv+g2-sv, the whole SOFR cube"),
		cornerRow("fong-vasicek with steps, caps of a fast variance", "fong-vasicek", true, affine.FongVasicek{
			Kappa: [2]float64{0.02, 20}, Theta: [2]float64{0, 2e-5}, Delta: 0.2, Rho: 0.4, State: [2]float64{0, 2e-5}}),
		cornerRow("three-factor, caps of a variance that sticks at 0", "three-factor", false, affine.ThreeFactor{
			Kappa: [3]float64{0.1, 0.2, 0.014}, Theta: [2]float64{0.03, 0.003}, Delta: [2]float64{0.07, 0.12}, Rho: 0.4, State: [3]float64{0.03, 0.03, 1e-8}}),
	}})
}

func (f fit) row(name string) row { return fitRow(name, f.family, f.stepped, f.read) }

// cornerRow fits the quarterly caps of a model whose exact prices are among the slowest.
func cornerRow(name, family string, stepped bool, model affine.Model) row {
	return fitRow(name, family, stepped, sync.OnceValues(func() (calibrate.Market, error) {
		m := calibrate.Market{Curve: must(curve.FromZeroRates([]float64{1, 12}, []float64{0.025, 0.035}))}
		for maturity := 1.0; maturity <= 11; maturity++ {
			for _, offset := range evenly(0.015, 7) {
				m.RelativeCaps = append(m.RelativeCaps, caps.RelativeQuote{Cap: caps.Cap{Maturity: maturity, Tenor: 0.25, Strike: offset}, Vol: 0.01})
			}
		}
		priced, err := calibrate.Judge(model, m)
		for i := 0; err == nil && i < len(priced.Caps); i++ {
			m.RelativeCaps[i].Vol = math.Round(priced.Caps[i].Model*1e5) / 1e5 // as on a screen
		}
		return m, err
	}))
}

func fitRow(name, family string, stepped bool, read func() (calibrate.Market, error)) row {
	return row{name, func() (job, error) {
		var result *calibrate.Result
		_, err := read()
		return job{
			run: func() (float64, error) {
				quotes, err := read()
				if err != nil {
					return 0, err
				}
				var settings calibrate.Settings
				if stepped {
					settings.VolSteps = quotes.StepTimes()
				}
				result, err = calibrate.Fit(context.Background(), family, quotes, &settings)
				return 0, err
			},
			note: func() string {
				rmse := fmt.Sprintf("%.2f bp", 1e4*result.RMSE)
				if result.Unit.Type != caps.Normal {
					rmse = fmt.Sprintf("%.2f%%", 100*result.RMSE)
				}
				return fmt.Sprintf("%s on %d quotes", rmse, len(result.Caps)+len(result.Swaptions))
			},
		}, err
	}}
}

// read keeps the quotes within 2% of the money: caps of up to ten years, and
// swaptions of one to ten years into up to ten, unless it is the whole cube.
func (f fit) read() (m calibrate.Market, err error) {
	curvePath, curveErr := marketFile(f.curve)
	quotesPath, quotesErr := marketFile(cmp.Or(f.caps, f.swaptions))
	if err := cmp.Or(curveErr, quotesErr); err != nil {
		return m, err
	}
	yields, err := market.ReadCurve(curvePath, nil)
	if err != nil {
		return m, err
	}
	if m.Curve = yields.Curve; f.sofrDates {
		m.Convention, m.Today = new(must(dates.Named("usd-sofr"))), must(dates.Parse("2024-03-19"))
	}
	if f.caps != "" {
		file, err := market.ReadQuotes(quotesPath, nil)
		if err != nil {
			return m, err
		}
		m.Caps = file.Quotes
		return m.Select(10, 0.02)
	}
	file, err := market.ReadSwaptions(quotesPath, nil)
	if err != nil {
		return m, err
	}
	if m.Swaptions = file.Quotes; f.wholeCube {
		return m.Filter(calibrate.Filter{MaxEnd: 50, StrikeWindow: 0.02, StrikeDeviations: 2})
	}
	return m.Filter(calibrate.Filter{MinExpiry: 1, MaxExpiry: 10, MaxTenor: 10, StrikeWindow: 0.02})
}
