package display_test

import (
	"bytes"
	"image/png"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/display"
	"github.com/bondsmile/bondsmile/lib/scenario"
)

func TestFanFigureHasAChartForEachVariable(t *testing.T) {
	var e scenario.Evidence
	for _, name := range []string{"discount", "short_rate", "zero_10"} {
		e.Distributions = append(e.Distributions, scenario.Distribution{Variable: name}, // a discount of 0 has no logarithm
			scenario.Distribution{Variable: name, Time: 1, P005: 0.01, P05: 0.02, P25: 0.03, P50: 0.04, P75: 0.05, P95: 0.06, P995: 0.07})
	}
	height := func(variables ...string) int {
		return Must(png.DecodeConfig(bytes.NewReader(Must(display.FanFigure(e, variables...).PNG())))).Height
	}
	if all, one := height(), height("zero_10"); all <= one {
		t.Errorf("three charts are %d pixels high, and one is %d", all, one)
	}
	for want, figure := range map[string]display.Figure{"no such variable": display.FanFigure(e, "equity"), "no paths": display.FanFigure(scenario.Evidence{})} {
		if _, err := figure.PNG(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
