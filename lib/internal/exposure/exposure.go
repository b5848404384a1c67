// Package exposure values contracts at future times, along risk-neutral paths of any
// affine model. Times are years from today.
//
//   - schedule.go chooses the times, and paths.go draws the paths.
//   - claims.go values legs, from the bond prices of bonds.go and date.go.
//   - caplets.go values caps and floors, from smiles.go and table.go.
//   - option.go follows the exercise of swaptions, bond options and callables. Their
//     values come from package earlyexercise, or from european.go.
//   - statistics.go sums up the values.
//
// Cores share the work by date, and each path adds up its positions in the book's
// order, so no result depends on the number of cores.
package exposure

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"gonum.org/v1/gonum/floats"
)

// A Position is a number of units of a contract.
type Position struct {
	Contract *contract.Contract
	Notional float64
}

// A PositionError says which position of a list has no value.
type PositionError struct {
	Index int
	Err   error
}

func (e *PositionError) Error() string { return fmt.Sprintf("position %d: %v", e.Index+1, e.Err) }

// Settings say what is simulated.
type Settings struct {
	Times []float64 // rising, and [Distinct]
	Paths int       // even, and at least 4
	Seed  uint64
}

// A Simulation is paths on which any part of one book can be valued.
type Simulation struct {
	// Interpolated says that some fixings or decisions fall between simulated times.
	Interpolated bool
	// Regressed counts the positions whose rights are valued by regression, and Monthly
	// those with an American right that a path can use only once a month.
	Regressed, Monthly int

	model   *compiled.Model
	pricer  *contract.Pricer
	paths   *paths
	dates   []*date
	fixings map[period]*fixing
}

const (
	// usualBytes is what paths and values may take before times are interpolated.
	// It is over 1,000 times for 10,000 paths of three factors.
	usualBytes = 400 << 20
	// maxBytes is the most that the times asked for may take.
	maxBytes = 4 << 30
	// maxSolved is the most rights that are solved at once, at some tens of megabytes each.
	maxSolved = 4
)

// New draws the paths for a book, in the pricer's model.
func New(ctx context.Context, pricer *contract.Pricer, book []Position, settings Settings) (*Simulation, error) {
	times, horizon := snap(settings.Times, book), Horizon(book)
	model, err := compiled.NewFor(pricer.Model, max(horizon, times[len(times)-1]))
	if err != nil {
		return nil, err
	}
	// A simulated time holds the state and the discount. A time asked for has three more columns.
	perSimulated := 8 * float64(settings.Paths) * float64(model.Factors()+1)
	forValues := 8 * float64(settings.Paths) * 3 * float64(len(times))
	if size := forValues + perSimulated*float64(len(times)); size > maxBytes {
		return nil, fmt.Errorf("%w: %d paths at %d times need %.1f GB, and the most is %d: ask for fewer of either",
			affine.ErrLimit, settings.Paths, len(times), size/(1<<30), maxBytes>>30)
	}
	// However many paths there are, keep room for a time each month.
	monthly := len(times) + int(12*times[len(times)-1])
	limit := max(int((usualBytes-forValues)/perSimulated), min(monthly, int((maxBytes-forValues)/perSimulated)))
	simulated, complete := simulatedTimes(times, book, model.Factors(), limit)

	s := &Simulation{Interpolated: !complete, model: model, pricer: pricer, fixings: map[period]*fixing{}}
	for _, p := range book {
		if s.regresses(p.Contract) {
			s.Regressed++
		}
		if model.Factors() > cheapFactors && slices.ContainsFunc(p.Contract.Rights, isAmerican) {
			s.Monthly++
		}
	}
	if err := s.solveFixings(book); err != nil {
		return nil, err
	}
	if s.paths, err = drawPaths(ctx, model, simulated, settings.Paths, settings.Seed); err != nil {
		return nil, err
	}
	s.dates, err = parallel.Map(len(times), func(k int) (*date, error) {
		d, err := s.newDate(times[k], horizon)
		return d, cmp.Or(err, ctx.Err())
	})
	return s, err
}

func (s *Simulation) lastTime() float64 { return s.dates[len(s.dates)-1].time }

// Values are undiscounted, by time and path.
type Values [][]float64

// NewValues returns those of no positions.
func (s *Simulation) NewValues() Values { return numeric.Matrix(len(s.dates), s.paths.count) }

// Add adds other values.
func (v Values) Add(other Values) {
	for k := range v {
		floats.Add(v[k], other[k])
	}
}

// Value sets values to the sum of some of the book's positions, and calls done for each.
// The error is ctx's or a [*PositionError].
func (s *Simulation) Value(ctx context.Context, values Values, positions []Position, done func()) error {
	blame := func(i int, err error) error { return cmp.Or[error](ctx.Err(), &PositionError{i, err}) }
	var claims []claim
	var withRights []int
	for k := range values {
		clear(values[k])
	}
	for i, p := range positions {
		if len(p.Contract.Rights) > 0 {
			withRights = append(withRights, i)
			continue
		}
		own, err := s.legsAndCaplets(ctx, values, p)
		if err != nil {
			return blame(i, err)
		}
		claims = append(claims, own...)
		done()
	}
	claims = net(claims)
	if err := s.eachDate(ctx, func(k int, d *date) error { d.addClaims(values[k], nil, claims); return nil }); err != nil {
		return err
	}

	for batch := range slices.Chunk(withRights, min(runtime.GOMAXPROCS(0), maxSolved)) {
		options, err := parallel.Map(len(batch), func(n int) (*option, error) {
			o, err := s.newOption(ctx, positions[batch[n]])
			if err != nil {
				return nil, blame(batch[n], err)
			}
			return o, nil
		})
		if err != nil {
			return err
		}
		for _, o := range options {
			if err := s.eachDate(ctx, func(k int, d *date) error { return o.addTo(values[k], d) }); err != nil {
				return err
			}
			done()
		}
	}
	return nil
}

// legsAndCaplets adds a position's caplets to the values, and returns its legs, which
// are valued once they are netted.
func (s *Simulation) legsAndCaplets(ctx context.Context, values Values, p Position) ([]claim, error) {
	amounts, amountsErr := p.Contract.Amounts(s.pricer.Curves)
	periods, err := s.optionPeriods(p)
	if err = cmp.Or(amountsErr, err); err == nil && len(periods) > 0 {
		err = s.eachDate(ctx, func(k int, d *date) error { return d.addCaplets(values[k], periods) })
	}
	if err != nil || p.Contract.Optional {
		return nil, err
	}
	return s.claims(p, amounts.Legs)
}

// Summarise returns the statistics at each time, with the quantile of a probability.
func (s *Simulation) Summarise(values Values, probability float64) ([]Point, error) {
	return parallel.Map(len(s.dates), func(k int) (Point, error) {
		switch size := floats.Norm(values[k], 1); {
		case size == 0: // as for most times of a short trade in a long book
			return Point{}, nil
		case !(size < math.Sqrt(math.MaxFloat64)/1e20):
			return Point{}, fmt.Errorf("%w: the values at time %v are beyond floating point", affine.ErrValue, s.dates[k].time)
		}
		return summarise(values[k], s.dates[k].discounts, probability), nil
	})
}

func (s *Simulation) eachDate(ctx context.Context, job func(k int, d *date) error) error {
	_, err := parallel.Map(len(s.dates), func(k int) (any, error) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		return nil, job(k, s.dates[k])
	})
	return err
}
