package display

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/expansion"
	"github.com/bondsmile/bondsmile/lib/internal/compiled"
	"github.com/bondsmile/bondsmile/lib/internal/numeric"
	"github.com/bondsmile/bondsmile/lib/internal/parallel"
	"github.com/go-gota/gota/dataframe"
	"github.com/go-gota/gota/series"
)

// Smiles sets the exact implied volatility of options on one bond beside its
// approximations. As a [Figure] it is a [SmileChart] for each expiry.
type Smiles struct {
	Model    affine.Model
	Expiries []float64
	Maturity float64
	// Deviations is how far the strikes reach on either side of the money, in
	// standard deviations Σ√(T − t) of the log price. The default is 2.
	Deviations float64
	// Nil Settings are those of [expansion.New].
	Settings *expansion.Settings
}

var errNoExpiries = errors.New("the smiles have no expiries")

func (s Smiles) deviations() float64 {
	if s.Deviations == 0 {
		return 2
	}
	return s.Deviations
}

// HTML implements [Item].
func (s Smiles) HTML() (string, error) { return imageHTML(s.PNG()) }

// PNG implements [Figure].
func (s Smiles) PNG() ([]byte, error) {
	if len(s.Expiries) == 0 {
		return nil, errNoExpiries
	}
	charts, err := parallel.Map(len(s.Expiries), func(i int) (Chart, error) {
		return SmileChart(s.Model, s.Expiries[i], s.Maturity, s.deviations(), s.Settings)
	})
	if err != nil {
		return nil, err
	}
	return Panels(charts).PNG()
}

// Frame has a row for each expiry and each of so many evenly spaced strikes. One
// strike is the money. The columns follow those of "bondsmile smile":
//
//	expiry, log_moneyness, strike
//	deviations      the log-moneyness in standard deviations
//	call, put       exact prices
//	vol_exact       Σ, missing where the bond cannot reach the strike
//	vol_0 … vol_n   Σ̄₀ to Σ̄ₙ, as they are, even if negative
//	error           |Σ̄ₙ − Σ|
//	error_estimate  the series' own estimate of that
//	relative_error  |Σ̄ₙ − Σ|/Σ
func (s Smiles) Frame(strikes int) dataframe.DataFrame {
	if strikes < 1 {
		return dataframe.DataFrame{Err: fmt.Errorf("a smile needs at least one strike, not %d", strikes)}
	}
	deviations := []float64{0}
	if strikes > 1 {
		deviations = Span(-s.deviations(), s.deviations(), strikes)
	}
	return s.byExpiry(func(c comparison) dataframe.DataFrame { return c.frame(deviations) })
}

// Within has a row for each expiry, with the strikes around the money at which
// the relative error of Σ̄ₙ stays under a limit. The columns are expiry, then from
// and to in log-moneyness, then from_deviations and to_deviations. The search
// ends Deviations from the money. If the money itself fails, the ends are missing.
func (s Smiles) Within(limit float64) dataframe.DataFrame {
	return s.byExpiry(func(c comparison) dataframe.DataFrame {
		from, belowErr := c.edge(limit, -s.deviations())
		to, aboveErr := c.edge(limit, s.deviations())
		if err := errors.Join(belowErr, aboveErr); err != nil {
			return dataframe.DataFrame{Err: err}
		}
		table := NewTable("", "expiry", "from", "to", "from_deviations", "to_deviations")
		table.Add(c.expiry, from*c.deviation, to*c.deviation, from, to)
		return table.Frame
	})
}

// byExpiry stacks the frames of all expiries.
func (s Smiles) byExpiry(rows func(comparison) dataframe.DataFrame) dataframe.DataFrame {
	if len(s.Expiries) == 0 {
		return dataframe.DataFrame{Err: errNoExpiries}
	}
	frames, err := parallel.Map(len(s.Expiries), func(i int) (dataframe.DataFrame, error) {
		c, err := compare(s.Model, s.Expiries[i], s.Maturity, s.Settings)
		if err == nil {
			err = c.checkSpan(s.deviations())
		}
		if err != nil {
			return dataframe.DataFrame{}, err
		}
		frame := rows(c)
		return frame, frame.Err
	})
	if err != nil {
		return dataframe.DataFrame{Err: err}
	}
	return stackFrames(frames)
}

// A comparison is the exact smile and its approximation at one expiry.
type comparison struct {
	exact  *exact.Smile
	series *expansion.Smile

	expiry, atTheMoney float64
	deviation          float64 // of the bond's log price at expiry
}

func compare(model affine.Model, expiry, maturity float64, settings *expansion.Settings) (comparison, error) {
	prepared, err := compiled.Prepare(model)
	if err != nil {
		return comparison{}, err
	}
	smile, approximation, err := bothSmiles(prepared, expiry, maturity, settings)
	if err != nil {
		return comparison{}, err
	}
	vol, err := smile.Vol(0)
	return comparison{smile, approximation, expiry, vol, vol * math.Sqrt(expiry-prepared.Now())}, err
}

func (c comparison) checkSpan(deviations float64) error {
	if width := deviations * c.deviation; !(width > 0) || !numeric.Finite(width) {
		return fmt.Errorf("%v standard deviations at volatility %v span no strikes", deviations, c.atTheMoney)
	}
	return nil
}

func (c comparison) relativeError(logMoneyness float64) (float64, error) {
	vol, err := orMissing(c.exact.Vol(logMoneyness))
	return math.Abs(c.series.Vol(logMoneyness)-vol) / vol, err
}

func (c comparison) frame(deviations []float64) dataframe.DataFrame {
	names := []string{"expiry", "deviations", "log_moneyness", "strike", "call", "put", "vol_exact"}
	for n := range c.series.Order() + 1 {
		names = append(names, fmt.Sprint("vol_", n))
	}
	names = append(names, "error", "error_estimate", "relative_error")
	columns := make([][]float64, len(names))
	for _, d := range deviations {
		m := d * c.deviation
		call, put, priceErr := c.exact.Prices(m)
		vol, volErr := orMissing(c.exact.Vol(m))
		estimate, estimateErr := c.series.ErrorEstimate(m)
		if err := cmp.Or(priceErr, volErr, estimateErr); err != nil {
			return dataframe.DataFrame{Err: fmt.Errorf("expiry %v, log-moneyness %v: %w", c.expiry, m, err)}
		}
		miss := math.Abs(c.series.Vol(m) - vol)
		row := slices.Concat([]float64{c.expiry, d, m, c.exact.Strike(m), call, put, vol}, c.series.Vols(m), []float64{miss, estimate, miss / vol})
		for i, value := range row {
			columns[i] = append(columns[i], value)
		}
	}
	all := make([]series.Series, len(names))
	for i, name := range names {
		all[i] = series.New(columns[i], series.Float, name)
	}
	return dataframe.New(all...)
}

// edge walks out from the money, and returns the last number of deviations at
// which the error is under the limit. Bisection would be quicker, but the error
// changes sign, and so dips under any limit again further out.
func (c comparison) edge(limit, furthest float64) (float64, error) {
	const steps = 1000
	last := math.NaN()
	for _, deviations := range Span(0, furthest, steps+1) {
		miss, err := c.relativeError(deviations * c.deviation)
		if err != nil {
			return 0, err
		}
		if !(miss < limit) {
			break
		}
		last = deviations
	}
	return last, nil
}
