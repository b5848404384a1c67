package scenario

import (
	"fmt"
	"iter"
	"runtime"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/internal/simulation"
)

// A Path is one scenario. Each of its series has a value for each of [Set.Times].
type Path struct {
	Number int
	// Discount is exp(−∫r) since the valuation time.
	Discount  []float64
	ShortRate []float64
	// Zero[k] is the zero rate of Settings.Tenors[k].
	Zero [][]float64
	// Equity starts at 1. It is nil without Settings.EquityVol.
	Equity []float64
	// State[i] is factor i.
	State [][]float64
}

// Values lists the series that [Set.Variables] names, which are all but the state.
func (p Path) Values() [][]float64 {
	values := append([][]float64{p.Discount, p.ShortRate}, p.Zero...)
	if p.Equity != nil {
		values = append(values, p.Equity)
	}
	return values
}

// jobValues is about how many numbers one core draws before they are yielded: 1 MB,
// which stays in its cache and dwarfs the cost of starting it.
const jobValues = 1 << 17

// Paths yields the paths in order of their numbers, and ends after an error. They
// are the caller's to keep. All cores draw them, a few at a time.
func (s *Set) Paths() iter.Seq2[Path, error] {
	return func(yield func(Path, error) bool) {
		if err := s.check(); err != nil {
			yield(Path{}, err)
			return
		}
		c := &s.settings
		draws := simulation.Draws{Seed: c.Seed, Antithetic: !c.Independent, Brownian: c.EquityVol > 0, Correlation: c.EquityCorrelation}
		walkers := make([]*simulation.Walker, runtime.GOMAXPROCS(0))
		for i := range walkers {
			walkers[i] = s.plan.Walker(draws)
		}
		each, end := max(1, jobValues/(len(s.times)*s.series())), c.FirstPath+c.Paths
		for first := c.FirstPath; first < end; first += each * len(walkers) {
			jobs, err := parallel.Map(len(walkers), func(job int) ([]Path, error) {
				return s.draw(walkers[job], first+job*each, min(first+(job+1)*each, end))
			})
			if err != nil {
				yield(Path{}, err)
				return
			}
			for _, paths := range jobs {
				for _, path := range paths {
					if !yield(path, nil) {
						return
					}
				}
			}
		}
	}
}

// series counts those of a path.
func (s *Set) series() int { return len(s.Variables()) + s.model.Factors() }

// draw returns the paths from first up to, but without, end.
func (s *Set) draw(walker *simulation.Walker, first, end int) (paths []Path, err error) {
	count, rates, d := s.series(), 1+len(s.settings.Tenors), s.model.Factors()
	for n := first; n < end; n++ {
		points, err := walker.Path(n)
		if err != nil {
			return nil, err
		}
		series := numeric.Matrix(count, len(s.times))
		path := Path{Number: n, Discount: series[0], ShortRate: series[1], Zero: series[2 : 1+rates : 1+rates], State: series[count-d:]}
		for i, point := range points {
			date := &s.dates[i]
			path.Discount[i] = point.Discount * date.discount
			for k, row := range date.rates {
				rate := row[d]
				for a, y := range point.State {
					rate += row[a] * y
				}
				series[1+k][i] = rate
			}
			for a, y := range point.State {
				path.State[a][i] = y
			}
		}
		if s.settings.EquityVol > 0 {
			path.Equity = series[1+rates]
			s.setEquity(path, walker.Brownian())
		}
		if err := s.checkFinite(path); err != nil {
			return nil, err
		}
		paths = append(paths, path)
	}
	return paths, nil
}

// setEquity makes the discounted index exp(σW − σ²t/2), and adds the real world's premium.
func (s *Set) setEquity(path Path, brownian []float64) {
	vol := s.settings.EquityVol
	drift := -vol * vol / 2
	if s.settings.isRealWorld() {
		drift += s.settings.EquityPremium
	}
	for i, t := range s.times {
		path.Equity[i] = s.dates[i].equity * numeric.Exp(drift*t+vol*brownian[i]) / path.Discount[i]
	}
}

// checkFinite checks the exponentials. The walker has checked the state, and so the rates.
func (s *Set) checkFinite(path Path) error {
	for _, series := range [...][]float64{path.Discount, path.Equity} {
		for i, x := range series {
			if !numeric.Finite(x) {
				return fmt.Errorf("%w: the discount or the equity index of path %d overflows by time %v", affine.ErrValue, path.Number, s.times[i])
			}
		}
	}
	return nil
}
