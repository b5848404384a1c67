package portfolio

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A Market is today's date and curves.
type Market struct {
	// Today may be zero if every schedule is [Plain].
	Today dates.Date
	// Discount is the curve that the model is fitted to.
	Discount *curve.Curve
	// Projection gives the floating rates. Nil means Discount.
	Projection *curve.Curve
	// Fixings are the floating rate's history, for trades that have started.
	Fixings *dates.Fixings
	// SettlementLag counts the business days from Today to when a bond that is traded
	// now is paid for. Its accrued interest, prices, spread and yields are for that
	// day. Its value is still today's.
	SettlementLag int
}

const maxSettlementLag = 30

func (m Market) curves() contract.Curves {
	return contract.Curves{Discount: m.Discount, Projection: m.Projection}
}

// Settings tune a valuation. Nil and the zero value mean the defaults.
type Settings struct {
	// Tolerance bounds the error of a price with early exercise, per unit of
	// notional. Zero means 1e-6, 1e-5 and 5e-5 for one, two and three factors, and
	// for spreads and risk what gives 0.2 bp and 1% of the largest bucket.
	Tolerance float64
	// MonteCarlo prices early exercise by regression even where a grid would do.
	MonteCarlo bool
	// Progress, if set, is called after each trade, by one goroutine at
	// a time.
	Progress func(done, total int)
}

// A scenario is everything besides the trade that a value depends on.
type scenario struct {
	Market
	Settings
	pricer *contract.Pricer
	lag    contract.LagEstimator
}

func newScenario(model affine.Model, market Market, settings *Settings) (*scenario, error) {
	s := &scenario{Market: market}
	if settings != nil {
		s.Settings = *settings
	}
	switch {
	case market.Discount.End() == 0:
		return nil, fmt.Errorf("%w: the market has no Discount curve", curve.ErrInvalid)
	case market.Projection != nil && market.Projection.End() == 0:
		return nil, fmt.Errorf("%w: the market's Projection curve has no points", curve.ErrInvalid)
	case market.SettlementLag < 0 || market.SettlementLag > maxSettlementLag:
		return nil, message.Errorf("%w: %v is %d business days, not from 0 to %d", affine.ErrValue, message.Option("Market.SettlementLag"), market.SettlementLag, maxSettlementLag)
	case !(s.Tolerance >= 0) || !numeric.Finite(s.Tolerance):
		return nil, message.Errorf("%w: %v is %v", affine.ErrValue, message.Option("Settings.Tolerance"), s.Tolerance)
	}
	pricer, err := contract.Pricer{Curves: market.curves(), Tolerance: s.Tolerance, MonteCarlo: s.MonteCarlo}.In(model)
	if err != nil {
		return nil, err
	}
	s.pricer, s.lag.Curves, s.lag.Model = pricer, market.curves(), pricer.Model
	return s, nil
}

// scale turns a unit's estimate into a notional's.
func scale(unit contract.Estimate, notional float64) (contract.Estimate, error) {
	total := contract.Estimate{}.Plus(notional, unit)
	if !numeric.Finite(total.Value + total.Error) {
		return total, invalid("the value is %v, beyond floating point", total.Value)
	}
	return total, nil
}

// eachTrade runs a job for every trade on all cores, and returns ctx's error. Once ctx
// ends, the trades that are left get that error in place of their position.
//
// Those without early exercise go first. They take no time beside the others, so an
// interrupt keeps them all, and the pace of the rest tells how long they will take.
func (s *scenario) eachTrade(ctx context.Context, trades []Trade, job func(i int, p *position, err error)) error {
	var quick, slow []int
	for i := range trades {
		if t := &trades[i]; t.Type.kind().exercise(t) == European {
			quick = append(quick, i)
		} else {
			slow = append(slow, i)
		}
	}
	var reporting sync.Mutex
	order, done := slices.Concat(quick, slow), 0
	_, err := parallel.Map(len(order), func(n int) (_ struct{}, _ error) {
		i := order[n]
		if err := ctx.Err(); err != nil {
			job(i, nil, err)
			return
		}
		p, err := trades[i].position(s.Market)
		if job(i, p, err); s.Progress != nil && ctx.Err() == nil {
			reporting.Lock()
			defer reporting.Unlock()
			done++
			s.Progress(done, len(order))
		}
		return
	})
	return cmp.Or(err, ctx.Err())
}
