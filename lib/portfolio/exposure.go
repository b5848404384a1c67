package portfolio

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/exposure"
	"github.com/bondsmile/bondsmile/lib/message"
)

// Exposures are a book's values at future times.
type Exposures struct {
	// Sets has a profile for each netting set, in the order of their first trades.
	// Trades without a set form one, named "book".
	Sets []Profile
	// Trades has an entry for each trade, in order, with its messages and its error.
	// It has Points if the settings are ByTrade.
	Trades []Profile
	// Messages are about the whole simulation.
	Messages []message.Message
}

// A Profile is the exposure of a netting set, or of one trade.
type Profile struct {
	ID         string
	NettingSet string // that of a trade, and empty for a set
	Points     []ExposurePoint
	Messages   []message.Message
	// Err says why there are no Points. A set has none if any of its trades has no value.
	Err error
}

// An ExposurePoint describes the value V at one time, over risk-neutral paths. D is a
// path's discount, exp(−∫r). A payment due at that time counts as made, and a right
// that is exercised then as used. At time 0, V is the value that [Price] gives, with what
// an exercise pays today. Amounts are for the whole notional.
type ExposurePoint struct {
	Time float64 // in years from today
	// Mean is E[DV], EPE is E[D max(V, 0)], and ENE is E[D max(−V, 0)].
	Mean, EPE, ENE float64
	// PFE is the quantile of max(V, 0), undiscounted.
	PFE float64
	// CVA is the present value of the loss from a default by this time. It is 0
	// without a Credit in the settings.
	CVA float64

	MeanStdError, EPEStdError, ENEStdError, PFEStdError, CVAStdError float64
}

// Exposure values a book along paths of the model, which it fits to the market's
// Discount curve first. There is one currency and no collateral, and default is
// independent of rates. Results depend on the seed, but not on the number of cores.
//
// Its own error is for the model, the market, the settings or ctx. A trade that cannot
// be valued has the reason in its Profile, and so has its netting set.
func Exposure(ctx context.Context, model affine.Model, market Market, trades []Trade, settings *ExposureSettings) (*Exposures, error) {
	given, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	s, err := newScenario(model, market, &given.Settings)
	if err != nil {
		return nil, err
	}
	run := exposureRun{ExposureSettings: given, trades: trades, Exposures: new(Exposures)}
	sets := run.resolve(market)
	var book []exposure.Position
	for _, set := range sets {
		book = append(book, set.positions...)
	}
	simulated, err := run.chooseTimes(book)
	if err != nil {
		return nil, err
	}
	run.simulation, err = exposure.New(ctx, s.pricer, book, exposure.Settings{Times: simulated, Paths: run.Paths, Seed: run.Seed})
	if err != nil {
		return nil, err
	}
	run.total = len(book)
	run.noteLimits(market)
	run.noteSetNames()
	values := run.simulation.NewValues()
	for i, set := range sets {
		if profile := &run.Sets[i]; profile.Err == nil {
			profile.Points, profile.Err = run.profile(ctx, set, values)
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return run.Exposures, nil
}

// An exposureRun is the state of one call of [Exposure].
type exposureRun struct {
	ExposureSettings
	*Exposures
	trades     []Trade
	simulation *exposure.Simulation
	// shown has the index among the simulation's times of each of the settings' Times.
	shown       []int
	own         exposure.Values // one trade's, if ByTrade
	done, total int
}

type nettingSet struct {
	trades    []int
	positions []exposure.Position
}

// resolve sorts the trades into their sets, and gives each a profile with no points yet.
func (r *exposureRun) resolve(market Market) (sets []nettingSet) {
	index := map[string]int{}
	for i, t := range r.trades {
		name := cmp.Or(t.Terms.NettingSet, "book")
		if _, seen := index[name]; !seen {
			index[name], sets, r.Sets = len(sets), append(sets, nettingSet{}), append(r.Sets, Profile{ID: name})
		}
		set, profile := &sets[index[name]], Profile{ID: t.ID, NettingSet: name}
		if p, err := t.position(market); err != nil {
			profile.Err = t.blame(err)
			r.Sets[index[name]].Err = cmp.Or(r.Sets[index[name]].Err, profile.Err)
		} else {
			p.noteExposure()
			profile.Messages = p.messages
			set.trades, set.positions = append(set.trades, i), append(set.positions, exposure.Position{Contract: p.contract, Notional: t.Notional})
		}
		r.Trades = append(r.Trades, profile)
	}
	if len(sets) > 1 && slices.ContainsFunc(r.trades, func(t Trade) bool { return t.Err != nil }) {
		r.Messages = append(r.Messages, message.Warnf("a row that cannot be read may name its netting set wrongly too, so any set could lack it"))
	}
	return sets
}

// profile returns a set's points, and sets those of its trades if they are wanted.
func (r *exposureRun) profile(ctx context.Context, set nettingSet, values exposure.Values) ([]ExposurePoint, error) {
	if !r.ByTrade {
		if err := r.value(ctx, values, set); err != nil {
			return nil, err
		}
		return r.points(values)
	}
	if r.own == nil {
		r.own = r.simulation.NewValues()
	}
	if err := r.value(ctx, values, nettingSet{}); err != nil {
		return nil, err
	}
	for n, i := range set.trades {
		err := r.value(ctx, r.own, nettingSet{set.trades[n : n+1], set.positions[n : n+1]})
		if err == nil {
			r.Trades[i].Points, err = r.points(r.own)
		}
		if err != nil {
			return nil, err
		}
		values.Add(r.own)
	}
	return r.points(values)
}

// value sets values to the sum of some trades, and records the fault of any that has none.
func (r *exposureRun) value(ctx context.Context, values exposure.Values, set nettingSet) error {
	err := r.simulation.Value(ctx, values, set.positions, func() {
		if r.done++; r.Progress != nil {
			r.Progress(r.done, r.total)
		}
	})
	if fault, ok := errors.AsType[*exposure.PositionError](err); ok {
		i := set.trades[fault.Index]
		r.Trades[i].Err = r.trades[i].blame(fault.Err)
		return r.Trades[i].Err
	}
	return err
}

func (r *exposureRun) points(values exposure.Values) ([]ExposurePoint, error) {
	all, err := r.simulation.Summarise(values, r.Quantile)
	if err != nil {
		return nil, err
	}
	losses, lost := make([]exposure.Estimate, len(all)), 1-r.Credit.Recovery
	if r.Credit.Spread > 0 {
		losses = r.simulation.ExpectedLoss(values, r.Credit.Spread/lost)
	}
	points := make([]ExposurePoint, len(r.shown))
	for n, k := range r.shown {
		p := all[k]
		points[n] = ExposurePoint{
			Time: r.Times[n], Mean: p.Mean.Value, EPE: p.Positive.Value, ENE: p.Negative.Value, PFE: p.Quantile.Value, CVA: lost * losses[k].Value,
			MeanStdError: p.Mean.StdError, EPEStdError: p.Positive.StdError, ENEStdError: p.Negative.StdError,
			PFEStdError: p.Quantile.StdError, CVAStdError: lost * losses[k].StdError,
		}
	}
	return points, nil
}
