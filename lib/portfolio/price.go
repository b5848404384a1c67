package portfolio

import (
	"context"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/contract"
	"github.com/bondsmile/bondsmile/lib/message"
)

// A Result is the value of one trade.
type Result struct {
	ID string
	// Value is the present value of the whole notional, accrued interest included.
	// ErrorEstimate is its likely numerical error.
	Value, ErrorEstimate float64
	// Bond is set for a Bond, a Callable, a Puttable or a Floater that has not matured.
	Bond *BondResult
	// Notes say what the value alone would not, such as that the trade has matured.
	Notes []string
	// Err is a [*TradeError] if the trade has no value. Value is then NaN, so that
	// no sum can leave the trade out unseen.
	Err error

	// Messages are the Notes, as values.
	Messages []message.Message
	// ParRate is the one fixed rate at which a swap is worth nothing. For a swaption
	// it is that of the swap at its next exercise, and for a cap or a floor the strike
	// at which the two are worth the same. It is nil for other trades.
	ParRate *float64
	// MarketValue is a bond's whole notional at its MarketPrice, with accrued
	// interest. OASBondBasis is its OAS, compounded as often as its coupon. Each is
	// nil if there is none.
	MarketValue, OASBondBasis *float64
	// Yields are set for a bond with fixed coupons.
	Yields *Yields

	// Exercises are the times at which a right may be used, in order, and
	// ExerciseProbability the sum of their chances. ExpectedLife is the mean number of
	// years until a bond's principal is repaid. All are risk-neutral, at a bond's OAS if it
	// has one, and nil for a trade without rights or without principal.
	Exercises                         []ExerciseChance
	ExerciseProbability, ExpectedLife *float64
}

// A BondResult holds what is quoted for a bond besides its value.
type BondResult struct {
	// Accrued is the interest earned and not yet paid, on the whole notional.
	// It is negative in an ex-coupon period. CleanPrice is the value without it, per
	// 100 of the notional outstanding. Both are at the market's settlement date.
	Accrued, CleanPrice float64
	// OAS is the continuous spread over the curve at which the bond has its
	// MarketPrice. It is nil without one, or if no spread gives it. The fields
	// below are at this spread if there is one, and otherwise at the trade's own.
	OAS *float64
	// OptionValue is what the call or the put, or a floater's cap and floor, add to
	// the value of the whole notional. For the holder of a callable bond it is negative.
	OptionValue float64
	// Duration and Convexity are −V′/V and V″/V, for a parallel shift of
	// continuous zero rates.
	Duration, Convexity float64
}

// Price values trades on all cores, and returns their results in order. It fits
// the model to the market's Discount curve first.
//
// Its own error is for the model, the market or ctx. A trade that cannot be
// valued has the reason in its Result. If ctx ends, the results come with its
// error, and that is the reason of each trade that was not finished.
func Price(ctx context.Context, model affine.Model, market Market, trades []Trade, settings *Settings) ([]Result, error) {
	s, err := newScenario(model, market, settings)
	if err != nil {
		return nil, err
	}
	results := make([]Result, len(trades))
	return results, s.eachTrade(ctx, trades, func(i int, p *position, err error) { results[i] = s.result(ctx, &trades[i], p, err) })
}

// Price is [Price] for one trade. Its error includes the trade's own.
func (t Trade) Price(model affine.Model, market Market, settings *Settings) (Result, error) {
	results, err := Price(context.Background(), model, market, []Trade{t}, settings)
	if err != nil {
		return Result{}, err
	}
	return results[0], results[0].Err
}

// result values a trade's position, unless resolving it has failed.
func (s *scenario) result(ctx context.Context, t *Trade, p *position, err error) Result {
	result := Result{ID: t.ID}
	if err == nil {
		err = s.report(ctx, p, &result)
	}
	if err != nil {
		return Result{ID: t.ID, Value: math.NaN(), ErrorEstimate: math.NaN(), Err: t.blame(err)}
	}
	result.Messages, result.Notes = p.messages, message.Strings(p.messages)
	return result
}

func (s *scenario) report(ctx context.Context, p *position, result *Result) (err error) {
	var value contract.Value
	if p.kind.isQuoted() {
		value, err = s.reportBond(ctx, p, result)
	} else {
		var a contract.Analysis
		a, err = s.pricer.Analyse(ctx, p.contract, contract.Query{Chances: true, Precise: true})
		value = a.Value
		p.reportChances(a, result)
	}
	if err != nil {
		return err
	}
	unit := value.Total()
	lag, err := s.lag.Error(p.contract, value)
	if err != nil {
		return err
	}
	unit.Error += lag
	total, err := scale(unit, p.trade.Notional)
	result.Value, result.ErrorEstimate, result.ParRate = total.Value, total.Error, p.parRate
	return err
}

// Total adds up values and their error estimates. It refuses if a trade has no value.
func Total(results []Result) (value, errorEstimate float64, err error) {
	var failures failures
	for _, r := range results {
		failures.add(r.Err)
		value, errorEstimate = value+r.Value, errorEstimate+r.ErrorEstimate
	}
	return value, errorEstimate, failures.err(len(results))
}

// failures counts the trades that have no value.
type failures struct {
	count int
	first error
}

func (f *failures) add(err error) {
	if err == nil {
		return
	}
	if f.count++; f.count == 1 {
		f.first = err
	}
}

func (f *failures) err(trades int) error {
	if f.count == 0 {
		return nil
	}
	return fmt.Errorf("there is no total, since %d of %d trades could not be valued; the first is %w", f.count, trades, f.first)
}
