package earlyexercise

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/riccatiode"
	"github.com/bondsmile/bondsmile/lib/internal/timeline"
)

// An option is a list of rights, restated in a model whose short rate differs
// from the true one by a function of time. If its bonds are worth
// B(0, T) today and the true ones D(T), a payment at T is D(T)/B(0, T) of them.
// A spread z multiplies it by exp(−z·T) again.
type option struct {
	ctx    context.Context // of the one call that the option serves
	model  *compiled.Model
	line   *timeline.Timeline // of that model
	rights []Right
	// knots are 0 and the ends of the rights that have not passed, rising.
	knots        []float64
	lastExercise float64
	lastPayment  float64
	american     bool
	// least and greatest bound the value: a party without rights cannot gain.
	least, greatest float64
	dates           map[float64]*date // the exercise times loaded so far
	paymentCount    int
}

func newOption(ctx context.Context, model *compiled.Model, line *timeline.Timeline, rights []Right) (*option, error) {
	if len(rights) > MaxRights {
		return nil, fmt.Errorf("%w: there are %d exercise dates, and the most is %d", affine.ErrLimit, len(rights), MaxRights)
	}
	o := &option{ctx: ctx, model: model, line: line, rights: rights, knots: []float64{0}, dates: map[float64]*date{}}
	for _, r := range rights {
		if r.To < 0 {
			continue
		}
		o.knots = append(o.knots, max(r.From, 0), r.To)
		o.american = o.american || r.To > max(r.From, 0)
		if r.Counterparty {
			o.least = math.Inf(-1)
		} else {
			o.greatest = math.Inf(1)
		}
	}
	slices.Sort(o.knots)
	o.knots = slices.Compact(o.knots)
	o.lastExercise = o.knots[len(o.knots)-1]
	return o, o.load(o.knots)
}

// load prepares the dates of those rising times at which a right can be exercised.
func (o *option) load(times []float64) error {
	times = slices.DeleteFunc(slices.Clone(times), func(t float64) bool { return o.dates[t] != nil })
	uses := map[float64][]datedBond{} // by maturity
	var maturities []float64
	for index, r := range o.rights {
		first, _ := slices.BinarySearch(times, r.From)
		for _, t := range times[first:] {
			if t > r.To {
				break
			}
			p := &payoff{index, t, merge(r.Payments(t))}
			o.paymentCount += len(p.bonds)
			if err := checkPaymentCount(o.paymentCount); err != nil {
				return err
			}
			o.offer(t, p, r.Counterparty)
			for i := range p.bonds {
				b := &p.bonds[i]
				if !numeric.Finite(b.amount) || !(b.maturity >= t) {
					return fmt.Errorf("%w: exercise at %v gives %v at %v", affine.ErrValue, t, b.amount, b.maturity)
				}
				if uses[b.maturity] == nil {
					maturities = append(maturities, b.maturity)
				}
				uses[b.maturity] = append(uses[b.maturity], datedBond{t, b})
			}
		}
	}
	var solver riccatiode.Solver[float64]
	solver.Reset(o.line)
	for _, maturity := range maturities {
		if err := o.loadBonds(&solver, maturity, uses[maturity]); err != nil {
			return err
		}
		o.lastPayment = max(o.lastPayment, maturity)
	}
	return nil
}

func checkPaymentCount(count int) error {
	if count > maxPayments {
		return fmt.Errorf("%w: the exercise dates have over %d payments between them", affine.ErrLimit, maxPayments)
	}
	return nil
}

// A datedBond is a bond in the payoff of an exercise time.
type datedBond struct {
	time float64
	bond *bond
}

func (o *option) offer(t float64, p *payoff, counterparty bool) {
	d := o.dates[t]
	if d == nil {
		d = new(date)
		o.dates[t] = d
	}
	if counterparty {
		d.payoffs = slices.Insert(d.payoffs, d.holder, p)
		d.holder++
	} else {
		d.payoffs = append(d.payoffs, p)
	}
}

// loadBonds fills in every use of one maturity, from one sweep back to today.
func (o *option) loadBonds(solver *riccatiode.Solver[float64], maturity float64, uses []datedBond) error {
	logToday, err := o.model.LogDiscount(o.model.Now() + maturity)
	if err != nil {
		return err
	}
	slices.SortFunc(uses, func(a, b datedBond) int { return cmp.Compare(b.time, a.time) })
	spans := make([]float64, len(uses), len(uses)+1)
	for i, u := range uses {
		spans[i] = maturity - u.time
	}
	d := o.line.Factors()
	today, solutions := make([]float64, d+1), make([]float64, (len(uses)+1)*(d+1))
	if err := solver.Sweep(today, o.model.Now()+maturity, append(spans, maturity), solutions); err != nil {
		return err
	}
	logRatio := logToday - riccatiode.Exponent(today, o.line.Model.State)
	for i, u := range uses {
		solution := solutions[i*(d+1):]
		u.bond.logToday, u.bond.logScale, u.bond.loadings = logToday, logRatio-solution[d], solution[:d]
	}
	return nil
}

// openToday reports whether a party may exercise at any time for a while from now.
func (o *option) openToday(counterparty bool) bool {
	return slices.ContainsFunc(o.rights, func(r Right) bool { return r.Counterparty == counterparty && r.From <= 0 && r.To > 0 })
}

// clamp corrects an estimate of the option's value that has the wrong sign.
func (o *option) clamp(value float64) float64 { return min(max(value, o.least), o.greatest) }

// today turns the value of waiting into the option's, and returns the payoff that
// is taken today, if any is.
func (o *option) today(waiting, spread float64) (float64, *payoff) {
	d := cmp.Or(o.dates[0], new(date))
	value, k := d.choose(o.clamp(waiting), func(k int) float64 { return d.payoffs[k].value(o.line.Model.State, spread) })
	if k < 0 {
		return value, nil
	}
	return value, d.payoffs[k]
}
