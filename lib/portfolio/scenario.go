package portfolio

import (
	"context"
	"fmt"
	"sync"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/riccati"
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
	// notional. Zero means 1e-6, 1e-5 and 1e-4 for one, two and three factors.
	Tolerance float64
	// MonteCarlo prices early exercise by regression even where a grid would do.
	MonteCarlo bool
	// Progress, if set, is called after each piece of work, by one goroutine at
	// a time.
	Progress func(done, total int)
}

// A scenario is everything besides the trade that a value depends on.
type scenario struct {
	Market
	Settings
	pricer contract.Pricer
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
	prepared, err := riccati.Prepare(model)
	if err != nil {
		return nil, err
	}
	fitted, err := market.Discount.Fit(prepared)
	s.pricer = contract.Pricer{Curves: market.curves(), Model: fitted, Tolerance: s.Tolerance, MonteCarlo: s.MonteCarlo}
	s.lag.Curves, s.lag.Model = market.curves(), fitted
	return s, err
}

// scale turns a unit's estimate into a notional's.
func scale(unit contract.Estimate, notional float64) (contract.Estimate, error) {
	total := contract.Estimate{}.Plus(notional, unit)
	if !numeric.Finite(total.Value + total.Error) {
		return total, invalid("the value is %v, beyond floating point", total.Value)
	}
	return total, nil
}

// value returns that of a notional of a contract.
func (s *scenario) value(c *contract.Contract, notional float64) (float64, error) {
	unit, err := s.pricer.Value(c)
	if err != nil {
		return 0, err
	}
	total, err := scale(unit.Total(), notional)
	return total.Value, err
}

// forEach runs jobs on all cores and reports their progress. Only ctx can fail it.
func forEach[T any](ctx context.Context, n int, progress func(done, total int), job func(i int) T) ([]T, error) {
	var reporting sync.Mutex
	done := 0
	return parallel.Map(n, func(i int) (result T, err error) {
		if err := ctx.Err(); err != nil {
			return result, err
		}
		result = job(i)
		if progress != nil {
			reporting.Lock()
			defer reporting.Unlock()
			done++
			progress(done, n)
		}
		return result, nil
	})
}
