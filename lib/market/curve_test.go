package market_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bondsmile/bondsmile/lib/curve"
	"github.com/bondsmile/bondsmile/lib/market"
)

type curveOptions = market.CurveOptions

func date(year, month, day int) time.Time {
	return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
}

func readCurve(t *testing.T, text string, options curveOptions) *market.CurveFile {
	t.Helper()
	file, err := market.ReadCurveFrom(strings.NewReader(text), &options)
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return file
}

func wantDiscount(t *testing.T, c *curve.Curve, maturity, want float64) {
	t.Helper()
	if got, err := c.Discount(maturity); err != nil || !(math.Abs(got/want-1) <= 1e-14) {
		t.Errorf("P(%v) = %v, %v; want %v", maturity, got, err, want)
	}
}

// zeroCurveSpellings all give zero rates of −0.25%, 1.125% and 3% at 0.5, 2 and 10 years.
var zeroCurveSpellings = map[string]string{
	"clean":          "maturity,zero_rate\n0.5,-0.0025\n2,0.01125\n10,0.03\n",
	"percent cells":  "Tenor,Zero Rate\n6M,-0.25%\n2Y,1.125 %\n10 Yr,3%\n",
	"percent header": "Term (months)\tSpot rate (%)\n6\t-0.25\n24\t1.125\n120\t3\n",
	"percent title":  "USD zero curve, in percent\n\nT,rate\n0.5,-0.25\n2,1.125\n10,3\n",
	"percent sizes":  "years,zero\n0.5,-0.25\n2,1.125\n10,3\n",
	"units row":      "Maturity,ZeroRate\n[years],[bp]\n0.5,-25\n2,112.5\n10,300\n",
	"European":       "sep=;\r\n\xC9ch\xE9ancier\r\n;;\r\nMATURITY;ZERO_RATE_PCT;\r\n0,5;-0,25;\r\n\r\n2;1,125;\r\n10;3;\r\n;;\r\n",
	"quoted commas":  "maturity, zero rate %\n\"0,5\", \"-0,25\"\n2, \"1,125\"\n10, 3\n",
	"typography":     "\uFEFFmaturity,zero_rate\n6\u00A0months,−25bp\n1Y12M,１１２.５ bps\n10-year,3E-2 \u200B\n",
	"accountant":     "maturity,zero_rate\n0.5,(0.0025)\n2,1.125e-2\n10,.03\nTotal,0.03875\nSource: synthetic\n",
	"shuffled":       "zero_rate,source,maturity\n0.03,a,10\n0.0025-,b,0.5\n0.01125,c,2\n0.03,d,10Y\n",
	"spaces":         "# synthetic\nmaturity   zero_rate\n0.5   -0.0025\n2      0.01125\n10     0.03\n",
	"Markdown":       "```\n| maturity | zero rate |\n|:--|--:|\n| 6M | -0.25% |\n| 2Y | 1.125% |\n| 10Y | 3% |\n```\n",
	"payment dates":  "Tenor,Date,Years,Zero\n6M,2024-07-02,0.5,-0.0025\n2Y,2026-01-02,2,0.01125\n10Y,2034-01-02,10,0.03\n",
	"long history":   "date,maturity,zero\n2024-01-02,0.5,0.05\n2024-01-03,0.5,-0.0025\n2024-01-03,2,0.01125\n2024-01-02,2,0.05\n2024-01-03,10,0.03\n",
	"wide history":   "Date,Zero 6M (%),Zero 2Y (%),Zero 10Y (%)\n3-Jan-24,-0.25,1.125,3\n2-Jan-24,5,5,5\n4-Jan-24,ND,.,\n",
	"wide, months":   "Spot curve\nmonths:,6,24,120\n2024-01-03,-0.25,1.125,3\n",
	"one row":        "Zero rates\n6M,2Y,10Y\n-25bp,112.5bp,300bp\n",
}

func TestCurveSpellings(t *testing.T) {
	for name, text := range zeroCurveSpellings {
		t.Run(name, func(t *testing.T) {
			var options curveOptions
			if name == "typography" {
				options.Unit = market.Decimal // One cell is bare among marked ones.
			}
			file := readCurve(t, text, options)
			if got := file.Curve.Maturities(); !slices.Equal(got, []float64{0.5, 2, 10}) || file.Skipped != 0 {
				t.Errorf("maturities %v, skipped %d", got, file.Skipped)
			}
			for maturity, rate := range map[float64]float64{0.5: -0.0025, 2: 0.01125, 10: 0.03} {
				wantDiscount(t, file.Curve, maturity, math.Exp(-rate*maturity))
			}
		})
	}
}

