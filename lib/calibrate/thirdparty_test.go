package calibrate_test

import (
	"flag"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/internal/reference"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
)

// near keeps the quotes that a desk would fit.
var near = calibrate.Filter{MaxMaturity: 10, MinExpiry: 1, MaxExpiry: 10, MaxTenor: 10, StrikeWindow: 0.02}

var largeFits = flag.Bool("large-fits", false, "also make the fits to real quotes that each take ten seconds or more")

func skipUnlessLarge(t *testing.T) {
	t.Helper()
	if !*largeFits {
		t.Skip("needs -large-fits")
	}
}

// A dataSet names third-party files, of which any but the curve may be empty.
type dataSet struct{ curve, projection, caps, swaptions, convention, today string }

func (d dataSet) read(t *testing.T) calibrate.Market { return Must(d.readAll(t).Filter(near)) }

func (d dataSet) readAll(t *testing.T) (m calibrate.Market) {
	path := func(name string) string { return reference.MarketFile(t, name+".csv") }
	m.Curve = Must(market.ReadCurve(path(d.curve), nil)).Curve
	if d.projection != "" {
		m.Projection = Must(market.ReadCurve(path(d.projection), nil)).Curve
	}
	if d.caps != "" {
		m.Caps = Must(market.ReadQuotes(path(d.caps), nil)).Quotes
	}
	if d.swaptions != "" {
		m.Swaptions = Must(market.ReadSwaptions(path(d.swaptions), nil)).Quotes
	}
	if d.convention != "" {
		m.Convention, m.Today = new(Must(dates.Named(d.convention))), Must(dates.Parse(d.today))
	}
	return m
}

var (
	sofrCaps      = dataSet{curve: "usd_sofr_2024_curve", caps: "usd_sofr_2024_caps_normal", convention: "usd-sofr", today: "2024-03-19"}
	sofrSwaptions = dataSet{curve: "usd_sofr_2024_curve_50y", swaptions: "usd_sofr_2024_swaptions_normal", convention: "usd-sofr", today: "2024-03-19"}
)

func TestRealQuotes(t *testing.T) {
	skipIfShort(t)
	sofrBoth, eurCaps := sofrSwaptions, dataSet{curve: "eur_2016_curve", caps: "eur_2016_caps_normal"}
	sofrBoth.caps = sofrCaps.caps
	for _, c := range []struct {
		name, family string
		set          dataSet
		stepped      bool
		quotes       int
		most         float64
	}{
		{"SOFR caps as forward-looking", "fong-vasicek", dataSet{curve: sofrCaps.curve, caps: sofrCaps.caps}, false, 69, 6.1e-4},
		{"SOFR caps with steps", "fong-vasicek", sofrCaps, true, 68, 0.3e-4},
		{"EUR 2016 caps", "fong-vasicek", eurCaps, false, 255, 2.05e-4},
		{"EUR 2016 caps with steps", "fong-vasicek", eurCaps, true, 255, 1.16e-4},
		{"EUR 2015 caps", "three-factor", dataSet{curve: "eur_20150430_curve", caps: "eur_20150430_caps_normal"}, false, 110, 1.9e-4},
		{"USD 2016 caps", "three-factor", dataSet{curve: "usd_2016_curve", caps: "usd_2016_caps_black"}, false, 127, 0.0212},
		{"SOFR swaptions", "g2-sv", sofrSwaptions, false, 398, 2.3e-4},
		{"SOFR swaptions and caps with steps", "g2-sv", sofrBoth, true, 466, 2.8e-4},
		{"EUR 2024 swaptions", "g2-sv", dataSet{curve: "eur_20240610_discount_curve", projection: "eur_20240610_curve",
			swaptions: "eur_20240610_swaptions_normal", convention: "eur-euribor-6m", today: "2024-06-10"}, false, 446, 1.9e-4},
	} {
		t.Run(c.name, func(t *testing.T) {
			if c.stepped && c.set.swaptions != "" {
				skipUnlessLarge(t)
			}
			m, settings := c.set.read(t), new(calibrate.Settings)
			if c.stepped {
				settings.VolSteps = m.StepTimes()
			}
			result := fit(t, c.family, m, settings)
			if count := len(result.Caps) + len(result.Swaptions); count != c.quotes || !(result.RMSE <= c.most) || !result.Converged {
				t.Errorf("%d quotes, an error of %v, converged %v", count, result.RMSE, result.Converged)
			}
			if !c.stepped && m.Caps == nil {
				staysPut(t, c.family, result, m, 0)
			}
		})
	}
}

func TestRealSwaptionsOutOfSample(t *testing.T) {
	skipUnlessLarge(t)
	Near(t, "the error", Must(calibrate.Validate(t.Context(), "g2-sv", sofrSwaptions.read(t), 0, nil)).RMSE, 0, 2.8e-4)
}

func TestTheWholeCube(t *testing.T) {
	m := Must(sofrSwaptions.readAll(t).Filter(calibrate.Filter{MaxEnd: 50, StrikeWindow: 0.02, StrikeDeviations: 2}))
	if len(m.Swaptions) != 1285 {
		t.Fatalf("the filter keeps %d quotes", len(m.Swaptions))
	}
	skipUnlessLarge(t)
	for most, steps := range map[float64][]float64{3.1e-4: nil, 2.5e-4: {0.25, 1, 2, 5, 10, 20}} {
		result := fit(t, "g2-sv+g2-sv", m, &calibrate.Settings{VolSteps: steps})
		Near(t, "the error", result.RMSE, 0, most)
		staysPut(t, "the sum", result, m, 0)
	}
}
