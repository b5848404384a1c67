package display

import (
	"errors"
	"io"
	"math"
	"testing"
)

func TestFalseClaimsFailTheCell(t *testing.T) {
	for name, cell := range map[string]func(){
		"false":       func() { Check("claim", false) },
		"too large":   func() { CheckSmall("claim", 1, 0.5, -2) },
		"NaN first":   func() { CheckSmall("claim", 1, math.NaN(), 0.5) },
		"NaN last":    func() { CheckSmall("claim", 1, 0.5, math.NaN()) },
		"NaN limit":   func() { CheckSmall("claim", math.NaN(), 0) },
		"no values":   func() { CheckSmall("claim", 1) },
		"empty chart": func() { Show(Chart{}) },
	} {
		if catch(cell) == nil {
			t.Errorf("%s: the cell passed", name)
		}
	}
	if err := catch(func() { Must(0, io.EOF) }); !errors.Is(err, io.EOF) {
		t.Errorf("Must failed with %v, want its own error", err)
	}
}
