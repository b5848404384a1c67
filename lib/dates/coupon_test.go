package dates_test

import (
	"fmt"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/dates"
)

// span reads a start, an end, a first and a last coupon, with "-" for none.
func span(text string) dates.Span {
	var d [4]dates.Date
	for i, field := range strings.Fields(text) {
		if field != "-" {
			d[i] = day(field)
		}
	}
	return dates.Span{Start: d[0], End: d[1], FirstCoupon: d[2], LastCoupon: d[3]}
}

func ends(coupons []dates.Coupon, err error) string {
	if err != nil {
		return err.Error()
	}
	var text []string
	for _, c := range coupons {
		text = append(text, c.End.String()+map[bool]string{true: "*"}[c.Odd])
	}
	return strings.Join(text, " ")
}

func TestBondDates(t *testing.T) {
	for _, c := range []struct {
		rule       dates.MonthEnd
		span, want string // an odd period has a star
	}{
		{"", "2024-08-31 2026-02-28", "2025-02-28 2025-08-31 2026-02-28"},
		{dates.MonthEndOff, "2024-08-28 2026-02-28", "2025-02-28 2025-08-28 2026-02-28"},
		{"", "2025-02-28 2026-02-28 2025-08-28", "2025-08-28 2026-02-28"},
		{"", "2025-02-28 2026-02-28 2025-08-30", "2025-08-30 2026-02-28"},
		{"", "2024-10-11 2025-11-13 2025-05-13", "2025-05-13* 2025-11-13"},
		{"", "2024-05-13 2025-07-13 - 2025-05-13", "2024-11-13 2025-05-13 2025-07-13*"},
		{"", "2024-05-13 2025-07-13 - 2024-11-13", "2024-11-13 2025-07-13*"},
		{"", "2024-05-01 2025-07-13 2024-11-13", "2024-11-13* 2025-05-13 2025-07-13*"},
		{"", "2024-05-01 2025-07-13 2025-07-13", "2025-07-13*"},
		{dates.MonthEndOn, "2025-02-28 2026-02-28 2025-08-28", "keep to month ends"},
		{"", "2024-05-01 2026-07-13 2024-11-13 2026-04-13", "not a whole number of periods"},
		{"", "2024-05-01 2026-07-13 2024-05-01", "is not between the start"},
		{"", "2024-05-01 2026-07-13 - 2026-07-14", "is not between the start"},
		{"", "2024-05-01 2026-07-13 2025-07-13 2025-01-13", "is before the first"},
	} {
		corporate := Must(dates.Named("us-corporate"))
		corporate.MonthEnd = c.rule
		coupons, err := corporate.BondCoupons(span(c.span))
		if got := ends(coupons, err); got != c.want && (err == nil || !strings.Contains(got, c.want)) {
			t.Errorf("%s: got %s, want %s", c.span, got, c.want)
		}
	}
}

func TestSwapMonthEnds(t *testing.T) {
	for file, want := range map[string]string{
		`{"base": "eur-euribor-3m"}`:                    "2024-12-30 2025-03-31 2025-06-30",
		`{"base": "eur-euribor-3m", "month_end": true}`: "2024-12-31 2025-03-31 2025-06-30",
	} {
		if got := ends(Must(dates.ParseConvention([]byte(file))).CapCoupons(span("2024-09-30 2025-06-30"))); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestASwapsMonthEndsWithItsLastBusinessDay(t *testing.T) {
	c := Must(dates.ParseConvention([]byte(`{"base": "eur-euribor-3m", "month_end": true}`)))
	// A Friday before a month's last weekend, by design and by chance, and a Saturday before its last Monday.
	for text, want := range map[string]string{
		"2025-05-30 2025-11-28": "2025-08-29 2025-11-28", "2025-05-28 2025-11-28": "2025-08-28 2025-11-28", "2024-12-28 2025-06-28": "2025-03-28 2025-06-30",
	} {
		if got := ends(c.CapCoupons(span(text))); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestUSBondsAtFebruarysEnd(t *testing.T) {
	corporate := Must(dates.Named("us-corporate"))
	for end, days := range map[string]float64{"2034-08-31": 30, "2034-08-28": 33} {
		coupons := Must(corporate.BondCoupons(dates.Span{Start: day(end).AddMonths(-120), End: day(end)}))
		for _, c := range coupons {
			Near(t, fmt.Sprint("the coupon of ", c.End), c.Accrual, 0.5, 0)
		}
		c := coupons[1]
		Near(t, end+", by the coupon", c.Years(c.Start, day("2025-03-31")), days/360, 1e-16)
		Near(t, end+", by the leg", corporate.Fixed.Accrued(c.Period, c.Start, day("2025-03-31")), days/360, 1e-16)
	}
	Near(t, "a year", Must(dates.Thirty360US.Years(day("2024-02-29"), day("2025-02-28"))), 1, 0)
}

func TestUSBondsPayOnTheFedsDays(t *testing.T) {
	// Good Friday, the Friday before a Saturday's holiday, and the Monday after a Sunday's.
	for maturity, want := range map[string]string{"2025-04-18": "2025-04-18", "2026-07-03": "2026-07-03", "2027-07-04": "2027-07-06"} {
		if got := Must(Must(dates.Named("us-treasury")).Bond(day(maturity)-30, day(maturity)))[0].Payment; got != day(want) {
			t.Errorf("%s is paid on %v, want %s", maturity, got, want)
		}
	}
}

func TestLongFirstCoupon(t *testing.T) {
	first := Must(Must(dates.Named("us-treasury")).BondCoupons(span("2002-08-15 2004-01-15 2003-07-15")))[0]
	Near(t, "the coupon", first.Accrual, 153.0/184/2+0.5, 1e-15)
	Near(t, "accrued", first.Years(first.Start, day("2003-02-15")), 153.0/184/2+31.0/181/2, 1e-15)
}