func TestCurveConventions(t *testing.T) {
	for _, test := range []struct {
		text    string
		options curveOptions
		want    float64 // P(2)
	}{
		{"t,df\n0,1\n2,0.9\n", curveOptions{}, 0.9},
		{"t,Discount Factor (%)\n2,90\n", curveOptions{}, 0.9},
		{"t,zero,df\n2,0.01,0.9\n", curveOptions{}, 0.9},
		{"t,zero,df\n2,0.01,0.9\n", curveOptions{Kind: market.ZeroRates}, math.Exp(-0.02)},
		{"days,df\n730,0.9\n", curveOptions{}, 0.9},
		{"t,zero rate (semi-annual)\n2,0.1\n", curveOptions{}, math.Pow(1.05, -4)},
		{"Compounding: annual\nt,zero\n2,0.1\n", curveOptions{}, 1 / 1.21},
		{"Annual report\nt,zero\n2,0.1\n", curveOptions{}, math.Exp(-0.2)},
		{"t,zero\n2,0.1\n", curveOptions{Compounding: market.Simple}, 1 / 1.2},
		{"t,zero\n2,0.5\n", curveOptions{Unit: market.Percent}, math.Exp(-0.01)},
		{"t;zero (bp)\n2;1.000\n", curveOptions{DecimalMark: market.Comma}, math.Exp(-0.2)},
		{"t;zero (bp)\n0,5;12\n2;1.000\n", curveOptions{}, math.Exp(-0.2)},
		{"t,par yield\n2,0.1\n", curveOptions{}, math.Pow(1.05, -4)},
		{"t,swap rate\n2,0.1\n", curveOptions{Compounding: market.Annual}, 1 / 1.21},
		{"t,yield\n2,0.1\n", curveOptions{Kind: market.ParYields}, math.Pow(1.05, -4)},
		{"Date,6 Mo,2 Yr\n12/31/2020,0.4,0.4\n", curveOptions{}, math.Pow(1.002, -4)},
		{"Date,6 Mo,2 Yr\n12/31/2020,4,4\n", curveOptions{Kind: market.ZeroRates}, math.Exp(-0.08)},
		{"observation_date,DGS6MO,DGS2\n2020-12-31,4,4\n", curveOptions{}, math.Pow(1.02, -4)},
		{"Date,SVENPY01,SVENPY02,SVENY01,SVENY02\n2020-12-31,4,4,3,3\n", curveOptions{}, math.Exp(-0.06)},
		{"Date,SVENPY01,SVENPY02,SVENY01,SVENY02\n2020-12-31,4,4,3,3\n", curveOptions{Kind: market.ParYields}, math.Pow(1.02, -4)},
	} {
		t.Run(test.text, func(t *testing.T) { wantDiscount(t, readCurve(t, test.text, test.options).Curve, 2, test.want) })
	}
}

func TestHistoryDates(t *testing.T) {
	for _, test := range []struct {
		first, second string
		options       curveOptions
		want          time.Time // of the first row, which each test picks
	}{
		{"01/02/2024", "12/29/2023", curveOptions{}, date(2024, 1, 2)},
		{"01/02/2024", "29/12/2023", curveOptions{}, date(2024, 2, 1)},
		{"01.02.2024", "02.01.2024", curveOptions{}, date(2024, 2, 1)},
		{"01/02/24", "02/01/24", curveOptions{DateOrder: market.DayFirst}, date(2024, 2, 1)},
		{"24/02/01", "23/12/25", curveOptions{DateOrder: market.YearFirst}, date(2024, 2, 1)},
		{"1/3/00", "6/14/61", curveOptions{}, date(2000, 1, 3)},
		{`"Sept 1, 2023"`, "31 August 2023", curveOptions{}, date(2023, 9, 1)},
		{"2023-09-01T00:00:00Z", "8/31/2023 4:00 PM", curveOptions{}, date(2023, 9, 1)},
		{"45170", "20230831", curveOptions{}, date(2023, 9, 1)},
		{"2023-08-31", "2023-09-01", curveOptions{Date: time.Date(2023, 8, 31, 23, 0, 0, 0, time.FixedZone("", -5*3600))}, date(2023, 8, 31)},
		{"09/02/2023", "09/01/2023", curveOptions{}, time.Time{}}, // The latest in either order.
	} {
		file := readCurve(t, "Date,Zero 1Y,Zero 2Y\n"+test.first+",0.01,0.01\n"+test.second+",0.02,0.02\n", test.options)
		if !file.Date.Equal(test.want) {
			t.Errorf("%s: got %v, want %v", test.first, file.Date, test.want)
		}
		wantDiscount(t, file.Curve, 1, math.Exp(-0.01))
	}
}

