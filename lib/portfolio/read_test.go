package portfolio_test

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/dates"
	"github.com/bondsmile/bondsmile/lib/market"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

func wantedTrade(id string, line int) portfolio.Trade {
	return portfolio.Trade{
		ID: id, Line: line, Type: portfolio.BondCall, Notional: -2_500_000, Rate: 0.0425, StrikePrice: 99.5,
		Schedule: portfolio.Dated{Convention: Must(dates.Named("us-treasury")), Start: day("2023-11-15"), End: day("2033-11-15"), Expiry: day("2026-02-03")},
	}
}

func TestReadLayouts(t *testing.T) {
	for _, c := range []struct {
		text    string
		options *portfolio.ReadOptions
		want    portfolio.Trade
	}{
		{"id,notional,type,convention,start,end,rate,expiry,strike_price\n007,-2.5e6,bond-call,us-treasury,2023-11-15,2033-11-15,0.0425,2026-02-03,99.5\n",
			nil, wantedTrade("007", 2)},
		{"\ufeffMy book\r\n\r\nTrade ID;Nominal;Product;Convention;Start Date;Maturity;Coupon (%);Expiry;Strike Price\r\n#1;-2.500.000,00;Bond Call;US Treasury;15.11.2023;15.11.2033;4,25;03.02.2026;99,5\r\n",
			nil, wantedTrade("#1", 4)},
		{"Ref\tSize\ttype\tstart\tend\trate\texpiry\tstrike_price\n=A1\t(2,500,000)\tBOND_CALL\t11/15/2023\t11/15/2033\t425bp\t2/3/2026\t99.5\n",
			&portfolio.ReadOptions{Convention: "us-treasury", Columns: "id=Ref,notional=2"}, wantedTrade("=A1", 2)},
		{"Deal,Buy/Sell,Notional (USD),Product,Convention,Start,End,Coupon,Strike,Expiry\nx,Sell,2500000,bond call,us-treasury,2023-11-15,2033-11-15,4.25%,99.5%,2026-02-03\nTotal,,2500000\n",
			nil, wantedTrade("x", 2)},
	} {
		file, err := portfolio.ReadFrom(strings.NewReader(c.text), c.options)
		if err != nil || !reflect.DeepEqual(file.Trades, []portfolio.Trade{c.want}) {
			t.Errorf("%q:\n got %+v, %v\nwant %+v", c.text, file, err, c.want)
		}
	}
}

func TestSideAndStrikeColumns(t *testing.T) {
	trades := Must(portfolio.ReadFrom(strings.NewReader("side,notional,type,start,end,period,strike,rate\n"+
		"short,-5,Payer Swaption,1,2,1,3%,\nlong,5,cap,1,2,1,3%,3%\nbuy,-5,cap,1,2,1,3%,\npay,5,cap,1,2,1,3%,\n,5,cap,1,2,1,3%,4%\n"), &portfolio.ReadOptions{Convention: "plain"})).Trades
	for i, want := range []string{"payer -5 0.03 <nil>", "cap 5 0.03 <nil>", "contradicts the negative notional", "none of buy, sell", "both give the strike"} {
		if got := fmt.Sprint(trades[i].Type, " ", trades[i].Notional, trades[i].Rate, trades[i].Err); !strings.Contains(got, want) {
			t.Errorf("line %d: got %s, want %s", trades[i].Line, got, want)
		}
	}
}

func TestReadWorkbook(t *testing.T) {
	workbook, path := excelize.NewFile(), filepath.Join(t.TempDir(), "book.xlsx")
	percent := Must(workbook.NewStyle(&excelize.Style{NumFmt: 10}))
	if err := errors.Join(
		workbook.SetSheetRow("Sheet1", "A1", &[]any{"id", "notional", "type", "convention", "start", "end", "rate", "expiry", "strike_price"}),
		workbook.SetSheetRow("Sheet1", "A2", &[]any{"x", -2_500_000, "bond-call", "us-treasury", day("2023-11-15").Time(), day("2033-11-15").Time(), 0.0425, day("2026-02-03").Time(), 99.5}),
		workbook.SetCellStyle("Sheet1", "G2", "G2", percent),
		workbook.SaveAs(path),
	); err != nil {
		t.Fatal(err)
	}
	if got := Must(portfolio.Read(path, nil)).Trades; !reflect.DeepEqual(got, []portfolio.Trade{wantedTrade("x", 2)}) {
		t.Errorf("got %+v", got)
	}
}

func TestOwnConvention(t *testing.T) {
	mine := Must(dates.ParseConvention([]byte(`{"base": "usd-sofr", "holidays": ["2026-01-15"]}`)))
	text := table([]string{"a,cap,usd-sofr,2026-01-15,2027-01-15,4%"})
	trade := Must(portfolio.ReadFrom(strings.NewReader(text), &portfolio.ReadOptions{Conventions: []dates.Convention{mine}})).Trades[0]
	if start := Must(trade.Periods(today))[0].Dates.Start; start != day("2026-01-16") {
		t.Errorf("the cap starts on %v", start)
	}
}

