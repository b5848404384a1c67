package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/dates"
)

func TestParBondsAreWorthParOnTheirOwnCurve(t *testing.T) {
	months, yields := []int{1, 3, 6, 12, 24, 60, 120, 360}, []string{"5.52", "5.56", "5.48", "5.37", "4.85", "4.23", "4.09", "4.2"}
	for _, today := range []dates.Date{dates.New(2023, 8, 31), dates.New(2024, 2, 29), dates.New(2025, 6, 16)} {
		curve := write(t, "par.csv", fmt.Sprintf("Date,1 Mo,3 Mo,6 Mo,1 Yr,2 Yr,5 Yr,10 Yr,30 Yr\n%v,%s\n", today, strings.Join(yields, ",")))
		var dated, plain string
		for i, m := range months {
			dated += fmt.Sprintf("%d,100,bond,us-treasury,%v,%v,%s%%,\n", m, today, today.AddMonths(m), yields[i])
			plain += fmt.Sprintf("%d,100,bond,plain,0,%v,%s%%,0.5\n", m, float64(m)/12, yields[i])
		}
		for _, trades := range []string{dated, plain} {
			status, records, stderr := runBook(t, "price", trades, "--curve", curve)
			if status != 0 || len(records) != 1+len(months) || strings.Contains(stderr, "warning") {
				t.Fatalf("status %d, %v\n%s", status, records, stderr)
			}
			for _, record := range records[1:] {
				Near(t, fmt.Sprintf("%s months from %v", record[0], today), cellNumber(record[1]), 100, 1e-10)
			}
		}
	}
}

func TestBondTakesItsCurvesDateFromToday(t *testing.T) {
	curve := write(t, "curve.csv", "end_date,discount_factor\n2026-06-16,0.96\n2027-06-16,0.92\n")
	rows, _ := results(t, "maturity,price,zero_rate", "bond", "--model", "vasicek", "--curve", curve, "--today", "2025-06-16", "--maturities", "1.5")
	Near(t, "price", rows[0][1], math.Sqrt(0.96*0.92), 1e-14)
}

func TestVolExpiryOverridesEitherDefault(t *testing.T) {
	vol := func(options string) float64 {
		rows, _ := results(t, capHeader, strings.Fields("cap --model vasicek --maturity 1 --strikes atm --backward-looking --today 2025-06-16 "+options)...)
		return rows[0][3]
	}
	for options, usual := range map[string]string{"--convention usd-sofr": "end", "--convention plain": "third"} {
		Near(t, options, vol(options), vol(options+" --vol-expiry "+usual), 0)
		if end, third := vol(options+" --vol-expiry end"), vol(options+" --vol-expiry third"); !(end < 0.9*third) {
			t.Errorf("%s: %v until the end, and %v until a third", options, end, third)
		}
	}
}

func TestAConventionNeverOverrulesAQuoteInSilence(t *testing.T) {
	curve := write(t, "curve.csv", "maturity_years,zero_rate\n1,4%\n12,4%\n")
	stated := func(backward string) string {
		return "maturity,strike,normal_vol,backward_looking\n2,4%,90bp," + backward + "\n5,4%,85bp," + backward + "\n"
	}
	const unstated = "maturity,strike,normal_vol\n2,4%,90bp\n5,4%,85bp\n"
	for _, c := range []struct{ options, quotes, want string }{
		{"usd-sofr", stated("false"), `"false" contradicts the convention usd-sofr`},
		{"eur-euribor-6m", stated("true"), `"true" contradicts the convention eur-euribor-6m`},
		{"usd-sofr --backward-looking=false", unstated, "needs a term rate"},
		{"usd-sofr", stated("true"), ""},
		{"usd-sofr", unstated, ""},
		{"eur-euribor-6m", unstated, ""}, // with the convention's tenor
	} {
		args := strings.Fields("calibrate --family vasicek --today 2025-06-16 --convention " + c.options)
		status, _, stderr := invoke(t.Context(), append(args, "--curve", curve, "--quotes", write(t, "caps.csv", c.quotes))...)
		if (status == 0) != (c.want == "") || !strings.Contains(stderr, c.want) {
			t.Errorf("%s on\n%s: status %d, %s", c.options, c.quotes, status, stderr)
		}
	}
}
