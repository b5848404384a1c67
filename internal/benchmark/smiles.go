package main

import (
	"fmt"
	"math"
	"runtime"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/riccati"
)

var (
	paperDates  = []affine.Dates{{Expiry: 1.0 / 12, Maturity: 2}, {Expiry: 0.25, Maturity: 2}, {Expiry: 0.5, Maturity: 2}, {Expiry: 0.75, Maturity: 2}}
	marketDates = []affine.Dates{{Expiry: 1, Maturity: 3}, {Expiry: 2, Maturity: 4}, {Expiry: 5, Maturity: 7}, {Expiry: 10, Maturity: 12}}
)

const strikeCount = 41

// A smileSet is one smile at each date, from a model that is prepared for the set.
type smileSet struct {
	model    affine.Model
	dates    []affine.Dates
	settings *expansion.Settings // nil for exact volatilities
	strikes  int
	plain    bool // passes the model itself, so that each smile compiles it
}

func init() {
	cir, cir2d, fongVasicek := example("cir"), example("cir2d"), example("fong-vasicek")
	frozen := &expansion.Settings{Order: 2}
	paper := func(name string, model affine.Model, settings *expansion.Settings) row {
		return smileSet{model: model, dates: paperDates, settings: settings, strikes: strikeCount}.perVol(name)
	}
	market := func(name string, model affine.Model, settings *expansion.Settings) row {
		return smileSet{model: onCurve(model), dates: marketDates, settings: settings, strikes: strikeCount}.perVol(name)
	}
	plain := func(name string, model affine.Model, settings *expansion.Settings) row {
		return smileSet{model: model, dates: paperDates, settings: settings, strikes: strikeCount, plain: true}.perVol(name + ", not prepared")
	}
	addTable(table{order: 10, title: "Smiles, per volatility", rows: []row{
		paper("order 2, CIR", cir, frozen),
		paper("order 2, CIR on a curve", onCurve(cir), frozen),
		paper("order 2, two-factor CIR", cir2d, frozen),
		paper("order 2, Fong-Vasicek", fongVasicek, frozen),
		paper("mean-path order 4, Fong-Vasicek", fongVasicek, meanPath(4)),
		market("mean-path order 4, market-sized Fong-Vasicek", marketFongVasicek, meanPath(4)),
		paper("exact, CIR", cir, nil),
		paper("exact, CIR on a curve", onCurve(cir), nil),
		paper("exact, two-factor CIR", cir2d, nil),
		paper("exact, Fong-Vasicek", fongVasicek, nil),
		market("exact, market-sized two-factor CIR", marketCIR2D, nil),
		market("exact, market-sized Fong-Vasicek", marketFongVasicek, nil),
		market("exact, market-sized three-factor", marketThreeFactor, nil),
		market("exact, market-sized g2-sv", marketG2SV, nil),
		plain("order 2, CIR", cir, frozen),
		plain("order 2, Fong-Vasicek", fongVasicek, frozen),
		plain("exact, CIR", cir, nil),
	}})

	growth := table{order: 90, title: "Growth, per smile"}
	add := func(name string, model affine.Model, settings *expansion.Settings, strikes int) {
		growth.rows = append(growth.rows, smileSet{model: model, dates: paperDates, settings: settings, strikes: strikes}.perSmile(name))
	}
	for _, order := range []int{1, 2, 4, 8, 16} {
		add(fmt.Sprintf("mean-path order %d, Fong-Vasicek", order), fongVasicek, meanPath(order), strikeCount)
	}
	for _, how := range []struct {
		name     string
		settings *expansion.Settings
	}{{"mean-path order 4", meanPath(4)}, {"exact", nil}} {
		for _, d := range []int{2, 8, 64} {
			add(fmt.Sprintf("%s, %d CIR factors", how.name, d), spreadCIR(d), how.settings, strikeCount)
		}
		for _, strikes := range []int{410, 4100} {
			add(fmt.Sprintf("%s, Fong-Vasicek, %d strikes", how.name, strikes), fongVasicek, how.settings, strikes)
		}
	}
	addTable(growth)
}

func meanPath(order int) *expansion.Settings {
	return &expansion.Settings{Order: order, Scheme: expansion.MeanPath}
}

// unitJob is the work that defines Q: the paper's CIR smiles, with their peer.
func unitJob() job {
	set := smileSet{model: example("cir"), dates: paperDates, strikes: strikeCount}
	cir, j := set.model.(affine.CIR), set.job()
	j.peer = &peer{program: "cir", args: []float64{cir.Kappa, cir.Theta, cir.Delta, cir.Rate, strikeCount}, units: j.units, agree: 1e-9}
	for _, d := range set.dates {
		j.peer.args = append(j.peer.args, d.Expiry, d.Maturity, 2*stdDev(cir, d))
	}
	return j
}

func (s smileSet) perVol(name string) row {
	return row{name, func() (job, error) { return s.job(), nil }}
}

// perSmile also notes the memory that a smile allocates.
func (s smileSet) perSmile(name string) row {
	return row{name, func() (job, error) {
		j := s.job()
		j.units, j.note = len(s.dates), func() string {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			must(j.run())
			runtime.ReadMemStats(&after)
			return threeDigits(float64(after.TotalAlloc-before.TotalAlloc)/float64(len(s.dates))/1e3) + " kB"
		}
		return j, nil
	}}
}

// job sums the volatilities at strikes within two standard deviations.
func (s smileSet) job() job {
	var strikes [][]float64
	for _, d := range s.dates {
		strikes = append(strikes, evenly(2*stdDev(s.model, d), s.strikes))
	}
	return job{units: len(s.dates) * s.strikes, run: func() (sum float64, err error) {
		model := s.model
		if !s.plain {
			model = must(riccati.Prepare(model))
		}
		for i, d := range s.dates {
			if s.settings != nil {
				smile := must(expansion.New(model, d.Expiry, d.Maturity, s.settings))
				for _, k := range strikes[i] {
					sum += smile.Vol(k)
				}
				continue
			}
			smile := must(exact.New(model, d.Expiry, d.Maturity))
			for _, k := range strikes[i] {
				sum += must(smile.Vol(k))
			}
		}
		return sum, nil
	}}
}

// stdDev is that of the log bond price at expiry, by its at-the-money volatility.
func stdDev(model affine.Model, d affine.Dates) float64 {
	return must(must(exact.New(model, d.Expiry, d.Maturity)).Vol(0)) * math.Sqrt(d.Expiry)
}

// evenly spreads points from −widest to widest.
func evenly(widest float64, count int) []float64 {
	points := make([]float64, count)
	for k := range points {
		points[k] = widest * (2*float64(k)/float64(count-1) - 1)
	}
	return points
}
