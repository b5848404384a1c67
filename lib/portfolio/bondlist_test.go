package portfolio_test

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	. "github.com/bondsmile/bondsmile/internal/expect"
	"github.com/bondsmile/bondsmile/lib/portfolio"
)

var treasuries = portfolio.ReadOptions{Convention: "us-treasury"}

// terms sums up what a bond pays, whatever its start.
func terms(trade portfolio.Trade) string {
	periods, err := trade.Periods(today)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%v %.10g at %v, %v to %v in %d, price %v", trade.Type, trade.Notional, trade.Rate,
		periods[0].Dates.Start, periods[len(periods)-1].Dates.End, len(periods), trade.MarketPrice)
}

func noWarning(t *testing.T, notes []string) {
	t.Helper()
	if all := strings.Join(notes, "\n"); strings.Contains(all, "warning") {
		t.Errorf("unexpected warning in\n%s", all)
	}
}

func TestTwins(t *testing.T) {
	for name, convention := range map[string]string{
		"dotted_id.csv": "", "comma_in_comment.csv": "", "merged_last.xlsx": "", "chart_tab.xlsx": "", "far_formats.xlsx": "", "millions.xlsx": "",
		"fund_holdings.csv": "us-corporate", "price_list.csv": "us-treasury", "bonds_across.csv": "us-corporate",
	} {
		t.Run(name, func(t *testing.T) {
			path := filepath.Join("testdata", "twins", name)
			file := Must(portfolio.Read(path, &portfolio.ReadOptions{Convention: convention}))
			twin := Must(portfolio.Read(strings.TrimSuffix(path, filepath.Ext(path))+"_plain.csv", nil))
			got, want := Must(portfolio.Price(t.Context(), hullWhite, oneCurve, file.Trades, nil)), Must(portfolio.Price(t.Context(), hullWhite, oneCurve, twin.Trades, nil))
			if len(got) != len(want) {
				t.Fatalf("%d trades, want %d", len(got), len(want))
			}
			for i := range want {
				if got[i].Err != nil || got[i].Value != want[i].Value || terms(file.Trades[i]) != terms(twin.Trades[i]) || len(got[i].Notes) != len(want[i].Notes) {
					t.Errorf("got %s, %+v\nwant %s, %+v", terms(file.Trades[i]), got[i], terms(twin.Trades[i]), want[i])
				}
			}
			noWarning(t, file.Notes)
		})
	}
	if trade := Must(portfolio.Read("testdata/twins/uncalculated.xlsx", nil)).Trades[0]; !strings.Contains(fmt.Sprint(trade.Err), "rate is a formula that was never calculated") {
		t.Errorf("got %+v", trade)
	}
}

