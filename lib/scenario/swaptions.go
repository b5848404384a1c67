package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/cashflow"
	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/bondsmile/bondsmile/lib/message"
	"github.com/bondsmile/bondsmile/lib/swaptions"
)

// Quotes are swaptions for an [Audit] to price on the paths. One that expires within
// ten days of a date of the set is moved to that date, and the others are left out.
type Quotes struct {
	Swaptions []swaptions.Quote
	// Projection is the curve of the floating rates, if that is not the model's.
	Projection *curve.Curve
	// Convention, with Today, gives the swaps real schedules. Nil means year fractions.
	Convention *dates.Convention
	Today      dates.Date
	// FixedPeriod and FloatPeriod are as in [swaptions.Schedule].
	FixedPeriod, FloatPeriod float64
}

// mostMove is how far an expiry may move, in years, and mostMoveShare as a share of itself.
const mostMove, mostMoveShare = 10.0 / 365, 0.15

var errNoDate = errors.New("no date of the set is near the expiry")

// addSwaptions starts a tally for each swap, and says which quotes it leaves out.
func (a *Audit) addSwaptions(quotes *Quotes) error {
	type name struct{ expiry, tenor float64 }
	var names []name
	smiles := map[name][]swaptions.Quote{}
	for _, q := range quotes.Swaptions {
		n := name{q.Expiry, q.Tenor}
		if smiles[n] == nil {
			names = append(names, n)
		}
		smiles[n] = append(smiles[n], q)
	}
	faults := make([][]error, len(names)) // for each quote that is left out
	swaps, err := parallel.Map(len(names), func(i int) (*swapTally, error) {
		n := names[i]
		schedule := swaptions.Schedule{Expiry: n.expiry, Tenor: n.tenor, FixedPeriod: quotes.FixedPeriod, FloatPeriod: quotes.FloatPeriod}
		swaption, err := swaptions.Quoted(schedule, quotes.Convention, quotes.Today)
		if err != nil {
			return nil, fmt.Errorf("the swaption of expiry %.6g and tenor %.6g: %w", n.expiry, n.tenor, err)
		}
		swap, swapErr := a.set.newSwapTally(swaption, quotes.Projection)
		for _, q := range smiles[n] {
			err := swapErr
			if err == nil {
				err = swap.addStrike(q)
			}
			if err != nil {
				faults[i] = append(faults[i], fmt.Errorf("expiry %.6g, tenor %.6g: %w", n.expiry, n.tenor, err))
			}
		}
		return swap, nil
	})
	if err != nil {
		return err
	}
	a.swaps = slices.DeleteFunc(swaps, func(s *swapTally) bool { return s == nil })

	all := slices.Concat(faults...)
	others := slices.DeleteFunc(slices.Clone(all), func(err error) bool { return errors.Is(err, errNoDate) })
	if count := len(all) - len(others); count > 0 {
		a.messages = append(a.messages, message.Notef("%d of %d swaption quotes do not expire on a date of the set, and are left out", count, len(quotes.Swaptions)))
	}
	if len(others) > 0 {
		a.messages = append(a.messages, message.Warnf("%d of %d swaption quotes cannot be compared, and are left out; the first is at %v", len(others), len(quotes.Swaptions), others[0]))
	}
	return nil
}

// newSwapTally moves a swaption to a date of the set, and states its swap there as bonds.
func (s *Set) newSwapTally(swaption swaptions.Swaption, projection *curve.Curve) (*swapTally, error) {
	i := s.nearest(swaption.Expiry)
	if !(math.Abs(s.times[i]-swaption.Expiry) <= min(mostMove, mostMoveShare*s.times[i])) || i == 0 {
		return nil, errNoDate
	}
	swaption = moved(swaption, s.times[i])
	smile, err := swaptions.New(s.model.Source(), swaption, &swaptions.Settings{Projection: projection})
	if err != nil {
		return nil, err
	}
	model, err := compiled.NewFor(s.model.Source(), swaption.Swap.Horizon())
	if err != nil {
		return nil, err
	}
	var projected cashflow.Discount
	if projection != nil {
		projected = projection.Discount
	}
	floating, annuity, err := swaption.Swap.Payments(model.Discount, projected)
	if err != nil {
		return nil, err
	}
	bonds, err := swapBonds(model, s.times[i], floating, annuity)
	if err != nil {
		return nil, err
	}
	last := bonds[len(bonds)-1].loadings
	return &swapTally{date: i, smile: smile, bonds: bonds, dispersion: max(s.dispersion(i, 0), s.bondDispersion(i, last))}, nil
}

// moved returns the swaption with all its times moved alike.
func moved(s swaptions.Swaption, expiry float64) swaptions.Swaption {
	move := func(leg []cashflow.Period) []cashflow.Period {
		leg = slices.Clone(leg)
		for i := range leg {
			for _, t := range [...]*float64{&leg[i].Fixing, &leg[i].Start, &leg[i].End, &leg[i].Payment} {
				*t = expiry + (*t - s.Expiry)
			}
		}
		return leg
	}
	return swaptions.Swaption{Expiry: expiry, Swap: cashflow.Swap{Fixed: move(s.Swap.Fixed), Floating: move(s.Swap.Floating)}}
}

// swapBonds returns a bond for each time of payment, as seen from the expiry.
func swapBonds(model *compiled.Model, expiry float64, floating, annuity []cashflow.Payment) ([]swapBond, error) {
	var times []float64
	for _, p := range slices.Concat(floating, annuity) {
		times = append(times, p.Time)
	}
	slices.Sort(times)
	times = slices.Compact(times)
	from, maturities, d := model.Now()+expiry, later(model.Now(), times), model.Factors()
	loadings, err := model.Loadings(from, maturities)
	if err != nil {
		return nil, err
	}
	bonds := make([]swapBond, len(times))
	for k, maturity := range maturities {
		shift, err := model.ShiftIntegral(from, maturity)
		if err != nil {
			return nil, err
		}
		bonds[k] = swapBond{loadings: loadings[k][:d], level: loadings[k][d] + shift}
	}
	for _, p := range floating {
		bonds[slices.Index(times, p.Time)].floating += p.Amount
	}
	for _, p := range annuity {
		bonds[slices.Index(times, p.Time)].annuity += p.Amount
	}
	return bonds, nil
}

// addStrike starts a tally for the option that is out of the money.
func (s *swapTally) addStrike(q swaptions.Quote) error {
	forward, normal := s.smile.Forward(), caps.Convention{}
	t := SwaptionTest{Expiry: forward.Expiry, Tenor: q.Tenor, Strike: q.Strike, Forward: forward.Rate, MarketVol: q.Vol}
	if q.Relative {
		t.Strike += forward.Rate
	}
	var marketErr, modelErr error
	if q.Convention != normal {
		t.MarketVol, marketErr = forward.Convert(t.Strike, q.Vol, q.Convention, normal)
	}
	t.ModelVol, modelErr = s.smile.Vol(t.Strike, normal)
	payer, receiver, priceErr := s.smile.Prices(t.Strike)
	modelError, estimateErr := s.smile.ErrorEstimate(t.Strike)
	if err := cmp.Or(marketErr, modelErr, priceErr, estimateErr); err != nil {
		return err
	}
	s.strikes = append(s.strikes, strikeTally{test: t, price: min(payer, receiver), priceError: modelError})
	return nil
}
