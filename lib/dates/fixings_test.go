package dates_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/affine"
	"github.com/bondsmile/bondsmile/lib/dates"
)

func TestFixingsNameTheDayTheyLack(t *testing.T) {
	monday := dates.New(2024, 3, 11)
	history := Must(dates.NewFixings("SOFR", []dates.Fixing{{Date: monday + 2, Rate: 0.0531}, {Date: monday, Rate: 0.0532}, {Date: monday + 2, Rate: 0.0531}}))
	Near(t, "Monday", Must(history.On(monday)), 0.0532, 0)
	Near(t, "Wednesday", Must(history.On(monday+2)), 0.0531, 0)
	if all := history.All(); len(all) != 2 || all[0].Date != monday {
		t.Errorf("All = %v, want Monday and Wednesday", all)
	}
	for _, c := range []struct {
		history *dates.Fixings
		day     dates.Date
		want    string
	}{
		{history, monday - 3, "2024-03-08: the history of SOFR begins on 2024-03-11"},
		{history, monday + 1, "2024-03-12: the history of SOFR skips from 2024-03-11 to 2024-03-13"},
		{history, monday + 3, "2024-03-14: the history of SOFR ends on 2024-03-13"},
		{nil, monday, "no fixing for 2024-03-11"},
	} {
		if _, err := c.history.On(c.day); !errors.Is(err, dates.ErrNoFixing) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestBadFixingsAreRefused(t *testing.T) {
	day := dates.New(2024, 3, 11)
	for _, fixings := range [][]dates.Fixing{{{Date: 0, Rate: 0.05}}, {{Date: day, Rate: math.NaN()}}, {{Date: day, Rate: 0.05}, {Date: day, Rate: 0.051}}} {
		if _, err := dates.NewFixings("", fixings); !errors.Is(err, affine.ErrValue) {
			t.Errorf("%v: got %v", fixings, err)
		}
	}
}