func TestCurveNotes(t *testing.T) {
	file := readCurve(t, "t,zero,bid\n1,2,x\n2,#N/A\nNA,NA\n3,\n1,2\n4,3\n", curveOptions{})
	if file.Skipped != 2 || !slices.Equal(file.Curve.Maturities(), []float64{1, 4}) {
		t.Errorf("skipped %d, maturities %v", file.Skipped, file.Curve.Maturities())
	}
	for _, mention := range []string{"skipped 2 missing values (first on line 3)", "1 exact duplicate", `1 column: "bid"`, "in percent", "continuous"} {
		wantNote(t, file.Notes, mention)
	}
}

var badCurves = []struct {
	text     string
	options  curveOptions
	kind     error
	mentions string
}{
	{"1,0.95\n2,0.9\n", curveOptions{}, market.ErrFormat, "line 1…no header"},
	{"title\nmaturity,forward rate\n1,0.03\n", curveOptions{}, market.ErrFormat, "line 2…forward rates…CurveOptions.Kind to forward"},
	{"maturity,df\n", curveOptions{}, market.ErrNoData, "no discount factor"},
	{"maturity,df\n1,NA\n", curveOptions{}, market.ErrNoData, "no discount factor"},
	{"maturity,rate\n1,0.03\n", curveOptions{}, market.ErrAmbiguous, "line 1…CurveOptions.Kind"},
	{"Date,1Y,2Y\n2024-01-02,3,4\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Kind"},
	{"Date,1 Yr,2 Yr\n2024-01-02,0.03,0.04\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Unit"},
	{"maturity,swap rate\n1,0.03\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Compounding"},
	{"maturity,zero\n1,0.3\n2,0.5\n", curveOptions{}, market.ErrAmbiguous, `line 3…"0.5"…CurveOptions.Unit`},
	{"maturity,zero\n1,-0.12\n2,0.05\n", curveOptions{}, market.ErrAmbiguous, `line 2…"-0.12"`},
	{"maturity,zero\n1,0.03\n2,3.1\n3,0.032\n", curveOptions{}, market.ErrAmbiguous, `line 3…"3.1"`},
	{"maturity,zero\n1,3%\n2,0.03\n", curveOptions{}, market.ErrAmbiguous, "line 3…others have"},
	{"maturity;zero bp\n1;1,250\n", curveOptions{}, market.ErrAmbiguous, `line 2…"1,250"…CurveOptions.DecimalMark`},
	{"days;zero\n1.825;3%\n", curveOptions{}, market.ErrAmbiguous, "line 2…CurveOptions.DecimalMark"},
	{"maturity,df\n1,95\n", curveOptions{}, market.ErrAmbiguous, "CurveOptions.Unit"},
	{"Date,1 Yr,2 Yr\n01/02/24,3,4\n02/01/24,3,5\n", curveOptions{}, market.ErrAmbiguous, "line 3…CurveOptions.DateOrder"},
	{"Date,1 Yr,2 Yr\n01/02/24,3,4\n", curveOptions{Date: date(2024, 1, 2)}, market.ErrAmbiguous, "line 2…CurveOptions.DateOrder"},
	{"Date,1 Yr,2 Yr\n13/02/24,3,4\n02/14/24,3,5\n", curveOptions{}, market.ErrFormat, `line 3…"02/14/24"`},
	{"Date,1 Yr,2 Yr\n2024-02-30,3,4\n", curveOptions{}, market.ErrFormat, "2024-02-30"},
	{"Date,1 Yr,2 Yr\n2024-01-02,3,4\n", curveOptions{Date: date(2024, 1, 3)}, market.ErrNoData, "2024-01-03…2024-01-02"},
	{"Date,1 Yr,2 Yr\n2024-01-02,3,4\n2024-01-02,3,5\n", curveOptions{}, market.ErrConflict, "line 3…line 2"},
	{"Date,20 Yr,30 Yr\n2024-01-02,1,20\n", curveOptions{}, curve.ErrBootstrap, "line 2…0.2"},
	{"maturity,df\n1,0.9\n", curveOptions{Date: date(2024, 1, 2)}, market.ErrNoData, "CurveOptions.Date"},
	{"maturity,df\n1,0.9\n12M,0.8\n", curveOptions{}, market.ErrConflict, `line 3…"0.8"…"0.9" on line 2`},
	{"maturity,df,discount\n1,0.9,0.8\n", curveOptions{}, market.ErrConflict, `"df" and "discount"`},
	{"maturity,df\n1,0.9\n", curveOptions{Kind: market.ParYields}, market.ErrConflict, "CurveOptions.Kind"},
	{"maturity,zero %\n1,3\n", curveOptions{Unit: market.BasisPoints}, market.ErrConflict, "CurveOptions.Unit"},
	{"maturity,zero cc\n1,3\n", curveOptions{Compounding: market.Annual}, market.ErrConflict, "CurveOptions.Compounding"},
	{"maturity,par\n1,3\n", curveOptions{Compounding: market.Simple}, market.ErrConflict, "CurveOptions.Compounding"},
	{"maturity,df\n1,0.9\n", curveOptions{Unit: "permille"}, market.ErrOption, "permille"},
	{"maturity,df\n1,0,9\n", curveOptions{}, market.ErrFormat, "line 2…3 cells…decimal commas"},
	{"maturity,df\n1,0.9¹\n", curveOptions{}, market.ErrFormat, "line 2…not a number"},
	{"maturity,df\n1,Inf\n", curveOptions{}, market.ErrFormat, "line 2…Inf"},
	{"maturity,df\n1,0.04\n", curveOptions{}, market.ErrFormat, "line 2…implausible"},
	{"maturity,df\n1,0\n", curveOptions{}, market.ErrFormat, "line 2…impossible"},
	{"maturity,zero %\n1,-999.99\n", curveOptions{}, market.ErrFormat, "line 2…-999.99"},
	{"maturity,df\n365,0.9\n", curveOptions{}, market.ErrFormat, `line 2…"days"`},
	{"maturity,df\n2025-01-02,0.9\n", curveOptions{}, market.ErrFormat, "line 1…are dates…CurveOptions.Date"},
	{"maturity,df\n,0.9\n", curveOptions{}, market.ErrFormat, "line 2…maturity…missing"},
	{"maturity,df\n1,0.9\nEUR curve\n2,0.95\n", curveOptions{}, market.ErrFormat, "line 3…one table"},
	{"maturity,df,note\n1,0.9,\"stale\n2,0.8,\n", curveOptions{}, market.ErrFormat, "line 2…quotation mark"},
}

