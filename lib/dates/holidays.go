package dates

import (
	"sync"
	"time"

	"github.com/rickar/cal/v2"
	"github.com/rickar/cal/v2/aa"
	"github.com/rickar/cal/v2/ecb"
	"github.com/rickar/cal/v2/gb"
	"github.com/rickar/cal/v2/us"
)

// calendars holds the named calendars, each built on first use.
var calendars = map[string]func() *Calendar{
	"us":       sync.OnceValue(sofrCalendar),
	"fed":      sync.OnceValue(func() *Calendar { return fromRules(fedRules()...) }),
	"target":   sync.OnceValue(func() *Calendar { return fromRules(ecb.Holidays...) }),
	"uk":       sync.OnceValue(ukCalendar),
	"weekends": func() *Calendar { return NewCalendar() },
}

// fedRules are the Federal Reserve's holidays. One that falls on a Saturday closes
// no Friday.
func fedRules() (rules []*cal.Holiday) {
	for _, rule := range []*cal.Holiday{
		us.NewYear, us.MlkDay, us.PresidentsDay, us.MemorialDay, juneteenth, us.IndependenceDay,
		us.LaborDay, us.ColumbusDay, us.VeteransDay, us.ThanksgivingDay, us.ChristmasDay,
	} {
		rules = append(rules, rule.Clone(&cal.Holiday{Observed: []cal.AltDay{{Day: time.Sunday, Offset: 1}}}))
	}
	return rules
}

var juneteenth = us.Juneteenth.Clone(&cal.Holiday{StartYear: 2022})

// sofrCalendar is the government bond market's. It also closes on Good Friday, and
// on the Friday before three of the holidays when they fall on a Saturday.
func sofrCalendar() *Calendar {
	return fromRules(append(fedRules(), aa.GoodFriday, juneteenth, us.IndependenceDay, us.ChristmasDay)...).With(
		New(2004, time.June, 11),    // President Reagan's funeral
		New(2012, time.October, 30), // Hurricane Sandy
		New(2018, time.December, 5), // President Bush's funeral
	)
}

func ukCalendar() *Calendar {
	c := fromRules(gb.Holidays...).With(
		New(2002, time.June, 3), New(2002, time.June, 4), // the Golden Jubilee
		New(2011, time.April, 29),                        // a royal wedding
		New(2012, time.June, 4), New(2012, time.June, 5), // the Diamond Jubilee
		New(2022, time.September, 19), // Queen Elizabeth's funeral
	)
	// Both jubilees moved the spring holiday to June.
	delete(c.holidays, New(2002, time.May, 27))
	delete(c.holidays, New(2012, time.May, 28))
	return c
}

func fromRules(rules ...*cal.Holiday) *Calendar {
	c := &Calendar{make(map[Date]bool, len(rules)*(lastYear-firstYear+1))}
	for year := firstYear; year <= lastYear; year++ {
		for _, rule := range rules {
			if _, observed := rule.Calc(year); !observed.IsZero() {
				// The rules give local midnight, which a change of clocks can turn
				// into the evening before.
				c.holidays[Of(observed.Add(12*time.Hour))] = true
			}
		}
	}
	return c
}
