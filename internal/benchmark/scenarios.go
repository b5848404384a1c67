package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"

	"github.com/bondsmile/bondsmile/internal/scenariofile"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/scenario"
	"gonum.org/v1/gonum/floats"
)

// Every set has fifty years of months, and ten tenors.
const scenarioYears, scenarioDates = 50, 601

var scenarioTenors = []float64{0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30}

func init() {
	hullWhite := affine.Vasicek{Kappa: 0.05, Delta: 0.008}
	g2 := affine.G2{Kappa: [2]float64{0.5, 0.05}, Delta: [2]float64{0.01, 0.008}, Rho: -0.7}
	g2sv := marketG2SV
	g2sv.Rho = [][]float64{{1, -0.6, 0.6}, {-0.6, 1, -0.1}, {0.6, -0.1, 1}} // which keeps 80-year bonds finite
	fast := affine.FongVasicek{Kappa: [2]float64{5, 6}, Theta: [2]float64{0, 4e-4}, Delta: 0.1, State: [2]float64{0, 4e-4}}
	addTable(table{order: 60, title: "Scenarios, per row", rows: []row{
		drawingRow("Hull-White, drawn only, beside QuantLib's", hullWhite, hullWhite.Kappa, hullWhite.Delta),
		drawingRow("G2, drawn only, beside QuantLib's", g2, g2.Kappa[0], g2.Delta[0], g2.Kappa[1], g2.Delta[1], g2.Rho),
		parquetRow("Hull-White, 10,000 paths, tested and written to Parquet", hullWhite),
		parquetRow("g2-sv, the same", g2sv),
		parquetRow("g2-sv with a fast Fong-Vasicek and three steps, the same",
			affine.Scaled{Model: affine.Sum{g2sv, fast}, Times: []float64{1, 5, 20}, Scales: []float64{1.1, 0.9, 0.8}}),
	}})
}

// drawingRow includes the set-up, which QuantLib does not need. So ours is spread over a
// thousand paths, while QuantLib draws fewer to keep its turn short.
func drawingRow(name string, model affine.Model, parameters ...float64) row {
	const zeroRate, paths, peerPaths = 0.04, 1000, 100
	return row{name, func() (job, error) {
		fitted := must(must(curve.FromZeroRates([]float64{1}, []float64{zeroRate})).Fit(model))
		args := slices.Concat([]float64{zeroRate, peerPaths, scenarioYears, scenarioDates - 1, float64(len(scenarioTenors))}, scenarioTenors, parameters)
		return job{
			units: paths * scenarioDates,
			peer:  &peer{program: "paths", args: args, units: peerPaths * scenarioDates, agree: 0.01},
			run: func() (mean float64, err error) {
				for path, err := range newSet(fitted, paths).Paths() {
					if err != nil {
						return 0, err
					}
					for _, series := range path.Values() {
						mean += floats.Sum(series) / (paths * scenarioDates)
					}
				}
				return mean, nil
			},
		}, nil
	}}
}

func newSet(model affine.Model, paths int) *scenario.Set {
	return must(scenario.New(model, &scenario.Settings{Paths: paths, Horizon: scenarioYears, Tenors: scenarioTenors}))
}

// parquetRow does what the command does, but for waiting until the disk has the file.
func parquetRow(name string, model affine.Model) row {
	const paths = 10_000
	return row{name, func() (job, error) {
		var heap uint64
		return job{
			units: paths * scenarioDates,
			run: func() (float64, error) {
				file, err := os.CreateTemp("", "bondsmile-*.parquet")
				if err != nil {
					return 0, err
				}
				defer os.Remove(file.Name())
				defer file.Close()
				set := newSet(onCurve(model), paths)
				audit, w := must(set.Audit(nil)), scenariofile.NewParquet(file, scenariofile.Layout{Times: set.Times(), Variables: set.Variables()}, nil)
				for path, err := range set.Paths() {
					if err = cmp.Or(err, audit.Add(path)); err == nil {
						err = w.Write(path)
					}
					if err != nil {
						return 0, err
					}
					if path.Number%100 == 0 {
						var stats runtime.MemStats
						runtime.ReadMemStats(&stats)
						heap = max(heap, stats.HeapInuse)
					}
				}
				return audit.Evidence().Largest, w.Close()
			},
			note: func() string { return fmt.Sprintf("heap of %d MB", heap/1e6) },
		}, nil
	}}
}
