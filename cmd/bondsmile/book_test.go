package main

import (
	"encoding/csv"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
)

// runBook runs a command on trades, in Hull-White on a synthetic flat curve of 4%.
func runBook(t *testing.T, command, trades string, args ...string) (status int, records [][]string, stderr string) {
	t.Helper()
	status, stdout, stderr := invoke(t.Context(), append([]string{command,
		"--model", write(t, "model.json", `{"model": "vasicek", "kappa": 0.03, "theta": 0, "delta": 0.01, "state": [0]}`),
		"--curve", write(t, "curve.csv", "maturity_years,zero_rate\n1,4%\n12,4%\n"),
		"--trades", write(t, "trades.csv", "id,notional,type,convention,start,end,rate,period\n"+trades),
	}, args...)...)
	return status, Must(csv.NewReader(strings.NewReader(stdout)).ReadAll()), stderr
}

func cellNumber(text string) float64 { return Must(strconv.ParseFloat(text, 64)) }

func mentions(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in:\n%s", want, text)
		}
	}
}

func TestPriceKeepsIDsAsText(t *testing.T) {
	const zero = ",-2000000,bond,plain,0,5,0,1\n"
	status, records, stderr := runBook(t, "price", "=1+1"+zero+"+1"+zero+"-1"+zero+"@a"+zero+`"a,""b"""`+zero+"007"+zero)
	var ids []string
	for _, record := range records[1:] {
		ids = append(ids, record[0])
		Near(t, "the value", cellNumber(record[1]), -1637461.50615596, 1e-7)
		if strings.Contains(record[1], "e") || record[3] != "0" {
			t.Errorf("the value is written %s, and the accrued interest %s", record[1], record[3])
		}
	}
	if want := []string{"'=1+1", "'+1", "'-1", "'@a", `a,"b"`, "007"}; status != 0 || !slices.Equal(ids, want) {
		t.Errorf("status %d, ids %q, want %q", status, ids, want)
	}
	mentions(t, stderr, "total of 6: -9824769.037")
}

func TestBadRowsFailTheCommandButLoseNothing(t *testing.T) {
	const trades = "good,1,cap,usd-sofr,2026-01-15,2040-01-15,4%,\n" +
		"old,1,bond,us-treasury,2010-05-15,2020-05-15,4%,\n" +
		"running,1,cap,usd-sofr,2025-01-15,2027-01-15,4%,\n" +
		"unclear,1,cap,usd-sofr,01/02/2026,01/02/2027,4%,\n" +
		"euro,1,floor,eur-estr,2026-01-15,2027-01-15,4%,\n"
	for command, column := range map[string]int{"price": 1, "risk": 3} {
		status, records, stderr := runBook(t, command, trades, "--today", "2025-06-16")
		seen := map[string]bool{}
		for _, record := range records[1:] {
			id := record[0]
			if seen[id] = true; (record[column] == "") != (id == "running" || id == "unclear") {
				t.Errorf("%s: %q", command, record)
			}
		}
		if status != exitFailure || len(seen) != 5 || strings.Contains(stderr, "total of") {
			t.Errorf("%s: status %d, trades %v, and:\n%s", command, status, seen, stderr)
		}
		mentions(t, stderr, `line 3, trade "old": matured`, `line 4, trade "running" has no value: a fixing is missing`, `line 5, trade "unclear"`,
			"--trades-date-order", "2 of 5 trades", "the curve ends at 12 years", "float on eur-estr and usd-sofr")
	}
}

func TestPeriodsUnderOwnConvention(t *testing.T) {
	mine := write(t, "mine.json", `{"base": "eur-euribor-6m", "name": "mine", "payment_lag": 1}`)
	_, records, stderr := runBook(t, "price", "a,1,payer,,2026-01-15,2026-07-15,4%,\nb,1,bond,plain,-0.75,0.5,4%,1\n", "--periods", "--today", "2025-06-16", "--convention", mine)
	want := [][]string{
		{"id", "leg", "start", "end", "payment", "accrual"},
		{"a", "fixed", "2026-01-15", "2026-07-15", "2026-07-16", "0.5"},
		{"a", "floating", "2026-01-15", "2026-07-15", "2026-07-16", "0.5027777777777778"},
		{"b", "fixed", "-0.5", "0.5", "0.5", "1"},
	}
	if !slices.EqualFunc(records, want, slices.Equal) {
		t.Errorf("got %q, and:\n%s", records, stderr)
	}
}

