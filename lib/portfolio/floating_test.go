package portfolio_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

// history returns a rate for every day of some years, but those left out.
func history(name string, rate float64, without ...string) *dates.Fixings {
	var days []dates.Fixing
	for d := day("2023-01-01"); d < day("2028-01-01"); d++ {
		if !slices.Contains(without, d.String()) {
			days = append(days, dates.Fixing{Date: d, Rate: rate})
		}
	}
	return Must(dates.NewFixings(name, days))
}

func TestOvernightFixings(t *testing.T) {
	// From Wednesday 11 June: two rates for a day, and Friday's for three.
	const floater = "floater gbp-sonia 2025-06-11 2025-07-11 margin=0.01"
	grown := math.Pow(1+0.05/365, 2) * (1 + 3*0.05/365)
	for date, days := range map[string]float64{"2025-06-14": 3, "2025-06-16": 5} {
		m := on(date, flat)
		m.Fixings = history("SONIA", 0.05)
		r := valued(t, m, floater)
		Near(t, date, r.Value, (grown*math.Exp(0.04*25/365)+0.01*30/365)*factor(m.Discount, m.Today, "2025-07-11"), 1e-15)
		Near(t, date+" accrued", r.Bond.Accrued, (grown-1)*days/5+0.01*days/365, 1e-15)
	}
	m := flat
	m.Fixings = history("", 0.05)
	const caplet = "cap gbp-sonia 2025-06-11 2025-07-11 rate=0.042"
	Near(t, "a caplet", valued(t, m, caplet).Value, valued(t, flat, caplet+" fixing=%v", (grown-1)*365/5).Value, 1e-15)
}

func TestTermFixings(t *testing.T) {
	m := twoCurves
	m.Fixings = history("EURIBOR 6M", 0.03)
	for _, swap := range []string{"2023-06-17 2027-06-17", "2024-12-18 2027-06-18"} { // The second has a rate set today.
		swap = "payer-swap eur-euribor-6m " + swap + " rate=0.03"
		Near(t, swap, valued(t, m, "%s", swap).Value, valued(t, twoCurves, "%s fixing=0.03 next_fixing=0.03", swap).Value, 0)
	}
}

func TestFaultsInAHistory(t *testing.T) {
	for want, fixings := range map[string]*dates.Fixings{
		"2025-05-21": history("SOFR", 0.05, "2025-05-21", "2025-05-17", "2025-05-26"), "the history is of SONIA": history("SONIA", 0.05), "Market.Fixings": nil,
	} {
		m := flat
		m.Fixings = fixings
		if _, err := written("payer-swap usd-sofr 2025-05-15 2030-05-15 rate=4%").Price(gentle, m, nil); !errors.Is(err, portfolio.ErrFixing) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFloater(t *testing.T) {
	par := valued(t, oneCurve, "floater gbp-sonia 2025-06-16 2030-06-16 period=3M")
	Near(t, "without a margin", par.Value, 1, 1e-14)
	Near(t, "its duration", par.Bond.Duration, 0, 1e-9)

	m := twoCurves
	m.Fixings = history("", 0.045)
	for _, terms := range []string{"usd-sofr 2024-05-15 2029-05-15 period=3M", "eur-euribor-6m 2024-05-15 2029-05-15"} {
		terms += " margin=50bp notional=1;2027-05-15@0.6"
		plain, collared := valued(t, m, "floater %s", terms), valued(t, m, "floater %s cap_rate=0.048 floor_rate=0.03", terms)
		options := valued(t, m, "floor %s rate=0.03", terms).Value - valued(t, m, "cap %s rate=0.048", terms).Value
		Near(t, terms, collared.Value, plain.Value+options, 1e-14)
	}

	// Pinned between its limits it is a fixed-rate bond, under its own day count too.
	const dated = "eur-euribor-6m 2025-03-15 2026-03-15 spread=0.01 margin=0.01"
	pinned, want := valued(t, m, "floater %s cap_rate=0.04 floor_rate=0.04 day_count=ACT/365F", dated), 0.0
	for date, amount := range map[string]float64{"2025-09-15": 0.04 * 182 / 365, "2026-03-16": 1 + 0.04*182/365} {
		want += amount * factor(m.Discount, today, date) * math.Exp(-0.01*day(date).YearsSince(today))
	}
	Near(t, "pinned", pinned.Value, want, 1e-14)
	Near(t, "its accrued interest", pinned.Bond.Accrued, 0.04*91/365, 1e-16)
}

// In Hull-White the true value at expiry T of a compounded coupon from s to e, paid at
// p, is P(p)·(P(s)/P(e)·exp(−c) − 1), where c is the covariance given T of ∫r over the
// period and log P(e, p). A quadrature over the short rate then prices the swaption.
func TestErrorEstimateCoversThePaymentLag(t *testing.T) {
	k, sigma := gentle.Kappa, gentle.Delta
	b := func(span float64) float64 { return -math.Expm1(-k*span) / k }
	variance := func(span float64) float64 { return sigma * sigma * -math.Expm1(-2*k*span) / (2 * k) }
	for _, c := range []struct {
		kind, start, end string
		rate, side       float64
		slack            float64 // A receiver's two errors offset each other, where their estimates add.
	}{
		{"payer", "2026-06-18", "2031-06-18", 0.035, 1, 3}, {"receiver", "2030-06-18", "2040-06-18", 0.04, -1, 20},
		{"payer", "2030-06-18", "2035-06-18", 0.09, 1, 3}, {"payer-swap", "2026-06-18", "2046-06-18", 0.04, 1, 1.2},
	} {
		text := fmt.Sprint(c.kind, " usd-sofr ", c.start, " ", c.end, " rate=", c.rate)
		periods := Must(written(text).Periods(today))
		periods = periods[:len(periods)/2]
		expiry := Must(dates.Named("usd-sofr")).Exercise(periods[0].Dates.Start).YearsSince(today)
		const step = 1e-3
		deviation, want := math.Sqrt(variance(expiry)), 0.0
		for z := -8.0; z < 8; z += step {
			bond := func(t float64) float64 {
				x := b(t-expiry) * deviation
				return math.Exp(-0.04*(t-expiry) - x*z - x*x/2)
			}
			swap := 0.0
			for _, period := range periods {
				p := period.Times
				length := b(p.End - p.Start)
				covariance := b(p.Payment-p.End) * length * (math.Exp(-k*(p.End-p.Start))*variance(p.Start-expiry) + sigma*sigma*length/2)
				swap += c.side * bond(p.Payment) * (bond(p.Start)/bond(p.End)*math.Exp(-covariance) - 1 - c.rate*p.Accrual)
			}
			if c.kind != "payer-swap" {
				swap = max(swap, 0)
			}
			want += math.Exp(-0.04*expiry) * swap * math.Exp(-z*z/2) / math.Sqrt(2*math.Pi) * step
		}
		got := valued(t, flat, "%s", text)
		if gap := math.Abs(got.Value - want); !(gap < got.ErrorEstimate && got.ErrorEstimate < c.slack*gap) {
			t.Errorf("%s: off by %.2g, with the estimate %.2g", text, gap, got.ErrorEstimate)
		}
	}
}
