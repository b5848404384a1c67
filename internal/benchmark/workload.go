package main

import (
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/expansion"
)

// The paper's dates.
var expiries = [...]float64{1.0 / 12, 0.25, 0.5, 0.75}

const (
	maturity    = 2.0
	strikeCount = 41
)

// A workload is one smile at each expiry, each built from the model's parameters.
type workload struct {
	name     string
	model    affine.Model
	settings *expansion.Settings // nil for exact volatilities
	target   float64             // in Q per volatility; 0 for none
	strikes  [len(expiries)][]float64
}

// newWorkload spreads the strikes evenly over two standard deviations either side.
func newWorkload(name string, model affine.Model, settings *expansion.Settings, strikes int, target float64) workload {
	w := workload{name: name, model: model, settings: settings, target: target}
	for i, expiry := range expiries {
		stdDev := must(must(exact.New(model, expiry, maturity)).Vol(0)) * math.Sqrt(expiry)
		for k := range strikes {
			w.strikes[i] = append(w.strikes[i], 2*stdDev*(2*float64(k)/float64(strikes-1)-1))
		}
	}
	return w
}

func (w *workload) vols() int { return len(expiries) * len(w.strikes[0]) }

// run returns the sum of all the volatilities.
func (w *workload) run() (sum float64) {
	for i, expiry := range expiries {
		if w.settings != nil {
			smile := must(expansion.New(w.model, expiry, maturity, w.settings))
			for _, k := range w.strikes[i] {
				sum += smile.Vol(k)
			}
			continue
		}
		smile := must(exact.New(w.model, expiry, maturity))
		for _, k := range w.strikes[i] {
			sum += must(smile.Vol(k))
		}
	}
	return sum
}

func example(name string) affine.Model { return must(affine.Example(name)) }

func meanPath(order int) *expansion.Settings {
	return &expansion.Settings{Order: order, Scheme: expansion.MeanPath}
}

// targeted are the workloads with a stated speed.
func targeted() []workload {
	paper := &expansion.Settings{Order: 2}
	return []workload{
		newWorkload("order 2, CIR", example("cir"), paper, strikeCount, 1.0/100),
		newWorkload("order 2, two-factor CIR", example("cir2d"), paper, strikeCount, 1.0/15),
		newWorkload("order 2, Fong-Vasicek", example("fong-vasicek"), paper, strikeCount, 1.0/15),
		newWorkload("mean-path order 4, Fong-Vasicek", example("fong-vasicek"), meanPath(4), strikeCount, 1.0/3),
		newWorkload("exact, CIR", example("cir"), nil, strikeCount, 1.0/2),
		newWorkload("exact, two-factor CIR", example("cir2d"), nil, strikeCount, 2),
		newWorkload("exact, Fong-Vasicek", example("fong-vasicek"), nil, strikeCount, 10),
	}
}

// growing are workloads of rising order, factors and strikes.
func growing() (all []workload) {
	fongVasicek := example("fong-vasicek")
	for _, order := range []int{1, 2, 4, 8, 16} {
		all = append(all, newWorkload(fmt.Sprintf("mean-path order %d, Fong-Vasicek", order), fongVasicek, meanPath(order), strikeCount, 0))
	}
	for _, how := range []struct {
		name     string
		settings *expansion.Settings
	}{{"mean-path order 4", meanPath(4)}, {"exact", nil}} {
		for _, d := range []int{2, 4, 8, 20, 64} {
			all = append(all, newWorkload(fmt.Sprintf("%s, %d CIR factors", how.name, d), spreadCIR(d), how.settings, strikeCount, 0))
		}
		for _, strikes := range []int{41, 410, 4100} {
			all = append(all, newWorkload(fmt.Sprintf("%s, Fong-Vasicek, %d strikes", how.name, strikes), fongVasicek, how.settings, strikes, 0))
		}
	}
	return all
}

// spreadCIR shares the paper's CIR rate among d factors of different speeds.
func spreadCIR(d int) (m affine.MultiCIR) {
	for i := range d {
		m.Kappa, m.Delta = append(m.Kappa, 0.9*float64(i+1)/float64(d)), append(m.Delta, 0.18)
		m.Theta, m.State = append(m.Theta, 0.09/float64(d)), append(m.State, 0.08/float64(d))
	}
	return m
}

// must is for the benchmark's own fixed inputs, on which an error is a bug.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