func TestRiskPrintsBothCurvesAndVega(t *testing.T) {
	quotes := write(t, "swaptions.csv", "expiry_years,tenor_years,strike_offset,vol,vol_type\n1,5,0,0.0060,normal\n5,5,0,0.0056,normal\n")
	forward := write(t, "forward.csv", "maturity_years,zero_rate\n1,4%\n12,4%\n")
	status, records, stderr := runBook(t, "risk", "x,1e6,payer,plain,1,6,0.0408108,1\n", "--buckets", "6M,5Y", "--forward-curve", forward, "--swaptions", quotes, "--no-prior")
	var rows []string
	for _, record := range records {
		rows = append(rows, strings.Join(record[:3], ","))
	}
	want := []string{"id,measure,bucket", "x,delta,6M", "x,delta,5Y", "x,delta,forward 6M", "x,delta,forward 5Y", "x,vega,swaption 1Yx5Y", "x,vega,swaption 5Yx5Y"}
	if status != 0 || !slices.Equal(rows, want) {
		t.Fatalf("got %q, and:\n%s", rows, stderr)
	}
	// Two parameters fit the two quotes, and the trade is the first. So it has
	// Bachelier's vega, annuity·√(T/2π), with the annuity Σ exp(−0.04k) for k = 2 to 6.
	Near(t, "its own bucket", cellNumber(records[5][3]), 170.250, 0.05)
	Near(t, "the other", cellNumber(records[6][3]), 0, 0.05)
	mentions(t, stderr, "--model is not the fit to these quotes", "total delta", "total vega")
}

func TestBookMistakes(t *testing.T) {
	const trade = "a,1,cap,usd-sofr,2026-01-15,2027-01-15,4%,\n"
	for want, args := range map[string][]string{
		"need --today":                   {"price"},
		"want a positive number":         {"price", "--tolerance", "0"},
		"needs --quotes or --swaptions":  {"risk", "--today", "2025-06-16", "--family", "g2"},
		"follows 5, but they must incre": {"risk", "--today", "2025-06-16", "--buckets", "5Y,1Y"},
		"--pull needs --from":            {"risk", "--today", "2025-06-16", "--pull", "1", "--family", "g2", "--swaptions", write(t, "vols.csv", "expiry,tenor,vol\n1,5,80bp\n")},
		"--trades-columns":               {"price", "--trades-columns", "desk=type"},
	} {
		status, records, stderr := runBook(t, args[0], trade, args[1:]...)
		if mentions(t, stderr, want); status == 0 || len(records) > 0 {
			t.Errorf("%v: status %d, and %q", args, status, records)
		}
	}
}

func TestPriceColumnsAtSettlement(t *testing.T) {
	// Friday's buyer settles on a coupon date, so par yields the coupon.
	trades := write(t, "bonds.csv", "id,notional,type,convention,start,end,rate,market_price\n"+
		"b,200,bond,us-treasury,2020-06-16,2030-06-16,5%,100-00\ns,1,payer-swap,gbp-sonia,2025-06-16,2026-06-16,ATM,\n")
	status, records, stderr := runBook(t, "price", "", "--trades", trades, "--today", "2025-06-13", "--settlement-lag", "1")
	if status != 0 {
		t.Fatal(stderr)
	}
	cell := func(row int, name string) float64 { return cellNumber(records[row][slices.Index(records[0], name)]) }
	for name, want := range map[string]float64{
		"accrued": 0, "market_value": 200, "yield": 0.05, "yield_to_worst": 0.05, "oas_bond_basis": 2 * math.Expm1(cell(1, "oas")/2),
	} {
		Near(t, name, cell(1, name), want, 1e-13)
	}
	Near(t, "par_rate", cell(2, "par_rate"), math.Expm1(0.04), 1e-14)

	_, _, stderr = runBook(t, "price", "b,1,bond,plain,0,5,0,1\n", "--settlement-lag", "-1")
	mentions(t, stderr, "--settlement-lag is -1")
}
