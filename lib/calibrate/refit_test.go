package calibrate_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/calibrate"
	"github.com/bondsmile/bondsmile/lib/caps"
	"github.com/bondsmile/bondsmile/lib/exact"
	"github.com/bondsmile/bondsmile/lib/message"
)

// unquoted lies between and beyond the tests' quotes, in time and in strike.
var unquoted = withCube(calibrate.Market{Curve: rising}, hullWhite, []float64{0.5, 3, 6}, []float64{2, 4})

// staysPut fits again from a result's file, and compares volatilities that nobody quoted.
func staysPut(t *testing.T, name string, first *calibrate.Result, m calibrate.Market, horizon float64) {
	t.Helper()
	family, settings, err := calibrate.FamilyOf(Must(affine.Parse(Must(affine.Marshal(first.Model)))))
	if settings.Horizon = horizon; err != nil || !first.Converged {
		t.Fatalf("%s: converged %v (%v)", name, first.Converged, err)
	}
	before, after := Must(calibrate.Judge(first.Model, unquoted)), Must(calibrate.Judge(fit(t, family, m, &settings).Model, unquoted))
	for i, r := range after.Swaptions {
		Near(t, name+", fitted again", r.Model, before.Swaptions[i].Model, 0.02e-4)
	}
}

func TestAFitStaysPut(t *testing.T) {
	smiles := noisy(cube(g2sv), 0.2e-4, 1)
	atTheMoney := Must(smiles.Filter(calibrate.Filter{AtTheMoney: true}))
	two := calibrate.Market{Curve: rising, Swaptions: atTheMoney.Swaptions[4:6]}
	for _, c := range []struct {
		name, family string
		market       calibrate.Market
		steps        []float64
		long         bool
	}{
		{"at the money", "fong-vasicek", atTheMoney, nil, false},
		{"two quotes", "fong-vasicek", two, nil, false},
		{"a poor surrogate", "cir", smiles, nil, false},
		{"at the money", "g2-sv", atTheMoney, nil, true},
		{"a sum with a step", "vasicek+fong-vasicek", smiles, []float64{2}, true},
	} {
		if !c.long || !testing.Short() {
			staysPut(t, c.family+", "+c.name, fit(t, c.family, c.market, &calibrate.Settings{VolSteps: c.steps}), c.market, 0)
		}
	}
}

func TestAFitThatFellBackSaysSoAndStaysPut(t *testing.T) {
	m := quoted(hullWhite, rising, caps.Convention{}, false)
	result := fit(t, "fong-vasicek", m, nil)
	if said := strings.Join(message.Strings(result.Messages), "\n"); !strings.Contains(said, "no better than vasicek") {
		t.Errorf("the messages are %q", said)
	}
	staysPut(t, "Hull-White's quotes", result, m, 0)
}

func TestThePriorLeavesExactQuotesWithinATenthOfABasisPoint(t *testing.T) {
	for _, r := range fit(t, "fong-vasicek", quoted(fongVasicek, rising, caps.Convention{}, false), nil).Caps {
		Near(t, "an error", r.Error, 0, 0.1e-4)
	}
}

func TestHorizonKeepsBondPricesFinite(t *testing.T) {
	skipIfShort(t)
	m := quoted(fongVasicek, rising, caps.Convention{}, false)
	free := fit(t, "fong-vasicek", m, nil)
	if said := strings.Join(message.Strings(free.Messages), "\n"); !(0 < free.BlowUp && free.BlowUp < 50) || !strings.Contains(said, "Settings.Horizon") {
		t.Fatalf("it blows up at %v, and says %q", free.BlowUp, said)
	}
	for name, from := range map[string]affine.Model{"afresh": nil, "from the free fit": free.Model} {
		held := fit(t, "fong-vasicek", m, &calibrate.Settings{Horizon: 55, From: from, Starts: 1})
		if _, err := exact.Bond(held.Model, 55); err != nil || !(0 < held.BlowUp && held.BlowUp < 58 && held.RMSE < 2e-4) {
			t.Errorf("%s: it blows up at %v, with an error of %v (%v)", name, held.BlowUp, held.RMSE, err)
		}
		staysPut(t, name, held, m, 55)
	}
	for _, settings := range []*calibrate.Settings{{Horizon: 50, Fixed: fongVasicekParameters}, {Horizon: -1}, {Horizon: math.NaN()}} {
		if _, err := calibrate.Fit(t.Context(), "fong-vasicek", m, settings); !errors.Is(err, calibrate.ErrSetting) {
			t.Errorf("%+v gives %v", settings, err)
		}
	}
}

func TestAnInterruptedFitGoesOnFromItsCheckpoint(t *testing.T) {
	m, steps := noisy(quoted(fongVasicek, rising, caps.Convention{}, false), 0.5e-4, 1), []float64{3}
	want := fit(t, "fong-vasicek", m, &calibrate.Settings{VolSteps: steps}).RMSE
	for _, during := range []string{"search vasicek", "finish fong-vasicek"} {
		ctx, cancel := context.WithCancel(t.Context())
		var best affine.Model
		_, err := calibrate.Fit(ctx, "fong-vasicek", m, &calibrate.Settings{VolSteps: steps,
			Checkpoint: func(model affine.Model) { best = model },
			Progress: func(p calibrate.Progress) {
				if p.Stage+" "+p.Family == during {
					cancel()
				}
			}})
		if cancel(); err != context.Canceled {
			t.Fatalf("%s: got %v", during, err)
		}
		family, settings, err := calibrate.FamilyOf(best)
		if err != nil {
			t.Fatal(err)
		}
		Near(t, "the error after a stop in "+during, fit(t, family, m, &settings).RMSE, want, 0.01e-4)
	}
}
