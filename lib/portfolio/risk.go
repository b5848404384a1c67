package portfolio

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/message"
	"gonum.org/v1/gonum/floats"
)

// RiskOptions choose what [Risk] measures. Nil and the zero value mean delta alone, at
// the default keys.
type RiskOptions struct {
	// Keys are the maturities of delta's buckets, as in [Delta].
	Keys []float64
	// Fit asks for vega, as in [Vega].
	Fit *calibrate.Sensitivity
	// Shocks are parallel moves of the continuous zero rates of both curves, as decimals.
	Shocks []float64
}

// A RiskReport is the risk of a book. A trade has the same Messages and Err in both ladders.
type RiskReport struct {
	// Vega is empty without a fit.
	Delta, Vega Ladder
	// ParallelVega has each trade's change for a basis point on all the quotes together.
	// It is the sum of its buckets, unless the trade has a warning that says otherwise.
	ParallelVega []float64
	// Shocks has each trade's full change in value under each shock, or NaN if it has an Err.
	Shocks [][]float64
	// Messages are about the book as a whole.
	Messages []message.Message
}

const (
	maxShocks = 100
	maxShock  = 0.2
)

// Risk gives delta, vega and shocks in one pass over the trades, on all cores.
//
// With a Fit, every measure is in the fitted model. The model argument may then be nil,
// and draws a warning if it is not that fit.
//
// A bond keeps its Spread. One with a MarketPrice and no Spread keeps its
// option-adjusted spread, and has a note that says so. Errors are as in [Price].
func Risk(ctx context.Context, model affine.Model, market Market, trades []Trade, options *RiskOptions, settings *Settings) (report RiskReport, err error) {
	if options == nil {
		options = new(RiskOptions)
	}
	m, err := newMeasures(ctx, model, market, options, settings)
	if err == nil && m.vega != nil && model != nil {
		report.Messages, err = compareWithFit(model, m.pricer)
	}
	if err != nil {
		return RiskReport{}, err
	}
	report.Delta, report.Shocks = Ladder{m.keyRates.buckets(), make([]TradeRisk, len(trades))}, make([][]float64, len(trades))
	if m.vega != nil {
		report.Vega, report.ParallelVega = Ladder{m.vega.buckets, make([]TradeRisk, len(trades))}, make([]float64, len(trades))
	}
	return report, m.eachTrade(ctx, trades, func(i int, p *position, err error) {
		var values riskValues
		if err == nil {
			values, err = m.of(ctx, p)
		}
		row := TradeRisk{ID: trades[i].ID, Err: trades[i].blame(err)}
		if err == nil {
			row.Messages, row.Notes = p.messages, message.Strings(p.messages)
		} else {
			values = riskValues{missing(len(report.Delta.Buckets)), missing(len(report.Vega.Buckets) + 1), missing(len(m.shocked))}
		}
		row.Values = values.deltas
		report.Delta.Trades[i], report.Shocks[i] = row, values.shocks
		if n := len(report.Vega.Buckets); n > 0 {
			row.Values = values.vegas[:n:n]
			report.Vega.Trades[i], report.ParallelVega[i] = row, values.vegas[n]
		}
	})
}

func missing(n int) []float64 { return slices.Repeat([]float64{math.NaN()}, n) }

// measures are what all the trades of a book are measured against.
type measures struct {
	*scenario
	keyRates keyRates
	shocked  []*contract.Pricer
	vega     *vegaPlan // nil without a fit
}

func newMeasures(ctx context.Context, model affine.Model, market Market, options *RiskOptions, settings *Settings) (m measures, err error) {
	if options.Fit != nil {
		if model, err = unmoved(options.Fit); err != nil {
			return m, err
		}
	}
	if m.scenario, err = newScenario(model, market, settings); err != nil {
		return m, err
	}
	if m.keyRates, err = newKeyRates(options.Keys, market); err != nil {
		return m, err
	}
	if len(options.Shocks) > maxShocks {
		return m, fmt.Errorf("%w: there are %d shocks, and the most is %d", affine.ErrLimit, len(options.Shocks), maxShocks)
	}
	for _, shock := range options.Shocks {
		if !(math.Abs(shock) <= maxShock) {
			return m, fmt.Errorf("%w: a shock is %.6g bp, and the most is %.6g bp either way", affine.ErrValue, shock/basisPoint, maxShock/basisPoint)
		}
		shocked, err := m.pricer.Shifted(shock)
		if err != nil {
			return m, err
		}
		m.shocked = append(m.shocked, shocked)
	}
	if options.Fit != nil {
		m.vega, err = newVegaPlan(ctx, options.Fit, m.pricer)
	}
	return m, err
}

// riskValues are one trade's, for its whole notional. The parallel vega follows the buckets'.
type riskValues struct{ deltas, vegas, shocks []float64 }

func (m measures) of(ctx context.Context, p *position) (v riskValues, err error) {
	query := contract.Query{Gradient: true, Scenarios: m.shocked}
	if m.vega != nil && p.contract.HasOptions() {
		query.Scenarios = slices.Concat(m.shocked, m.vega.pricers)
	}
	a, err := m.atRiskSpread(ctx, p, query)
	if err != nil {
		return v, err
	}
	if _, err := scale(a.Total(), p.trade.Notional); err != nil {
		return v, err
	}
	v.deltas, v.shocks = m.keyRates.deltas(a.Gradient), slices.Clip(a.Changes[:len(m.shocked)])
	if m.vega != nil {
		var derivatives []float64
		v.vegas, derivatives = m.vega.vegas(a.Changes[len(m.shocked):])
		err = m.vega.warnIfOpen(p, a.Value, derivatives)
		warnIfNotAdditive(p, v.vegas)
	}
	for _, values := range [][]float64{v.deltas, v.vegas, v.shocks} {
		if floats.Scale(p.trade.Notional, values); !numeric.Finite(floats.Sum(values)) {
			return v, invalid("the risk is beyond floating point")
		}
	}
	return v, err
}

// atRiskSpread answers a query at the trade's spread, or else at that of its market price.
func (s *scenario) atRiskSpread(ctx context.Context, p *position, query contract.Query) (contract.Analysis, error) {
	t := p.trade
	if t.MarketPrice == 0 || !p.kind.isQuoted() {
		return s.pricer.Analyse(ctx, p.contract, query)
	}
	q, err := p.quotation()
	switch {
	case err != nil:
		return contract.Analysis{}, err
	case q.position == nil:
		return s.pricer.Analyse(ctx, p.contract, query)
	case t.Spread != 0:
		p.notef("its risk is at its spread, %.1f bp, whatever its market price", t.Spread/basisPoint)
		return s.pricer.Analyse(ctx, p.contract, query)
	}
	a, oas, err := s.atMarketPrice(ctx, p, q, query)
	if oas == nil {
		p.warnf("its risk is at a spread of 0, and not at its market price")
	} else {
		p.notef("its risk is at its option-adjusted spread (OAS), %.1f bp", *oas/basisPoint)
	}
	return a, err
}
