package dates

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bondsmile/bondsmile/lib/affine"
)

// A Convention holds a market's rules for dates. [Named] returns the built-in
// ones; for another, fill one in or change a copy.
type Convention struct {
	Name     string
	Calendar *Calendar
	// SpotLag counts the business days from a trade to its start, from a
	// swaption's exercise to its swap, and from a term rate's fixing to its period.
	SpotLag int
	// PaymentLag counts the business days from the end of a swap's or a cap's
	// period to its payment.
	PaymentLag int
	// Fixed is a swap's fixed leg, or a bond's coupons. Floating is zero in a
	// convention that is only for bonds.
	Fixed, Floating Leg
	// Overnight says that the floating rate is compounded over its period, so that
	// caps are backward-looking. Otherwise it is a term rate.
	Overnight bool
	// CapMonths is the length of a cap's periods, if not the floating leg's.
	CapMonths int
	MonthEnd  MonthEnd
	// ExCoupon counts business days before a bond's coupon is paid. A buyer who
	// settles on that day or later does not get it.
	ExCoupon int
}

// MonthEnd says whether dates that roll from the end of a month keep to month
// ends. By default a bond's do, and a swap's or a cap's do not.
type MonthEnd string

// The rules besides the default.
const (
	MonthEndOn  MonthEnd = "on"
	MonthEndOff MonthEnd = "off"
)

// A Leg says how often interest is paid, and how its days are counted.
type Leg struct {
	Months   int // in a full period
	DayCount DayCount
}

// These catch a value in the wrong unit.
const (
	maxLag    = 30  // business days
	maxMonths = 120 // in a period
)

// named holds the built-in conventions, with the names of their calendars.
var named = []struct {
	calendar string
	Convention
}{
	{"us", Convention{Name: "usd-sofr", SpotLag: 2, PaymentLag: 2, Fixed: Leg{12, Actual360}, Floating: Leg{12, Actual360}, Overnight: true, CapMonths: 3}},
	{"target", Convention{Name: "eur-estr", SpotLag: 2, PaymentLag: 1, Fixed: Leg{12, Actual360}, Floating: Leg{12, Actual360}, Overnight: true, CapMonths: 3}},
	{"uk", Convention{Name: "gbp-sonia", Fixed: Leg{12, Actual365Fixed}, Floating: Leg{12, Actual365Fixed}, Overnight: true, CapMonths: 3}},
	{"target", Convention{Name: "eur-euribor-6m", SpotLag: 2, Fixed: Leg{12, Thirty360}, Floating: Leg{6, Actual360}}},
	{"target", Convention{Name: "eur-euribor-3m", SpotLag: 2, Fixed: Leg{12, Thirty360}, Floating: Leg{3, Actual360}}},
	{"fed", Convention{Name: "us-treasury", Fixed: Leg{6, ActualActualICMA}}},
	{"fed", Convention{Name: "us-corporate", Fixed: Leg{6, Thirty360US}}},
	// A gilt trades ex-dividend from seven business days before, and settles a day later.
	{"uk", Convention{Name: "uk-gilt", Fixed: Leg{6, ActualActualICMA}, ExCoupon: 6}},
	{"target", Convention{Name: "eur-government", Fixed: Leg{12, ActualActualICMA}}},
}

// Names lists the built-in conventions.
func Names() []string {
	names := make([]string, len(named))
	for i, c := range named {
		names[i] = c.Name
	}
	return names
}

// Named returns a built-in convention, such as "usd-sofr".
func Named(name string) (Convention, error) {
	for _, c := range named {
		if strings.EqualFold(c.Name, name) {
			c.Calendar = calendars[c.calendar]()
			return c.Convention, nil
		}
	}
	return Convention{}, fmt.Errorf("%w: the convention %q is none of %s", affine.ErrValue, name, strings.Join(Names(), ", "))
}

// Validate reports the first field that is out of range.
func (c Convention) Validate() error {
	switch {
	case c.SpotLag < 0 || c.SpotLag > maxLag:
		return fmt.Errorf("%w: the spot lag is %d business days, not from 0 to %d", affine.ErrValue, c.SpotLag, maxLag)
	case c.PaymentLag < 0 || c.PaymentLag > maxLag:
		return fmt.Errorf("%w: the payment lag is %d business days, not from 0 to %d", affine.ErrValue, c.PaymentLag, maxLag)
	case c.CapMonths < 0 || c.CapMonths > maxMonths:
		return fmt.Errorf("%w: a cap's period is %d months, not from 1 to %d", affine.ErrValue, c.CapMonths, maxMonths)
	case c.ExCoupon < 0 || c.ExCoupon > maxLag:
		return fmt.Errorf("%w: the ex-coupon period is %d business days, not from 0 to %d", affine.ErrValue, c.ExCoupon, maxLag)
	case c.MonthEnd != "" && c.MonthEnd != MonthEndOn && c.MonthEnd != MonthEndOff:
		return fmt.Errorf("%w: the month-end rule %q is neither on nor off", affine.ErrValue, c.MonthEnd)
	}
	if err := c.Fixed.check(); err != nil {
		return fmt.Errorf("the fixed leg: %w", err)
	}
	if c.Floating == (Leg{}) {
		return nil
	}
	if err := c.Floating.check(); err != nil {
		return fmt.Errorf("the floating leg: %w", err)
	}
	return nil
}

// validateFloating is Validate for an instrument that needs a floating rate.
func (c Convention) validateFloating() error {
	if err := c.Validate(); err != nil || c.Floating != (Leg{}) {
		return err
	}
	return fmt.Errorf("%w: the convention %q is for bonds, and has no floating rate", affine.ErrValue, c.Name)
}

func (l Leg) check() error {
	switch {
	case l.Months < 1 || l.Months > maxMonths:
		return fmt.Errorf("%w: a period is %d months, not from 1 to %d", affine.ErrValue, l.Months, maxMonths)
	case !slices.Contains(dayCounts, l.DayCount):
		return l.DayCount.unknown()
	}
	return nil
}