// Each of its 2,000 rows reaches the last column, which would take 500 MB as strings.
func TestFormattedEmptyCellsCostLittle(t *testing.T) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	Must(portfolio.Read("testdata/twins/far_formats.xlsx", nil))
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > 50<<20 {
		t.Errorf("allocated %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
}

func TestPublishedLists(t *testing.T) {
	for name, want := range map[string]struct {
		held, priced bool
		more         []string
	}{
		"ishares.csv":          {held: true, priced: true},
		"spdr.csv":             {held: true},
		"vanguard.csv":         {held: true},
		"broker_positions.csv": {held: true, priced: true},
		"broker_offers.csv":    {priced: true},
		"treasurydirect.csv":   {priced: true, more: []string{"bond 1 at 0, 2025-06-11 to 2025-12-11 in 1, price 97.95", "linked to inflation"}},
		"bunds.csv":            {priced: true, more: []string{"bond 1 at 0, 2025-06-11 to 2025-12-11 in 1, price 97.95"}},
		"gilts.csv":            {more: []string{"linked to inflation"}},
	} {
		t.Run(name, func(t *testing.T) {
			notionals, prices := [2]float64{1, 1}, [2]float64{}
			if want.held {
				notionals = [2]float64{650000, 740000}
			}
			if want.priced {
				prices = [2]float64{92, 102.25}
			}
			all := append([]string{
				fmt.Sprintf("bond %v at 0.00125, 2025-03-15 to 2027-09-15 in 5, price %v", notionals[0], prices[0]),
				fmt.Sprintf("bond %v at 0.0425, 2025-02-28 to 2061-02-28 in 72, price %v", notionals[1], prices[1]),
			}, want.more...)
			file := Must(portfolio.Read(filepath.Join("testdata", "lists", name), &treasuries))
			if len(file.Trades) != len(all) {
				t.Fatalf("got %+v", file)
			}
			for i, trade := range file.Trades {
				if !strings.Contains(terms(trade), all[i]) {
					t.Errorf("got %s, want %s", terms(trade), all[i])
				}
			}
			noWarning(t, file.Notes)
		})
	}
}

// bondLists give the terms of their first bond, and a note.
var bondLists = []struct{ text, want, note string }{
	// One unit serves a whole column.
	{"Coupon,Maturity\n0.125,2027-09-15\n4.5,2030-01-15\n", "at 0.00125,", "in percent"},
	{"Coupon,Maturity\n0.125,2027-09-15\n0.375,2030-01-15\n", "at 0.00125,", "in percent"},
	{"Coupon,Maturity\n0.125,2027-09-15\n0.04,2030-01-15\n", "at 0.125,", ""},
	{"Coupon,Maturity\n0.125,2027-09-15\n", "at 0.125,", "warning: line 2: the rate 0.125 is read as 12.5%"},
	{"Coupon,Maturity\n0.125,2027-09-15\n4%,2030-01-15\n", "at 0.125,", "warning: line 2: the rate 0.125 is read as 12.5%"},
	{"Coupon,Maturity\n0.01,2027-09-15\n4,2030-01-15\n3,2031-01-15\n", "at 0.0001,", "warning: line 2: the rate 0.01 is read as 0.01%"},
	{"Coupon,Maturity\n425,2027-09-15\n", "would be 42500%", ""},
	{"Coupon,Maturity\n4 1/8,2027-09-15\n", "at 0.04125,", ""},
	{"type,start,end,rate\nbond,2020-09-15,2027-09-15,0.125\nbond,2020-01-15,2030-01-15,3.5\n", "at 0.00125,", "in percent"},
	{"Bond,Maturity,Price\nT 4 1/8 09/15/27,2027-09-15,99-16\n", "at 0.04125, 2025-03-15 to 2027-09-15 in 5, price 99.5", "from the name"},
	{"Type,Maturity,Rate\nT-Bill,2025-09-15,4.3\n", "at 0,", "for its yield"},

	// Dates.
	{"Coupon,Maturity\n4%,22-Jan-60\n", "to 2060-01-22", ""},
	{"type,start,end,rate\nbond,22-Jan-20,22-Jan-60,4%\n", "to 2060-01-22", ""},
	{"Coupon,Maturity\n4%,2030-08-30\n", "2025-02-28 to 2030-08-30", "no start"},
	{"Coupon,Maturity,First coupon\n4%,2030-08-15,2025-08-15\n", "2025-02-15 to 2030-08-15", ""},
	{"Coupon,Maturity,Frequency\n4%,2027-09-15,4\n", "2025-06-15 to 2027-09-15 in 9", ""},
	{"Coupon,Maturity,Frequency\n4%,2027-09-15,Annual\n", "2024-09-15 to 2027-09-15 in 3", ""},
	{"Coupon,Maturity,Frequency\n4%,2027-09-15,12\n4%,2027-09-15,6\n", "2024-09-15 to 2027-09-15 in 3", "months between"},
	{"Coupon,Maturity,Price\n4%,2027-09-15,#N/A\n4%,2027-09-15,99\n", "price 0", "warning…no price"},
	{"Coupon,Maturity,Frequency\n4%,2027-09-15,2\n4%,2027-09-15,6\n", "may be months or times a year", ""},

	// Notionals.
	{"Coupon,Maturity,Nominal (mm)\n4%,2027-09-15,2.5\n", "bond 2500000 ", "times 1000000"},
	{"Coupon,Maturity,Face value,Quantity\n4%,2027-09-15,1000,25\n", "bond 25000 ", "times 1000"},
	{"Coupon,Maturity,Quantity\n4%,2027-09-15,25000\n", "bond 25000 ", "times 1"},
	{"Coupon,Maturity,Quantity\n4%,2027-09-15,25\n", "bond 1 ", "warning…may count bonds"},
	{"Coupon,Maturity,Price,Market Value,Notional Value\n4%,2027-09-15,99.5,64675,64675\n", "bond 1 ", "warning…seem to be market values"},
	{"Coupon,Maturity,Notional Value\n4%,2027-09-15,64675.25\n", "bond 1 ", "warning…seem to be market values"},
	{"Coupon,Maturity,Notional\n4%,2027-09-15,TRUE\n", `notional "TRUE" is not a number`, ""},
	{"id;Coupon;Maturity;Par\n1.1;4,125%;2027-09-15;650.000\n", "bond 650000 at 0.04125", ""},

	// Types and other terms.
	{"Coupon,Maturity,Next Call Date,Call Price\n4%,2030-09-15,2027-09-15,101\n", "callable 1 ", "as callable"},
	{"Coupon,Maturity,Type\n4%,2030-09-15,Senior\n", "bond 1 ", `warning…"Senior" is not known`},
	{"Coupon,Maturity,Name\n4%,2030-09-15,FNMA 30YR UMBS\n", "securitised", ""},
	{"Coupon,Maturity,Type\n4%,2030-09-15,Local currency bond\n", "bond 1 at 0.04", ""},
	{"Coupon,Maturity,Asset class,Name\n0,2025-09-15,Cash,TREASURY BILL\n", "bond 1 at 0,", ""},
	{"Coupon,Maturity,Type\n4%,2030-09-15,Callable note\n", "bond 1 ", "warning…as a plain bond"},
	{"Coupon,Maturity,Type\n4%,2030-09-15,Non-callable note\n", "bond 1 ", ""},
	{"Maturity,Coupon,Bid,Asked\n2030-09-15,4,99.312,99.316\n2031-09-15,4,98.04,98.05\n2032-09-15,4,97.22,97.23\n2033-09-15,4,96.154,96.164\n", "bond 1 ", "warning…32nds"},
	{"Coupon,Maturity,Name\n4%,-,A PERPETUAL\n", "end", ""},
	{"Coupon,Maturity,Sinking fund,Callable\n4%,2030-09-15,Yes,No\n", "bond 1 ", `warning…1 unused column: "Sinking fund"`},
	{"Coupon,Maturity,Factor,Is callable\n4%,2030-09-15,1.00,1\n", "bond 1 ", `warning…1 unused column: "Is callable"`},
	{"Coupon,Maturity,Dirty price\n4%,2030-09-15,101\n", "price 0", "ignored"},
	{"Coupon,Maturity,Ccy\n4%,2030-09-15,USD\n4%,2030-09-15,EUR\n", "bond 1 ", "warning…one curve"},
	{"id,convention,start,end,fixed rate\na,usd-sofr,2025-09-15,2030-09-15,4%\n", "type is missing", ""},
}

func TestBondLists(t *testing.T) {
	for _, test := range bondLists {
		t.Run(test.text, func(t *testing.T) {
			file := Must(portfolio.ReadFrom(strings.NewReader(test.text), &treasuries))
			if got := terms(file.Trades[0]); !strings.Contains(got, test.want) {
				t.Errorf("got %s, want %s", got, test.want)
			}
			for mention := range strings.SplitSeq(test.note, "…") {
				hasNote(t, file.Notes, mention)
			}
			if !strings.Contains(test.note, "warning") {
				noWarning(t, file.Notes)
			}
		})
	}
}

func TestTodayPlacesAShortYear(t *testing.T) {
	options := portfolio.ReadOptions{Convention: "us-treasury", Today: day("1995-03-01")}
	trade := Must(portfolio.ReadFrom(strings.NewReader("Coupon,Maturity\n7%,15-Aug-98\n"), &options)).Trades[0]
	if end := trade.Schedule.(portfolio.Dated).End; end != day("1998-08-15") {
		t.Errorf("got %v", end)
	}
}

func FuzzReadBondList(f *testing.F) {
	for _, test := range bondLists {
		f.Add(test.text)
	}
	f.Add("CUSIP,a,b\nFace,1000,2000\nMaturity,2027-09-15,2031-08-15\nCpn,1,2\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := portfolio.ReadFrom(strings.NewReader(text), &treasuries)
		if err != nil {
			if strings.Contains(err.Error(), "\n") {
				t.Fatalf("%q is not one line", err)
			}
			return
		}
		for _, trade := range file.Trades {
			_, err := trade.Periods(today)
			if sum := trade.Notional + trade.Rate + trade.MarketPrice; err == nil && (math.IsNaN(sum) || math.IsInf(sum, 0)) {
				t.Fatalf("accepted %+v", trade)
			}
		}
	})
}
