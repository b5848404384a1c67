package exposure

import (
	"context"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/earlyexercise"
)

// An option is a position with rights, and what becomes of them on each path.
type option struct {
	rights rights
	// The first outcome is that no right is ever used. The rest are in order of time.
	outcomes []outcome
}

// An outcome is the use of one right at one time, and the paths on which that happens.
type outcome struct {
	time   float64
	claims []claim // all that the position then consists of
	paths  sample
}

// rights are those of one position, solved for every state.
type rights interface {
	// Times include those at which a right may be used.
	Times() []float64
	// used returns the index of the right that is used in a state at the kth time, or −1.
	used(k int, state []float64) int
	// addValue adds the value of the rights that come after a date, on some paths.
	addValue(out []float64, d *date, paths sample) error
}

// cheapFactors is the most in which a grid is closer than the tables of a [european], and
// quick enough to have a date each week.
const cheapFactors = 2

// regresses reports whether a contract's rights are left to regression.
func (s *Simulation) regresses(c *contract.Contract) bool {
	return len(c.Rights) > 0 && !c.European() && (s.pricer.MonteCarlo || s.model.Factors() > earlyexercise.MaxGridFactors)
}

// newOption solves for the rights, and follows each path to its exercise.
func (s *Simulation) newOption(ctx context.Context, p Position) (*option, error) {
	amounts, err := p.Contract.Amounts(s.pricer.Curves)
	if err != nil {
		return nil, err
	}
	o := new(option)
	if p.Contract.European() && s.model.Factors() > cheapFactors {
		o.rights, err = s.newEuropean(p, amounts)
	} else {
		o.rights, err = s.newSurface(ctx, p, amounts)
	}
	if err != nil {
		return nil, err
	}

	var legs []contract.Amount
	if !p.Contract.Optional {
		legs = amounts.Legs
	}
	add := func(time float64, gain []contract.Amount, paths sample) error {
		claims, err := s.claims(p, slices.Concat(legs, gain))
		o.outcomes = append(o.outcomes, outcome{time, net(claims), paths})
		return err
	}
	if err := add(math.Inf(1), nil, nil); err != nil {
		return nil, err
	}
	waiting := make(sample, s.paths.count)
	for path := range waiting {
		waiting[path] = path
	}
	for k, t := range o.rights.Times() {
		if t > s.lastTime() || !slices.ContainsFunc(p.Contract.Rights, func(r contract.Right) bool { return r.From <= t && t <= r.To }) {
			continue
		}
		state, byRight := s.paths.stateAt(t), make([]sample, len(p.Contract.Rights))
		waiting = slices.DeleteFunc(waiting, func(path int) bool {
			right := o.rights.used(k, state(path))
			if right >= 0 {
				byRight[right] = append(byRight[right], path)
			}
			return right >= 0
		})
		for right, paths := range byRight {
			if paths == nil {
				continue
			}
			if err := add(t, amounts.Exercise(p.Contract.Rights[right], t), paths); err != nil {
				return nil, err
			}
		}
	}
	o.outcomes[0].paths = waiting
	return o, nil
}

// addTo adds the option's value at a date on every path.
func (o *option) addTo(out []float64, d *date) error {
	addClaims := func(claims []claim, paths sample) {
		if len(paths) == 0 || len(claims) == 0 {
			return
		}
		values := make([]float64, len(paths))
		d.addClaims(values, paths, claims)
		for i, path := range paths {
			out[path] += values[i]
		}
	}
	var waiting sample
	for _, outcome := range o.outcomes {
		if outcome.time <= d.time {
			addClaims(outcome.claims, outcome.paths)
		} else {
			waiting = append(waiting, outcome.paths...)
		}
	}
	addClaims(o.outcomes[0].claims, waiting)
	return o.rights.addValue(out, d, waiting)
}

// A surface is rights as the grid or the regression that prices them sees them.
type surface struct {
	*earlyexercise.Surface
	Position
}

func (s *Simulation) newSurface(ctx context.Context, p Position, amounts *contract.Amounts) (rights, error) {
	times := decisionTimes(p.Contract, s.model.Factors())
	for _, d := range s.dates {
		if slices.ContainsFunc(p.Contract.Rights, func(r contract.Right) bool { return d.time <= r.To }) {
			times = append(times, d.time)
		}
	}
	solved, err := earlyexercise.NewSurface(ctx, s.model, amounts.Rights(), times, earlyexercise.Settings{MonteCarlo: s.regresses(p.Contract)})
	return surface{solved, p}, err
}

func (s surface) used(k int, state []float64) int {
	_, right := s.At(k, state)
	return right
}

func (s surface) addValue(out []float64, d *date, paths sample) error {
	if k, alive := slices.BinarySearch(s.Times(), d.time); alive {
		state, number := d.paths.stateAt(d.time), s.Notional*math.Exp(s.Contract.Spread*d.time)
		for _, path := range paths {
			value, _ := s.At(k, state(path))
			out[path] += number * value
		}
	}
	return nil
}
