package earlyexercise

import (
	"context"
	"fmt"
	"math"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
)

// A Contract is some payments, and rights to change them.
type Contract struct {
	Payments []cashflow.Payment // of the underlying; a right that ends them pays their opposite
	Rights   []Right
	// Every payment at time t is also discounted by exp(−Spread·(t − Settlement)).
	Spread, Settlement float64
}

// A Query says what is wanted besides the value. Unless it is empty or Precise, or
// there is a tolerance, grids aim at 5e-5 of the notional and 0.2 bp of spread.
type Query struct {
	// MarketValue, unless it is 0, asks for the spread that gives the contract this
	// value. Everything else is then at that spread.
	MarketValue float64
	// Moves are parallel moves of the discount curve's continuous zero rates.
	Moves []float64
	// Scenarios are valued at the same spread on the same grid or random numbers, so
	// that their changes are smooth.
	Scenarios                      []Scenario
	Duration, Derivatives, Chances bool
	Precise                        bool // aims as a value alone does
}

func (q Query) precise() bool {
	return q.Precise || q.MarketValue == 0 && len(q.Moves)+len(q.Scenarios) == 0 && !q.Duration && !q.Derivatives && !q.Chances
}

// A Scenario is a contract in another model or market. Its own Spread is not used.
type Scenario struct {
	Model    *compiled.Model
	Contract Contract
}

// An Analysis answers a [Query].
type Analysis struct {
	Result           // of the whole contract
	Straight float64 // the value of its Payments
	// SpreadError estimates the error of a Spread that was sought.
	Spread, SpreadError float64
	// A contract that is called today has its call price at all spreads up to some
	// UpperEnd, and one that is put today from some LowerEnd on. These report that
	// the MarketValue is that price, and the Spread that end.
	UpperEnd, LowerEnd bool
	// Duration is −V′/V and Convexity is V″/V, by central differences over a parallel
	// move of 10 bp each way.
	Duration, Convexity float64
	Moves, Scenarios    []float64  // the changes in value
	Exercises           []Exercise // in order of time, for Derivatives or Chances
	// Simulated says that the chances come from a regression's rule. That tends to
	// exercise late, which costs the value little but can add a tenth to a life.
	Simulated bool
}

// An Exercise is the use of one right at one time.
type Exercise struct {
	Right int // its index
	Time  float64
	// Prices are the derivatives of the value in the amounts of the right's Payments
	// at that time. Where a right is always open they include an extrapolation, and
	// only sums over neighbouring times have a meaning.
	Prices []float64
	Chance float64 // risk-neutral, that the contract ends so
}

// Analyse values a contract and answers a query. If no spread gives the market
// value, the error is a [*NoSpreadError].
func Analyse(ctx context.Context, model *compiled.Model, c Contract, q Query, settings Settings) (Analysis, error) {
	if err := settings.check(); err != nil {
		return Analysis{}, err
	}
	v, err := newValuation(ctx, model, c, settings)
	if err != nil {
		return Analysis{}, err
	}
	goal, err := v.newGoal(c.Spread, q)
	if err != nil {
		return Analysis{}, err
	}
	found, err := v.reach(goal)
	if err != nil {
		return Analysis{}, err
	}
	a, today := goal.conclude(found)
	_, a.Simulated = found.details.(*monteCarlo)
	if !numeric.Finite(a.Straight) {
		return Analysis{}, fmt.Errorf("%w: with the Spread %v the payments are worth %v", affine.ErrValue, a.Spread, a.Straight)
	}
	if err := settings.accept(a.Result); err != nil {
		return Analysis{}, err
	}
	if err := v.detail(&a, found.details, today, q); err != nil {
		return Analysis{}, err
	}
	return a, nil
}

// A valuation is a contract in one model.
type valuation struct {
	*option
	settings   Settings
	payments   []cashflow.Payment // with their present values as amounts
	settlement float64
}

func newValuation(ctx context.Context, model *compiled.Model, c Contract, settings Settings) (*valuation, error) {
	v := &valuation{settings: settings, payments: make([]cashflow.Payment, len(c.Payments)), settlement: c.Settlement}
	for i, p := range c.Payments {
		discount, err := model.Discount(p.Time)
		if err != nil {
			return nil, err
		}
		v.payments[i] = cashflow.Payment{Time: p.Time, Amount: p.Amount * discount}
	}
	// A grid needs no levels of Gaussian factors. Paths are drawn with them.
	line := model.Essential().Timeline()
	if settings.simulates(model) {
		line = model.Timeline()
	}
	var err error
	v.option, err = newOption(ctx, model, line, c.Rights)
	return v, err
}

// growth turns values that a spread discounts from today into those that it
// discounts from settlement. Only the valuation knows of that.
func (v *valuation) growth(spread float64) float64 { return math.Exp(spread * v.settlement) }

// straight is the value of the payments, before growth.
func (v *valuation) straight(spread float64) (sum float64) {
	for _, p := range v.payments {
		sum += p.Amount * math.Exp(-spread*p.Time)
	}
	return sum
}

// total is the contract's value before growth, given that of waiting.
func (v *valuation) total(waiting, spread float64) float64 {
	rights, _ := v.today(waiting, spread)
	return v.straight(spread) + rights
}

// A valuer gives the option's value if it is not exercised today, at each of some spreads.
type valuer interface {
	waiting(spreads ...float64) ([]float64, error)
}

// A solver is one method at one resolution.
type solver interface {
	valuer
	// tally gives the prices or the chances of the payoffs after today.
	tally(spread float64, prices, chances bool) (tally, error)
	// like returns a solver for a nearby option whose error is nearly the same.
	like(o *option) (solver, error)
}

// lapsed is the solver of an option with no right after today.
type lapsed struct{}

func (lapsed) waiting(spreads ...float64) ([]float64, error) {
	return make([]float64, len(spreads)), nil
}
func (lapsed) tally(float64, bool, bool) (tally, error) { return tally{}, nil }
func (lapsed) like(o *option) (solver, error) {
	if o.lastExercise > 0 {
		return nil, fmt.Errorf("%w: a scenario has rights that the contract has not", affine.ErrShape)
	}
	return lapsed{}, nil
}

// An outcome is the answer to a goal. The true value may be so far below or above
// the one that goes with it.
type outcome struct {
	answer, below, above float64
	details              solver // for derivatives and changes
	boundary             []BoundaryPoint
}

func (v *valuation) reach(goal *goal) (outcome, error) {
	switch {
	case v.lastExercise == 0:
		answer, err := goal.answer(lapsed{}, 0)
		return outcome{answer: answer, details: lapsed{}}, err
	case v.settings.simulates(v.model):
		return v.simulate(goal)
	}
	p, err := newPlan(v.option, v.layout(nil))
	if err != nil {
		return outcome{}, err
	}
	return p.refine(goal)
}