func TestCurveErrors(t *testing.T) {
	for _, test := range badCurves {
		_, err := market.ReadCurveFrom(strings.NewReader(test.text), &test.options)
		wantError(t, test.text, err, test.kind, test.mentions)
	}
}

func FuzzReadCurve(f *testing.F) {
	for _, text := range zeroCurveSpellings {
		f.Add(text, "", "", false)
	}
	for _, test := range badCurves {
		f.Add(test.text, "", "", true)
	}
	for _, test := range curveLayouts {
		f.Add(test.text, test.options.Columns, test.options.Column, false)
	}
	for _, test := range refusedCurves {
		f.Add(test.text, test.options.Columns, test.options.Column, true)
	}
	f.Fuzz(func(t *testing.T, text, columns, column string, settled bool) {
		var options curveOptions
		if settled {
			options = curveOptions{Kind: market.ParYields, Unit: market.Percent, DateOrder: market.YearFirst, DecimalMark: market.Comma, Convention: &sofr, Today: date(2029, 3, 5)}
		}
		options.Columns, options.Column = columns, column
		file, err := market.ReadCurveFrom(strings.NewReader(text), &options)
		if err != nil {
			wantError(t, text, err, err, "")
			return
		}
		for _, maturity := range file.Curve.Maturities() {
			if factor, err := file.Curve.Discount(maturity); err != nil || !(factor > 0 && maturity <= 151) {
				t.Fatalf("P(%v) = %v, %v", maturity, factor, err)
			}
		}
	})
}