func TestBadRowsAreNamed(t *testing.T) {
	for row, want := range map[string]string{
		"x,swap,usd-sofr,2026-01-15,2027-01-15,4%":                          `type "swap" is none of`,
		"x,,usd-sofr,2026-01-15,2027-01-15,4%":                              "type is missing",
		"x,cap,libor,2026-01-15,2027-01-15,4%":                              `convention "libor" is none of usd-sofr`,
		"x,cap,,2026-01-15,2027-01-15,4%":                                   "convention is missing",
		"x,cap,us-treasury,2026-01-15,2027-01-15,4%":                        "has no floating rate",
		"x,cap,usd-sofr,2026-02-30,2027-01-15,4%":                           `start "2026-02-30" is not a date`,
		"x,cap,usd-sofr,01/02/2026,01/02/2027,4%":                           "DateOrder",
		"x,cap,usd-sofr,2028-01-15,2027-01-15,4%":                           "is not after the start",
		"x,cap,usd-sofr,2026-01-15,2027-01-15,4.5":                          `rate "4.5" would be 450%`,
		"x,cap,usd-sofr,2026-01-15,2027-01-15,":                             "rate",
		"x,cap,usd-sofr,2026-01-15,2027-01-15,4%,bermudan":                  "a cap has no bermudan exercise",
		"x,cap,usd-sofr,2026-01-15,2027-01-15,4%,,,,10bp":                   "a spread is for discounting a bond",
		"x,cap,usd-sofr,2026-01-15,2027-01-15,4%,,,,,,0.3":                  "whole number of months",
		"x,cap,plain,2026-01-15,2027-01-15,4%,,,,,,0.5":                     "is a date, but the convention plain",
		"x,cap,plain,1,2,4%":                                                "period",
		"x,payer,usd-sofr,2026-01-15,2027-01-15,4%,american":                "not american",
		"x,payer,usd-sofr,2026-01-15,2027-01-15,4%,,2026-03-01":             "is after the swap's start",
		"x,bond,us-treasury,2026-01-15,2029-01-15,4%,,2027-01-15":           "a bond has no expiry",
		"x,bond,us-treasury,2026-01-15,2029-01-15,4%,,,,#N/A":               "spread",
		"x,callable,us-treasury,2026-01-15,2029-01-15,4%":                   "needs an expiry",
		"x,callable,plain,0,5,4%,,,,,,1":                                    "expiry",
		"x,callable,us-treasury,2026-01-15,2029-01-15,4%,,2030-01-15":       "is not before the bond's maturity",
		"x,bond-put,us-treasury,2026-01-15,2029-01-15,4%,,2027-01-15,0.99":  "too low for a price per 100",
		"x,bond-put,us-treasury,2026-01-15,2029-01-15,4%,asian,2027-01-15,": `exercise "asian"`,
	} {
		results := Must(portfolio.Price(t.Context(), hullWhite, oneCurve, book("good,bond,plain,0,1,1%,,,,,,1", row), nil))
		got := fmt.Sprint(results[1].Err)
		if results[0].Err != nil || !strings.HasPrefix(got, `line 3, trade "x": `) || !strings.Contains(got, want) || strings.Count(got, "line ") > 1 {
			t.Errorf("%s: got %s, want %q", row, got, want)
		}
	}
}

func TestReadNotesAndRefusals(t *testing.T) {
	file := Must(portfolio.ReadFrom(strings.NewReader("id,type,convention,start,end,rate,period,Deal size,Direction,desk\na,bond,plain,0,1,1%,1,5,sell,x\na,bond,plain,0,2,0.375,1,5,buy,x\n"), nil))
	for _, want := range []string{"each is 1", `more than one row has the id "a"`, `warning: column "Deal size" is not used`, `to "side=Direction"`, `"desk"`, "warning: line 3: the rate 0.375 is read as 37.5%"} {
		hasNote(t, file.Notes, want)
	}
	file = Must(portfolio.ReadFrom(strings.NewReader("notional,type,convention,start,end,rate,period\n5,bond,plain,0,1,1%,1\n,bond,plain,0,2,1%,1\n"), nil))
	if second := file.Trades[1]; second.ID != "line 3" || !errors.Is(second.Err, market.ErrFormat) {
		t.Errorf("a row with no id and no notional: %+v", second)
	}
	if _, err := portfolio.ReadFrom(strings.NewReader("maturity,rate\n1,0.04\n"), nil); !errors.Is(err, market.ErrFormat) {
		t.Errorf("a curve: %v", err)
	}
}

// Whatever the text, each row that is read has a finite value or an error.
func FuzzReadAndPrice(f *testing.F) {
	f.Add(table(europeanBook(7)))
	f.Add(table([]string{"a,floor,eur-euribor-3m,2025-01-31,2026-01-31,3%,,,,,,1M,2%,2%", "b,callable,plain,-1,3,4%,american,0.5,101,1%,99,1", "c,payer,plain,0,3,4%,bermudan,,,,,1"}))
	f.Fuzz(func(t *testing.T, text string) {
		file, err := portfolio.ReadFrom(strings.NewReader(text), nil)
		if err != nil {
			return
		}
		for _, trade := range file.Trades {
			if periods, _ := trade.Periods(today); len(periods) > 50 { // only slow
				continue
			}
			r := Must(portfolio.Price(t.Context(), hullWhite, twoCurves, []portfolio.Trade{trade}, nil))[0]
			if sum := r.Value + r.ErrorEstimate; (r.Err == nil) == (math.IsNaN(sum) || math.IsInf(sum, 0)) {
				t.Errorf("%+v: %+v", trade, r)
			}
		}
	})
}
