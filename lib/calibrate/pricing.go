package calibrate

import (
	"cmp"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate/internal/surrogate"
	"github.com/bondsmile/bondsmile/lib/internal/caplet"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
)

// price sets a model beside every quote, and then every yield.
func (t *targets) price(model affine.Model, how precision) ([]Residual, error) {
	var err error
	if !t.joint {
		if model, err = t.curve.Fit(model); err != nil {
			return nil, err
		}
	}
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return nil, err
	}
	out := make([]Residual, len(t.quotes))
	if _, err := parallel.Map(len(t.groups), func(i int) (struct{}, error) {
		return struct{}{}, t.groups[i].price(prepared, t.joint, how, out)
	}); err != nil {
		return nil, err
	}
	yields, err := t.priceYields(prepared)
	return append(out, yields...), err
}

func (g *group) price(model compiled.Prepared, joint bool, how precision, out []Residual) error {
	periods := g.periods
	m, err := compiled.NewFor(model, g.horizon())
	if err == nil && joint {
		periods, err = g.forwards(m.Discount)
	}
	if err != nil {
		return err
	}
	pricer, err := g.exact(m, periods, how)
	if err != nil {
		return err
	}
	sums := make([]caplet.Value, len(periods))
	for _, c := range g.columns {
		if err := pricer.TimeValues(c.strike, sums[:c.longest], c.shortest, how.accuracy); err != nil {
			return err
		}
		for j := 1; j < c.longest; j++ {
			sums[j] = sums[j].Plus(sums[j-1])
		}
		for _, q := range c.quotes {
			count := len(q.periods)
			if out[q.index], err = q.residual(periods[:count], sums[count-1], how); err != nil {
				return err
			}
		}
	}
	return nil
}

// residual sets a model's time value beside the quote.
func (q *target) residual(periods caplet.Periods, value caplet.Value, how precision) (Residual, error) {
	r := Residual{Maturity: q.maturity, Strike: q.strike, Market: q.terms.vol, Expiry: q.expiry, Forward: q.forward}
	if q.kind == swaptionKind {
		r.Tenor = q.tenor
	}
	vol, missing, err := q.implied(periods, value.Price, q.measure)
	r.Model, r.Error = vol, q.scale*(vol-q.measure.vol)
	if err == nil && q.measure.convention != q.terms.convention {
		r.Model, missing, err = q.implied(periods, value.Price, q.own())
	}
	r.Missing = cmp.Or(missing, value.Unresolved(how.accuracy))
	return r, err
}

func (t *targets) priceYields(model affine.Model) ([]Residual, error) {
	if len(t.yields) == 0 {
		return nil, nil
	}
	m, err := compiled.NewFor(model, t.yields[len(t.yields)-1].Maturity)
	if err != nil {
		return nil, err
	}
	yields := slices.Clone(t.yields)
	for i := range yields {
		r := &yields[i]
		logDiscount, err := m.LogDiscount(m.Now() + r.Maturity)
		if err != nil {
			return nil, err
		}
		r.Model = -logDiscount / r.Maturity
		r.Error = r.Model - r.Market
	}
	return yields, nil
}

// horizon is the time of the last payment.
func (t *targets) horizon() (last float64) {
	for _, g := range t.groups {
		last = max(last, g.horizon())
	}
	return last
}

// count is the number of errors: the quotes', and then the yields'.
func (t *targets) count() int { return len(t.quotes) + len(t.yields) }

// weight multiplies the ith error.
func (t *targets) weight(i int) float64 {
	if i < len(t.quotes) {
		return math.Sqrt(t.quotes[i].weight)
	}
	return t.yieldWeight
}

// exactErrors returns a model's weighted errors.
func (t *targets) exactErrors(model affine.Model) ([]float64, error) {
	residuals, err := t.price(model, searching)
	errs := make([]float64, len(residuals))
	for i, r := range residuals {
		errs[i] = t.weight(i) * r.Error
	}
	return errs, err
}

// roughErrors is exactErrors with the surrogate's prices.
func (t *targets) roughErrors(model affine.Model) ([]float64, error) {
	m, err := compiled.NewFor(model, t.horizon())
	if err != nil {
		return nil, err
	}
	pricer, errs := surrogate.New(m.Timeline()), make([]float64, len(t.quotes), t.count())
	var sums []float64
	for _, g := range t.groups {
		sums = numeric.Zeros(sums, len(g.columns))
		for j, option := range g.surrogates {
			smile, err := pricer.Smile(option)
			if err != nil {
				return nil, err
			}
			for k, c := range g.columns {
				if j >= c.longest {
					break // the columns come longest first
				}
				sums[k] += smile.TimeValue(c.strike)
				for _, q := range c.quotes {
					if len(q.periods) == j+1 {
						errs[q.index] = t.weight(q.index) * q.scale * (q.table.vol(sums[k]) - q.measure.vol)
					}
				}
			}
		}
	}
	yields, err := t.priceYields(m.Source())
	for _, r := range yields {
		errs = append(errs, t.yieldWeight*r.Error)
	}
	return errs, err
}
